//! The rows that the passes and checks work on.

use super::{Verdict, WiredBean, WiredPoint, Wiring};
use crate::model::{
    Bean, BeanId, BoundMethodId, CallbackId, DisposerId, ImplId, LookupId, Model, ObserverId,
    PointId, TargetId,
};

/// Every row, or only those that a difference from a [base](crate::Base) reaches. The others then
/// have their final state from the start, and no fault. Each list is in order.
///
/// With a row it has all that are about the same struct or product, and it always has the rows that
/// `base/links.rs` calls restless: interceptors, decorators and supplied beans among them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Focus {
    pub(crate) beans: Vec<BeanId>,
    pub(crate) impls: Vec<ImplId>,
    pub(crate) callbacks: Vec<CallbackId>,
    pub(crate) bound_methods: Vec<BoundMethodId>,
    pub(crate) disposers: Vec<DisposerId>,
    pub(crate) observers: Vec<ObserverId>,
    pub(crate) targets: Vec<TargetId>,
    pub(crate) lookups: Vec<LookupId>,
    pub(crate) points: Vec<PointId>,
}

impl Focus {
    pub(crate) fn whole(model: &Model) -> Self {
        Self {
            beans: model.beans.ids().collect(),
            impls: model.impls.ids().collect(),
            callbacks: model.callbacks.ids().collect(),
            bound_methods: model.bound_methods.ids().collect(),
            disposers: model.disposers.ids().collect(),
            observers: model.observers.ids().collect(),
            targets: model.targets.ids().collect(),
            lookups: model.lookups.ids().collect(),
            points: model.points.ids().collect(),
        }
    }

    pub(crate) fn has(&self, bean: BeanId) -> bool {
        self.beans.binary_search(&bean).is_ok()
    }
}

impl Wiring {
    /// The beans in focus, enabled or not, with their declarations.
    pub(crate) fn declared_in_focus(&self) -> impl Iterator<Item = (BeanId, &Bean)> + Clone {
        (self.focus.beans.iter()).map(|&id| (id, &self.model.beans[id]))
    }

    /// Those of the [discovered](Self::discovered) beans that are in focus.
    pub(crate) fn beans_in_focus(&self) -> impl Iterator<Item = (BeanId, &Bean, &WiredBean)> {
        let beans = (self.declared_in_focus()).map(|(id, bean)| (id, bean, &self.beans[id]));
        beans.filter(|(_, _, wired)| !wired.status.is_removed())
    }

    /// Those of the [active points](Self::active_points) that are in focus.
    pub(crate) fn points_in_focus(&self) -> impl Iterator<Item = (PointId, &WiredPoint)> {
        let points = self.focus.points.iter().map(|&id| (id, &self.points[id]));
        points.filter(|(_, point)| point.verdict != Verdict::Inactive)
    }
}
