//! Enables and orders interceptors and decorators.

use super::entries::{Named, Request, invalid, unknown};
use crate::diagnostic::Diagnostic;
use crate::model::{BeanId, BeanKind, SmolStr};
use crate::settings::Settings;
use crate::wiring::Wiring;

/// The enabled interceptors and decorators, outermost first. One that libraries enable is
/// listed for each of them, since they may order it differently.
#[derive(Debug)]
pub(crate) struct Enabled {
    pub(crate) interceptors: Vec<Enablement>,
    pub(crate) decorators: Vec<Enablement>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Enablement {
    pub(crate) bean: BeanId,
    /// The only crate whose beans it wraps, if a library's descriptor enables it.
    library: Option<SmolStr>,
}

impl Enablement {
    pub(super) fn reaches(&self, crate_name: &str) -> bool {
        self.library
            .as_ref()
            .is_none_or(|library| library == crate_name)
    }
}

/// Those with a priority come first, lowest first; then those of the descriptors and of the
/// builder, as listed.
pub(super) fn enable_wrappers(
    wiring: &mut Wiring,
    settings: &Settings<'_>,
    named: &Named,
    (kind, what): (&BeanKind, &str),
    requests: &[Request],
    found: &mut Vec<Diagnostic>,
) -> Vec<Enablement> {
    let of_kind = wiring
        .declared_in_focus()
        .filter(|(_, it)| it.kind == *kind);
    let all: Vec<_> = of_kind.map(|(id, _)| id).collect();
    let mut enabled = by_priority(wiring, &all);

    for request in requests {
        let beans = named.beans(request);
        let mut suitable = beans.to_vec();
        suitable.retain(|&id| wiring.model.beans[id].kind == *kind);
        suitable.sort_by_key(|&id| &wiring.beans[id].label);

        if beans.is_empty() {
            let paths = all.iter().map(|&id| wiring.beans[id].path.as_str());
            found.extend(unknown(wiring, settings, request, what, paths.collect()));
        } else if suitable.is_empty() {
            let message = format!("`{}` is not {what}", request.path);
            let fault = invalid(request.site.clone(), message);
            found.push(fault.related(wiring.model.beans[beans[0]].location, "it is declared here"));
        }
        enabled.extend(
            suitable
                .into_iter()
                .map(|bean| listed(wiring, request, bean, found)),
        );
    }

    enabled.retain(|it| wiring.beans[it.bean].status.is_enabled());
    enabled
}

fn by_priority(wiring: &Wiring, all: &[BeanId]) -> Vec<Enablement> {
    let mut ranked = all.to_vec();
    ranked.retain(|&id| wiring.beans[id].priority.is_some());
    ranked.sort_by_key(|&id| (wiring.beans[id].priority, &wiring.beans[id].label));

    let everywhere = |bean| Enablement {
        bean,
        library: None,
    };
    ranked.into_iter().map(everywhere).collect()
}

fn listed(
    wiring: &mut Wiring,
    request: &Request,
    bean: BeanId,
    found: &mut Vec<Diagnostic>,
) -> Enablement {
    // Unlike an alternative that is gone, this would leave calls silently unguarded.
    if wiring.beans[bean].status.is_removed() {
        let message = format!("`{}` {}", request.path, wiring.explain_status(bean));
        found.push(invalid(request.site.clone(), message).help("remove this entry"));
    }

    wiring.beans[bean].status.select(request.library.as_ref());
    Enablement {
        bean,
        library: request.library.clone(),
    }
}
