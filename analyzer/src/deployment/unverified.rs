//! The warnings about what stands in the way of a check, other than at an injection point.

use cdi_grammar::{Code, Severity, closest};
use cdi_rules::model::{BeanId, BeanKind, Form};
use cdi_rules::{Diagnostic, Verdict, Wiring};

use super::adjustments::removes_beans;
use super::booting::{calls, may_never_boot, uses};
use super::descriptors::profiles;
use super::linking::{DeploymentId, linked};
use super::wire::Assembled;
use crate::db::Db;
use crate::finding::{Finding, Spot};
use crate::names::module_tree;
use crate::project::DeploymentKind;
use crate::syntax::BuilderCall;
use crate::types::{Cause, Head};

/// The macro calls that have beans in plain sight, but were not expanded.
pub(super) fn unread_declarations(db: &dyn Db, id: DeploymentId) -> Vec<Finding> {
    let root = id.root(db);
    let crates = linked(db, id).iter();
    crates
        .filter(|&&krate| root.kind != DeploymentKind::Library || krate == root.krate)
        .flat_map(|&krate| &module_tree(db, krate).unread_declarations)
        .map(|gap| {
            let message = format!("cannot verify what is declared here: {}", gap.description);
            Finding::new(Code::UnverifiedDependency, Spot::Place(gap.place), message)
                .help("write the declarations out, or with a `macro_rules!` in place of an item")
        })
        .collect()
}

/// The beans that may have any type, where that could take a point from the bean that it gets.
pub(super) fn beans_of_any_type(assembled: &Assembled) -> impl Iterator<Item = Diagnostic> {
    let wiring = &assembled.wiring;
    wiring.beans().filter_map(|(id, bean)| {
        let declared = &wiring.model().beans[id];
        let Head::Unknown(unknown) = assembled.types[declared.ty].head() else {
            return None;
        };

        // A name that is not found is taken to be a type of its own, which some macro defines.
        let may_be_any = match &unknown.cause {
            Cause::Opaque => true,
            Cause::Hidden(gap) => gap.hides_alias,
            Cause::Unresolved | Cause::Generated(_) | Cause::Exceeded(_) => false,
        };
        let matters = may_be_any && bean.status.is_enabled() && has_rival(wiring, id);
        matters.then(|| {
            let message = format!(
                "cannot verify where `{}` is injected: {unknown}",
                bean.label
            );
            Diagnostic::new(Code::UnverifiedDependency, declared.location, message)
                .help("spell the type out")
                .about(id)
        })
    })
}

/// Whether some point that resolves would take `bean` too, if their types were the same.
fn has_rival(wiring: &Wiring, bean: BeanId) -> bool {
    wiring.active_points().any(|(id, point)| {
        let declared = &wiring.model().points[id];
        point.verdict == Verdict::Resolved
            && !(declared.form.is_built_in() || declared.form == Form::Instance)
            && wiring.owner_of(id) != Some(bean)
            && wiring.bean(bean).has_qualifiers(&declared.qualifiers)
    })
}

/// The `supplied` beans of a program that has no call which could hand a value over.
pub(super) fn never_supplied(db: &dyn Db, id: DeploymentId, wiring: &Wiring) -> Vec<Diagnostic> {
    let is_excused = id.root(db).kind == DeploymentKind::Library
        || uses(db, id, BuilderCall::Supply).next().is_some()
        || may_never_boot(db, id)
        || removes_beans(db, id);
    if is_excused {
        return Vec::new();
    }

    let warning = |bean: BeanId| {
        let label = &wiring.bean(bean).label;
        let message = format!("`{label}` is `supplied`, but no call of `supply` is in sight");
        let location = wiring.model().beans[bean].location;
        Diagnostic::new(Code::UnverifiedDependency, location, message)
            .help("hand it over with `Container::builder().supply(value)`")
            .about(bean)
    };
    let is_waiting = |&bean: &BeanId| {
        let declared = &wiring.model().beans[bean];
        matches!(declared.kind, BeanKind::Supplied { .. }) && wiring.bean(bean).is_active
    };
    let beans = wiring.beans().map(|(bean, _)| bean);
    beans.filter(is_waiting).map(warning).collect()
}

/// The calls that choose a profile which no descriptor has. They are no errors, since the program
/// may never take that branch.
pub(super) fn unknown_profiles(db: &dyn Db, id: DeploymentId) -> Vec<Finding> {
    let is_excused = id.root(db).kind == DeploymentKind::Library
        || !calls(db, id, BuilderCall::DescriptorFile).is_empty();
    let known = profiles(db, id);

    let chosen = calls(db, id, BuilderCall::Profile).iter();
    chosen
        .filter_map(|call| Some((call.operand.as_ref()?, call.place?)))
        .filter(|(name, _)| !is_excused && !known.contains(name))
        .map(|(name, place)| {
            let message = format!("no descriptor defines the profile `{name}`");
            let similar = closest(name, known.iter().map(|it| it.as_str()));
            Finding {
                severity: Severity::Warning,
                help: similar.map(|it| format!("did you mean `{it}`?")),
                notes: vec!["boot fails if the program makes this call".to_owned()],
                ..Finding::new(Code::InvalidDescriptor, Spot::Place(place), message)
            }
        })
        .collect()
}
