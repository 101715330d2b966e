//! Typesafe resolution: from a type and qualifiers to beans.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Wiring;
use super::beans::Standing;
use crate::model::{BeanId, BeanKind, PointId, Qualifier, SmolStr, TypeId};

/// What an injection point, or a lookup at run time, asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lookup<'a> {
    /// The required type. An id beyond the model's table matches nothing.
    pub ty: TypeId,
    /// The required qualifiers. None means `default`.
    pub qualifiers: &'a [Qualifier],
    /// The crate that asks, whose descriptor may select alternatives for it alone.
    pub from: Option<&'a str>,
}

impl Lookup<'_> {
    /// Whether it asks for a fresh instance with `new`.
    pub fn is_new(&self) -> bool {
        self.qualifiers.contains(&Qualifier::New)
    }
}

impl Wiring {
    /// What an injection point asks for.
    pub fn lookup_of(&self, point: PointId) -> Lookup<'_> {
        let declared = &self.model.points[point];
        Lookup {
            ty: declared.ty,
            qualifiers: &declared.qualifiers,
            from: self.crate_of_point(point),
        }
    }

    /// The beans that a lookup gets, highest priority first and then by path. More than one is
    /// an ambiguity, unless the lookup takes them all.
    pub fn resolve(&self, lookup: Lookup<'_>) -> SmallVec<[BeanId; 4]> {
        if lookup.is_new() {
            return self.fresh_bean(lookup.ty).into_iter().collect();
        }
        let mut beans = self.eligible(lookup).collect();
        self.disambiguate(&mut beans);
        beans
    }

    /// Every bean that has a type, enabled or not, in the order of [`Self::resolve`].
    pub fn beans_of_type(&self, ty: TypeId) -> &[BeanId] {
        self.index.of_type(ty)
    }

    /// Whether `ty` is the struct or product of some bean, enabled or not.
    pub fn is_bean(&self, ty: TypeId) -> bool {
        let mut beans = self.index.having_or_withheld(ty);
        self.bean_of_struct(ty).is_some() || beans.any(|it| self.model.beans[it].ty == ty)
    }

    /// The beans that each name stands for in the crate `from`, sorted by name.
    pub fn names(&self, from: Option<&str>) -> Vec<(&str, SmallVec<[BeanId; 4]>)> {
        let enabled = self
            .beans
            .iter()
            .filter(|(_, bean)| bean.status.is_enabled_in(from));
        let mut named: Vec<_> = enabled
            .filter_map(|(id, bean)| Some((bean.name.as_deref()?, &bean.label, id)))
            .collect();
        named.sort_unstable();

        let sharing_a_name = named.chunk_by(|a, b| a.0 == b.0).map(|group| {
            let mut beans = group.iter().map(|&(_, _, id)| id).collect();
            self.disambiguate(&mut beans);
            (group[0].0, beans)
        });
        sharing_a_name.collect()
    }

    /// Each set of beans whose names may clash: they are equal, or one goes on with a dot.
    pub(crate) fn namesakes(&self) -> Vec<Vec<BeanId>> {
        let mut by_start = BTreeMap::<_, Vec<_>>::new();
        for (id, bean) in self.beans() {
            if let Some(start) = bean.name.as_ref().and_then(|it| it.split('.').next()) {
                by_start.entry(start).or_default().push(id);
            }
        }
        by_start.into_values().filter(|it| it.len() > 1).collect()
    }

    /// The beans at each path, or with the stereotype at it.
    pub(crate) fn paths(&self) -> FxHashMap<SmolStr, Vec<BeanId>> {
        let mut paths = FxHashMap::<_, Vec<_>>::default();
        for (id, bean) in self.beans() {
            let stereotypes = self.model.stereotypes.iter();
            let own = stereotypes.filter(|it| bean.stereotypes.contains(&it.ty));
            for path in own.map(|it| &it.path).chain([&bean.path]) {
                paths.entry(path.clone()).or_default().push(id);
            }
        }
        paths
    }

    /// The enabled beans with the type and the qualifiers, before any takes precedence.
    pub(crate) fn eligible(&self, lookup: Lookup<'_>) -> impl Iterator<Item = BeanId> {
        self.index
            .narrowed(lookup.ty, lookup.qualifiers)
            .iter()
            .copied()
            .filter(move |&id| {
                let bean = &self.beans[id];
                bean.status.is_enabled_in(lookup.from) && bean.has_qualifiers(lookup.qualifiers)
            })
    }

    /// `new` takes a struct whatever its scope and qualifiers, and even if it is not selected.
    fn fresh_bean(&self, ty: TypeId) -> Option<BeanId> {
        self.bean_of_struct(ty).filter(|&id| {
            self.model.beans[id].kind == BeanKind::Struct && !self.beans[id].status.is_removed()
        })
    }

    /// CDI 4.1, 2.4.2.2: alternatives beat other beans, and then the highest priority wins, but
    /// only if every alternative left has a priority. Reserves rank among themselves likewise.
    fn disambiguate(&self, beans: &mut SmallVec<[BeanId; 4]>) {
        if beans.len() < 2 {
            return;
        }

        let best = beans.iter().map(|&id| self.beans[id].standing).max();
        beans.retain(|id| Some(self.beans[*id].standing) == best);

        let priorities = || beans.iter().map(|&id| self.beans[id].priority);
        if best != Some(Standing::Ordinary) && priorities().all(|it| it.is_some()) {
            let highest = priorities().max().flatten();
            beans.retain(|id| self.beans[*id].priority == highest);
        }
    }
}
