//! `inactive-wrapper`: an interceptor or decorator that wraps nothing.
//!
//! This speaks of one wiring. The analyzer drops the warning if another puts the wrapper to work.

use cdi_grammar::Code;
use rustc_hash::FxHashSet;

use super::subjects::{at_bean, refused, relate_beans};
use crate::descriptor::{Entry, Section, absolute};
use crate::diagnostic::{Diagnostic, Remedy};
use crate::model::{Absence, BeanId, BeanKind, PointId, Qualifier, SmolStr};
use crate::settings::Settings;
use crate::wiring::{Disabled, Status, Wiring};

pub(super) fn check(wiring: &Wiring, settings: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    let model = &wiring.model;
    let wrappers = || wiring.beans_in_focus().filter(|(_, it, _)| it.is_wrapper());

    // The instantiations of a generic decorator are one declaration.
    let working = wrappers().filter(|&(id, ..)| wiring.is_working_wrapper(id));
    let working: FxHashSet<_> = working.map(|(_, bean, _)| bean.location).collect();
    let refused = refused(found, &[Code::InvalidInterceptor, Code::InvalidDecorator]);

    for (id, bean, wired) in wrappers() {
        if working.contains(&bean.location)
            || refused.contains(&id)
            || wired.is_built_in()
            || settings
                .is_in_dependency
                .is_some_and(|is| is(bean.location))
            || wired.doubt.or(model.may_hide(Some(bean.ty))).is_some()
        {
            continue;
        }

        found.extend(if wiring.lacks_around_method(id) {
            Some(without_method(wiring, id))
        } else if settings.is_open {
            // The application that uses a library may enable it, and bring the beans.
            None
        } else if wired.status.is_enabled() {
            (wiring.delegate_of(id)).and_then(|point| without_match(wiring, settings, id, point))
        } else {
            (!is_asked_for(wiring, id)).then(|| not_enabled(wiring, id))
        });
    }
}

fn without_method(wiring: &Wiring, id: BeanId) -> Diagnostic {
    let predicate = "intercepts nothing, since it has no around method";
    let mut diagnostic = at_bean(wiring, Code::InactiveWrapper, id, predicate)
        .label("every call goes past it")
        .help("put `#[around_invoke]` on a method in its `#[bean] impl`");
    diagnostic.remedies.push(Remedy::MarkAround(id));
    diagnostic
}

fn not_enabled(wiring: &Wiring, id: BeanId) -> Diagnostic {
    let predicate = "wraps nothing, since it is never enabled";
    let mut diagnostic =
        at_bean(wiring, Code::InactiveWrapper, id, predicate).label("every call goes past it");

    let list = match wiring.model.beans[id].kind {
        BeanKind::Decorator => "decorators",
        _ if wiring.beans[id].bindings.is_empty() => {
            return diagnostic.help("name it in the `interceptors(..)` of a bean or method");
        }
        _ => "interceptors",
    };
    diagnostic.remedies.push(Remedy::Enable(id));
    diagnostic.help(format!(
        "give it a `priority`, or list it under `{list}` in beans.toml"
    ))
}

/// Whether some profile enables the wrapper, or a bean that is off here names it.
fn is_asked_for(wiring: &Wiring, id: BeanId) -> bool {
    let path = &wiring.beans[id].path;
    is_listed(wiring, |it| &it.interceptors, path)
        || is_listed(wiring, |it| &it.decorators, path)
        || (wiring.beans.ids()).any(|it| wiring.wrappers(it).contains(&id))
}

/// Whether a descriptor has `path` in `list`, under any profile.
fn is_listed(wiring: &Wiring, list: fn(&Section) -> &[Entry], path: &SmolStr) -> bool {
    wiring.model.descriptors.rows().any(|descriptor| {
        let mut entries = descriptor.content.all_sections().flat_map(list);
        entries
            .any(|it| absolute(&it.path, descriptor.crate_name.as_deref()).as_ref() == Some(path))
    })
}

