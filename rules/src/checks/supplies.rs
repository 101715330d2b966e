//! A value that no bean waits for, and a `supplied` bean that gets none.

use cdi_grammar::Code;

use super::subjects::at_bean;
use crate::diagnostic::Diagnostic;
use crate::model::{BeanKind, Qualifier};
use crate::settings::{Settings, Supply};
use crate::wiring::Wiring;

pub(super) fn check(wiring: &Wiring, settings: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    let Some(supplies) = settings.supplies else {
        return;
    };

    let mut served = Vec::new();
    for supply in supplies {
        match wiring.takers(supply) {
            takers if takers.is_empty() => found.push(undeclared(wiring, supply)),
            takers => served.extend(takers),
        }
    }

    for (id, bean) in wiring.model.beans.iter() {
        let is_waiting =
            matches!(bean.kind, BeanKind::Supplied { .. }) && wiring.beans[id].is_active;
        if is_waiting && !served.contains(&id) {
            let predicate = "is `supplied`, but no value was";
            found.push(
                at_bean(wiring, Code::UnsatisfiedDependency, id, predicate)
                    .help("hand it over with `Container::builder().supply(value)`"),
            );
        }
    }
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
