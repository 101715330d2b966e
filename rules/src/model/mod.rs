//! What a deployment declares, as a front end found it.
//!
//! A front end records each declaration on its own and refers to others by [`TypeId`]. Linking
//! them (an impl to its bean, a disposer to its producer) is the rules' job, so the order of
//! the rows means nothing.

mod annotations;
mod beans;
mod bindings;
mod doubts;
mod ids;
mod members;
mod points;
mod proxyability;
mod stereotypes;
mod table;
mod types;

use std::sync::Arc;

pub use cdi_grammar::{Phase, ScopeKind};
pub use smol_str::SmolStr;

pub use self::annotations::{Annotation, BindingType, Qualifier, Scope};
pub use self::beans::{Attributes, Bean, BeanKind, Name, Producer, Veto};
pub use self::bindings::Bindings;
pub use self::doubts::{Absence, Absentee, Obstacle, Reach};
pub use self::ids::{
    AnnotationId, BeanId, BoundMethodId, CallbackId, DescriptorId, DisposerId, Id, ImplId,
    Location, LookupId, ObserverId, ObstacleId, PointId, ScopeId, TargetId, TypeId,
};
pub use self::members::{
    BoundMethod, Callback, CallbackKind, Disposer, Effects, EventImpl, Firing, Home, Impl,
    Observer, Target,
};
pub use self::points::{Form, LookupSite, Point};
pub use self::proxyability::Supertrait;
pub use self::stereotypes::Stereotype;
pub use self::table::Table;
pub use self::types::{InterfaceMethod, Shape, Type, Unproxyable};
use crate::descriptor::Descriptor;
use crate::profiles::Profiles;

/// A descriptor that a deployment loads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoadedDescriptor {
    /// What the file says.
    pub content: Arc<Descriptor>,
    /// The crate that `crate::` means in its entries, when there is one.
    pub crate_name: Option<SmolStr>,
    /// Whether it applies to the whole application rather than to `crate_name` alone.
    pub is_application_wide: bool,
}

/// Every declaration of one deployment.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each table is described by its row type")]
pub struct Model {
    pub types: Table<TypeId, Type>,
    /// Starts with the built-in scopes, which have constants on [`ScopeId`].
    pub scopes: Table<ScopeId, Scope>,
    pub annotations: Table<AnnotationId, Annotation>,
    pub stereotypes: Vec<Stereotype>,
    pub binding_types: Vec<BindingType>,
    pub beans: Table<BeanId, Bean>,
    pub impls: Table<ImplId, Impl>,
    pub callbacks: Table<CallbackId, Callback>,
    pub bound_methods: Table<BoundMethodId, BoundMethod>,
    pub disposers: Table<DisposerId, Disposer>,
    pub observers: Table<ObserverId, Observer>,
    pub event_impls: Vec<EventImpl>,
    pub targets: Table<TargetId, Target>,
    /// Only the analyzer knows of these. The container resolves each when it is made.
    pub lookups: Table<LookupId, LookupSite>,
    /// Only the analyzer knows of these.
    pub firings: Vec<Firing>,
    /// The impls without `#[bean]` that beans have for the traits of points which
    /// [may go without a bean](Form::may_go_without). Only the analyzer knows of these.
    pub unmarked_impls: Vec<Impl>,
    /// Each point is listed by exactly one bean, callback, disposer, observer, target or lookup.
    pub points: Table<PointId, Point>,
    pub vetoes: Vec<Veto>,
    /// Where two descriptors order interceptors or decorators, the earlier one goes first.
    pub descriptors: Table<DescriptorId, LoadedDescriptor>,
    pub obstacles: Table<ObstacleId, Obstacle>,
}

impl Default for Model {
    fn default() -> Self {
        Self {
            types: Table::default(),
            scopes: Scope::built_in(),
            annotations: Table::default(),
            stereotypes: Vec::new(),
            binding_types: Vec::new(),
            beans: Table::default(),
            impls: Table::default(),
            callbacks: Table::default(),
            bound_methods: Table::default(),
            disposers: Table::default(),
            observers: Table::default(),
            event_impls: Vec::new(),
            targets: Table::default(),
            lookups: Table::default(),
            firings: Vec::new(),
            unmarked_impls: Vec::new(),
            points: Table::default(),
            vetoes: Vec::new(),
            descriptors: Table::default(),
            obstacles: Table::default(),
        }
    }
}

impl Model {
    /// Whether a declared bean, enabled or not, has the type `ty` as its own or by a marked impl.
    pub fn has_bean_of(&self, ty: TypeId) -> bool {
        self.beans.rows().any(|it| it.ty == ty)
            || self.impls.rows().any(|it| it.trait_type == Some(ty))
    }

    /// Whether a lookup with `qualifiers` finds the container's own handle of this `form`, for `ty`.
    /// The container has the code for the handles of the types that are declared.
    pub fn has_handle(&self, form: Form, ty: TypeId, qualifiers: &[Qualifier]) -> bool {
        match form {
            Form::Container => {
                (qualifiers.iter()).all(|it| matches!(it, Qualifier::Default | Qualifier::Any))
            }
            Form::Instance => self.has_bean_of(ty),
            Form::Event => {
                self.observers.rows().any(|it| it.event == ty)
                    || self.event_impls.iter().any(|it| it.event == ty)
            }
            _ => false,
        }
    }

    /// The profiles that its descriptors define.
    pub fn profiles(&self) -> Profiles {
        Profiles::of(self.descriptors.rows().map(|it| &*it.content))
    }

    /// Lets its clones share the rows that grow in number with a program.
    pub(crate) fn share(&mut self) {
        self.types.share();
        self.annotations.share();
        self.beans.share();
        self.impls.share();
        self.callbacks.share();
        self.bound_methods.share();
        self.disposers.share();
        self.observers.share();
        self.targets.share();
        self.lookups.share();
        self.points.share();
    }

    /// Whether two values are of one qualifier or binding type.
    pub(crate) fn are_alike(&self, a: AnnotationId, b: AnnotationId) -> bool {
        self.annotations[a].ty == self.annotations[b].ty
    }

    /// What keeps the value of one of these qualifiers from being known.
    pub(crate) fn value_doubt(&self, qualifiers: &[Qualifier]) -> Option<ObstacleId> {
        qualifiers.iter().find_map(|qualifier| match qualifier {
            Qualifier::Value(id) => self.annotations.get(*id)?.doubt,
            _ => None,
        })
    }

    /// An obstacle behind which there may be declarations that concern `ty`, or any type.
    pub(crate) fn may_hide(&self, ty: Option<TypeId>) -> Option<ObstacleId> {
        let hides = |obstacle: &Obstacle| match &obstacle.reach {
            Reach::Types(types) => ty.map_or(!types.is_empty(), |ty| types.contains(&ty)),
            Reach::GapsIn(types) => ty.is_none_or(|ty| types.contains(&ty)),
            Reach::Gaps | Reach::Everything => true,
        };
        self.obstacles
            .iter()
            .find(|(_, obstacle)| hides(obstacle))
            .map(|(id, _)| id)
    }
}

/// The crate that a defining path lies in.
pub fn crate_of(path: &str) -> &str {
    path.split_once(':').map_or(path, |(name, _)| name)
}