fn without_match(
    wiring: &Wiring,
    settings: &Settings<'_>,
    id: BeanId,
    point: PointId,
) -> Option<Diagnostic> {
    let (model, delegate) = (&wiring.model, &wiring.model.points[point]);
    let others = wiring.beans_of_type(delegate.ty);

    let doubt = (delegate.doubt.or(model.may_hide(Some(delegate.ty))))
        .or(model.value_doubt(&delegate.qualifiers));
    if doubt.is_some() || others.iter().any(|&it| may_match(wiring, point, it)) {
        return None;
    }

    let wanted = wiring.requirement_text(delegate.ty, &delegate.qualifiers);
    let predicate = format!("decorates nothing, since no bean is a {wanted}");
    let (products, beans): (Vec<_>, Vec<_>) =
        (others.iter().copied()).partition(|&it| !model.beans[it].can_be_decorated());
    let help = match (&beans[..], &products[..]) {
        ([], [_, ..]) => "make the product a `#[bean]` struct, or intercept it with `bindings(..)`",
        _ => "give the delegate the type and qualifiers of a bean, or remove the decorator",
    };

    let mut diagnostic = at_bean(wiring, Code::InactiveWrapper, id, &predicate).help(help);
    let requalified = beans.iter().filter_map(|&it| requalify(wiring, point, it));
    (diagnostic.remedies).extend(requalified.take(Diagnostic::MOST_RELATED));

    let absentees = settings
        .absentees
        .into_iter()
        .flat_map(|of| of(wiring, delegate.ty));
    for absentee in absentees.filter(|it| it.reason == Absence::ImplNotMarked) {
        let reason = absentee.describe(wiring.type_name(delegate.ty));
        diagnostic = diagnostic.related(absentee.location, reason);
        diagnostic
            .remedies
            .push(Remedy::MarkImpl(absentee.location));
    }
    Some(relate_beans(wiring, diagnostic, others, |it| {
        why_passed_over(wiring, point, it)
    }))
}

/// Whether `bean` is, or may be, one that the delegate matches under another profile or without a
/// test's stand-in.
fn may_match(wiring: &Wiring, delegate: PointId, bean: BeanId) -> bool {
    let (model, wired) = (&wiring.model, &wiring.beans[bean]);
    let is_elsewhere = match wired.status {
        Status::Disabled(Disabled::NotSelected) => {
            is_listed(wiring, |it| &it.alternatives, &wired.path)
                && wired.has_qualifiers(&model.points[delegate].qualifiers)
        }
        _ => model.beans[bean].kind == BeanKind::Override,
    };
    is_elsewhere
        || wired
            .doubt
            .or(model.value_doubt(&wired.qualifiers))
            .is_some()
}

fn requalify(wiring: &Wiring, point: PointId, bean: BeanId) -> Option<Remedy> {
    let (wired, written) = (&wiring.beans[bean], &wiring.model.points[point].qualifiers);
    (wired.status.is_enabled() && !wired.has_qualifiers(written)).then(|| Remedy::Qualify {
        point,
        bean,
        qualifiers: wired.qualifiers.to_vec(),
    })
}

fn why_passed_over(wiring: &Wiring, delegate: PointId, bean: BeanId) -> String {
    let wired = &wiring.beans[bean];
    let wanted = Qualifier::or_default(&wiring.model.points[delegate].qualifiers);

    if !wiring.model.beans[bean].can_be_decorated() {
        "is a product, and no product is decorated".to_owned()
    } else if !wired.status.is_enabled() {
        wiring.explain_status(bean)
    } else if let Some(lacking) = wanted.iter().find(|it| !wired.has_qualifier(it)) {
        wiring.explain_lack(bean, lacking)
    } else {
        "is outside the crate whose descriptor enables the decorator".to_owned()
    }
}
