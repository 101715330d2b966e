//! `ambiguous-dependency`.

use cdi_grammar::Code;

use super::subjects::{advice_on_copies, at_point, qualify_for, relate_beans};
use crate::diagnostic::{Diagnostic, Remedy};
use crate::model::{BeanId, PointId};
use crate::settings::Settings;
use crate::wiring::{Standing, Verdict, Wiring};

pub(super) fn check(wiring: &Wiring, _: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    for (id, point) in wiring.points_in_focus() {
        if point.verdict == Verdict::Ambiguous {
            found.push(report(wiring, id, &point.beans));
        }
    }
}

fn report(wiring: &Wiring, point: PointId, tied: &[BeanId]) -> Diagnostic {
    let lookup = wiring.lookup_of(point);
    let wanted = wiring.requirement_text(lookup.ty, lookup.qualifiers);
    let cause = format!("{} beans for {wanted}", tied.len());
    let message = format!("{cause}, {}", wiring.demand_text(point));

    let copies = advice_on_copies(wiring, tied);
    let help = match wiring.beans[tied[0]].standing {
        _ if let Some(advice) = copies => advice,
        Standing::Alternative => "select only one of them, or give each a different `priority`",
        Standing::Reserve => "give each a different `priority`, or declare an ordinary bean",
        Standing::Ordinary | Standing::Override if wiring.is_lookup(point) => {
            "add the key `alternative` or `qualifiers(..)` to all but one, or take them all with `instance().iter()`"
        }
        Standing::Ordinary | Standing::Override => {
            "add the key `alternative` or `qualifiers(..)` to all but one, as in `#[bean(alternative)]`, or inject `Vec<Arc<_>>`"
        }
    };
    let diagnostic = at_point(wiring, Code::AmbiguousDependency, point, message)
        .cause(cause)
        .label("needs exactly one bean")
        .help(help);
    let mut diagnostic = relate_beans(wiring, diagnostic, tied, |id| candidacy(wiring, id));

    if tied.len() < Diagnostic::MOST_RELATED {
        for miss in wiring
            .near_misses(lookup, tied)
            .take(Diagnostic::MOST_RELATED - tied.len())
        {
            let location = wiring.model.beans[miss.bean].location;
            diagnostic = diagnostic.related(location, wiring.explain_miss(&miss, lookup.ty));
        }
    }

    let shown = tied.iter().take(Diagnostic::MOST_RELATED);
    diagnostic
        .remedies
        .extend(shown.filter_map(|&bean| qualify_for(wiring, point, bean)));
    if copies.is_none() {
        diagnostic.remedies.extend(keep_one(wiring, tied));
    }
    diagnostic
}

/// For each of the `tied` beans, the remedy that leaves it alone.
fn keep_one(wiring: &Wiring, tied: &[BeanId]) -> impl Iterator<Item = Remedy> {
    let applies = tied.len() <= Diagnostic::MOST_RELATED
        && wiring.beans[tied[0]].standing == Standing::Ordinary;
    let others = |kept| tied.iter().copied().filter(move |&it| it != kept);

    (tied.iter().filter(move |_| applies)).map(move |&kept| Remedy::MakeAlternatives {
        kept,
        rivals: others(kept).collect(),
    })
}

fn candidacy(wiring: &Wiring, id: BeanId) -> String {
    let bean = &wiring.beans[id];
    let kind = match bean.standing {
        Standing::Alternative => "an alternative",
        Standing::Reserve => "a reserve",
        Standing::Ordinary | Standing::Override => return "matches".to_owned(),
    };
    match bean.priority {
        Some(priority) => format!("matches, as {kind} with priority {priority}"),
        None => format!("matches, as {kind} with no priority to rank it by"),
    }
}
