//! The dependency graph, one step at a time.

use cdi_rules::Holder;
use cdi_rules::model::{Location, PointId};
use rustc_hash::FxHashMap;

use super::links::{Source, Target};
use super::locator::Locator;
use super::navigation::follow;
use super::symbols::{Named, Symbol, SymbolKind};
use super::view::{View, distinct};
use crate::{Analysis, Cancellable, FilePosition, FileRange};

/// The other end of some edges of the dependency graph.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dependency {
    /// The bean or function at that end.
    pub symbol: Symbol,
    /// The injection points that make the edges.
    pub points: Vec<FileRange>,
}

struct Edge {
    from: Named,
    to: Named,
    through: Location,
}

impl Analysis {
    /// What has its name at a position, or else what the position leads to.
    pub fn hierarchy_roots(
        &self,
        at: FilePosition,
        profile: Option<&str>,
    ) -> Cancellable<Vec<Symbol>> {
        let (cursor, views) = (self.cursor(at)?, self.views(profile)?);

        let mut roots = Vec::new();
        for view in &views {
            roots.extend(
                cursor
                    .targets(view)
                    .into_iter()
                    .filter_map(|(it, _)| view.named(it)),
            );

            let holds_here = |&point: &PointId| {
                view.holder_location(point)
                    .is_some_and(|it| cursor.on(it).is_some())
            };
            roots.extend(
                view.model()
                    .points
                    .ids()
                    .filter(holds_here)
                    .filter_map(|it| view.holder(it)),
            );
        }
        if roots.is_empty() {
            let reached = follow(&cursor, &views)
                .into_iter()
                .flat_map(|(_, reached)| reached);
            roots.extend(reached.filter_map(|(view, target)| view.named(target)));
        }
        let mut locator = Locator::new(self);
        distinct(roots)
            .iter()
            .map(|named| locator.symbol(named))
            .collect()
    }

    /// What is injected into the symbol whose name is at a position.
    pub fn dependencies(
        &self,
        at: FilePosition,
        profile: Option<&str>,
    ) -> Cancellable<Vec<Dependency>> {
        let cursor = self.cursor(at)?;
        let edges = self.edges(profile, |from, _| cursor.on(from).is_some())?;
        self.group(edges.into_iter().map(|edge| (edge.to, edge.through)))
    }

    /// What the symbol whose name is at a position is injected into.
    pub fn dependents(
        &self,
        at: FilePosition,
        profile: Option<&str>,
    ) -> Cancellable<Vec<Dependency>> {
        let cursor = self.cursor(at)?;
        let edges = self.edges(profile, |_, to| cursor.on(to).is_some())?;
        self.group(edges.into_iter().map(|edge| (edge.from, edge.through)))
    }

    fn edges(
        &self,
        profile: Option<&str>,
        is_wanted: impl Fn(Location, Location) -> bool,
    ) -> Cancellable<Vec<Edge>> {
        let mut edges = Vec::new();
        for view in &self.views(profile)? {
            for (id, point) in view.model().points.iter() {
                let Some(holder) = view.holder_location(id) else {
                    continue;
                };
                let targets = view.targets(&Source::Point(id)).into_iter();
                edges.extend(
                    targets
                        .filter(|&it| is_wanted(holder, view.location(it)))
                        .filter_map(|target| {
                            Some(Edge {
                                from: view.holder(id)?,
                                to: view.named(target)?,
                                through: point.location,
                            })
                        }),
                );
            }
        }
        Ok(edges)
    }

    fn group(&self, ends: impl Iterator<Item = (Named, Location)>) -> Cancellable<Vec<Dependency>> {
        let mut locator = Locator::new(self);
        let mut points = FxHashMap::<Named, Vec<FileRange>>::default();
        for (end, through) in distinct(ends) {
            points.entry(end).or_default().push(locator.range(through)?);
        }

        let mut ends: Vec<_> = points.into_iter().collect();
        ends.sort_by(|a, b| a.0.label.cmp(&b.0.label));
        let dependency = |(end, points)| {
            Ok(Dependency {
                symbol: locator.symbol(&end)?,
                points,
            })
        };
        ends.into_iter().map(dependency).collect()
    }
}

impl View {
    fn named(&self, target: Target) -> Option<Named> {
        match target {
            Target::Bean(id) => Some(self.named_bean(id)),
            Target::Observer(id) => Some(Named {
                label: self.wiring().observer(id).label.clone(),
                kind: SymbolKind::Function,
                location: self.location(target),
            }),
            Target::Stereotype(_) => None,
        }
    }

    /// What a point is injected into. The parameters of a constructor count as its bean's.
    fn holder(&self, point: PointId) -> Option<Named> {
        let (wiring, model) = (self.wiring(), self.model());
        let label = match wiring.point(point).holder? {
            Holder::Bean(_) | Holder::Callback(_) => {
                return Some(self.named_bean(wiring.owner_of(point)?));
            }
            Holder::Observer(id) => return self.named(Target::Observer(id)),
            Holder::Target(id) => model.targets[id].path.clone(),
            Holder::Lookup(id) => model.lookups[id].function.clone(),
            Holder::Disposer(id) => {
                let disposer = &model.disposers[id];
                wiring.member_label(&disposer.module, disposer.home, &disposer.ident)
            }
        };
        Some(Named {
            label,
            kind: SymbolKind::Function,
            location: self.holder_location(point)?,
        })
    }

    /// Where [`Self::holder`] is, without the cost of its label.
    fn holder_location(&self, point: PointId) -> Option<Location> {
        let (wiring, model) = (self.wiring(), self.model());
        Some(match wiring.point(point).holder? {
            Holder::Bean(_) | Holder::Callback(_) => model.beans[wiring.owner_of(point)?].location,
            Holder::Observer(id) => model.observers[id].location,
            Holder::Target(id) => model.targets[id].location,
            Holder::Lookup(id) => model.lookups[id].location,
            Holder::Disposer(id) => model.disposers[id].location,
        })
    }
}
