//! How a check starts a diagnostic about a bean or an injection point.

use cdi_grammar::Code;
use rustc_hash::FxHashSet;

use crate::diagnostic::{Diagnostic, Remedy};
use crate::model::{BeanId, Location, PointId, Qualifier};
use crate::wiring::{Lookup, Wiring};

pub(super) fn at_point(wiring: &Wiring, code: Code, point: PointId, message: String) -> Diagnostic {
    let diagnostic = Diagnostic::new(code, wiring.model.points[point].location, message);
    Diagnostic {
        point: Some(point),
        ..diagnostic.about(wiring.owner_of(point))
    }
}

/// A diagnostic whose message is the bean's label and then `predicate`.
pub(super) fn at_bean(wiring: &Wiring, code: Code, bean: BeanId, predicate: &str) -> Diagnostic {
    let message = format!("`{}` {predicate}", wiring.beans[bean].label);
    Diagnostic::new(code, wiring.model.beans[bean].location, message).about(bean)
}

/// Points at each of `beans`, up to the limit, with its label and then its `predicate`.
pub(super) fn relate_beans(
    wiring: &Wiring,
    mut diagnostic: Diagnostic,
    beans: &[BeanId],
    predicate: impl Fn(BeanId) -> String,
) -> Diagnostic {
    let (shown, rest) = beans.split_at(beans.len().min(Diagnostic::MOST_RELATED));
    for &id in shown {
        let message = format!("`{}` {}", wiring.beans[id].label, predicate(id));
        diagnostic = diagnostic.related(wiring.model.beans[id].location, message);
    }
    if rest.is_empty() {
        diagnostic
    } else {
        diagnostic.note(format!("and {} more", rest.len()))
    }
}

/// The beans that `found` has a diagnostic about with one of these `codes`.
pub(super) fn refused(found: &[Diagnostic], codes: &[Code]) -> FxHashSet<BeanId> {
    let refusals = found.iter().filter(|it| codes.contains(&it.code));
    refusals.filter_map(|it| it.bean).collect()
}

/// The qualifiers with which `point` would get `bean` alone, if there are any.
pub(super) fn qualify_for(wiring: &Wiring, point: PointId, bean: BeanId) -> Option<Remedy> {
    let all = wiring.beans[bean].qualifiers.as_slice();
    let singles_out = |qualifiers: &&[Qualifier]| {
        // Two are enough to tell, however many beans there are.
        let lookup = Lookup {
            qualifiers,
            ..wiring.lookup_of(point)
        };
        wiring.eligible(lookup).take(2).eq([bean])
    };

    let qualifiers = all.chunks(1).chain([all]).find(singles_out)?;
    (!wiring.is_lookup(point)).then(|| Remedy::Qualify {
        point,
        bean,
        qualifiers: qualifiers.to_vec(),
    })
}

/// What to do if two of `beans` are one declaration, which no attribute can tell apart.
pub(super) fn advice_on_copies(wiring: &Wiring, beans: &[BeanId]) -> Option<&'static str> {
    let declaration = |&id: &BeanId| {
        let declared = &wiring.model.beans[id];
        let is_written = declared.is_struct() || declared.producer().is_some();
        is_written.then(|| {
            (
                declared.location,
                &wiring.beans[id].path,
                &declared.instantiation,
            )
        })
    };
    let shown = beans.iter().take(Diagnostic::MOST_RELATED);
    let all: Vec<_> = shown.filter_map(declaration).collect();

    ((1..all.len()).any(|next| all[..next].contains(&all[next])))
        .then_some("two copies of one crate are linked; see `cdi-lint explain duplicate-crate`")
}

/// The producers, disposers, observers and bound methods that a bean declares, none of which an
/// interceptor or a decorator may have.
pub(super) fn members_of(wiring: &Wiring, id: BeanId) -> Vec<(&'static str, Location)> {
    let (model, wired) = (&wiring.model, &wiring.beans[id]);
    let ty = Some(model.beans[id].ty);

    let producers = wiring.declared_in_focus().map(|(_, it)| it);
    let producers = producers.filter(|it| it.producer().is_some_and(|it| it.home.owner() == ty));
    let disposers = wiring
        .focus
        .disposers
        .iter()
        .map(|&it| &model.disposers[it]);
    let disposers = disposers.filter(|it| it.home.owner() == ty);
    let observers = wired.observers.iter().map(|&it| &model.observers[it]);
    let methods = wired
        .bound_methods
        .iter()
        .map(|&it| &model.bound_methods[it]);

    (producers.map(|it| ("a producer", it.location)))
        .chain(disposers.map(|it| ("a disposer", it.location)))
        .chain(observers.map(|it| ("an observer", it.location)))
        .chain(methods.map(|it| ("an intercepted method", it.location)))
        .collect()
}
