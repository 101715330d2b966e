//! The passes that turn a model into a wiring. Each relies on those before it in [`run`].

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
mod observers;
mod overrides;
mod profiles;
mod selection;
mod specialization;

use cdi_grammar::{Code, Severity};

pub(crate) use self::creation::Ranks;
pub(crate) use self::discovery::Filter;
pub(crate) use self::enablement::{Enabled, Enablement};
use crate::checks;
use crate::diagnostic::Diagnostic;
use crate::model::{BeanId, Model};
use crate::settings::Settings;
use crate::wiring::{Focus, Wiring};

/// Applies every rule to a model. It always gives a wiring; what is wrong is in
/// [`Wiring::diagnostics`].
pub fn wire(model: Model, settings: &Settings<'_>) -> Wiring {
    wire_whole(model, settings).0
}

/// What the passes worked out on the way, which can bear on rows that are out of focus.
#[derive(Debug)]
pub(crate) struct Course {
    pub(crate) filters: Vec<Filter>,
    pub(crate) enabled: Enabled,
    pub(crate) cyclic: Vec<BeanId>,
    is_choice_whole: bool,
}

pub(crate) fn wire_whole(model: Model, settings: &Settings<'_>) -> (Wiring, Course) {
    let mut wiring = Wiring {
        focus: Focus::whole(&model).into(),
        is_partial: settings.roots.is_some(),
        model,
        ..Wiring::default()
    };
    let course = run(&mut wiring, settings, None);
    check(&mut wiring, settings, &course);
    (wiring, course)
}

/// Takes the rows in focus through the passes. If that is not all, `ranks` are those of the base.
pub(crate) fn run(wiring: &mut Wiring, settings: &Settings<'_>, ranks: Option<&Ranks>) -> Course {
    let mut found = Vec::new();

    // What each bean is.
    linking::link(wiring);
    let is_choice_whole = profiles::choose(wiring, settings, &mut found);
    let filters = discovery::remove_undiscovered(wiring, settings, &mut found);
    attributes::apply(wiring, &mut found);
    let heirs = specialization::inherit(wiring, &mut found);

    // Which beans are enabled.
    let enabled = selection::select(wiring, settings, &mut found);
    specialization::disable_specialized(wiring, &heirs, &mut found);
    overrides::apply(wiring);
    (wiring.index).add(&wiring.model, &wiring.beans, &wiring.focus.beans);

    // What goes with each bean.
    disposers::assign(wiring, &mut found);
    observers::enable(wiring);
    interception::bind(wiring, &enabled.interceptors);
    decoration::bind(wiring, &enabled.decorators);

    // What each injection point gets, and what follows from that.
    activation::activate(wiring, settings, &mut found);
    let cyclic = creation::plan(wiring, ranks, &mut found);

    wiring.diagnostics = found;
    Course {
        filters,
        enabled,
        cyclic,
        is_choice_whole,
    }
}

/// Adds what the checks find to what the passes did.
pub(crate) fn check(wiring: &mut Wiring, settings: &Settings<'_>, course: &Course) {
    let mut found = std::mem::take(&mut wiring.diagnostics);
    for check in checks::ALL {
        check(wiring, settings, &mut found);
    }

    // With none or two of a group, what is missing or ambiguous is only an echo of that.
    found.retain(|it| course.is_choice_whole || it.code == Code::InvalidDescriptor);
    wiring.diagnostics = settle(wiring, settings, found);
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
