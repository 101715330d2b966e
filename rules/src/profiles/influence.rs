//! Which profiles can have a say in whether some place has a fault.
//!
//! It may name too many, which only makes for more combinations to try. It must never name too few.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashSet;

use super::Names;
use super::touches::{Touches, products};
use crate::diagnostic::Site;
use crate::model::{BeanId, Form, Id, PointId, Qualifier, Shape, SmolStr, Table};
use crate::wiring::needs::is_cycle;
use crate::wiring::{Holder, Standing, Wiring};

/// The profiles on which the verdict on one thing depends.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Influence {
    /// Each choice among these may give another verdict.
    pub(super) profiles: Names,
    /// These can only hide a fault, by selecting a bean that outranks the one at fault.
    pub(super) rivals: Names,
}

impl Influence {
    /// That of one profile.
    pub fn of(profile: SmolStr) -> Self {
        Self {
            profiles: Names::from([profile]),
            rivals: Names::new(),
        }
    }

    /// Takes in the profiles of `other`.
    pub fn add(&mut self, other: &Self) {
        (self.profiles).extend(other.profiles.iter().chain(&other.rivals).cloned());
        self.rivals.retain(|it| !self.profiles.contains(it));
    }
}

/// What bears on each place of `wiring`, which must be under no profile, not even a default.
pub fn influences(wiring: &Wiring) -> Vec<(Site, Influence)> {
    let touches = Touches::new(wiring);
    let mut tracer = Tracer {
        wiring,
        wrappers: possible_wrappers(wiring),
        carried: wiring.beans.map(|_, _| None),
        may_be_lazy: wiring.beans.map(|_, _| false),
        found: Vec::new(),
        touches,
    };

    tracer.creation();
    tracer.declarations();
    tracer.names();
    tracer.firings();
    for (id, _) in wiring.model.points.iter() {
        tracer.point(id);
    }

    // In a partial boot any bean on the way from a root decides whether the rest is checked.
    if wiring.is_partial {
        let all = tracer.touches.entries.iter().map(|(_, it, _)| it.clone());
        tracer.add(Site::Deployment, all.collect());
    }
    tracer.found
}

/// An edge to each bean of which an instance may be needed, with the point that asks for it.
type Graph = DiGraph<(), Option<PointId>>;

struct Tracer<'a> {
    wiring: &'a Wiring,
    touches: Touches,
    wrappers: Table<BeanId, Vec<BeanId>>,
    /// For a bean that may pass something on to those that are made with it, as having to wait for
    /// its creation: the profiles that decide whether it does.
    carried: Table<BeanId, Option<Names>>,
    /// Whether a bean is `lazy`, or under some profiles needs one that is.
    may_be_lazy: Table<BeanId, bool>,
    found: Vec<(Site, Influence)>,
}

impl<'a> Tracer<'a> {
    fn add(&mut self, site: impl Into<Site>, profiles: Names) {
        self.add_with_rivals(site.into(), profiles, Names::new());
    }

    fn add_with_rivals(&mut self, site: Site, profiles: Names, rivals: Names) {
        if !profiles.is_empty() || !rivals.is_empty() {
            self.found.push((site, Influence { profiles, rivals }));
        }
    }

    /// The profiles that decide whether `bean` is enabled, and what wraps it.
    fn of_bean(&self, bean: BeanId) -> impl Iterator<Item = &SmolStr> {
        let all = self.wrappers[bean].iter().copied().chain([bean]);
        all.flat_map(|it| &self.touches.beans[it])
    }

    /// What `bean` passes on when it is made for `point`, or else along with another bean.
    fn carried_to(&self, point: Option<PointId>, bean: BeanId) -> Option<&Names> {
        let is_fresh = point.is_some_and(|it| self.wiring.lookup_of(it).is_new());
        let is_made_ahead = self.wiring.is_made_ahead(bean)
            && !self.may_be_lazy[bean]
            && !follows_original(self.wiring, bean);
        (self.carried[bean].as_ref()).filter(|_| is_fresh || !is_made_ahead)
    }

