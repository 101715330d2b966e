//! Compiles injection points.

use std::sync::Arc;

use cdi_rules::Access;
use cdi_rules::model::{BeanId, BeanKind, Form, PointId, Qualifier, TypeId};

use super::{Edge, Need, Observers, Placement, Plan, ResolvedObserver, Target, Way};
use crate::annotations::Qualifiers;
use crate::erased::{TypeKey, TypedCell};

impl Plan {
    pub(crate) fn edges(&self, points: &[PointId]) -> Arc<[Edge]> {
        points.iter().map(|&point| self.edge(point)).collect()
    }

    fn edge(&self, id: PointId) -> Edge {
        let point = &self.wiring.model().points[id];
        let has_targets = !point.is_delegate && point.form != Form::Instance;
        let resolved = self
            .wiring
            .point(id)
            .resolved()
            .iter()
            .filter(|_| has_targets);
        let targets: Box<[_]> = resolved.map(|&bean| self.target_at(id, bean)).collect();

        let need = match point.form {
            _ if point.is_delegate => Need::Delegate,
            _ if self.is_of_synthetic_bean(id) => Need::Declared,
            Form::Shared | Form::Optional | Form::All | Form::Cloned => Need::Beans,
            Form::Current if targets[0].way == Way::Dependent => Need::LookupDependents,
            Form::Instance => Need::LookupDependents,
            Form::InjectionPoint => Need::Origin,
            Form::Event => {
                let qualifiers = self.catalog.point_qualifiers[id].clone();
                let name = self.catalog.types.keys[point.ty].name();
                Need::Observers(self.observers_of(Some(point.ty), name, qualifiers, Some(id)))
            }
            _ => Need::Nothing,
        };
        Edge {
            point: id,
            remembered: TypedCell::default(),
            targets,
            need,
        }
    }

    fn is_of_synthetic_bean(&self, point: PointId) -> bool {
        let owner = self.wiring.owner_of(point);
        owner.is_some_and(|it| matches!(self.wiring.model().beans[it].kind, BeanKind::Synthetic(_)))
    }

    fn target_at(&self, id: PointId, bean: BeanId) -> Target {
        let point = &self.wiring.model().points[id];
        let access = match self.wiring.access_at(id, bean) {
            Ok(Access::Lazy) if point.qualifiers.contains(&Qualifier::New) => Access::Fresh,
            access => access.expect("the rules refuse a point that cannot have its bean"),
        };

        let rank = self.beans[bean].rank;
        let is_on_cycle = (self.wiring.owner_of(id)).is_some_and(|it| self.beans[it].rank == rank);
        self.target(bean, point.ty, access, !is_on_cycle)
    }

    /// `bean` as `ty`. A client proxy `holds` its instance if that can do no harm.
    pub(super) fn target(&self, bean: BeanId, ty: TypeId, access: Access, holds: bool) -> Target {
        let layout = &self.beans[bean];
        let view = layout.views.iter().position(|view| view.ty == ty);

        let way = match (access, layout.placement) {
            (Access::Fresh, _) | (_, Placement::Dependent) => Way::Dependent,
            (Access::Proxy, _) => Way::Proxy { holds },
            (Access::Direct | Access::Lazy, _) => Way::Contextual,
        };
        Target {
            bean,
            view: view.expect("a bean is resolved by one of its types"),
            way,
        }
    }

    /// The observers of an `event` that is fired with `qualifiers` through `point`.
    pub(crate) fn observers(
        &self,
        event: TypeKey,
        qualifiers: Qualifiers,
        point: Option<PointId>,
    ) -> Arc<Observers> {
        let ty = self.catalog.types.find(event.id);
        self.observers_of(ty, event.name(), qualifiers, point)
    }

    fn observers_of(
        &self,
        event: Option<TypeId>,
        type_name: &'static str,
        qualifiers: Qualifiers,
        point: Option<PointId>,
    ) -> Arc<Observers> {
        let fired = self.catalog.annotations.qualifiers(&qualifiers);
        let resolve = |event| {
            let observers = self.wiring.observers_of(event).iter();
            let observers = observers.filter(|&&observer| self.wiring.observes(observer, &fired));

            observers.map(move |&observer| {
                let observed = self.wiring.model().observers[observer].event;
                let cast = self.catalog.event_casts.get(&(event, observed)).copied();
                ResolvedObserver { observer, cast }
            })
        };

        Arc::new(Observers {
            resolved: event.into_iter().flat_map(resolve).collect(),
            type_name,
            qualifiers,
            point,
        })
    }
}
