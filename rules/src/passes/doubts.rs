//! Whether something that the analyzer cannot see could change the verdict on a point.

use rustc_hash::FxHashMap;

use crate::model::{
    AnnotationId, BeanId, Form, ObstacleId, PointId, Qualifier, Reach, Shape, TypeId,
};
use crate::wiring::{Access, Obstruction, Standing, Wiring};

/// The obstacles of a model, by what they could affect.
#[derive(Default)]
pub(super) struct Doubts {
    on_everything: Option<ObstacleId>,
    on_gaps: Option<ObstacleId>,
    on_gaps_in: FxHashMap<TypeId, ObstacleId>,
    /// Any point of these types is in doubt.
    on_types: FxHashMap<TypeId, ObstacleId>,
    /// The beans of each type that have a qualifier of unknown value, or an unknown priority.
    unclear_beans: FxHashMap<TypeId, Vec<BeanId>>,
}

impl Doubts {
    pub(super) fn new(wiring: &Wiring) -> Self {
        let mut doubts = Self::default();
        let model = &wiring.model;
        if model.obstacles.is_empty() {
            return doubts;
        }

        for (id, obstacle) in model.obstacles.iter() {
            match &obstacle.reach {
                Reach::Everything => doubts.on_everything = doubts.on_everything.or(Some(id)),
                Reach::Gaps => doubts.on_gaps = doubts.on_gaps.or(Some(id)),
                Reach::GapsIn(types) => doubts.on_gaps_in.extend(types.iter().map(|&ty| (ty, id))),
                Reach::Types(types) => doubts.on_types.extend(types.iter().map(|&ty| (ty, id))),
            }
        }
        for marked in model.impls.rows() {
            doubts.on_types.extend(marked.trait_type.zip(marked.doubt));
        }

        for (id, bean, wired) in wiring
            .discovered()
            .filter(|(_, bean, _)| !bean.is_wrapper())
        {
            let is_unclear = bean.attributes.priority_doubt.is_some()
                || model.value_doubt(&wired.qualifiers).is_some();
            for &ty in &wired.types {
                doubts.on_types.extend(wired.doubt.map(|doubt| (ty, doubt)));
                if is_unclear {
                    doubts.unclear_beans.entry(ty).or_default().push(id);
                }
            }
        }
        doubts
    }

    /// What keeps us from being sure that `point` gets `beans`, and can be handed them.
    pub(super) fn on_point(
        &self,
        wiring: &Wiring,
        point: PointId,
        beans: &[BeanId],
    ) -> Option<ObstacleId> {
        let declared = &wiring.model.points[point];
        if wiring.model.obstacles.is_empty() || declared.form == Form::Instance {
            return None;
        }
        let is_unsatisfied = beans.is_empty() && declared.form.needs_a_bean();
        let is_faulty = is_unsatisfied || (beans.len() > 1 && !declared.form.takes_many());
        let owner = || wiring.beans[wiring.owner_of(point)?].doubt;

        (declared.doubt.or(self.on_everything))
            .or_else(|| self.on_types.get(&declared.ty).copied())
            .or_else(|| self.on_qualifiers(wiring, point))
            .or_else(|| self.on_priorities(wiring, point))
            .or_else(|| {
                beans
                    .iter()
                    .find_map(|&bean| on_access(wiring, point, bean))
            })
            .or_else(|| self.on_absence(declared.ty).filter(|_| is_unsatisfied))
            .or_else(|| owner().filter(|_| is_faulty))
    }

    /// What may hide a bean of `ty`.
    pub(super) fn on_absence(&self, ty: TypeId) -> Option<ObstacleId> {
        let on_type = self.on_types.get(&ty).or(self.on_gaps_in.get(&ty));
        (self.on_everything.or(on_type.copied())).or(self.on_gaps)
    }

    fn unclear(&self, ty: TypeId) -> impl Iterator<Item = BeanId> {
        self.unclear_beans.get(&ty).into_iter().flatten().copied()
    }

    fn on_qualifiers(&self, wiring: &Wiring, point: PointId) -> Option<ObstacleId> {
        let model = &wiring.model;
        let declared = &model.points[point];

        let on_bean = |bean: BeanId| {
            let alike = values(&wiring.beans[bean].qualifiers).filter(|&has| {
                values(&declared.qualifiers).any(|wanted| model.are_alike(has, wanted))
            });
            alike.filter_map(|has| model.annotations[has].doubt).next()
        };
        model
            .value_doubt(&declared.qualifiers)
            .or_else(|| self.unclear(declared.ty).find_map(on_bean))
    }

    /// A priority matters between alternatives or reserves, and for the order of a `Vec`.
    fn on_priorities(&self, wiring: &Wiring, point: PointId) -> Option<ObstacleId> {
        let lookup = wiring.lookup_of(point);
        let is_ordered = wiring.model.points[point].form == Form::All;

        self.unclear(lookup.ty).find_map(|bean| {
            let doubt = wiring.model.beans[bean].attributes.priority_doubt?;
            let standing = wiring.beans[bean].standing;
            let is_rival = |&it: &BeanId| it != bean && wiring.beans[it].standing == standing;

            let matters = (is_ordered || standing != Standing::Ordinary)
                && wiring.eligible(lookup).any(|it| it == bean)
                && wiring.eligible(lookup).any(|it| is_rival(&it));
            matters.then_some(doubt)
        })
    }
}

fn values(qualifiers: &[Qualifier]) -> impl Iterator<Item = AnnotationId> {
    qualifiers.iter().filter_map(|qualifier| match qualifier {
        Qualifier::Value(id) => Some(*id),
        _ => None,
    })
}

fn on_access(wiring: &Wiring, point: PointId, bean: BeanId) -> Option<ObstacleId> {
    let wrapping_doubt = wiring.beans[bean].wrapping.as_ref().and_then(|it| it.doubt);
    match &wiring.model.types[wiring.model.points[point].ty].shape {
        Shape::Interface { .. } => None,
        Shape::Final(_) if wiring.access_at(point, bean) == Err(Obstruction::NeedsProxy) => None,
        Shape::Final(_) => wrapping_doubt,
        Shape::Unknown(doubt) => {
            let needs_proxy = wiring.access_at(point, bean) == Ok(Access::Proxy)
                && !wiring.beans[bean].scope.is_container_wide();
            (needs_proxy || wiring.is_wrapped(bean)).then_some(*doubt)
        }
    }
}
