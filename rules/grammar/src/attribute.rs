//! The attributes, and where each may stand.

use crate::fault::Fault;
use crate::key::Key;

/// What an attribute stands on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// A struct.
    Struct,
    /// A trait.
    Trait,
    /// `impl X`.
    InherentImpl,
    /// `impl Trait for X`.
    TraitImpl,
    /// A function directly in a module or block.
    Function,
    /// A `const` or `static` directly in a module or block.
    Constant,
    /// A function in `#[bean] impl X`.
    Method,
    /// A constant in `#[bean] impl X`.
    AssociatedConstant,
    /// A function in `#[bean] impl Trait for X`.
    TraitMethod,
    /// A function with a body in an `#[interface]`.
    DefaultMethod,
    /// A field of a `#[bean]`, `#[interceptor]` or `#[decorator]` struct.
    BeanField,
    /// A field of an `#[injectable]` struct.
    TargetField,
    /// A field of a `#[qualifier]` or `#[interceptor_binding]` struct.
    Member,
    /// An injected parameter.
    Parameter,
    /// A parameter of an `#[injectable]` function.
    TargetParameter,
    /// The keys of `supplied!(..)`, for which [`Attribute::Bean`] stands.
    SuppliedMacro,
    /// Anywhere else, such as an enum, or a member of an item that has none of our attributes.
    Elsewhere,
}

macro_rules! attributes {
    ($($variant:ident $name:literal [$($place:ident),+] $where:literal;)*) => {
        /// An attribute of the `cdi` crate.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Attribute {
            $(#[doc = concat!("`#[", $name, "]`, on ", $where, ".")] $variant,)*
        }

        impl Attribute {
            /// Every attribute.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The attribute with this name.
            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// Its name.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// Where it may stand.
            pub fn places(self) -> &'static [Place] {
                match self { $(Self::$variant => &[$(Place::$place),+],)* }
            }

            /// Where it may stand, in words.
            pub fn belongs_on(self) -> &'static str {
                match self { $(Self::$variant => $where,)* }
            }
        }
    };
}

attributes! {
    Bean "bean" [Struct, InherentImpl, TraitImpl, SuppliedMacro] "a struct or an impl";
    Qualifier "qualifier" [Struct] "a struct";
    Interface "interface" [Trait] "a trait";
    Stereotype "stereotype" [Struct] "a struct";
    Scope "scope" [Struct] "a struct";
    InterceptorBinding "interceptor_binding" [Struct] "a struct";
    Interceptor "interceptor" [Struct] "a struct";
    Decorator "decorator" [Struct] "a struct";
    Extension "extension" [Struct] "a struct";
    Event "event" [TraitImpl] "the impl of a trait";
    Injectable "injectable" [Struct, Function] "a struct or a free function";
    Produces "produces" [Function, Constant, Method, AssociatedConstant, BeanField]
        "a free function, `const` or `static`, or a member of a `#[bean]` struct or inherent impl";
    Disposes "disposes" [Function, Method] "a free function, or one in an inherent `#[bean] impl`";
    Observes "observes" [Function, Method] "a free function, or one in an inherent `#[bean] impl`";
    Inject "inject" [BeanField, TargetField, Method, Parameter, TargetParameter]
        "a field of a `#[bean]` struct, a function in an inherent `#[bean] impl`, or an injected parameter";
    Delegate "delegate" [BeanField, Parameter, TargetParameter] "a field or constructor parameter of a decorator";
    Assisted "assisted" [TargetField, TargetParameter] "a field or parameter of an `#[injectable]`";
    Init "init" [BeanField, TargetField] "a field of a `#[bean]` struct";
    Transient "transient" [BeanField] "a field of a `#[bean]` struct";
    Nonbinding "nonbinding" [Member] "a field of a qualifier or an interceptor binding";
    PostConstruct "post_construct" [Method] "a method in an inherent `#[bean] impl`";
    PreDestroy "pre_destroy" [Method] "a method in an inherent `#[bean] impl`";
    AroundInvoke "around_invoke" [Method] "a method in the `#[bean] impl` of an interceptor";
    AroundConstruct "around_construct" [Method] "a method in the `#[bean] impl` of an interceptor";
    AroundPostConstruct "around_post_construct" [Method]
        "a method in the `#[bean] impl` of an interceptor";
    AroundPreDestroy "around_pre_destroy" [Method]
        "a method in the `#[bean] impl` of an interceptor";
    Bindings "bindings" [Method, TraitMethod, DefaultMethod]
        "a method in a `#[bean] impl`, or a default method of an `#[interface]`";
    Interceptors "interceptors" [Method, TraitMethod, DefaultMethod]
        "a method in a `#[bean] impl`, or a default method of an `#[interface]`";
    Exempt "exempt" [Method, TraitMethod] "a method in a `#[bean] impl`";
}

