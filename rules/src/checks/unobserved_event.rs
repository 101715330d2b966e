//! `unobserved-event`.

use cdi_grammar::Code;

use super::subjects::at_point;
use crate::diagnostic::Diagnostic;
use crate::model::Form;
use crate::settings::Settings;
use crate::wiring::Wiring;

pub(super) fn check(wiring: &Wiring, settings: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    if !settings.reports_unused || settings.is_open {
        return;
    }

    for (id, _) in wiring.active_points() {
        let point = &wiring.model.points[id];
        // Qualifiers are left aside, since `select` can add any.
        let is_unobserved = point.form == Form::Event && wiring.observers_of(point.ty).is_empty();
        if is_unobserved && point.doubt.is_none() && wiring.model.may_hide(Some(point.ty)).is_none()
        {
            let ty = wiring.type_name(point.ty);
            let message = format!(
                "nothing observes `{ty}`, which `{}` fires",
                wiring.point_label(id)
            );
            let diagnostic = at_point(wiring, Code::UnobservedEvent, id, message);
            found
                .push(diagnostic.help(format!("add an `#[observes]` function that takes `&{ty}`")));
        }
    }
}
