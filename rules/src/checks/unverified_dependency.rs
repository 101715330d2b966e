//! `unverified-dependency`.

use cdi_grammar::Code;

use super::subjects::at_point;
use crate::diagnostic::Diagnostic;
use crate::settings::Settings;
use crate::wiring::{Verdict, Wiring};

pub(super) fn check(wiring: &Wiring, _: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    for (id, point) in wiring.points_in_focus() {
        let Verdict::Unverified(obstacle) = point.verdict else {
            continue;
        };

        let what = if wiring.is_lookup(id) {
            "a lookup in "
        } else {
            ""
        };
        let message = format!("cannot verify {what}`{}`", wiring.point_label(id));
        let diagnostic =
            at_point(wiring, Code::UnverifiedDependency, id, message).cause("cannot verify these");
        found.push(diagnostic.obstacle(&wiring.model.obstacles[obstacle]));
    }
}
