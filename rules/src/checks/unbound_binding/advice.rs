//! Why the interceptors that are meant for a binding do not serve it, and what to do.

use crate::checks::subjects::relate_beans;
use crate::diagnostic::{Diagnostic, Remedy};
use crate::model::{AnnotationId, BeanId, Bindings, CallbackKind, Location};
use crate::wiring::{Disabled, Status, Wiring};

/// A binding that has no effect, as it is written.
#[derive(PartialEq)]
pub(super) struct Unbound<'a> {
    pub(super) bean: BeanId,
    pub(super) binding: AnnotationId,
    pub(super) location: Location,
    pub(super) text: &'a str,
}

impl<'a> Unbound<'a> {
    /// A binding of `bean`, or of the `member` of it that has this place and states these bindings.
    pub(super) fn new(
        wiring: &'a Wiring,
        bean: BeanId,
        member: Option<(Location, &'a Bindings)>,
        binding: AnnotationId,
    ) -> Self {
        let (location, own) = member.unzip();
        Self {
            bean,
            binding,
            location: location.unwrap_or(wiring.model.beans[bean].location),
            text: wiring.binding_text(bean, own, binding),
        }
    }
}

/// Says what keeps each of the `close` interceptors from serving, if that takes a `needed` method.
pub(super) fn advise(
    wiring: &Wiring,
    diagnostic: Diagnostic,
    unbound: &Unbound<'_>,
    close: &[BeanId],
    needed: Option<CallbackKind>,
) -> Diagnostic {
    let status = |id: BeanId| &wiring.beans[id].status;
    let lacking = |id: BeanId| {
        let lacked = needed.filter(|&kind| wiring.callbacks(id, kind).next().is_none());
        lacked.map(|kind| kind.attribute().name())
    };

    let is_off = |&id: &BeanId| *status(id) != Status::Enabled && !status(id).is_removed();
    let help = if close.iter().any(is_off) {
        "give the interceptor a `priority`, or list it under `interceptors` in beans.toml".into()
    } else if let Some(attribute) = close.iter().find_map(|&id| lacking(id)) {
        format!("mark the method of the interceptor `#[{attribute}]`")
    } else if close.iter().any(|&id| status(id).is_removed()) {
        "keep the interceptor wherever the bean is deployed, or remove the binding".into()
    } else {
        let text = unbound.text;
        format!(
            "declare an `#[interceptor(bindings({text}), priority = N)]`, or remove the binding"
        )
    };
    let mut diagnostic = diagnostic.help(help).about(unbound.bean);

    let remedy = |&id: &BeanId| match status(id) {
        Status::Disabled(Disabled::NotSelected) => Some(Remedy::Enable(id)),
        Status::Enabled if wiring.lacks_around_method(id) => Some(Remedy::MarkAround(id)),
        _ => None,
    };
    diagnostic.remedies.extend(close.iter().filter_map(remedy));

    relate_beans(wiring, diagnostic, close, |id| {
        match (status(id), lacking(id)) {
            (Status::Enabled, Some(attribute)) => format!("has no `#[{attribute}]` method"),
            (Status::Enabled, None) => {
                let all = wiring.beans[id].bindings.iter();
                let texts: Vec<_> = all.map(|&it| wiring.binding_text(id, None, it)).collect();
                format!("needs `{}`", texts.join("` and `"))
            }
            _ => wiring.explain_status(id),
        }
    })
}
