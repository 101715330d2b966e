//! `unbound-binding`: a binding that no enabled interceptor serves.

mod advice;
mod required;

use cdi_grammar::Code;

use self::advice::{Unbound, advise};
use super::subjects::refused;
use crate::diagnostic::Diagnostic;
use crate::model::{AnnotationId, BeanId, BeanKind};
use crate::settings::Settings;
use crate::wiring::{Chain, Wiring};

pub(super) fn check(wiring: &Wiring, settings: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    // The application that uses a library may well bring the interceptor.
    if settings.is_open {
        return;
    }

    let mut interceptors: Vec<_> = (wiring.declared_in_focus())
        .filter(|(_, it)| it.kind == BeanKind::Interceptor)
        .map(|(id, _)| id)
        .collect();
    interceptors.sort_by_key(|&id| &wiring.beans[id].label);
    let refused = refused(found, &[Code::InvalidInterceptor]);

    for (id, _, wired) in wiring.beans_in_focus() {
        if wired.is_active && wired.wrapping.is_some() && !refused.contains(&id) {
            required::check(wiring, &interceptors, id, found);
            let unserved = unserved(wiring, id).into_iter();
            found.extend(unserved.map(|it| report(wiring, &interceptors, &it)));
        }
    }
}

/// The bindings of a bean and of its members that no interceptor serves, unless they are or bring a
/// required one.
fn unserved(wiring: &Wiring, id: BeanId) -> Vec<Unbound<'_>> {
    let (model, wired) = (&wiring.model, &wiring.beans[id]);
    let Some(wrapping) = wired.wrapping.as_ref().filter(|it| it.doubt.is_none()) else {
        return Vec::new();
    };

    let methods = wrapping.method_chains.iter().map(|(method, chain)| {
        let method = &model.bound_methods[*method];
        (method.location, &method.bindings, chain)
    });
    let observers = wired.observers.iter().map(|&it| {
        let (observer, chain) = (&model.observers[it], &wiring.observers[it].chain);
        (observer.location, &observer.bindings, chain)
    });
    let members: Vec<_> = methods.chain(observers).collect();

    // What a binding brings along is judged with the binding that brings it.
    let is_brought = |it: &AnnotationId| {
        (wired.bindings.iter()).any(|&other| model.inherited_bindings(other).contains(it))
    };
    let chains = || members.iter().map(|it| it.2).chain([&wrapping.bean_chain]);
    let of_bean = (wired.bindings.iter())
        .filter(|it| !is_brought(it) && !chains().any(|chain| serves(wiring, chain, **it)))
        .map(|&it| Unbound::new(wiring, id, None, it));

    let of_members = members.iter().flat_map(|&(location, own, chain)| {
        let unserved =
            (own.iter()).filter(|&&it| chain.bindings.contains(&it) && !serves(wiring, chain, it));
        unserved.map(move |&it| Unbound::new(wiring, id, Some((location, own)), it))
    });

    let is_optional = |unbound: &Unbound<'_>| model.required_of(&[unbound.binding]).is_empty();
    of_bean.chain(of_members).filter(is_optional).collect()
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

fn report(wiring: &Wiring, interceptors: &[BeanId], unbound: &Unbound<'_>) -> Diagnostic {
    let is_close = |&id: &BeanId| {
        let mut all = wiring.beans[id].bindings.iter();
        all.any(|&it| wiring.model.are_alike(it, unbound.binding))
    };
    let close: Vec<_> = interceptors.iter().copied().filter(is_close).collect();

    let message = format!(
        "no enabled interceptor serves the binding `{}`",
        unbound.text
    );
    let diagnostic =
        Diagnostic::new(Code::UnboundBinding, unbound.location, &message).cause(message);
    let diagnostic = diagnostic.label("the binding has no effect");
    advise(wiring, diagnostic, unbound, &close, None)
}
