//! `not-passivation-capable`.
//!
//! What a bean injects need not be serializable, as it must be in Java: injected fields are not
//! stored, but filled again on activation.

use cdi_grammar::Code;

use super::subjects::at_bean;
use crate::diagnostic::Diagnostic;
use crate::model::ScopeKind;
use crate::settings::Settings;
use crate::wiring::Wiring;

pub(super) fn check(wiring: &Wiring, _: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    for (id, bean, wired) in wiring.discovered() {
        let scope = &wiring.model.scopes[wired.scope];
        if scope.kind != ScopeKind::Passivating || bean.attributes.serializable || !wired.is_active
        {
            continue;
        }

        let predicate = format!("is `{}`, but not `serializable`", scope.name);
        found.push(
            at_bean(wiring, Code::NotPassivationCapable, id, &predicate)
                .label("its instances may be written to a store")
                .help("add the `serializable` key, and mark fields that cannot be stored `#[transient]`"),
        );
    }
}
