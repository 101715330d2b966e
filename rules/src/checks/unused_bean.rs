//! `unused-bean`.

use cdi_grammar::Code;
use rustc_hash::FxHashSet;

use super::subjects::at_bean;
use crate::diagnostic::Diagnostic;
use crate::model::{BeanKind, Form};
use crate::settings::Settings;
use crate::wiring::Wiring;

pub(super) fn check(wiring: &Wiring, settings: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    if !settings.reports_unused || settings.is_open {
        return;
    }

    let mut is_used = wiring.beans.map(|_, _| false);
    let mut looked_up = FxHashSet::default();
    for (id, point) in wiring.active_points() {
        let declared = &wiring.model.points[id];
        if declared.form == Form::Instance {
            looked_up.insert(declared.ty);
        } else if !declared.is_delegate {
            // A bean that an alternative outranks is still what the point gets without it.
            let beans = point
                .beans
                .iter()
                .copied()
                .chain(wiring.eligible(wiring.lookup_of(id)));
            beans.for_each(|bean| is_used[bean] = true);
        }
    }
    for owner in wiring.beans.rows().filter_map(|it| it.declaring_bean) {
        is_used[owner] = true;
    }

    for (id, bean, wired) in wiring.discovered() {
        let works_unasked = wired.is_eager || wired.name.is_some() || !wired.observers.is_empty();
        let is_candidate = matches!(bean.kind, BeanKind::Struct | BeanKind::Producer(_))
            && wired.status.is_enabled()
            && !wired.is_built_in();

        if is_candidate
            && !works_unasked
            && !is_used[id]
            && !wired.types.iter().any(|it| looked_up.contains(it))
        {
            let diagnostic = at_bean(
                wiring,
                Code::UnusedBean,
                id,
                "is never injected or looked up",
            );
            found
                .push(diagnostic.help("remove it, or make it `eager` if creating it is the point"));
        }
    }
}
