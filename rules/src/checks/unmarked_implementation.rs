//! `unmarked-implementation`: a point that is content with no bean does without one, only because
//! its impl lacks `#[bean]`.

use cdi_grammar::Code;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Diagnostic, Remedy};
use crate::model::{BeanId, BeanKind, Form, Impl, PointId, Qualifier, TypeId};
use crate::settings::Settings;
use crate::wiring::{Verdict, Wiring};

pub(super) fn check(wiring: &Wiring, _: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    let model = &wiring.model;
    if model.unmarked_impls.is_empty() {
        return;
    }

    let remedies = found.iter().flat_map(|it| &it.remedies);
    let mut mentioned: FxHashSet<_> = remedies
        .filter_map(|remedy| match remedy {
            Remedy::MarkImpl(location) => Some(*location),
            _ => None,
        })
        .collect();

    let mut points = FxHashMap::<TypeId, Vec<PointId>>::default();
    for (id, point) in wiring.active_points() {
        if point.verdict == Verdict::Resolved && !model.points[id].is_delegate {
            points.entry(model.points[id].ty).or_default().push(id);
        }
    }

    for unmarked in &model.unmarked_impls {
        let Some((ty, points)) = unmarked
            .trait_type
            .and_then(|it| Some((it, points.get(&it)?)))
        else {
            continue;
        };
        for &bean in wiring.beans_of_type(unmarked.owner) {
            let missing = points.iter().filter(|&&it| is_missed(wiring, it, bean));
            if let Some(&point) = missing.min_by_key(|&&it| model.points[it].location)
                && !is_left_out_on_purpose(wiring, bean, ty)
                && mentioned.insert(unmarked.location)
            {
                found.push(report(wiring, unmarked, bean, point, points));
            }
        }
    }
}

/// Whether `point` would consider `bean` if that had its type, and no bean that it gets outranks it.
fn would_consider(wiring: &Wiring, point: PointId, bean: BeanId) -> bool {
    let (declared, wired) = (&wiring.model.points[point], &wiring.beans[bean]);

    // `select` can add any qualifier, but takes none away.
    let is_open = declared.form == Form::Instance && declared.qualifiers.is_empty();
    let mut rivals = wiring.points[point].beans.iter();

    wired.status.is_enabled_in(wiring.crate_of_point(point))
        && (is_open || wired.has_qualifiers(&declared.qualifiers))
        && !declared.qualifiers.contains(&Qualifier::New)
        && rivals.all(|&it| wiring.beans[it].standing <= wired.standing)
}

/// Whether `point` takes one bean, and has one that ranks as `bean` does.
fn would_tie(wiring: &Wiring, point: PointId, bean: BeanId) -> bool {
    let mut rivals = wiring.points[point].beans.iter();
    !wiring.model.points[point].form.takes_many()
        && would_consider(wiring, point, bean)
        && rivals.any(|&it| wiring.beans[it].standing == wiring.beans[bean].standing)
}

fn is_missed(wiring: &Wiring, point: PointId, bean: BeanId) -> bool {
    wiring.model.points[point].form.may_go_without()
        && would_consider(wiring, point, bean)
        && !would_tie(wiring, point, bean)
}

fn is_left_out_on_purpose(wiring: &Wiring, bean: BeanId, ty: TypeId) -> bool {
    let (model, declared) = (&wiring.model, &wiring.model.beans[bean]);

    // It gathers or wraps the others, and would get itself.
    let mut own = wiring.creation_points(bean).map(|it| &model.points[it]);
    let is_composite =
        own.any(|it| it.ty == ty && wiring.beans[bean].has_qualifiers(&it.qualifiers));

    let is_offered = wiring.beans_of_type(ty).iter().any(|&other| {
        let mut parameters = model.beans[other].points.iter();
        model.beans[other].producer().is_some()
            && (wiring.beans[other].declaring_bean == Some(bean)
                || parameters.any(|&it| model.points[it].ty == declared.ty))
    });

    is_composite
        || is_offered
        || wiring.beans[bean].types.contains(&ty)
        || declared.attributes.typed.is_some()
        || declared.kind == BeanKind::Override
        || wiring.beans[bean]
            .doubt
            .or(model.may_hide(Some(ty)))
            .is_some()
}

fn report(
    wiring: &Wiring,
    unmarked: &Impl,
    bean: BeanId,
    point: PointId,
    all: &[PointId],
) -> Diagnostic {
    let points = &wiring.model.points;
    let (label, user) = (&wiring.beans[bean].label, wiring.point_label(point));
    let ty = wiring.type_name(points[point].ty);

    let message = format!(
        "`{user}` does not get `{label}`, whose impl of `{}` is not marked",
        ty.trim_start_matches("dyn ")
    );
    let mut diagnostic = Diagnostic::new(Code::UnmarkedImplementation, unmarked.location, message)
        .label("this gives the bean no type")
        .related(points[point].location, format!("`{user}` asks for `{ty}`"))
        .about(bean);

    let tied = all.iter().filter(|&&it| would_tie(wiring, it, bean));
    match tied.min_by_key(|&&it| points[it].location) {
        Some(&tied) => diagnostic
            .related(
                points[tied].location,
                format!("`{}` takes only one", wiring.point_label(tied)),
            )
            .help("put `#[bean]` on the impl, and tell the beans apart with a qualifier"),
        None => {
            diagnostic
                .remedies
                .push(Remedy::MarkImpl(unmarked.location));
            diagnostic.help("put `#[bean]` on the impl")
        }
    }
}
