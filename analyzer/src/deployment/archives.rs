//! Crates that have beans, but that rustc or the linker leaves out.

use cdi_grammar::Code;
use cdi_rules::Remedy;

use super::booting::DeploymentId;
use super::hidden::maybe_linked;
use super::linking::linked_into;
use crate::db::{Db, file_at};
use crate::declarations::fragments;
use crate::finding::{Finding, Remedies, Spot};
use crate::program::TargetId;
use crate::project::{CrateId, DependencyKind, DeploymentKind, Origin, Role};

/// An `unlinked-archive` for each such dependency of the user's own crates.
pub(super) fn unlinked(db: &dyn Db, id: DeploymentId) -> Vec<Finding> {
    let linked = linked_into(db, id.root(db).krate, ());
    let mut findings = Vec::from_iter(static_library(db, id));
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

            if is_candidate && is_missed(db, id, *dependency) {
                settled.push(*dependency);
                findings.extend(finding(db, id, user, name));
            }
        }
    }
    findings
}

/// Whether a deployment is likely to have been meant to link `dependency`.
fn is_missed(db: &dyn Db, id: DeploymentId, dependency: CrateId) -> bool {
    let root = id.root(db).krate;
    if db.krate(dependency).package != db.krate(root).package {
        return has_beans(db, dependency) && !is_for_sibling(db, id, dependency);
    }

    // The library of a package often does no more than name the crates with its beans.
    let mut brought = linked_into(db, dependency, ()).iter();
    brought.any(|it| !linked_into(db, root, ()).contains(it) && has_beans(db, *it))
}

/// Nothing refers to a declaration, so only an object file that is needed anyway brings its own.
fn static_library(db: &dyn Db, id: DeploymentId) -> Option<Finding> {
    let root = id.root(db);
    let package = db.project().package_of(root.krate);
    let is_static =
        root.kind == DeploymentKind::Export && package.targets[package.library()?].is_static;

    (is_static && !package.is_linked_whole).then(|| {
        let name = &db.krate(root.krate).name;
        let message = format!("the `staticlib` `{name}` loses beans and interceptors unless it is linked whole");
        let spot = Spot::Start(file_at(db, &package.manifest));
        Finding::new(Code::UnlinkedArchive, spot, message).help(
            "link it with `--whole-archive` or the like, and then add `[package.metadata.cdi] linked-whole = true`",
        )
    })
}

pub(super) fn has_beans(db: &dyn Db, krate: CrateId) -> bool {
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
    let user_name = &db.krate(user).name;
    let mut help = format!("add `use {name} as _;` to the root of `{user_name}`");
    if let Spot::Dependency(..) = spot {
        help += ", or remove the dependency";
    }
    let mut finding = Finding::new(Code::UnlinkedArchive, spot, message).help(help);
    if user == id.root(db).krate {
        finding.remedies = Remedies::Given(vec![Remedy::LinkCrate(name.into())]);
    }
    Some(finding)
}
