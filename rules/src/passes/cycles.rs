//! `circular-dependency`: beans that need each other's instances.

use std::collections::VecDeque;

use cdi_grammar::Code;
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::needs::{Need, Needs, bean_at};
use crate::diagnostic::{Diagnostic, Remedy};
use crate::model::{BeanId, Form};
use crate::wiring::Wiring;

#[derive(Clone, Copy)]
struct Step {
    from: BeanId,
    to: BeanId,
    need: Need,
}

/// The report on a group of beans that all need each other. It shows the shortest cycle through
/// the first of them by path, so that the order of declarations does not matter.
pub(super) fn cycle(wiring: &Wiring, needs: &Needs, group: &[NodeIndex]) -> Option<Diagnostic> {
    let label = |bean: BeanId| wiring.beans[bean].label.as_str();
    let mut steps = shortest_cycle(wiring, needs, group)?;
    if steps
        .iter()
        .any(|step| wiring.beans[step.from].doubt.is_some())
    {
        return None;
    }

    let first_injection = steps.iter().position(|step| step.need.point().is_some())?;
    steps.rotate_left(first_injection);
    let (start, point) = (steps[0].from, steps[0].need.point()?);

    let shown = &steps[..steps.len().min(Diagnostic::MOST_RELATED)];
    let mut trail: Vec<_> = shown
        .iter()
        .map(|step| format!("`{}`", label(step.from)))
        .collect();
    if shown.len() < steps.len() {
        trail.push(format!("{} more", steps.len() - shown.len()));
    }
    let message = format!(
        "circular dependency: {} -> `{}`",
        trail.join(" -> "),
        label(start)
    );

    let mut diagnostic = Diagnostic::new(
        Code::CircularDependency,
        wiring.model.points[point].location,
        message,
    )
    .label(format!(
        "`{}` needs an instance of `{}`",
        label(start),
        label(steps[0].to)
    ))
    .help("inject one of them as `Current<T>`, or as an `#[interface]` with a normal scope")
    .about(start);
    diagnostic.point = Some(point);

    for step in &shown[1..] {
        let (from, to) = (label(step.from), label(step.to));
        let location = match step.need.point() {
            Some(point) => wiring.model.points[point].location,
            None => wiring.model.beans[step.from].location,
        };
        let message = match step.need {
            Need::Injected(_) | Need::Fresh(_) => format!("`{from}` needs an instance of `{to}`"),
            Need::DeclaringBean => format!("`{from}` is produced by an instance of `{to}`"),
            Need::Wrapper => format!("`{from}` is wrapped by an instance of `{to}`"),
        };
        diagnostic = diagnostic.related(location, message);
    }

    if wiring.model.points[point].form == Form::Shared {
        diagnostic.remedies.push(Remedy::UseCurrent(point));
    }
    Some(diagnostic)
}

fn shortest_cycle(wiring: &Wiring, needs: &Needs, group: &[NodeIndex]) -> Option<Vec<Step>> {
    let label = |node: NodeIndex| &wiring.beans[bean_at(node)].label;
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
                from: bean_at(node),
                to: bean_at(edge.target()),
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
