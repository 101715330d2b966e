//! The beans that a bean may call, by whatever means.

use super::Wiring;
use crate::model::{BeanId, BeanKind, Form, ObserverId, PointId, Table};

impl Wiring {
    /// The beans that an instance of `bean` has, or can look up by their type.
    pub fn used_by(&self, bean: BeanId) -> Vec<BeanId> {
        let mut used = self.wrappers(bean);
        used.extend(self.beans[bean].declaring_bean);
        used.extend(self.points_of(bean).flat_map(|it| self.used_at(it)));
        used
    }

    /// Which beans can be come to from `beans` and `observers`, also through events. With a
    /// `Container` on the way, all can.
    pub fn reached_from(
        &self,
        mut beans: Vec<BeanId>,
        mut observers: Vec<ObserverId>,
    ) -> Table<BeanId, bool> {
        let mut is_reached = self.beans.map(|_, _| false);
        let mut is_notified = self.observers.map(|_, _| false);
        let mut points = Vec::new();

        loop {
            if let Some(id) = beans.pop() {
                if std::mem::replace(&mut is_reached[id], true) {
                    continue;
                }
                // Its closures are given a container.
                if matches!(self.model.beans[id].kind, BeanKind::Synthetic(_)) {
                    return self.beans.map(|_, _| true);
                }
                beans.extend(
                    self.wrappers(id)
                        .into_iter()
                        .chain(self.beans[id].declaring_bean),
                );
                points.extend(self.points_of(id));
            } else if let Some(id) = observers.pop() {
                if !std::mem::replace(&mut is_notified[id], true) {
                    beans.extend(self.observers[id].bean);
                    points.extend(&self.model.observers[id].points);
                }
            } else if let Some(id) = points.pop() {
                match &self.model.points[id] {
                    it if it.form == Form::Container => return self.beans.map(|_, _| true),
                    it if it.form == Form::Event => observers.extend(self.observers_of(it.ty)),
                    _ => beans.extend(self.used_at(id)),
                }
            } else {
                return is_reached;
            }
        }
    }

    /// Those that are filled to make an instance of `bean`, or to dispose of it.
    fn points_of(&self, bean: BeanId) -> impl Iterator<Item = PointId> {
        let disposer = self.beans[bean]
            .disposer
            .map(|it| &self.model.disposers[it]);
        let of_disposer = disposer.into_iter().flat_map(|it| &it.points);
        self.creation_points(bean).chain(of_disposer.copied())
    }

    fn used_at(&self, id: PointId) -> &[BeanId] {
        match &self.model.points[id] {
            point if point.is_delegate => &[],
            point if point.form == Form::Instance => self.beans_of_type(point.ty),
            _ => self.points[id].resolved(),
        }
    }
}