    /// The profiles that decide whether `point` is filled at all.
    fn of_holder(&self, point: PointId) -> Names {
        let (wiring, model) = (self.wiring, &self.wiring.model);
        let owner = wiring.owner_of(point).into_iter();
        let mut names: Names = owner
            .flat_map(|it| &self.touches.beans[it])
            .cloned()
            .collect();

        let member = match wiring.points[point].holder {
            Some(Holder::Observer(id)) => model.observers[id].location,
            Some(Holder::Target(id)) => model.targets[id].location,
            Some(Holder::Disposer(id)) => {
                let all = products(wiring, &model.disposers[id]);
                names.extend(all.flat_map(|it| &self.touches.beans[it]).cloned());
                return names;
            }
            _ => return names,
        };
        names.extend(self.touches.of_member(member).cloned());
        names
    }

    /// The beans that `point` gets under some profiles, and those that may put it in doubt.
    fn candidates(&self, point: PointId) -> Vec<BeanId> {
        let (wiring, declared) = (self.wiring, &self.wiring.model.points[point]);
        if declared.is_delegate || declared.form.is_built_in() {
            return Vec::new();
        }
        if declared.qualifiers.contains(&Qualifier::New) {
            return Vec::from_iter(wiring.bean_of_struct(declared.ty));
        }

        let (ty, qualifiers) = (declared.ty, &declared.qualifiers);
        if !wiring.model.obstacles.is_empty() {
            let may_match = |&id: &BeanId| {
                let bean = &wiring.beans[id];
                bean.has_qualifiers(qualifiers)
                    || bean
                        .doubt
                        .or(wiring.model.value_doubt(&bean.qualifiers))
                        .is_some()
            };
            return wiring
                .index
                .having_or_withheld(ty)
                .filter(may_match)
                .collect();
        }
        let all = wiring.index.narrowed(ty, qualifiers).iter();
        let all = all.chain(wiring.index.withheld(ty)).copied();
        all.filter(|&it| wiring.beans[it].has_qualifiers(qualifiers))
            .collect()
    }

    /// The profiles that decide what `point` gets.
    fn of_resolution(&self, point: PointId) -> Names {
        let mut names = self.of_holder(point);
        for bean in self.candidates(point) {
            names.extend(self.of_bean(bean).cloned());
        }
        names
    }

    fn point(&mut self, id: PointId) {
        let (wiring, point) = (self.wiring, &self.wiring.model.points[id]);
        let candidates = self.candidates(id);

        match point.form {
            Form::All => candidates
                .iter()
                .for_each(|&it| self.member(id, it, &candidates)),
            Form::Instance if !self.may_lack_every_bean(id, &candidates) => {}
            _ => {
                let mut names = self.of_resolution(id);
                let carried = candidates
                    .iter()
                    .filter_map(|&it| self.carried_to(Some(id), it));
                names.extend(carried.flatten().cloned());
                self.add(point.location, names);
            }
        }
        // An optional point of a wrapper bears on the beans that it wraps.
        if let Some(owner) = wiring.owner_of(id).filter(|_| point.form == Form::Optional) {
            self.wrapped_by(owner, &self.of_resolution(id));
        }
    }

    fn may_lack_every_bean(&self, point: PointId, candidates: &[BeanId]) -> bool {
        let is_sure =
            |&it: &BeanId| self.touches.beans[it].is_empty() && self.wiring.beans[it].is_active;
        let needs_one = matches!(self.wiring.points[point].holder, Some(Holder::Lookup(id)) if self.wiring.model.lookups[id].needs_a_bean);
        needs_one && !candidates.iter().any(is_sure)
    }

    fn wrapped_by(&mut self, wrapper: BeanId, names: &Names) {
        if names.is_empty() || !self.wiring.model.beans[wrapper].is_wrapper() {
            return;
        }
        for (id, bean) in self.wiring.model.beans.iter() {
            if self.wrappers[id].contains(&wrapper) {
                self.add(
                    bean.location,
                    self.of_bean(id).chain(names).cloned().collect(),
                );
            }
        }
    }

