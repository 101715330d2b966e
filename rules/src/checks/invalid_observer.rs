//! `invalid-observer`.

use cdi_grammar::Code;

use crate::diagnostic::Diagnostic;
use crate::model::{Phase, ScopeId};
use crate::settings::Settings;
use crate::wiring::Wiring;

pub(super) fn check(wiring: &Wiring, _: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    for &id in &wiring.focus.observers {
        let observer = &wiring.model.observers[id];
        let wired = &wiring.observers[id];
        let bean = wired.bean.map(|it| &wiring.beans[it]);
        if bean.map_or(!wired.is_enabled, |bean| bean.status.is_removed()) {
            continue;
        }

        let mut report = |predicate: &str, help: &str| {
            let message = format!("`{}` {predicate}", wired.label);
            let diagnostic = Diagnostic::new(Code::InvalidObserver, observer.location, message);
            found.push(diagnostic.help(help).about(wired.bean));
        };

        if observer.if_exists && !observer.home.needs_instance() {
            report(
                "is `if_exists`, but takes no instance",
                "let it take `&self`, or remove `if_exists`",
            );
        } else if observer.if_exists && bean.is_some_and(|it| it.scope == ScopeId::DEPENDENT) {
            report(
                "is `if_exists`, but a `Dependent` bean has no instance to wait for events",
                "give the bean a scope, or remove `if_exists`",
            );
        }
        if observer.effects.awaits && observer.phase != Phase::InProgress {
            report(
                "is async, so it is notified apart from any transaction",
                "remove `during`, or make it a plain `fn` that fires an async event",
            );
        }
    }
}
