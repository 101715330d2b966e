//! The dependent instances that are made for an instance of a bean.

use super::{Access, Wiring};
use crate::model::{BeanId, PointId, ScopeId};

impl Wiring {
    /// The beans of which an instance of `bean` gets an instance of its own, each with the point that
    /// takes it. Its interceptors and decorators have no point.
    pub(crate) fn dependents(
        &self,
        bean: BeanId,
    ) -> impl Iterator<Item = (BeanId, Option<PointId>)> {
        let injected = self
            .creation_points(bean)
            .flat_map(move |point| self.made_for(point).map(move |made| (made, Some(point))));
        injected.chain(self.wrappers(bean).into_iter().map(|it| (it, None)))
    }

    /// The beans of which filling `point` makes a new instance.
    pub(crate) fn made_for(&self, point: PointId) -> impl Iterator<Item = BeanId> {
        let is_new = move |&(handed, access): &(BeanId, _)| match access {
            Access::Direct => self.beans[handed].scope == ScopeId::DEPENDENT,
            Access::Fresh => true,
            Access::Proxy | Access::Lazy => false,
        };
        self.handed_to(point).filter(is_new).map(|(made, _)| made)
    }
}
