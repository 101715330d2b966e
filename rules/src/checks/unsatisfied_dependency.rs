//! `unsatisfied-dependency`, which in a library on its own is only an `open-dependency`.

use cdi_grammar::Code;

use super::subjects::{at_point, qualify_for};
use crate::diagnostic::{Diagnostic, Remedy};
use crate::model::{Absence, Absentee, BeanId, Form, PointId, Shape, Unproxyable};
use crate::settings::Settings;
use crate::wiring::{Cause, Disabled, Loss, NearMiss, Status, Verdict, Wiring};

pub(super) fn check(wiring: &Wiring, settings: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    for (id, point) in wiring.points_in_focus() {
        if point.verdict == Verdict::Unsatisfied {
            found.push(report(wiring, settings, id));
        }
    }
}

fn report(wiring: &Wiring, settings: &Settings<'_>, point: PointId) -> Diagnostic {
    let lookup = wiring.lookup_of(point);
    let wanted = wiring.requirement_text(lookup.ty, lookup.qualifiers);

    let mut diagnostic = if settings.is_open {
        let holder = wiring.point_label(point);
        let message = format!("`{holder}` needs {wanted}, which the application must provide");
        at_point(wiring, Code::OpenDependency, point, message)
            .cause(format!("the application must provide {wanted}"))
    } else {
        let message = format!("no bean for {wanted}, {}", wiring.demand_text(point));
        at_point(wiring, Code::UnsatisfiedDependency, point, message)
            .cause(format!("no bean for {wanted}"))
            .label("no enabled bean matches")
    };

    let absentees = settings
        .absentees
        .map(|find| find(wiring, lookup.ty))
        .unwrap_or_default();
    for absentee in absentees.iter().take(Diagnostic::MOST_RELATED) {
        diagnostic = add_absentee(wiring, diagnostic, point, absentee);
    }

    // Only a lookup can match a bean and not get it.
    let left_out = wiring.resolve(lookup);
    for &bean in left_out.iter().take(Diagnostic::MOST_RELATED) {
        let label = &wiring.beans[bean].label;
        let location = wiring.model.beans[bean].location;
        let why = format!("`{label}` is left out of this partial boot");
        let help = format!(
            "add `.only::<{}>()` to the builder",
            wiring.type_name(lookup.ty)
        );
        diagnostic = advise(diagnostic.related(location, why), help, None);
    }

    let mut misses = wiring.near_misses(lookup, &left_out);
    for miss in misses.by_ref().take(Diagnostic::MOST_RELATED) {
        diagnostic = add_near_miss(wiring, diagnostic, point, &miss);
    }
    if misses.next().is_some() {
        diagnostic = diagnostic.note("more beans came close; `cdi-lint why` lists them all");
    }

    diagnostic.help = diagnostic
        .help
        .or_else(|| qualifier_help(wiring, point, &diagnostic.remedies));
    if !settings.is_open {
        diagnostic
            .help
            .get_or_insert_with(|| general_help(wiring, point));
    }
    diagnostic
}

fn add_absentee(
    wiring: &Wiring,
    diagnostic: Diagnostic,
    point: PointId,
    absentee: &Absentee,
) -> Diagnostic {
    let Absentee {
        path,
        location,
        reason,
    } = absentee;
    let ty = wiring.type_name(wiring.model.points[point].ty);

    let (help, remedy) = match reason {
        Absence::ImplNotMarked => (
            format!("put `#[bean]` on the impl for `{path}`"),
            Some(Remedy::MarkImpl(*location)),
        ),
        Absence::NotABean => (
            format!("put `#[bean]` on `{path}`, or produce it in a `#[produces]` function"),
            Some(Remedy::MarkStruct(*location)),
        ),
        Absence::Configured { condition } => (
            format!("build with `{condition}`, or declare a bean for this configuration"),
            None,
        ),
        Absence::NotLinked { crate_name } => (
            format!("add `use {crate_name} as _;` to the root of the binary"),
            Some(Remedy::LinkCrate(crate_name.clone())),
        ),
        Absence::NotADependency { crate_name } => (
            format!("depend on `{crate_name}`, and add `use {crate_name} as _;` to the binary"),
            None,
        ),
    };
    advise(
        diagnostic.related(*location, absentee.describe(ty)),
        help,
        remedy,
    )
}

fn add_near_miss(
    wiring: &Wiring,
    diagnostic: Diagnostic,
    point: PointId,
    miss: &NearMiss,
) -> Diagnostic {
    let ty = wiring.model.points[point].ty;
    let location = wiring.model.beans[miss.bean].location;
    let mut diagnostic = diagnostic.related(location, wiring.explain_miss(miss, ty));

    match &miss.loss {
        Loss::Lacks(_) if wiring.is_lookup(point) => {
            let qualifiers = wiring.qualifiers_text(&wiring.beans[miss.bean].qualifiers);
            let help = format!("ask for qualifiers that a bean has, such as `{qualifiers}`");
            advise(diagnostic, help, None)
        }
        Loss::Lacks(_) => {
            diagnostic
                .remedies
                .extend(qualify_for(wiring, point, miss.bean));
            diagnostic
        }
        Loss::Unavailable => add_unavailable(wiring, diagnostic, miss.bean),
        Loss::Namesake(other) => {
            let help = format!(
                "if you meant `{}`, inject that type",
                wiring.type_name(*other)
            );
            advise(diagnostic, help, None)
        }
        Loss::TypeWithheld if wiring.model.beans[miss.bean].attributes.typed.is_some() => advise(
            diagnostic,
            "add the type to `typed(..)`, or inject one that is listed".into(),
            None,
        ),
        Loss::NotFresh => advise(
            diagnostic,
            "inject the struct itself, or remove `new`".into(),
            None,
        ),
        Loss::TypeWithheld | Loss::Outranked(_) => diagnostic,
    }
}

