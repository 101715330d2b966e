//! Dependencies that have beans, but that rustc does not link.

use cdi_grammar::Code;
use cdi_rules::Remedy;

use super::booting::DeploymentId;
use super::hidden::maybe_linked;
use super::linking::{linked, linked_into};
use crate::db::{Db, file_at};
use crate::declarations::fragments;
use crate::finding::{Finding, Remedies, Spot};
use crate::program::TargetId;
use crate::project::{CrateId, DependencyKind, DeploymentKind, Origin, Role};

/// An `unlinked-archive` for each such dependency of the user's own crates.
pub(super) fn unlinked(db: &dyn Db, id: DeploymentId) -> Vec<Finding> {
    let linked = linked(db, id);
    let mut findings = Vec::new();
    let mut settled: Vec<_> = maybe_linked(db, linked).iter().map(|it| it.krate).collect();

    for &user in linked
        .iter()
        .rev()
        .filter(|&&it| db.project().package_of(it).origin == Origin::Member)
    {
        for (name, dependency) in &db.krate(user).dependencies {
            let is_candidate = db.krate(*dependency).role == Role::User
                && linked.binary_search(dependency).is_err()
                && !settled.contains(dependency);

            if is_candidate && has_beans(db, *dependency) && !is_for_sibling(db, id, *dependency) {
                settled.push(*dependency);
                findings.extend(finding(db, id, user, name));
            }
        }
    }
    findings
}

fn has_beans(db: &dyn Db, krate: CrateId) -> bool {
    fragments(db, krate).any(|it| !it.model.beans.is_empty() || !it.model.observers.is_empty())
}

/// Dependencies belong to a package, so one of its binaries may leave out what another needs.
fn is_for_sibling(db: &dyn Db, id: DeploymentId, dependency: CrateId) -> bool {
    let package_of = |krate| db.krate(krate).package;
    let is_sibling = |other: &TargetId| {
        let root = other.root(db);
        root.kind != DeploymentKind::Library
            && package_of(root.krate) == package_of(id.root(db).krate)
    };

    let siblings = TargetId::all(db).filter(is_sibling);
    siblings
        .flat_map(|other| linked_into(db, other.root(db).krate, ()))
        .any(|&krate| package_of(krate) == package_of(dependency))
}

/// Nothing for a development dependency, which may well be there for some other test.
fn finding(db: &dyn Db, id: DeploymentId, user: CrateId, name: &str) -> Option<Finding> {
    let package = db.project().package_of(user);
    let spot = match package
        .dependencies
        .iter()
        .filter(|it| it.extern_name == name)
        .min_by_key(|it| it.kind)
    {
        Some(declared) if declared.kind != DependencyKind::Normal => return None,
        Some(declared) => Spot::Dependency(file_at(db, &package.manifest), declared.key.clone()),
        None => Spot::Start(file_at(db, &db.krate(user).root)),
    };

    let message = format!(
        "the beans of `{name}` do not exist: no source names the crate, so it is not linked"
    );
    let help = format!(
        "add `use {name} as _;` to the root of `{}`, or remove the dependency",
        db.krate(user).name
    );
    let mut finding = Finding::new(Code::UnlinkedArchive, spot, message).help(help);
    if user == id.root(db).krate {
        finding.remedies = Remedies::Given(vec![Remedy::LinkCrate(name.into())]);
    }
    Some(finding)
}
