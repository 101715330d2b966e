//! A `required` binding, which an interceptor must enforce on each call that has it.

use cdi_grammar::{Code, Severity};

use super::advice::{Unbound, advise};
use crate::diagnostic::Diagnostic;
use crate::model::{AnnotationId, BeanId, Bindings, CallbackKind, Location, ObstacleId, Shape};
use crate::wiring::{Chain, Wiring};

/// Something that can be called on a bean.
struct Call<'a> {
    /// The method, or a trait of which no proxy knows the methods.
    name: &'a str,
    chain: &'a Chain,
    kind: CallbackKind,
    /// The observer that it is, with the bindings which that states.
    observer: Option<(Location, &'a Bindings)>,
}

/// A required binding, with the calls that it leaves unguarded.
struct Breach<'a> {
    unbound: Unbound<'a>,
    needed: CallbackKind,
    calls: Vec<&'a str>,
}

pub(super) fn check(
    wiring: &Wiring,
    interceptors: &[BeanId],
    bean: BeanId,
    found: &mut Vec<Diagnostic>,
) {
    if wiring.model.binding_types.iter().any(|it| it.is_required) {
        let calls = calls(wiring, bean);
        let mut breaches = of_calls(wiring, bean, &calls);
        if calls.iter().all(|it| it.kind != CallbackKind::AroundInvoke) {
            breaches.extend(of_lifecycle(wiring, bean));
        }
        found.extend(breaches.iter().map(|it| report(wiring, interceptors, it)));
    }
}

fn calls(wiring: &Wiring, bean: BeanId) -> Vec<Call<'_>> {
    let (model, wired) = (&wiring.model, &wiring.beans[bean]);
    let Some(wrapping) = wired.wrapping.as_deref() else {
        return Vec::new();
    };
    let call = |name, chain, observer| Call {
        name,
        chain,
        kind: CallbackKind::AroundInvoke,
        observer,
    };

    let mut calls = Vec::new();
    for (id, chain) in &wrapping.method_chains {
        let method = &model.bound_methods[*id];
        let mut call = call(&method.ident, chain, None);
        if method.is_constructor {
            call.kind = CallbackKind::AroundConstruct;
        }
        calls.push(call);
    }
    for &id in &wired.observers {
        let (observer, chain) = (&model.observers[id], &wiring.observers[id].chain);
        let own = Some((observer.location, &observer.bindings));
        let is_on_bean = observer.home.needs_instance();
        calls.extend(is_on_bean.then(|| call(&observer.ident, chain, own)));
    }
    let rest = covered_by_bean(wiring, bean, &wrapping.bean_chain);
    calls.extend(rest.map(|name| call(name, &wrapping.bean_chain, None)));
    calls
}

/// The methods that have no chain of their own.
fn covered_by_bean<'a>(
    wiring: &'a Wiring,
    bean: BeanId,
    bean_chain: &'a Chain,
) -> impl Iterator<Item = &'a str> {
    wiring.beans[bean].types.iter().flat_map(move |&ty| {
        let row = &wiring.model.types[ty];
        let methods = row.shape.methods().iter().map(|it| it.name.as_str());
        let is_covered = move |name: &&str| {
            (wiring.method_chain(bean, ty, name)).is_some_and(|it| std::ptr::eq(it, bean_chain))
        };
        let is_opaque = !matches!(row.shape, Shape::Interface { .. });
        (methods.filter(is_covered)).chain(row.name.strip_prefix("dyn ").filter(|_| is_opaque))
    })
}

fn of_calls<'a>(wiring: &'a Wiring, bean: BeanId, calls: &[Call<'a>]) -> Vec<Breach<'a>> {
    let model = &wiring.model;
    let mut breaches: Vec<Breach<'_>> = Vec::new();

    for call in calls {
        for &binding in &call.chain.bindings {
            if !model.is_required(binding) || is_enforced(wiring, call.chain, binding, call.kind) {
                continue;
            }
            let member = stating_member(wiring, call, binding);

            // A binding of the bean is about its calls, and not about how it is made.
            if member.is_none() && call.kind == CallbackKind::AroundConstruct {
                continue;
            }
            let unbound = Unbound::new(wiring, bean, member, binding);
            match breaches.iter_mut().find(|it| it.unbound == unbound) {
                Some(breach) => breach.calls.push(call.name),
                None => breaches.push(Breach {
                    unbound,
                    needed: call.kind,
                    calls: vec![call.name],
                }),
            }
        }
    }
    breaches
}

/// The method from which `call` has `binding`, unless that comes from the bean.
fn stating_member<'a>(
    wiring: &'a Wiring,
    call: &Call<'a>,
    binding: AnnotationId,
) -> Option<(Location, &'a Bindings)> {
    let model = &wiring.model;
    let stated = call.chain.stated.iter().find(|(it, _)| *it == binding);
    let method = stated.map(|&(_, id)| &model.bound_methods[id]);

    let has_it =
        |(_, own): &(_, &Bindings)| (model.with_inherited(own.iter().copied())).contains(&binding);
    (method.map(|it| (it.location, &it.bindings))).or(call.observer.filter(has_it))
}