fn add_unavailable(wiring: &Wiring, diagnostic: Diagnostic, bean: BeanId) -> Diagnostic {
    let wired = &wiring.beans[bean];
    match &wired.status {
        Status::Disabled(Disabled::NotSelected) if wiring.profile_for(bean).is_some() => {
            let profile = wiring.profile_for(bean).unwrap_or_default();
            let help = format!(
                "the profile `{profile}` selects `{}`; select it, or another such bean, here too",
                wired.label
            );
            advise(diagnostic, help, Some(Remedy::SelectAlternative(bean)))
        }
        Status::Disabled(Disabled::NotSelected) | Status::EnabledIn(_) => {
            let mut descriptors = wiring.model.descriptors.rows();
            let place = if descriptors.any(|it| it.is_application_wide) {
                "the application's beans.toml"
            } else {
                "a beans.toml that the binary loads with `cdi::descriptor!();`"
            };
            let help = format!(
                "select it with `alternatives = [\"{}\"]` in {place}, or give it a `priority`",
                wired.path
            );
            advise(diagnostic, help, Some(Remedy::SelectAlternative(bean)))
        }
        Status::Disabled(Disabled::DeclaringBean(owner)) => {
            add_unavailable(wiring, diagnostic, *owner)
        }
        Status::Disabled(Disabled::Specialized(by)) => {
            let help = format!(
                "ask for a type that `{}` has or produces too",
                wiring.beans[*by].label
            );
            advise(diagnostic, help, None)
        }
        Status::Disabled(Disabled::Removed(Cause::Excluded(site))) => {
            let diagnostic =
                diagnostic.related(site.clone(), format!("this excludes `{}`", wired.path));
            advise(
                diagnostic,
                "narrow the exclusion, or declare a bean in its place".into(),
                None,
            )
        }
        Status::Disabled(Disabled::Removed(_)) => advise(
            diagnostic,
            "lift the veto, or declare a bean in its place".into(),
            None,
        ),
        Status::Enabled | Status::Disabled(_) => diagnostic,
    }
}

/// Names a few of the choices, since which bean was meant is not ours to guess.
fn qualifier_help(wiring: &Wiring, point: PointId, remedies: &[Remedy]) -> Option<String> {
    let choices = remedies.iter().filter_map(|remedy| match remedy {
        Remedy::Qualify {
            bean, qualifiers, ..
        } => {
            let written = wiring.qualifiers_text(qualifiers);
            Some(format!(
                "`#[inject({written})]` to get `{}`",
                wiring.beans[*bean].label
            ))
        }
        _ => None,
    });
    let mut choices: Vec<_> = choices.take(3).collect();
    if choices.is_empty() {
        return None;
    }

    if !wiring.model.points[point].qualifiers.is_empty() {
        choices.push("give a bean the qualifiers that are asked for".to_owned());
    }
    Some(format!("write {}", choices.join(", or ")))
}

/// The first advice is the help, and every remedy is offered.
fn advise(mut diagnostic: Diagnostic, help: String, remedy: Option<Remedy>) -> Diagnostic {
    diagnostic.help.get_or_insert(help);
    if let Some(remedy) = remedy.filter(|it| !diagnostic.remedies.contains(it)) {
        diagnostic.remedies.push(remedy);
    }
    diagnostic
}

fn general_help(wiring: &Wiring, id: PointId) -> String {
    let point = &wiring.model.points[id];
    let ty = &wiring.model.types[point.ty];

    let is_other_pointer = ["Box<dyn ", "Rc<dyn "]
        .iter()
        .any(|it| ty.name.contains(it));
    if point.form == Form::Cloned && is_other_pointer {
        return "a bean is shared, so inject it as `Arc<dyn Trait>`".to_owned();
    }
    match ty.shape {
        Shape::Final(Unproxyable::Concrete) if point.form == Form::Cloned => {
            format!("declare a `#[produces]` function or constant that gives a `{}`", ty.name)
        }
        Shape::Final(Unproxyable::Concrete) if wiring.is_lookup(id) => {
            "declare a `#[bean]` or a `#[produces]` function of this type, or handle the error".into()
        }
        Shape::Final(Unproxyable::Concrete) => {
            "declare a `#[bean]` or a `#[produces]` function of this type, or inject `Option<Arc<_>>`".into()
        }
        _ => format!(
            "mark a struct and its `impl {}` with `#[bean]`; if they are in another crate, add `use that_crate as _;` to the binary",
            ty.name.trim_start_matches("dyn ")
        ),
    }
}
