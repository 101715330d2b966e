//! `invalid-decorator`.

use cdi_grammar::Code;

use super::subjects::{at_bean, at_point, members_of};
use crate::diagnostic::{Diagnostic, Remedy};
use crate::model::{BeanId, BeanKind, Form, PointId, Shape, Unproxyable};
use crate::settings::Settings;
use crate::wiring::{Holder, Wiring};

pub(super) fn check(wiring: &Wiring, _: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    let points = wiring.focus.points.iter().copied();
    for id in points.filter(|&it| wiring.model.points[it].is_delegate) {
        found.extend(stray_delegate(wiring, id));
    }

    for (id, _, wired) in wiring
        .beans_in_focus()
        .filter(|(_, it, _)| it.kind == BeanKind::Decorator)
    {
        let is_delegate = |&point: &PointId| wiring.model.points[point].is_delegate;
        let delegates: Vec<_> = wiring.creation_points(id).filter(is_delegate).collect();

        match delegates.as_slice() {
            [delegate] => found.extend(unfit_delegate(wiring, id, *delegate)),
            _ => {
                let predicate = format!(
                    "has {} delegates, and a decorator needs one",
                    delegates.len()
                );
                let diagnostic = at_bean(wiring, Code::InvalidDecorator, id, &predicate);
                found.push(
                    diagnostic.help("give it one field like `#[delegate] inner: Arc<dyn Trait>`"),
                );
            }
        }

        for (what, location) in members_of(wiring, id) {
            let message = format!("`{}` is a decorator, and cannot have {what}", wired.label);
            let diagnostic = Diagnostic::new(Code::InvalidDecorator, location, message);
            found.push(diagnostic.help("move it to a bean").about(id));
        }
    }
}

fn stray_delegate(wiring: &Wiring, point: PointId) -> Option<Diagnostic> {
    let owner = wiring.owner_of(point);
    let is_for_creation = matches!(
        wiring.points[point].holder?,
        Holder::Bean(_) | Holder::Callback(_)
    );
    let is_in_place = owner.is_some_and(|id| {
        wiring.beans[id].status.is_removed()
            || (is_for_creation && wiring.model.beans[id].kind == BeanKind::Decorator)
    });

    (!is_in_place).then(|| {
        let message = format!(
            "`{}` is a delegate outside a decorator",
            wiring.point_label(point)
        );
        at_point(wiring, Code::InvalidDecorator, point, message)
            .help("write `#[inject]`, or mark the struct `#[decorator]`")
    })
}

fn unfit_delegate(wiring: &Wiring, decorator: BeanId, point: PointId) -> Option<Diagnostic> {
    let model = &wiring.model;
    let (delegate, wired) = (&model.points[point], &wiring.beans[decorator]);
    let (label, ty) = (&wired.label, &model.types[delegate.ty]);
    let fault = |message| at_point(wiring, Code::InvalidDecorator, point, message);

    if delegate.doubt.is_some() || matches!(ty.shape, Shape::Unknown(_)) {
        return None;
    }
    if delegate.form != Form::Shared {
        return Some(fault(format!(
            "the delegate of `{label}` must be an `Arc<dyn Trait>`"
        )));
    }
    if let Shape::Final(why) = &ty.shape {
        let mut diagnostic = fault(format!("`{label}` cannot decorate `{}`", ty.name))
            .label(why.describe())
            .help("a decorator wraps a proxyable `#[interface]`");
        if *why == Unproxyable::PlainTrait {
            diagnostic.remedies.push(Remedy::MakeInterface(delegate.ty));
        }
        return Some(diagnostic);
    }

    let name = ty.name.trim_start_matches("dyn ");
    if !wired.types.contains(&delegate.ty) && model.may_hide(Some(delegate.ty)).is_none() {
        let diagnostic = fault(format!(
            "`{label}` does not implement `{name}`, the trait of its delegate"
        ));
        return Some(diagnostic.help(format!("add a `#[bean] impl {name}` for it")));
    }

    let (marked, extra) = wired
        .impls
        .iter()
        .map(|&it| &model.impls[it])
        .filter_map(|marked| {
            let is_extra = |it: &_| *it != delegate.ty && !ty.shape.supertraits().contains(it);
            Some((marked, marked.trait_type.filter(is_extra)?))
        })
        .min_by_key(|(marked, _)| marked.location)?;
    let message = format!(
        "`{label}` decorates `{}`, which its delegate is not",
        wiring.type_name(extra)
    );
    let diagnostic = Diagnostic::new(Code::InvalidDecorator, marked.location, message)
        .related(
            delegate.location,
            format!("the delegate is a `{}`", ty.name),
        )
        .help("take `#[bean]` off this impl, or write a second decorator");
    Some(diagnostic.about(decorator))
}
