//! `circular-dependency`: beans that need each other's instances.

use std::collections::VecDeque;

use cdi_grammar::Code;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Diagnostic, Remedy};
use crate::model::{BeanId, Form, Location};
use crate::wiring::Wiring;
use crate::wiring::needs::{self, Need, Needs, is_cycle};

#[derive(Clone, Copy)]
struct Step {
    from: BeanId,
    to: BeanId,
    need: Need,
}

impl Step {
    fn is_disposal(&self) -> bool {
        matches!(self.need, Need::Disposal(_) | Need::DisposingBean)
    }

    fn text(&self, wiring: &Wiring) -> String {
        let (from, to) = (&wiring.beans[self.from].label, &wiring.beans[self.to].label);
        match self.need {
            Need::Injected(_) | Need::Fresh(_) => format!("`{from}` needs an instance of `{to}`"),
            Need::DeclaringBean => format!("`{from}` is produced by an instance of `{to}`"),
            Need::Wrapper => format!("`{from}` is wrapped by an instance of `{to}`"),
            Need::Disposal(_) => format!("the disposer of `{from}` needs a new `{to}`"),
            Need::DisposingBean => format!("`{from}` is disposed of by a new `{to}`"),
        }
    }

    fn location(&self, wiring: &Wiring) -> Location {
        let disposer = wiring.beans[self.from].disposer;
        match (self.need.point(), disposer.filter(|_| self.is_disposal())) {
            (Some(point), _) => wiring.model.points[point].location,
            (None, Some(disposer)) => wiring.model.disposers[disposer].location,
            (None, None) => wiring.model.beans[self.from].location,
        }
    }
}

/// Reports the cycles among the `components` of the graph of what `beans` need, and then those that
/// a disposer closes. Gives the beans of all.
pub(super) fn report(
    wiring: &Wiring,
    beans: &[BeanId],
    needs: &Needs,
    components: &[Vec<NodeIndex>],
    found: &mut Vec<Diagnostic>,
) -> Vec<BeanId> {
    let mut cyclic = FxHashSet::default();
    for group in components.iter().filter(|it| is_cycle(needs, it)) {
        found.extend(cycle(wiring, needs, group));
        cyclic.extend(group.iter().map(|&it| needs[it]));
    }

    if (beans.iter()).any(|&it| needs::of_disposal(wiring, it).next().is_some()) {
        let graph = needs::graph(beans, |id| needs::new_instances(wiring, id));
        for group in kosaraju_scc(&graph)
            .iter()
            .filter(|it| is_cycle(&graph, it))
        {
            if !group.iter().any(|&it| cyclic.contains(&graph[it])) {
                found.extend(cycle(wiring, &graph, group));
            }
            cyclic.extend(group.iter().map(|&it| graph[it]));
        }
    }
    Vec::from_iter(cyclic)
}

/// The report on a group of beans that all need each other. It shows the shortest cycle through
/// the first of them by path, so that the order of declarations does not matter.
fn cycle(wiring: &Wiring, needs: &Needs, group: &[NodeIndex]) -> Option<Diagnostic> {
    let mut steps = shortest_cycle(wiring, needs, group)?;
    if steps
        .iter()
        .any(|step| wiring.beans[step.from].doubt.is_some())
    {
        return None;
    }

    let position = |test: fn(Need) -> bool| steps.iter().position(|step| test(step.need));
    let blamed = position(|need| matches!(need, Need::Disposal(_)))
        .or_else(|| position(|need| need.point().is_some()))?;
    steps.rotate_left(blamed);
    let (first, point) = (steps[0], steps[0].need.point()?);

    let is_disposal = steps.iter().any(Step::is_disposal);
    let help = if is_disposal {
        "each disposal would make another instance to dispose of; inject one of them as \
         `Current<T>`, or give it a scope other than `Dependent`"
    } else {
        "inject one of them as `Current<T>`, or as an `#[interface]` with a normal scope"
    };

    let message = format!("circular dependency: {}", trail(wiring, &steps));
    let mut diagnostic = Diagnostic::new(Code::CircularDependency, first.location(wiring), message)
        .label(first.text(wiring))
        .help(help)
        .about(first.from);
    diagnostic.point = Some(point);

    for step in steps.iter().take(Diagnostic::MOST_RELATED).skip(1) {
        diagnostic = diagnostic.related(step.location(wiring), step.text(wiring));
    }
    if wiring.model.points[point].form == Form::Shared {
        diagnostic.remedies.push(Remedy::UseCurrent(point));
    }
    Some(diagnostic)
}

fn trail(wiring: &Wiring, steps: &[Step]) -> String {
    let name = |step: &Step| format!("`{}`", wiring.beans[step.from].label);

    let mut trail: Vec<_> = (steps.iter().take(Diagnostic::MOST_RELATED).map(name)).collect();
    if trail.len() < steps.len() {
        trail.push(format!("{} more", steps.len() - trail.len()));
    }
    trail.push(name(&steps[0]));
    trail.join(" -> ")
}

fn shortest_cycle(wiring: &Wiring, needs: &Needs, group: &[NodeIndex]) -> Option<Vec<Step>> {
    let label = |node: NodeIndex| &wiring.beans[needs[node]].label;
    let members: FxHashSet<_> = group.iter().copied().collect();
    let start = group.iter().copied().min_by_key(|&node| label(node))?;

    let mut reached_by = FxHashMap::<BeanId, Step>::default();
    let mut queue = VecDeque::from([start]);
    while let Some(node) = queue.pop_front() {
        let mut edges: Vec<_> = needs
            .edges(node)
            .filter(|it| members.contains(&it.target()))
            .collect();
        edges.sort_by_key(|edge| {
            (
                label(edge.target()),
                edge.weight()
                    .point()
                    .map(|it| &wiring.model.points[it].ident),
            )
        });

        for edge in edges {
            let step = Step {
                from: needs[node],
                to: needs[edge.target()],
                need: *edge.weight(),
            };
            if edge.target() == start {
                let back =
                    std::iter::successors(Some(step), |it| reached_by.get(&it.from).copied());
                let mut steps: Vec<_> = back.collect();
                steps.reverse();
                return Some(steps);
            }
            reached_by.entry(step.to).or_insert_with(|| {
                queue.push_back(edge.target());
                step
            });
        }
    }
    None
}
