//! `not-passivation-capable`.
//!
//! What a bean injects need not be serializable, as it must be in Java: injected fields are not
//! stored, but filled again on activation.

use std::collections::BTreeMap;

use cdi_grammar::{Code, Severity};
use rustc_hash::FxHashSet;

use super::subjects::{at_bean, relate_beans};
use crate::diagnostic::{Diagnostic, Remedy};
use crate::model::{BeanId, BeanKind, ScopeKind};
use crate::settings::Settings;
use crate::wiring::Wiring;

pub(super) fn check(wiring: &Wiring, _: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    for (id, bean, wired) in wiring.beans_in_focus() {
        let scope = &wiring.model.scopes[wired.scope];
        let is_exempt = bean.attributes.serializable || bean.kind == BeanKind::Override;
        if scope.kind != ScopeKind::Passivating || is_exempt || !wired.is_active {
            continue;
        }

        let predicate = format!("is `{}`, but not `serializable`", scope.name);
        found.push(
            at_bean(wiring, Code::NotPassivationCapable, id, &predicate)
                .label("its instances may be written to a store")
                .help("add the `serializable` key, and mark fields that cannot be stored `#[transient]`"),
        );
    }

    if (wiring.model.beans.rows()).any(|it| !it.attributes.unsaved.is_empty()) {
        let mut wrapped = BTreeMap::<_, Vec<_>>::new();
        for bean in saved(wiring) {
            for wrapper in wiring.wrappers(bean) {
                wrapped.entry(wrapper).or_default().push(bean);
            }
        }
        found.extend((wrapped.iter()).filter_map(|(&id, beans)| lost_state(wiring, id, beans)));
    }
}

/// The `serializable` beans of passivating scopes and among their dependents, by label.
fn saved(wiring: &Wiring) -> Vec<BeanId> {
    let is_passivated = |&id: &BeanId| {
        let wired = &wiring.beans[id];
        wired.is_active && wiring.model.scopes[wired.scope].kind == ScopeKind::Passivating
    };
    let mut all: Vec<_> = wiring.beans.ids().filter(is_passivated).collect();

    let (mut seen, mut next) = (FxHashSet::from_iter(all.iter().copied()), 0);
    while let Some(&bean) = all.get(next) {
        let dependents = wiring.dependents(bean).map(|(it, _)| it);
        all.extend(dependents.filter(|&it| seen.insert(it)));
        next += 1;
    }

    all.retain(|&id| wiring.model.beans[id].attributes.serializable);
    all.sort_by_key(|&id| &wiring.beans[id].label);
    all
}

fn lost_state(wiring: &Wiring, wrapper: BeanId, beans: &[BeanId]) -> Option<Diagnostic> {
    let model = &wiring.model;

    // A constructor or initializer mostly keeps a parameter in a field of the same name.
    let is_injected =
        |name| (wiring.creation_points(wrapper)).any(|it| model.points[it].ident == name);
    let mut fields = model.beans[wrapper].attributes.unsaved.iter();
    let field = fields.find(|it| !is_injected(it.as_str()))?;

    let predicate = "wraps a bean that is passivated, but is not `serializable`";
    let mut warning = at_bean(wiring, Code::NotPassivationCapable, wrapper, predicate)
        .label(format!(
            "its field `{field}` starts over at each activation"
        ))
        .help("add the `serializable` key, or mark the fields that may start over `#[transient]`");
    warning.severity = Severity::Warning;
    warning.remedies.push(Remedy::MakeSerializable(wrapper));

    Some(relate_beans(wiring, warning, beans, |_| {
        "is saved without it".to_owned()
    }))
}