impl Attribute {
    /// Checks that the attribute may stand at `place`.
    pub fn check_place(self, place: Place) -> Result<(), Fault> {
        if self.places().contains(&place) {
            return Ok(());
        }
        let fault = Fault::new(format!("`#[{}]` cannot be used here", self.name()));
        Err(fault.help(format!("it belongs on {}", self.belongs_on())))
    }

    /// Whether its arguments at `place` are expressions, types or qualifiers rather than keys.
    pub fn takes_values(self, place: Place) -> bool {
        match self {
            Self::Inject => place != Place::Method,
            Self::Delegate | Self::Init => true,
            _ => self.chooses_interceptors(),
        }
    }

    /// Whether it says what intercepts a method, and gives that no role.
    pub fn chooses_interceptors(self) -> bool {
        matches!(self, Self::Bindings | Self::Interceptors | Self::Exempt)
    }

    /// The keys that it accepts at `place`.
    pub fn keys(self, place: Place) -> &'static [Key] {
        use Key::*;

        match (self, place) {
            (Self::Bean, Place::Struct) => &BEAN,
            (Self::Produces, Place::Function) => &BEAN[..BEAN.len() - 2],
            (Self::Produces, _) => &BEAN[..BEAN.len() - 3],
            (Self::Bean, Place::SuppliedMacro) => &SUPPLIED,
            (Self::Bean | Self::Event, _) => &[Each, Lints],
            (Self::Stereotype, _) => &[
                Scope,
                Named,
                Alternative,
                Reserve,
                Priority,
                Eager,
                Bindings,
                Stereotypes,
                Lints,
            ],
            (Self::Scope, _) => &[Normal, Passivating],
            (Self::Interface, _) => &[Blanket],
            (Self::InterceptorBinding, _) => &[Bindings, Required],
            (Self::Interceptor, _) => &[
                Bindings,
                Priority,
                Constructor,
                Serializable,
                Formerly,
                Vetoed,
                Lints,
            ],
            (Self::Decorator, _) => &[
                Priority,
                Constructor,
                Serializable,
                Formerly,
                Vetoed,
                Each,
                Lints,
            ],
            (Self::Extension, _) => &[Provides, Vetoes, Priority, Lints],
            (Self::Disposes, _) => &[Qualifiers, Lints],
            (Self::Observes, _) => &[Qualifiers, Priority, During, IfExists, Lints],
            (Self::Injectable, _) => &[Lints],
            _ => &[],
        }
    }
}

/// The keys of a struct bean. No producer takes the last two, and only a free one takes `each`.
#[rustfmt::skip]
const BEAN: [Key; 21] = {
    use Key::*;
    [
        Scope, Qualifiers, Name, Named, Stereotypes, Bindings, Interceptors, Alternative, Reserve,
        Priority, Specializes, Typed, Eager, Lazy, Serializable, Formerly, Vetoed, Lints,
        Each,
        Constructor, Supplied,
    ]
};

#[rustfmt::skip]
const SUPPLIED: [Key; 11] = {
    use Key::*;
    [Scope, Qualifiers, Name, Named, Stereotypes, Alternative, Reserve, Priority, Typed, Vetoed, Lints]
};
