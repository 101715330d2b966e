//! The warnings about what stands in the way of a check, other than at an injection point.

use cdi_grammar::Code;
use cdi_rules::model::{BeanId, Form};
use cdi_rules::{Diagnostic, Verdict, Wiring};

use super::booting::DeploymentId;
use super::findings::Findings;
use super::linking::linked;
use super::wire::Assembled;
use crate::db::Db;
use crate::finding::{Finding, Spot};
use crate::functions::FunctionId;
use crate::limits::{self, Limit};
use crate::names::{Refusal, module_tree};
use crate::program::program;
use crate::project::{DeploymentKind, Origin};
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
    // Such a type is an obstacle, and most programs have none.
    let beans = (!wiring.model().obstacles.is_empty()).then(|| wiring.beans());
    beans.into_iter().flatten().filter_map(|(id, bean)| {
        let declared = &wiring.model().beans[id];
        let Head::Unknown(unknown) = assembled.types[declared.ty].head() else {
            return None;
        };

        // A name that is not found is taken to be a type of its own, which some macro defines.
        let may_be_any = match &unknown.cause {
            Cause::Opaque => true,
            Cause::Hidden(gap) => gap.hides_alias,
            Cause::Unresolved | Cause::Unread | Cause::Generated(_) | Cause::Exceeded(_) => false,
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

/// What kept the search for the boots of a deployment from being whole.
pub(super) fn unfollowed_boots(db: &dyn Db, id: DeploymentId) -> Findings {
    let mut found = exceeded(db, &program(db, id.target).exceeded);

    let boot = id.boot(db);
    if let Some(place) = boot.place.filter(|_| boot.is_sampled) {
        let message = format!(
            "cannot verify this boot: more than the limit of {} ways lead to it",
            limits::WAYS
        );
        let finding = Finding::new(Code::UnverifiedDependency, Spot::Place(place), message);
        found.findings.push(finding.help(
            "a sample of them was checked; let profiles make the choices that the branches make",
        ).into());
    }
    found
}

/// A function that cannot be read stops the check. One that takes too long to follow is a doubt.
pub(super) fn exceeded(db: &dyn Db, functions: &[(FunctionId, Limit)]) -> Findings {
    let mut found = Findings::default();
    for (function, limit) in functions
        .iter()
        .filter_map(|(id, limit)| Some((id.get(db)?, *limit)))
    {
        let is_own = db.project().package_of(function.id.krate).origin == Origin::Member;
        if is_own && limit != Limit::Steps {
            found.refusals.push(Refusal::at(function.place(), limit));
            continue;
        }

        let message = format!(
            "cannot verify the boots and lookups of `{}`: {limit}",
            function.path(db)
        );
        found.findings.push(
            Finding::new(
                Code::UnverifiedDependency,
                Spot::Place(function.place()),
                message,
            )
            .into(),
        );
    }
    found
}
