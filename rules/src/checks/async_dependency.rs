//! `async-dependency`: synchronous code that would have to wait for a bean to be created.

use cdi_grammar::Code;

use super::subjects::at_point;
use crate::diagnostic::{Diagnostic, Remedy};
use crate::model::{BeanId, Form, ObserverId, PointId};
use crate::settings::Settings;
use crate::wiring::{Access, Holder, Wiring};

pub(super) fn check(wiring: &Wiring, _: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    for (id, _) in wiring.points_in_focus() {
        found.extend(
            wiring
                .handed_to(id)
                .find_map(|(bean, access)| match access {
                    // A lookup gets its proxy, whatever a call through that may do.
                    Access::Proxy if wiring.is_lookup(id) => None,
                    Access::Proxy if wiring.beans[bean].may_wait() => {
                        through_proxy(wiring, id, bean)
                    }
                    Access::Direct if wiring.beans[bean].may_wait() => {
                        into_sync_function(wiring, id, bean)
                    }
                    Access::Fresh if wiring.beans[bean].effects.awaits => {
                        into_sync_function(wiring, id, bean)
                    }
                    _ => None,
                }),
        );
    }
    found.extend((wiring.focus.observers.iter()).filter_map(|&id| sync_observer(wiring, id)));
}

fn through_proxy(wiring: &Wiring, point: PointId, bean: BeanId) -> Option<Diagnostic> {
    let declared = &wiring.model.points[point];
    let methods = wiring.model.types[declared.ty].shape.methods();
    let method = &methods.iter().find(|method| !method.is_async)?.name;

    let (holder, label) = (wiring.point_label(point), &wiring.beans[bean].label);
    let message = format!("a call to `{method}` on `{holder}` would have to wait for `{label}`");
    let help = format!(
        "make `{method}` async, or inject `Current<_>` and call `get_async`, or {}",
        make_at_boot(wiring, bean)
    );

    let mut diagnostic = at_point(wiring, Code::AsyncDependency, point, message)
        .label(format!("`{method}` is not async"))
        .help(help);
    if declared.form == Form::Shared {
        diagnostic.remedies.push(Remedy::UseCurrent(point));
    }
    Some(blame(wiring, diagnostic, bean))
}

/// A bean's own creation just becomes async. Other functions are called as they are.
fn into_sync_function(wiring: &Wiring, point: PointId, bean: BeanId) -> Option<Diagnostic> {
    let model = &wiring.model;
    let (what, can_await, cure) = match wiring.points[point].holder? {
        Holder::Bean(_) | Holder::Callback(_) => return None,
        Holder::Observer(id) => (
            "observer",
            model.observers[id].effects.awaits,
            "make the observer async",
        ),
        Holder::Disposer(id) => (
            "disposer",
            model.disposers[id].effects.awaits,
            "make the disposer async",
        ),
        Holder::Target(id) => (
            "injection",
            model.targets[id].is_async,
            "inject it into an async function",
        ),
        Holder::Lookup(id) => ("lookup", model.lookups[id].is_async, "call `get_async`"),
    };
    if can_await {
        return None;
    }

    let (holder, label) = (wiring.point_label(point), &wiring.beans[bean].label);
    let subject = if wiring.is_lookup(point) {
        "a lookup in"
    } else {
        "injecting"
    };
    let message = format!("{subject} `{holder}` would have to wait for `{label}`");
    let diagnostic = at_point(wiring, Code::AsyncDependency, point, message)
        .label(format!("the {what} is not async"))
        .help(format!("{cure}, or {}", make_at_boot(wiring, bean)));
    Some(blame(wiring, diagnostic, bean))
}

fn sync_observer(wiring: &Wiring, id: ObserverId) -> Option<Diagnostic> {
    let (declared, wired) = (&wiring.model.observers[id], &wiring.observers[id]);
    let creates_bean = wired.is_active && declared.home.needs_instance() && !declared.if_exists;
    let bean = wired.bean.filter(|&it| wiring.beans[it].may_wait())?;
    if !creates_bean || declared.effects.awaits {
        return None;
    }

    let label = &wiring.beans[bean].label;
    let message = format!(
        "notifying `{}` would have to wait for `{label}`",
        wired.label
    );
    let diagnostic = Diagnostic::new(Code::AsyncDependency, declared.location, message)
        .label("the observer is not async")
        .help(format!(
            "make the observer async or `if_exists`, or {}",
            make_at_boot(wiring, bean)
        ))
        .about(bean);
    Some(blame(wiring, diagnostic, bean))
}

fn make_at_boot(wiring: &Wiring, bean: BeanId) -> &'static str {
    match wiring.beans[bean].scope.is_container_wide() {
        true if wiring.model.beans[bean].attributes.lazy => "remove `lazy` so that boot creates it",
        true if wiring.beans[bean].is_lazy => "make the bean `eager` so that boot creates it",
        _ => "make the bean `ApplicationScoped` so that boot creates it",
    }
}

/// Points at the bean, and at the dependency that makes its creation async if one does.
fn blame(wiring: &Wiring, diagnostic: Diagnostic, bean: BeanId) -> Diagnostic {
    let (label, scope) = (&wiring.beans[bean].label, wiring.scope_name(bean));
    let diagnostic = diagnostic.related(
        wiring.model.beans[bean].location,
        match wiring.model.beans[bean].attributes.lazy {
            true => format!("`{label}` is `lazy`, and its creation is async"),
            false => format!("`{label}` is `{scope}`, and its creation is async"),
        },
    );

    let is_cause = |&(needed, access): &(BeanId, Access)| {
        access == Access::Direct && wiring.beans[needed].may_wait()
    };
    let cause = wiring
        .creation_points(bean)
        .find_map(|point| Some((point, wiring.handed_to(point).find(is_cause)?.0)));
    match cause {
        Some((point, needed)) => diagnostic.related(
            wiring.model.points[point].location,
            format!("`{label}` waits for `{}`", wiring.beans[needed].label),
        ),
        None => diagnostic,
    }
}