    /// A list is at fault through one bean at a time, so its other members are of no account.
    fn member(&mut self, point: PointId, bean: BeanId, candidates: &[BeanId]) {
        let (beans, touches) = (&self.wiring.beans, &self.touches);
        let mut names = self.of_holder(point);
        names.extend(self.of_bean(bean).cloned());
        names.extend(
            self.carried_to(Some(point), bean)
                .into_iter()
                .flatten()
                .cloned(),
        );

        let own = &beans[bean];
        let is_ranked = own.standing != Standing::Ordinary && own.priority.is_some();
        let mut rivals = Names::new();
        for &other in candidates
            .iter()
            .filter(|&&it| !touches.beans[it].is_empty())
        {
            let outranks = beans[other].standing > own.standing;
            if outranks && touches.only_select(other) {
                rivals.extend(touches.beans[other].iter().cloned());
            } else if outranks || (is_ranked && beans[other].standing == own.standing) {
                names.extend(touches.beans[other].iter().cloned());
            }
        }
        let site = self.wiring.model.points[point].location.into();
        self.add_with_rivals(site, names, rivals);
    }

    /// Follows what making a bean takes, those that are needed first.
    fn creation(&mut self) {
        let graph = self.graph();
        for component in kosaraju_scc(&graph) {
            let is_cycle = is_cycle(&graph, &component);
            let is_alive = self.wiring.beans.get(bean_at(component[0])).is_some();
            if !is_alive {
                continue;
            }

            let carried = (component.iter())
                .filter_map(|&node| self.carried_by(&graph, node))
                .reduce(|all, more| &all | &more);
            let in_cycle = is_cycle.then(|| self.cycle(&graph, &component));
            let may_be_lazy = component.iter().any(|&node| {
                self.wiring.model.beans[bean_at(node)].attributes.lazy
                    || (graph.neighbors(node)).any(|it| self.may_be_lazy[bean_at(it)])
            });
            for &node in &component {
                self.may_be_lazy[bean_at(node)] = may_be_lazy;
                let around = in_cycle.iter().flatten().cloned();
                self.carried[bean_at(node)] =
                    (carried.clone()).map(|it| around.chain(it).collect());
            }
        }
    }

    fn carried_by(&self, graph: &Graph, node: NodeIndex) -> Option<Names> {
        let bean = bean_at(node);
        let mut names = self.wiring.may_pass_on(bean).then(Names::new);

        for edge in graph.edges(node) {
            let (point, needed) = (*edge.weight(), bean_at(edge.target()));
            if let Some(carried) = self.carried_to(point, needed) {
                let names = names.get_or_insert_default();
                names.extend(carried.iter().chain(self.of_bean(needed)).cloned());
                names.extend(point.into_iter().flat_map(|it| self.of_resolution(it)));
            }
        }
        names
    }

    /// Whether beans that may need each other do so depends on all the steps between them.
    fn cycle(&mut self, graph: &Graph, component: &[NodeIndex]) -> Names {
        let members: FxHashSet<_> = component.iter().copied().collect();
        let edges = component.iter().flat_map(|&it| graph.edges(it));
        let inside = edges.filter(|it| members.contains(&it.target()));
        let points: Vec<_> = inside.filter_map(|it| *it.weight()).collect();

        let of_beans = component.iter().flat_map(|&it| self.of_bean(bean_at(it)));
        let of_points = points.iter().flat_map(|&it| self.of_resolution(it));
        let names: Names = of_beans.cloned().chain(of_points).collect();
        for point in points {
            self.add(self.wiring.model.points[point].location, names.clone());
        }
        names
    }

    fn graph(&self) -> Graph {
        let (wiring, model) = (self.wiring, &self.wiring.model);
        let mut graph = Graph::with_capacity(model.beans.len(), model.points.len());
        for _ in 0..model.beans.len() {
            graph.add_node(());
        }

        let mut add = |from: BeanId, to: BeanId, point| {
            graph.add_edge(
                NodeIndex::new(from.index()),
                NodeIndex::new(to.index()),
                point,
            );
        };
        for (id, bean) in wiring.beans() {
            for point in wiring.creation_points(id) {
                self.instances(point)
                    .for_each(|it| add(id, it, Some(point)));
            }
            let owner = model.beans[id].producer().and_then(|it| it.home.owner());
            let owners = owner.and_then(|it| wiring.bean_of_struct(it)).into_iter();
            let others = owners.chain(bean.declaring_bean);
            (others.chain(self.wrappers[id].iter().copied())).for_each(|it| add(id, it, None));
        }
        for disposer in model.disposers.rows() {
            for product in products(wiring, disposer) {
                for &point in &disposer.points {
                    self.instances(point)
                        .for_each(|it| add(product, it, Some(point)));
                }
            }
        }
        graph
    }

