//! What the macros write: declarations as constant data, linked into one registry.
//!
//! Each type here is the counterpart of one in `cdi_rules::model`, with code attached.

#![expect(missing_docs, reason = "the fields are those of the model's types")]

mod call;
mod interface;
mod keys;

use cdi_rules::model::{CallbackKind, Form, Phase};

pub use self::call::{Body, Call, Step, Subject, This, made};
pub use self::interface::{DeclaredInterface, Flaw, Interface, Method, Proxying};
pub use self::keys::{
    Binders, DeclaredQualifier, DeclaredScope, DeclaredStereotype, Key, Passivation, Stereotype,
    View,
};
use crate::erased::{AnyCast, Cast, TypeKey};
use crate::extension::Extension;
use crate::interception::AroundBody;

/// Every entry of every linked crate.
#[linkme::distributed_slice]
pub static REGISTRY: [Entry];

/// What one attribute declares, for one instantiation.
pub struct Entry {
    pub module: &'static str,
    pub instantiation: Option<&'static str>,
    pub declarations: &'static [Declaration],
}

/// A file, a line and a column.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Site(pub &'static str, pub u32, pub u32);

pub enum Declaration {
    Bean(Bean),
    Impl(Impl),
    Callback(Callback),
    Around(Around),
    BoundMethod(BoundMethod),
    Disposer(Disposer),
    Observer(Observer),
    EventImpl(EventImpl),
    Target(Target),
    Stereotype(fn() -> &'static DeclaredStereotype),
    Scope(fn() -> DeclaredScope),
    Extension(DeclaredExtension),
    Descriptor(Descriptor),
}

pub struct Bean {
    pub kind: Kind,
    pub ty: BeanType,
    pub keys: &'static [Key],
    pub function: Function,
}

pub enum Kind {
    Struct,
    SuppliedStruct,
    /// With the type of the value that the program hands over.
    Supplied(TypeKey),
    Interceptor,
    Decorator,
    /// With the item type of its function.
    Producer(Home, Option<fn() -> TypeKey>),
}

#[derive(Clone, Copy)]
pub struct BeanType {
    pub key: TypeKey,
    pub cast: AnyCast,
    pub interface: Option<&'static DeclaredInterface>,
}

#[derive(Clone, Copy)]
pub enum Home {
    Free,
    Associated(TypeKey),
    Instance(TypeKey),
}

/// A function, a struct literal or the read of a field.
pub struct Function {
    pub ident: &'static str,
    pub site: Site,
    pub awaits: bool,
    pub can_fail: bool,
    pub points: &'static [Point],
    /// A bean that a constructor or the program makes has none.
    pub body: Option<Body>,
}

pub struct Point {
    pub ident: &'static str,
    pub site: Site,
    pub wanted: (Form, TypeKey),
    pub qualifiers: &'static [DeclaredQualifier],
    pub role: Role,
}

pub enum Role {
    Inject,
    Delegate(Option<&'static DeclaredInterface>),
}

pub struct Impl {
    pub owner: TypeKey,
    pub site: Site,
    pub implemented: Option<BeanType>,
    /// The names of the trait's methods that it writes out; `*` may be any.
    pub written: &'static [&'static str],
}

pub struct Callback {
    pub owner: TypeKey,
    pub kind: CallbackKind,
    pub function: Function,
}

pub struct Around {
    pub owner: TypeKey,
    pub kind: CallbackKind,
    pub ident: &'static str,
    pub site: Site,
    pub body: AroundBody,
}

pub struct BoundMethod {
    pub owner: TypeKey,
    pub trait_type: Option<TypeKey>,
    pub ident: &'static str,
    pub site: Site,
    pub is_async: bool,
    pub is_constructor: bool,
    pub binders: Binders,
}

pub struct Disposer {
    pub home: Home,
    pub disposed: TypeKey,
    pub qualifiers: &'static [DeclaredQualifier],
    pub function: Function,
}

pub struct Observer {
    pub home: Home,
    pub event: TypeKey,
    pub qualifiers: &'static [DeclaredQualifier],
    pub priority: Option<i32>,
    pub phase: Phase,
    pub if_exists: bool,
    pub binders: Binders,
    pub function: Function,
}

pub struct EventImpl {
    pub event: TypeKey,
    pub trait_type: TypeKey,
    pub cast: AnyCast,
}

pub struct Target {
    /// The struct, or the item type of the function.
    pub ty: fn() -> TypeKey,
    /// Makes the struct, or the tuple of the function's arguments.
    pub function: Function,
}

pub struct DeclaredExtension {
    pub ident: &'static str,
    pub site: Site,
    pub priority: Option<i32>,
    pub claims: Option<Claims>,
    pub make: fn() -> Option<Box<dyn Extension>>,
}

pub struct Claims {
    pub provides: &'static [(TypeKey, Option<&'static DeclaredInterface>)],
    pub vetoes: &'static [TypeKey],
}

pub struct Descriptor {
    pub path: &'static str,
    pub bytes: &'static [u8],
    pub site: Site,
    pub is_application_wide: bool,
}

impl Declaration {
    pub(crate) fn site(&self) -> Option<Site> {
        match self {
            Self::Bean(Bean { function, .. })
            | Self::Callback(Callback { function, .. })
            | Self::Disposer(Disposer { function, .. })
            | Self::Observer(Observer { function, .. })
            | Self::Target(Target { function, .. }) => Some(function.site),
            Self::Impl(Impl { site, .. })
            | Self::Around(Around { site, .. })
            | Self::BoundMethod(BoundMethod { site, .. })
            | Self::Extension(DeclaredExtension { site, .. })
            | Self::Descriptor(Descriptor { site, .. }) => Some(*site),
            Self::EventImpl(_) | Self::Stereotype(_) | Self::Scope(_) => None,
        }
    }
}

impl BeanType {
    /// The type of a bean whose instances are `T`s.
    pub const fn of<T: Send + Sync + 'static>() -> Self {
        Self {
            key: TypeKey::of::<T>(),
            cast: Cast::<T>::SIZED,
            interface: None,
        }
    }

    /// The type of a bean whose instances are `Arc<T>`s.
    pub(crate) const fn shared<T: ?Sized + Send + Sync + 'static>() -> Self {
        Self {
            key: TypeKey::of::<T>(),
            cast: Cast::<T>::SHARED,
            interface: None,
        }
    }

    /// Adds what `#[interface]` says about the type.
    pub const fn described(self, interface: Option<&'static DeclaredInterface>) -> Self {
        Self { interface, ..self }
    }
}

impl Impl {
    pub(crate) fn writes(&self, method: &str) -> bool {
        self.written.iter().any(|&it| it == method || it == "*")
    }
}
