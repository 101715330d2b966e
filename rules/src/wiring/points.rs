//! An injection point, resolved.

use std::sync::Arc;

use super::Wiring;
use crate::model::{
    BeanId, CallbackId, DisposerId, LookupId, ObserverId, ObstacleId, PointId, TargetId, crate_of,
};

/// What the rules made of a [`Point`](crate::model::Point).
#[derive(Clone, Debug, Default)]
pub struct WiredPoint {
    /// The declaration that lists it.
    pub holder: Option<Holder>,
    /// How resolution went.
    pub verdict: Verdict,
    /// What it gets, in order; the tied candidates when it is ambiguous; for a delegate, the
    /// beans that are decorated.
    pub beans: Arc<[BeanId]>,
}

/// The declaration that lists an injection point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holder {
    /// A field of this struct, or a parameter of this producer.
    Bean(BeanId),
    /// A parameter of this constructor or initializer.
    Callback(CallbackId),
    /// A parameter of this disposer.
    Disposer(DisposerId),
    /// A parameter of this observer.
    Observer(ObserverId),
    /// A field or parameter of this target.
    Target(TargetId),
    /// This call.
    Lookup(LookupId),
}

/// How the resolution of an injection point went.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verdict {
    /// It was not resolved, because the container never fills it.
    #[default]
    Inactive,
    /// It gets [`WiredPoint::beans`], which may be none if its form allows.
    Resolved,
    /// It needs a bean and has none.
    Unsatisfied,
    /// It takes one bean and has several.
    Ambiguous,
    /// This is in the way, and [`WiredPoint::beans`] is only what could be seen.
    Unverified(ObstacleId),
}

impl WiredPoint {
    /// The beans that it is known to get.
    pub fn resolved(&self) -> &[BeanId] {
        if self.verdict == Verdict::Resolved {
            &self.beans
        } else {
            &[]
        }
    }
}

impl Wiring {
    /// The bean in whose struct, impl or producer an injection point stands.
    pub fn owner_of(&self, point: PointId) -> Option<BeanId> {
        let model = &self.model;
        let owner = match self.points[point].holder? {
            Holder::Bean(bean) => return Some(bean),
            Holder::Callback(id) => model.callbacks[id].owner,
            Holder::Disposer(id) => model.disposers[id].home.owner()?,
            Holder::Observer(id) => model.observers[id].home.owner()?,
            Holder::Target(_) | Holder::Lookup(_) => return None,
        };
        self.bean_of_struct(owner)
    }

    /// Whether a point is a call that the program makes, rather than a field or parameter.
    pub fn is_lookup(&self, point: PointId) -> bool {
        matches!(self.points[point].holder, Some(Holder::Lookup(_)))
    }

    /// The crate in which an injection point stands, whose descriptor then applies to it.
    pub fn crate_of_point(&self, point: PointId) -> Option<&str> {
        let model = &self.model;
        let path = match self.points[point].holder? {
            Holder::Bean(_) | Holder::Callback(_) => &self.beans[self.owner_of(point)?].path,
            Holder::Disposer(id) => &model.disposers[id].module,
            Holder::Observer(id) => &model.observers[id].module,
            Holder::Target(id) => &model.targets[id].path,
            Holder::Lookup(id) => model.lookups[id].from.as_ref()?,
        };
        Some(crate_of(path))
    }
}
