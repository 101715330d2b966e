//! The passes that turn a model into a wiring. Each relies on those before it in [`wire`].

mod activation;
mod attributes;
mod creation;
mod cycles;
mod decoration;
mod discovery;
mod disposers;
mod doubts;
mod enablement;
mod entries;
mod interception;
mod linking;
mod needs;
mod observers;
mod overrides;
mod selection;
mod specialization;

use cdi_grammar::Severity;

use crate::checks;
use crate::diagnostic::Diagnostic;
use crate::model::Model;
use crate::settings::Settings;
use crate::wiring::{Index, Wiring};

/// Applies every rule to a model. It always gives a wiring; what is wrong is in
/// [`Wiring::diagnostics`].
pub fn wire(model: Model, settings: &Settings<'_>) -> Wiring {
    let mut found = Vec::new();

    // What each bean is.
    let mut wiring = linking::link(model);
    discovery::remove_undiscovered(&mut wiring, settings, &mut found);
    attributes::apply(&mut wiring, &mut found);
    let heirs = specialization::inherit(&mut wiring, &mut found);

    // Which beans are enabled.
    let enabled = selection::select(&mut wiring, settings, &mut found);
    specialization::disable_specialized(&mut wiring, &heirs, &mut found);
    overrides::apply(&mut wiring);
    wiring.index = Index::new(&wiring.model, &wiring.beans);

    // What goes with each bean.
    disposers::assign(&mut wiring, &mut found);
    observers::enable(&mut wiring);
    interception::bind(&mut wiring, &enabled.interceptors);
    decoration::bind(&mut wiring, &enabled.decorators);

    // What each injection point gets, and what follows from that.
    activation::activate(&mut wiring, settings, &mut found);
    creation::plan(&mut wiring, &mut found);

    for check in checks::ALL {
        check(&wiring, settings, &mut found);
    }
    wiring.diagnostics = settle(&wiring, settings, found);
    wiring
}

/// Drops what does not concern this deployment or cannot be vouched for, and orders the rest.
fn settle(wiring: &Wiring, settings: &Settings<'_>, mut found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    found.retain(|diagnostic| {
        let Some(bean) = diagnostic.bean.map(|id| wiring.bean(id)) else {
            return true;
        };
        let is_left_out = settings.roots.is_some() && !bean.is_active;
        let is_unsure = bean.doubt.is_some() && diagnostic.severity == Severity::Error;
        !is_left_out && !is_unsure
    });

    found.sort_by(|a, b| {
        (a.site.sort_key(), a.code, &a.message).cmp(&(b.site.sort_key(), b.code, &b.message))
    });
    found.dedup_by(|a, b| (&a.site, a.code, &a.message) == (&b.site, b.code, &b.message));
    found
}
