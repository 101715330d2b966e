//! What a base keeps so that a difference finds the rows that it reaches without a search.

use petgraph::algo::kosaraju_scc;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::rows::{Row, Tie};
use crate::diagnostic::Site;
use crate::model::{BeanId, BeanKind, SmolStr, Table, TypeId};
use crate::passes::Ranks;
use crate::wiring::{Wiring, needs};

#[derive(Debug)]
pub(super) struct Links {
    tied: Table<TypeId, SmallVec<[(Tie, Row); 4]>>,
    pub(super) paths: FxHashMap<SmolStr, Vec<BeanId>>,
    /// The beans that have bindings.
    pub(super) bound: Vec<BeanId>,
    /// The rows that are redone whatever the difference, which are few in any program that boots.
    pub(super) restless: Vec<Row>,
    pub(super) ranks: Ranks,
}

impl Links {
    pub(super) fn new(wiring: &Wiring) -> Self {
        let model = &wiring.model;
        let mut tied = model.types.map(|_, _| SmallVec::new());
        for row in Row::all(model) {
            row.ties(model)
                .into_iter()
                .for_each(|(tie, ty)| tied[ty].push((tie, row)));
        }

        let (ranks, cyclic) = rank(wiring);
        let namesakes = wiring.namesakes().into_iter().flatten();
        let restless = (Row::all(model).filter(|&it| bears_on_many(wiring, it)))
            .chain(cyclic.into_iter().chain(namesakes).map(Row::Bean))
            .chain(troubled(wiring));

        let bound = wiring.beans().filter(|(_, it)| it.wrapping.is_some());
        Self {
            paths: wiring.paths(),
            bound: bound.map(|(id, _)| id).collect(),
            restless: restless.collect(),
            tied,
            ranks,
        }
    }

    pub(super) fn tied(&self, tie: Tie, ty: TypeId) -> impl Iterator<Item = Row> {
        let all = self.tied.get(ty).into_iter().flatten();
        all.filter_map(move |&(own, row)| (own == tie).then_some(row))
    }
}

/// Whether a pass needs to see all the rows of its kind, or it makes others active.
fn bears_on_many(wiring: &Wiring, row: Row) -> bool {
    let model = &wiring.model;
    let is_of_such_kind = match row {
        Row::Bean(id) => {
            let bean = &model.beans[id];
            bean.is_wrapper()
                || matches!(bean.kind, BeanKind::Override | BeanKind::Supplied { .. })
                || !bean.attributes.interceptors.is_empty()
                || (wiring.beans[id].bound_methods.iter())
                    .any(|&it| !model.bound_methods[it].interceptors.is_empty())
        }
        Row::Observer(id) => !model.observers[id].interceptors.is_empty(),
        _ => false,
    };
    is_of_such_kind || row.made_afresh(model).next().is_some()
}

/// The rows that a diagnostic is about. One that stands for several equal ones names only the first.
fn troubled(wiring: &Wiring) -> Vec<Row> {
    let model = &wiring.model;
    let sites: FxHashSet<_> = wiring.diagnostics.iter().map(|it| &it.site).collect();
    if sites.is_empty() {
        return Vec::new();
    }

    let is_sited = |row: &Row| {
        let points = row
            .points(model)
            .iter()
            .map(|&it| model.points[it].location);
        let methods = match *row {
            Row::Bean(id) => &wiring.beans[id].bound_methods[..],
            _ => &[],
        };
        let methods = methods.iter().map(|&it| model.bound_methods[it].location);
        (points.chain(methods).chain(row.location(model)))
            .any(|it| sites.contains(&Site::Source(it)))
    };
    let beans = wiring
        .diagnostics
        .iter()
        .filter_map(|it| it.bean.map(Row::Bean));
    Row::all(model).filter(is_sited).chain(beans).collect()
}

/// Also gives the beans that share their rank.
fn rank(wiring: &Wiring) -> (Ranks, Vec<BeanId>) {
    let beans: Vec<_> = wiring.beans.ids().collect();
    let graph = needs::graph(&beans, |id| needs::of_life(wiring, id));

    let (mut ranks, mut cyclic) = (wiring.beans.map(|_, _| 0), Vec::new());
    for (rank, component) in kosaraju_scc(&graph).iter().enumerate() {
        let members = component.iter().map(|&node| graph[node]);
        members.clone().for_each(|bean| ranks[bean] = rank);
        if needs::is_cycle(&graph, component) {
            cyclic.extend(members);
        }
    }
    (ranks, cyclic)
}
