//! `unsatisfied-dependency`, for a call that has the container fill what it cannot.

use cdi_grammar::Code;

use super::subjects::at_point;
use crate::diagnostic::Diagnostic;
use crate::model::LookupSite;
use crate::settings::Settings;
use crate::wiring::{Verdict, Wiring};

pub(super) fn check(wiring: &Wiring, settings: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    let calls = wiring.model.lookups.rows().filter(|_| !settings.is_open);
    found.extend(calls.filter_map(|it| report(wiring, it)));
}

fn report(wiring: &Wiring, call: &LookupSite) -> Option<Diagnostic> {
    let (model, path) = (&wiring.model, call.target.as_ref()?);
    let fault = |predicate| {
        let message = format!(
            "`{}` has `{path}` injected, which {predicate}",
            call.function
        );
        at_point(wiring, Code::UnsatisfiedDependency, call.point, message)
    };

    let Some(target) = model.targets.rows().find(|it| it.path == *path) else {
        let fault = fault("is no `#[injectable]` of this boot")
            .help("mark it `#[injectable]`, or `get` it if it is a bean");
        return Some(match model.may_hide(None) {
            Some(obstacle) => fault.doubted(&model.obstacles[obstacle]),
            None => fault,
        });
    };
    let is_left_out =
        (target.points.iter()).any(|&it| wiring.points[it].verdict == Verdict::Inactive);
    is_left_out.then(|| {
        fault("is left out of this boot")
            .related(target.location, "it is declared here")
            .help("a boot with `only` fills no `#[injectable]`, and no boot one that is excluded")
    })
}
