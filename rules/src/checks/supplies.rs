//! A value that no bean waits for, and a `supplied` bean that gets none.

use cdi_grammar::Code;

use super::subjects::relate_beans;
use crate::diagnostic::Diagnostic;
use crate::model::{BeanId, BeanKind, Qualifier};
use crate::settings::{Settings, Supply};
use crate::wiring::Wiring;

pub(super) fn check(wiring: &Wiring, settings: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    let Some(supplies) = settings.supplies else {
        return;
    };

    let (mut served, mut strays) = (Vec::new(), Vec::new());
    for supply in supplies {
        match wiring.takers(supply) {
            takers if takers.is_empty() => strays.push(supply),
            takers => served.extend(takers),
        }
    }

    let is_waiting = |&id: &BeanId| {
        matches!(wiring.model.beans[id].kind, BeanKind::Supplied { .. })
            && wiring.beans[id].is_active
            && !served.contains(&id)
    };
    let mut waiting: Vec<_> = wiring
        .focus
        .beans
        .iter()
        .copied()
        .filter(is_waiting)
        .collect();
    waiting.sort_by_key(|&id| &wiring.beans[id].label);

    // Mostly the one was meant for the other, so each points at the other.
    for supply in &strays {
        let report = undeclared(wiring, supply);
        found.push(relate_beans(wiring, report, &waiting, |id| {
            format!("waits for a `{}`", awaited(wiring, id))
        }));
    }
    found.extend(waiting.iter().map(|&id| unserved(wiring, id, &strays)));
}

/// The type of the value that a `supplied` bean takes.
fn awaited(wiring: &Wiring, id: BeanId) -> &str {
    let bean = &wiring.model.beans[id];
    wiring.type_name(match bean.kind {
        BeanKind::Supplied { value, .. } => value,
        _ => bean.ty,
    })
}

fn unserved(wiring: &Wiring, id: BeanId, strays: &[&Supply]) -> Diagnostic {
    let message = format!(
        "no value is supplied for the `supplied` bean of type `{}`",
        awaited(wiring, id)
    );
    let location = wiring.model.beans[id].location;
    let mut report = Diagnostic::new(Code::UnsatisfiedDependency, location, message)
        .about(id)
        .help("hand it over with `Container::builder().supply(value)`");

    for stray in strays.iter().take(Diagnostic::MOST_RELATED) {
        let given = wiring.requirement_text(stray.ty, &stray.qualifiers);
        report = report.related(stray.location, format!("this supplies {given}"));
    }
    report
}

fn undeclared(wiring: &Wiring, supply: &Supply) -> Diagnostic {
    let message = format!(
        "no `supplied` bean takes a `{}` qualified `{}`",
        wiring.type_name(supply.ty),
        wiring.qualifiers_text(Qualifier::or_default(&supply.qualifiers))
    );
    Diagnostic::new(Code::InvalidDeclaration, supply.location, message)
        .help(
            "declare it with `#[bean(supplied)]` or `cdi::supplied!`; among several of one type, \
             choose with `supply_qualified`",
        )
        .unless_hidden(&wiring.model, supply.ty)
}