    /// The candidates of `point` that would have to exist before it is filled.
    fn instances(&self, point: PointId) -> impl Iterator<Item = BeanId> {
        let (wiring, declared) = (self.wiring, &self.wiring.model.points[point]);
        let has_no_proxy = matches!(wiring.model.types[declared.ty].shape, Shape::Final(_))
            || declared.qualifiers.contains(&Qualifier::New);

        self.candidates(point).into_iter().filter(move |&it| {
            let is_normal = wiring.model.scopes[wiring.beans[it].scope].is_normal();
            declared.form.is_immediate()
                && (has_no_proxy || !is_normal || follows_original(wiring, it))
        })
    }

    fn declarations(&mut self) {
        let (wiring, model) = (self.wiring, &self.wiring.model);
        for (id, bean) in model.beans.iter() {
            let own = self.of_bean(id).chain(self.carried[id].iter().flatten());
            let own: Names = own.cloned().collect();

            for &observer in &wiring.beans[id].observers {
                let location = model.observers[observer].location;
                let all = self.touches.of_member(location).chain(&own);
                self.add(location, all.cloned().collect());
            }
            self.add(bean.location, own);
        }

        for (site, profile, beans) in self.touches.entries.clone() {
            let of_beans = beans.iter().flat_map(|&it| &self.touches.beans[it]);
            let is_single = beans.len() == 1;
            let names = of_beans.filter(|_| is_single).cloned().chain([profile]);
            self.add(site, names.collect());
        }
    }

    /// A firing reaches nobody if its observers that are left are all of the other kind.
    fn firings(&mut self) {
        let (wiring, model) = (self.wiring, &self.wiring.model);
        for firing in &model.firings {
            let marked = (model.event_impls.iter()).filter(|it| it.event == firing.event);
            let types: Vec<_> = marked
                .map(|it| it.trait_type)
                .chain([firing.event])
                .collect();
            let all = || {
                model
                    .observers
                    .iter()
                    .filter(|it| types.contains(&it.1.event))
            };
            if all().all(|(_, it)| it.effects.awaits == firing.is_async) {
                continue;
            }

            let mut names = firing
                .point
                .map_or_else(Names::new, |it| self.of_holder(it));
            for (id, observer) in all() {
                let owner = wiring.observers[id].bean.into_iter();
                names.extend(owner.flat_map(|it| &self.touches.beans[it]).cloned());
                names.extend(self.touches.of_member(observer.location).cloned());
            }
            self.add(firing.location, names);
        }
    }

    fn names(&mut self) {
        for beans in &self.wiring.namesakes() {
            let names = beans.iter().flat_map(|&it| &self.touches.beans[it]);
            let names: Names = names.cloned().collect();
            for &bean in beans {
                self.add(self.wiring.model.beans[bean].location, names.clone());
            }
        }
    }
}

fn bean_at(node: NodeIndex) -> BeanId {
    BeanId::from_index(node.index())
}

/// A wrapped stand-in has the scope and wrappers of its original, which the profiles may choose.
fn follows_original(wiring: &Wiring, bean: BeanId) -> bool {
    wiring.model.beans[bean].attributes.is_wrapped
}

/// The interceptors and decorators that each bean has if they are enabled.
fn possible_wrappers(wiring: &Wiring) -> Table<BeanId, Vec<BeanId>> {
    let all: Vec<_> = (wiring.model.beans.iter())
        .filter_map(|(id, it)| it.is_wrapper().then_some(id))
        .collect();

    wiring.beans.map(|id, _| {
        let others = (all.iter().copied())
            .filter(|&it| follows_original(wiring, id) || wiring.may_wrap(it, id));
        wiring.wrappers(id).into_iter().chain(others).collect()
    })
}