/// Where a bean has no trait and no observer, any around method will do.
fn of_lifecycle(wiring: &Wiring, bean: BeanId) -> impl Iterator<Item = Breach<'_>> {
    use CallbackKind::*;

    let is_breached = move |&&binding: &&AnnotationId| {
        let of_calls =
            (wiring.beans[bean].wrapping.iter()).map(|it| (&it.bean_chain, AroundInvoke));
        let of_lifecycle = [AroundConstruct, AroundPostConstruct, AroundPreDestroy]
            .into_iter()
            .filter_map(|kind| Some((wiring.lifecycle_chain(bean, kind)?, kind)));

        let mut chains = of_calls.chain(of_lifecycle);
        wiring.model.is_required(binding)
            && !chains.any(|(chain, kind)| is_enforced(wiring, chain, binding, kind))
    };
    let breached = wiring.beans[bean].bindings.iter().filter(is_breached);
    breached.map(move |&binding| Breach {
        unbound: Unbound::new(wiring, bean, None, binding),
        needed: AroundInvoke,
        calls: Vec::new(),
    })
}

fn is_enforced(wiring: &Wiring, chain: &Chain, binding: AnnotationId, kind: CallbackKind) -> bool {
    (wiring.interceptors(chain, kind))
        .any(|id| wiring.beans[id].doubt.is_none() && is_meant_for(wiring, id, binding))
}

/// Only what an interceptor names itself counts: one that logs whatever is `Audited` enforces no
/// role that `Audited` brings along.
fn is_meant_for(wiring: &Wiring, interceptor: BeanId, binding: AnnotationId) -> bool {
    let mut named = wiring.model.beans[interceptor].attributes.bindings.iter();
    named.any(|&it| wiring.model.are_alike(it, binding))
}

fn report(wiring: &Wiring, interceptors: &[BeanId], breach: &Breach<'_>) -> Diagnostic {
    let unbound = &breach.unbound;
    let mut close = interceptors.to_vec();
    close.retain(|&id| is_meant_for(wiring, id, unbound.binding));

    let mut calls = breach.calls.clone();
    calls.sort_unstable();
    calls.dedup();
    let label = match calls[..] {
        [] => "the binding would have no effect".to_owned(),
        [only] => format!("calls to `{only}` would go unchecked"),
        [first, ref rest @ ..] => {
            format!(
                "calls to `{first}` and {} more would go unchecked",
                rest.len()
            )
        }
    };

    let message = format!(
        "no enabled interceptor enforces the required binding `{}`",
        unbound.text
    );
    let error = Diagnostic {
        severity: Severity::Error,
        ..Diagnostic::new(Code::UnboundBinding, unbound.location, &message)
            .cause(message)
            .label(label)
    };
    let error = advise(wiring, error, unbound, &close, Some(breach.needed));

    match doubt(wiring, unbound, &close) {
        Some(obstacle) => error.doubted(&wiring.model.obstacles[obstacle]),
        None => error,
    }
}

/// What may enforce the binding after all, or take it away.
fn doubt(wiring: &Wiring, unbound: &Unbound<'_>, close: &[BeanId]) -> Option<ObstacleId> {
    let model = &wiring.model;
    let of_interceptor = |&id: &BeanId| {
        let mut bindings = wiring.beans[id].bindings.iter();
        (wiring.beans[id].doubt)
            .or_else(|| bindings.find_map(|&it| model.annotations[it].doubt))
            .or_else(|| model.may_hide(Some(model.beans[id].ty)))
    };

    let binding = &model.annotations[unbound.binding];
    (binding.doubt.or(wiring.beans[unbound.bean].doubt))
        .or_else(|| close.iter().find_map(of_interceptor))
        .or_else(|| model.may_hide(Some(binding.ty)))
}
