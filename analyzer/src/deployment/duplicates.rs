//! Crates that a deployment links more than once.

use std::collections::BTreeMap;

use cdi_grammar::Code;

use super::archives::has_beans;
use super::booting::DeploymentId;
use super::linking::linked_into;
use crate::db::{Db, file_at};
use crate::finding::{Finding, Spot};
use crate::project::{CrateId, Origin, Role, TargetKind};

/// A `duplicate-crate` for `cdi`, and for each crate with beans, if there are several copies.
pub(super) fn find(db: &dyn Db, id: DeploymentId) -> Vec<Finding> {
    let root = id.root(db).krate;
    let mut by_name = BTreeMap::<_, Vec<_>>::new();
    for &krate in linked_into(db, root, ()) {
        if db.krate(krate).kind == TargetKind::Library {
            let name = &db.project().package_of(krate).name;
            by_name.entry(name).or_default().push(krate);
        }
    }

    let matters = |&krate: &CrateId| db.krate(krate).role != Role::User || has_beans(db, krate);
    (by_name.into_values())
        .filter(|copies| copies.len() > 1 && copies.iter().any(matters))
        .filter_map(|copies| match copies.contains(&root) {
            true => cycle(db, root, copies[0]),
            false => versions(db, root, &copies),
        })
        .collect()
}

/// The unit tests of a library are a copy of it, and may link the plain one as well.
fn cycle(db: &dyn Db, root: CrateId, plain: CrateId) -> Option<Finding> {
    let name = &db.project().package_of(root).name;
    let message = format!("the unit tests of `{name}` link a second copy of it");

    let mut finding = Finding::new(Code::DuplicateCrate, way_to(db, root, plain)?, message)
        .help("move the tests that boot to `tests/`, or do without this dependency");
    finding.label = Some(format!("this depends on `{name}`"));
    (finding.notes).push("each bean exists twice, and each observer is notified twice".into());
    Some(finding)
}

fn versions(db: &dyn Db, root: CrateId, copies: &[CrateId]) -> Option<Finding> {
    let package = |krate| db.project().package_of(krate);
    let name = &package(copies[0]).name;
    let message = format!("{} copies of `{name}` are linked", copies.len());

    let describe = |&copy: &CrateId| {
        let text = format!("this brings in `{name}` {}", package(copy).version);
        Some((way_to(db, root, copy)?, text))
    };
    let mut ways: Vec<_> = copies.iter().filter_map(describe).collect();
    let (spot, label) = ways.pop()?;

    let mut finding = Finding::new(Code::DuplicateCrate, spot, message).help(
        "depend on one version, from one source; `cargo tree --duplicates` shows who needs which",
    );
    (finding.label, finding.related) = (Some(label), ways);
    finding.notes.push(match db.krate(copies[0]).role {
        Role::Container => "a container sees only what is declared with its own copy".into(),
        _ => "each copy has beans of its own, and its types are not those of the other".into(),
    });
    Some(finding)
}

/// The entry, in a manifest of the workspace, that is nearest to `copy` on a way from `root`.
fn way_to(db: &dyn Db, root: CrateId, copy: CrateId) -> Option<Spot> {
    let project = db.project();
    let users = linked_into(db, root, ()).iter().rev();
    let members = users.filter(|&&it| project.package_of(it).origin == Origin::Member);

    let entries = members.flat_map(|&user| {
        let dependencies = db.krate(user).dependencies.iter();
        dependencies
            .filter(|&&(_, id)| linked_into(db, id, ()).contains(&copy))
            .filter_map(move |(name, id)| {
                let mut declared = project.package_of(user).dependencies.iter();
                Some((user, *id, declared.find(|it| it.extern_name == *name)?))
            })
    });
    let is_cycle = db.krate(copy).package == db.krate(root).package;
    let (user, _, declared) = entries.min_by_key(|&(_, id, _)| !is_cycle && id != copy)?;

    let manifest = file_at(db, &project.package_of(user).manifest);
    Some(Spot::Dependency(manifest, declared.key.clone()))
}
