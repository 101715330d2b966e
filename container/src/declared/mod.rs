//! What the macros write: declarations as constant data.
//!
//! Each type here is the counterpart of one in `cdi_rules::model`, with code attached.

#![expect(missing_docs, reason = "the fields are those of the model's types")]

mod interface;
mod keys;

use cdi_rules::model::{CallbackKind, Form, Phase};

pub use self::interface::{BoundMethod, DeclaredInterface, Flaw, Interface, Method};
pub use self::keys::{Binders, DeclaredQualifier, DeclaredStereotype, DeclaresStereotype, Key};
use crate::creation::{Body, Code, Upcast};
use crate::erased::{AnyCast, Cast, TypeKey, Value};
use crate::interception::{AroundBody, Failure};
use crate::lookup::BuiltIn;
use crate::plan::catalog::Site;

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
    /// An [`Upcast`], unless the instances are just this type.
    pub upcast: Option<&'static Value>,
    pub interface: Option<&'static DeclaredInterface>,
    /// Makes an `Instance` of it.
    pub instance: &'static BuiltIn,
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
    /// For the type arguments and associated types of the trait.
    pub failures: &'static [Option<Failure>],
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

pub struct Disposer {
    pub home: Home,
    pub disposed: TypeKey,
    pub qualifiers: &'static [DeclaredQualifier],
    pub function: Function,
}

pub struct Observer {
    pub home: Home,
    pub event: TypeKey,
    /// Makes an `Event` of it.
    pub handle: &'static BuiltIn,
    pub qualifiers: &'static [DeclaredQualifier],
    pub priority: Option<i32>,
    pub phase: Phase,
    pub if_exists: bool,
    pub binders: Binders,
    pub function: Function,
}

pub struct EventImpl {
    pub event: TypeKey,
    /// Makes an `Event` of it.
    pub handle: &'static BuiltIn,
    pub trait_type: TypeKey,
    pub cast: AnyCast,
}

pub struct Target {
    /// The struct, or the item type of the function.
    pub ty: fn() -> TypeKey,
    /// Makes the struct, or the tuple of the function's arguments.
    pub function: Function,
}

pub struct Descriptor {
    pub path: &'static str,
    pub bytes: &'static [u8],
    pub site: Site,
    pub is_application_wide: bool,
}

impl BeanType {
    /// The type of a bean whose instances are `T`s.
    pub const fn of<T: Send + Sync + 'static>() -> Self {
        Self {
            key: TypeKey::of::<T>(),
            cast: Cast::<T>::SIZED,
            upcast: None,
            interface: None,
            instance: const { &BuiltIn::instance::<T>() },
        }
    }

    /// The type of a bean whose instances are `Arc<T>`s.
    pub(crate) const fn shared<T: ?Sized + Send + Sync + 'static>() -> Self {
        Self {
            key: TypeKey::of::<T>(),
            cast: Cast::<T>::SHARED,
            upcast: Some(const { &Upcast::<T>(|bean| bean.factory::<T, T>(|it| it)) }),
            interface: None,
            instance: const { &BuiltIn::instance::<T>() },
        }
    }

    /// Adds what `#[interface]` says about the type.
    pub const fn described(self, interface: Option<&'static DeclaredInterface>) -> Self {
        Self { interface, ..self }
    }
}

impl Function {
    pub(crate) fn code(&self) -> Code {
        Code::from(self.body.expect("only a bean can lack a body"))
    }
}

impl Impl {
    pub(crate) fn writes(&self, method: &str) -> bool {
        self.written.iter().any(|&it| it == method || it == "*")
    }
}
