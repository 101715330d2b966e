//! `missing-transaction-manager`: a `Transactional` bean in a deployment that has no manager.
//!
//! The interceptor of `cdi-axum` takes its manager as an `Option`, since it is a bean of
//! applications that use no transaction too. So no other check finds it wanting.

use cdi_grammar::Code;

use super::subjects::at_bean;
use crate::diagnostic::Diagnostic;
use crate::model::{BeanId, Form};
use crate::settings::Settings;
use crate::wiring::{Verdict, Wiring};

const INTERCEPTOR: &str = "cdi_axum::transaction::interceptor::TransactionInterceptor";

pub(super) fn check(wiring: &Wiring, settings: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    // The application that uses a library may well bring the manager.
    if settings.is_open {
        return;
    }

    let active = || wiring.discovered().filter(|(_, _, it)| it.is_active);
    let interceptor = (wiring.beans_in_focus())
        .find(|(id, _, it)| it.is_active && it.path == INTERCEPTOR && is_lacking(wiring, *id));
    let Some((interceptor, ..)) = interceptor else {
        return;
    };

    for (id, ..) in active().filter(|(id, ..)| wiring.wrappers(*id).contains(&interceptor)) {
        let predicate = "is `Transactional`, but no bean is a `dyn TransactionManager`";
        found.push(
            at_bean(wiring, Code::MissingTransactionManager, id, predicate)
                .label("each transactional call will fail")
                .help("add a producer that returns an `Arc<dyn TransactionManager>`"),
        );
    }
}

fn is_lacking(wiring: &Wiring, interceptor: BeanId) -> bool {
    wiring.creation_points(interceptor).any(|id| {
        let point = wiring.point(id);
        wiring.model.points[id].form == Form::Optional
            && point.verdict == Verdict::Resolved
            && point.beans.is_empty()
    })
}
