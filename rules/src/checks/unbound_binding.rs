//! `unbound-binding`: a binding that no enabled interceptor serves.

use cdi_grammar::Code;
use rustc_hash::FxHashSet;

use super::subjects::relate_beans;
use crate::diagnostic::Diagnostic;
use crate::model::{AnnotationId, BeanId, BeanKind, Location};
use crate::settings::Settings;
use crate::wiring::{Chain, Status, Wiring};

pub(super) fn check(wiring: &Wiring, settings: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    // The application that uses a library may well bring the interceptor.
    if settings.is_open {
        return;
    }

    let model = &wiring.model;
    let interceptors: Vec<_> = model
        .beans
        .iter()
        .filter(|(_, it)| it.kind == BeanKind::Interceptor)
        .map(|(id, _)| id)
        .collect();

    // A bean whose bindings are refused needs no warning about them too.
    let refusals = found
        .iter()
        .filter(|it| it.code == Code::InvalidInterceptor);
    let refused: FxHashSet<_> = refusals.filter_map(|it| it.bean).collect();

    for (id, _, wired) in wiring.discovered() {
        if wired.is_active && !refused.contains(&id) {
            let unbound = unbound(wiring, id).into_iter();
            found.extend(unbound.map(|(at, it)| report(wiring, &interceptors, at, it).about(id)));
        }
    }
}

/// The bindings of a bean and of its members that no interceptor serves, and where they stand.
fn unbound(wiring: &Wiring, id: BeanId) -> Vec<(Location, AnnotationId)> {
    let (model, wired) = (&wiring.model, &wiring.beans[id]);
    let Some(wrapping) = wired.wrapping.as_ref().filter(|it| it.doubt.is_none()) else {
        return Vec::new();
    };

    let methods = wrapping.method_chains.iter().map(|(method, chain)| {
        let method = &model.bound_methods[*method];
        (method.location, &method.bindings, chain)
    });
    let observers = wired.observers.iter().map(|&it| {
        let observer = &model.observers[it];
        (
            observer.location,
            &observer.bindings,
            &wiring.observers[it].chain,
        )
    });
    let members: Vec<_> = methods.chain(observers).collect();

    // What a binding brings along is judged with the binding that brings it.
    let is_brought = |it: &AnnotationId| {
        (wired.bindings.iter()).any(|&other| model.inherited_bindings(other).contains(it))
    };
    let chains = || members.iter().map(|it| it.2).chain([&wrapping.bean_chain]);
    let of_bean = (wired.bindings.iter())
        .filter(|it| !is_brought(it) && !chains().any(|chain| serves(wiring, chain, **it)))
        .map(|&it| (model.beans[id].location, it));

    let of_members = members.iter().flat_map(|&(location, bindings, chain)| {
        let unserved = bindings.iter().filter(|&&it| !serves(wiring, chain, it));
        unserved.map(move |&it| (location, it))
    });
    of_bean.chain(of_members).collect()
}

/// Whether an interceptor is in the chain on account of `binding` or of one that it brings.
fn serves(wiring: &Wiring, chain: &Chain, binding: AnnotationId) -> bool {
    let brought = wiring.model.with_inherited([binding]);
    let mut required = chain
        .interceptors
        .iter()
        .flat_map(|&id| &wiring.beans[id].bindings);
    required.any(|it| brought.contains(it))
}

fn report(
    wiring: &Wiring,
    interceptors: &[BeanId],
    location: Location,
    binding: AnnotationId,
) -> Diagnostic {
    let model = &wiring.model;
    let is_close = |&id: &BeanId| {
        wiring.beans[id]
            .bindings
            .iter()
            .any(|&it| model.are_alike(it, binding))
    };
    let mut close: Vec<_> = interceptors.iter().copied().filter(is_close).collect();
    close.sort_by_key(|&id| &wiring.beans[id].label);

    let text = &model.annotations[binding].text;
    let help = if close
        .iter()
        .any(|&id| wiring.beans[id].status != Status::Enabled)
    {
        "give the interceptor a `priority`, or list it under `interceptors` in beans.toml"
            .to_owned()
    } else {
        format!(
            "declare an `#[interceptor(bindings({text}), priority = N)]`, or remove the binding"
        )
    };
    let message = format!("no enabled interceptor serves the binding `{text}`");
    let diagnostic = Diagnostic::new(Code::UnboundBinding, location, message)
        .label("the binding has no effect")
        .help(help);

    relate_beans(wiring, diagnostic, &close, |id| {
        match &wiring.beans[id].status {
            Status::Enabled => {
                let texts = wiring.beans[id]
                    .bindings
                    .iter()
                    .map(|&it| model.annotations[it].text.as_str());
                format!("needs `{}`", texts.collect::<Vec<_>>().join("` and `"))
            }
            _ => wiring.explain_status(id),
        }
    })
}
