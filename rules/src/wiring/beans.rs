//! A bean, with its stereotypes, impls and the descriptors applied.

use smallvec::SmallVec;

use super::wrappers::Wrapping;
use crate::diagnostic::Site;
use crate::model::{
    AnnotationId, BeanId, BoundMethodId, CallbackId, DisposerId, Effects, ImplId, ObserverId,
    ObstacleId, Qualifier, ScopeId, SmolStr, TypeId, crate_of,
};

/// What the rules made of a [`Bean`](crate::model::Bean).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WiredBean {
    /// Its id: the path where it is defined.
    pub path: SmolStr,
    /// Its path with the arguments of `each(..)`, which tells instantiations apart.
    pub label: SmolStr,
    /// Whether it can be injected.
    pub status: Status,
    /// Whether the container can come to create it. This differs from being enabled for a bean
    /// that only `new` or `interceptors(..)` reaches, and in a partial boot.
    pub is_active: bool,
    /// Its scope.
    pub scope: ScopeId,
    /// The types by which it can be injected.
    pub types: SmallVec<[TypeId; 4]>,
    /// Its qualifiers, sorted, without the `any` that every bean has.
    pub qualifiers: SmallVec<[Qualifier; 1]>,
    /// Its name.
    pub name: Option<SmolStr>,
    /// How it fares against other beans that match.
    pub standing: Standing,
    /// Whether it or a stereotype says `eager`.
    pub is_eager: bool,
    /// Whether it is `lazy`, or is not `eager` and takes an instance of such a bean to be made.
    pub is_lazy: bool,
    /// Its own priority, or else that of a stereotype or of its declaring bean.
    pub priority: Option<i32>,
    /// Its stereotypes, and theirs.
    pub stereotypes: Vec<TypeId>,
    /// Its bindings, with those of its stereotypes and those that they bring along.
    pub bindings: Vec<AnnotationId>,
    /// The bean in which this producer is declared.
    pub declaring_bean: Option<BeanId>,
    /// The bean that it specializes.
    pub specializes: Option<BeanId>,
    /// For a stand-in, the declared bean that a lookup would get without it.
    pub stands_for: Option<BeanId>,
    /// The `#[bean] impl`s of its struct or product.
    pub impls: SmallVec<[ImplId; 4]>,
    /// The callbacks in those impls, in the model's order. Only a struct has any.
    pub callbacks: SmallVec<[CallbackId; 4]>,
    /// The methods in those impls that have bindings of their own, and the default methods of its
    /// interfaces that have some for it.
    pub bound_methods: SmallVec<[BoundMethodId; 4]>,
    /// The observers that it declares.
    pub observers: SmallVec<[ObserverId; 4]>,
    /// The disposer of this producer.
    pub disposer: Option<DisposerId>,
    /// Its interceptors and decorators, if it has or asks for any.
    pub wrapping: Option<Box<Wrapping>>,
    /// What making an instance involves, the dependencies made along with it included.
    pub effects: Effects,
    /// Whether its one instance is created during boot.
    pub is_made_at_boot: bool,
    /// Set when it may not exist, or may differ from what is recorded here.
    pub doubt: Option<ObstacleId>,
}

/// Whether a bean can be injected.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    /// Everywhere.
    Enabled,
    /// Only in the libraries whose descriptors select it.
    EnabledIn(Vec<SmolStr>),
    /// Nowhere.
    Disabled(Disabled),
}

/// Why a bean is disabled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Disabled {
    /// It is not discovered at all, so nothing about it is checked.
    Removed(Cause),
    /// It is an alternative, interceptor or decorator with no priority and no descriptor entry.
    NotSelected,
    /// This bean specializes it.
    Specialized(BeanId),
    /// This stand-in replaces it.
    Overridden(BeanId),
    /// It is a producer in this bean, which is disabled.
    DeclaringBean(BeanId),
}

/// What removed a bean from discovery.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// It, or its declaring bean, is marked `vetoed`.
    Vetoed,
    /// The extension at this path vetoes it.
    Extension(SmolStr),
    /// This part of a descriptor.
    Excluded(Site),
}

/// Of the beans that match, only those of the highest standing are left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// A `reserve`, or a producer in one.
    Reserve,
    /// Any other bean.
    Ordinary,
    /// An alternative, or a producer in one.
    Alternative,
    /// A test's stand-in.
    Override,
}

impl Status {
    /// Whether the bean can be injected somewhere.
    pub fn is_enabled(&self) -> bool {
        !matches!(self, Self::Disabled(_))
    }

    /// Whether the bean can be injected in the crate `from`, or, with none, by the application.
    pub fn is_enabled_in(&self, from: Option<&str>) -> bool {
        match self {
            Self::Enabled => true,
            Self::EnabledIn(crates) => crates.iter().any(|name| Some(name.as_str()) == from),
            Self::Disabled(_) => false,
        }
    }

    /// Whether the bean was vetoed or excluded.
    pub fn is_removed(&self) -> bool {
        matches!(self, Self::Disabled(Disabled::Removed(_)))
    }

    /// Enables the bean in `library`, or, with none, everywhere.
    pub(crate) fn select(&mut self, library: Option<&SmolStr>) {
        match (&mut *self, library) {
            (Self::EnabledIn(crates), Some(name)) => crates.push(name.clone()),
            (Self::Disabled(Disabled::NotSelected), Some(name)) => {
                *self = Self::EnabledIn(vec![name.clone()]);
            }
            (Self::EnabledIn(_) | Self::Disabled(Disabled::NotSelected), None) => {
                *self = Self::Enabled;
            }
            _ => {}
        }
    }
}

impl WiredBean {
    /// A plain dependent bean, for the passes to fill in.
    pub(crate) fn new(path: SmolStr, label: SmolStr) -> Self {
        Self {
            path,
            label,
            status: Status::Enabled,
            is_active: false,
            scope: ScopeId::DEPENDENT,
            types: SmallVec::new(),
            qualifiers: SmallVec::new(),
            name: None,
            standing: Standing::Ordinary,
            is_eager: false,
            is_lazy: false,
            priority: None,
            stereotypes: Vec::new(),
            bindings: Vec::new(),
            declaring_bean: None,
            specializes: None,
            stands_for: None,
            impls: SmallVec::new(),
            callbacks: SmallVec::new(),
            bound_methods: SmallVec::new(),
            observers: SmallVec::new(),
            disposer: None,
            wrapping: None,
            effects: Effects::default(),
            is_made_at_boot: false,
            doubt: None,
        }
    }

    /// Whether it has a qualifier.
    pub fn has_qualifier(&self, qualifier: &Qualifier) -> bool {
        *qualifier == Qualifier::Any || self.qualifiers.contains(qualifier)
    }

    /// Whether it has every one of the `required` qualifiers. None means `default`.
    pub fn has_qualifiers(&self, required: &[Qualifier]) -> bool {
        Qualifier::or_default(required)
            .iter()
            .all(|qualifier| self.has_qualifier(qualifier))
    }

    /// Whether asking for an instance may have to wait for its creation.
    pub fn may_wait(&self) -> bool {
        self.effects.awaits && !self.is_made_at_boot
    }

    /// Whether one of our own crates declares it, for every application that uses that crate.
    pub fn is_built_in(&self) -> bool {
        matches!(crate_of(&self.path), "cdi" | "cdi_axum")
    }

    pub(crate) fn add_qualifiers(&mut self, more: impl IntoIterator<Item = Qualifier>) {
        self.qualifiers
            .extend(more.into_iter().filter(|it| *it != Qualifier::Any));
        self.qualifiers.sort_unstable();
        self.qualifiers.dedup();
    }
}
