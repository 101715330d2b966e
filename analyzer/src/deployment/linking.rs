//! Which crates a target links.

use super::booting::DeploymentId;
use crate::db::Db;
use crate::functions::names_crate;
use crate::names::module_tree;
use crate::project::{CrateId, Role};

/// The crates with beans that the container of a deployment finds, dependencies first.
pub(crate) fn linked(db: &dyn Db, id: DeploymentId) -> &[CrateId] {
    let root = id.root(db).krate;
    match has_several_containers(db, root, ()) {
        true => with_the_container_that_boots(db, id, ()),
        false => linked_into(db, root, ()),
    }
}

#[salsa::tracked]
fn has_several_containers(db: &dyn Db, root: CrateId, _: ()) -> bool {
    containers(db, linked_into(db, root, ()).iter().copied()).len() > 1
}

/// Each copy of `cdi` has a registry of its own.
#[salsa::tracked(returns(ref))]
fn with_the_container_that_boots(db: &dyn Db, id: DeploymentId, _: ()) -> Vec<CrateId> {
    let root = id.root(db).krate;
    let mut all = linked_into(db, root, ()).clone();

    let has_boot = |&krate: &CrateId| {
        (id.boot(db).place).is_some_and(|it| module_tree(db, krate).files.contains_key(&it.file))
    };
    let booting = all.iter().copied().rfind(has_boot).unwrap_or(root);
    if let Some(own) = container_of(db, booting) {
        all.retain(|&krate| container_of(db, krate).is_none_or(|it| it == own));
    }
    all
}

/// The copy of `cdi` that the attributes in `krate` are from, if that is clear.
fn container_of(db: &dyn Db, krate: CrateId) -> Option<CrateId> {
    let direct = db.krate(krate).dependencies.iter().map(|&(_, id)| id);
    let mut found = containers(db, direct);
    if found.is_empty() {
        found = containers(db, linked_into(db, krate, ()).iter().copied());
    }
    found.pop().filter(|_| found.is_empty())
}

fn containers(db: &dyn Db, crates: impl Iterator<Item = CrateId>) -> Vec<CrateId> {
    (crates.filter(|&it| db.krate(it).role == Role::Container)).collect()
}

/// The crates with beans that rustc links into `root`, dependencies first.
#[salsa::tracked(returns(ref))]
pub(super) fn linked_into(db: &dyn Db, root: CrateId, _: ()) -> Vec<CrateId> {
    let reached = db.project().graph.reachable([root], |krate| {
        // What the macros write names the container, whether or not the user does.
        let is_linked = |(name, id): &&(_, CrateId)| match db.krate(*id).role {
            Role::Container => true,
            Role::User | Role::Web => names_crate(db, krate, Clone::clone(name)),
            Role::Macros | Role::Foreign => false,
        };
        db.krate(krate)
            .dependencies
            .iter()
            .filter(is_linked)
            .map(|&(_, id)| id)
            .collect()
    });
    reached.into_iter().collect()
}
