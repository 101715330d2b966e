//! Which targets are deployments, and what they do with the container's builder.

use std::collections::BTreeSet;

use super::linking::{DeploymentId, linked};
use super::meaning::Target;
use super::reach::{is_reached, is_start};
use crate::cfg::Truth;
use crate::db::{Db, file_at};
use crate::declarations::fragments;
use crate::names::{BuilderUse, module_tree};
use crate::project::{CrateId, DeploymentKind, TargetKind};
use crate::syntax::{BuilderCall, Home, ItemName, may_write_boot};

/// The targets that may boot a container, then the libraries that none of those links.
#[salsa::tracked(returns(ref))]
pub(crate) fn deployments(db: &dyn Db) -> Vec<DeploymentId> {
    let (libraries, mut found): (Vec<_>, Vec<_>) =
        DeploymentId::candidates(db).partition(|id| id.root(db).kind == DeploymentKind::Library);
    found.retain(|&id| boots(db, id, ()) != Truth::No);

    let crates = found
        .iter()
        .flat_map(|&id| linked(db, id))
        .map(|&krate| db.krate(krate));
    let covered: BTreeSet<_> = (crates
        .filter(|it| it.kind == TargetKind::Library && !it.cfg.is_test))
    .map(|it| it.package)
    .collect();

    found.extend(
        libraries
            .into_iter()
            .filter(|id| !covered.contains(&db.krate(id.root(db).krate).package)),
    );
    found
}

/// Whether a deployment is a program that is checked only because it might boot.
pub(crate) fn may_never_boot(db: &dyn Db, id: DeploymentId) -> bool {
    id.root(db).kind != DeploymentKind::Library && boots(db, id, ()) != Truth::Yes
}

/// A call in a library counts only when the program can come to it, so that a tool which shares
/// the application's library is no deployment for that alone.
#[salsa::tracked]
fn boots(db: &dyn Db, id: DeploymentId, _: ()) -> Truth {
    let mut best = None;
    for (krate, made) in uses(db, id, BuilderCall::Boot) {
        best = best.max(Some(is_made(db, id, krate, made)));
        if best == Some(Truth::Yes) {
            return Truth::Yes;
        }
    }

    // A program's own beans would be pointless if it did not boot by some way that is not seen.
    let root = id.root(db).krate;
    let has_means = best.is_some() || !module_tree(db, root).gaps.is_empty();
    let has_beans = || fragments(db, root).any(|it| !it.model.beans.is_empty());
    let is_suspect = has_means && !id.is_unit_test(db) && has_beans();

    match is_suspect || uses_booting_macro(db, id) {
        true => Truth::Unknown,
        false => best.unwrap_or(Truth::No),
    }
}

/// Whether the program uses a procedural macro whose source looks as if it boots.
fn uses_booting_macro(db: &dyn Db, id: DeploymentId) -> bool {
    let private = &db.krate(id.root(db).krate).private_macros;
    let mut booting = private.iter().filter(|&&it| writes_boot(db, it, ()));

    booting.any(|&krate| {
        module_tree(db, krate).procedural_macros().any(|name| {
            let target = Target {
                item: ItemName::new(name.clone(), Home::Macro),
                krate,
                file: file_at(db, &db.krate(krate).root),
            };
            is_reached(db, id, target) != Truth::No
        })
    })
}

#[salsa::tracked]
fn writes_boot(db: &dyn Db, krate: CrateId, _: ()) -> bool {
    let files = module_tree(db, krate).files.keys();
    files
        .filter_map(|&file| db.content(file).text())
        .any(|text| may_write_boot(text))
}

/// The calls of one kind that running a deployment may come to make on a builder.
#[salsa::tracked(returns(ref))]
pub(super) fn calls(db: &dyn Db, id: DeploymentId, call: BuilderCall) -> Vec<BuilderUse> {
    uses(db, id, call)
        .filter(|&(krate, made)| is_made(db, id, krate, made) != Truth::No)
        .map(|(_, made)| made.clone())
        .collect()
}

/// The calls of one kind in the crates of a deployment, the root's first.
pub(super) fn uses(
    db: &dyn Db,
    id: DeploymentId,
    call: BuilderCall,
) -> impl Iterator<Item = (CrateId, &BuilderUse)> {
    linked(db, id).iter().rev().flat_map(move |&krate| {
        let all = module_tree(db, krate).builder_uses.iter();
        all.filter(move |it| it.call == call)
            .map(move |it| (krate, it))
    })
}

fn is_made(db: &dyn Db, id: DeploymentId, krate: CrateId, made: &BuilderUse) -> Truth {
    let runs = is_start(db, id, krate, made.within.as_ref(), made.is_under_test);
    match made.within.clone() {
        _ if runs == Truth::Yes => runs,
        Some(item) => {
            let file = made.file;
            runs.max(is_reached(db, id, Target { item, krate, file }))
        }
        None => runs,
    }
}
