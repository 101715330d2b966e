//! Which crates a target links.

use super::booting::DeploymentId;
use crate::db::Db;
use crate::functions::names_crate;
use crate::project::{CrateId, Role};

/// The crates with beans that rustc links into a deployment, dependencies first.
pub(crate) fn linked(db: &dyn Db, id: DeploymentId) -> &[CrateId] {
    linked_into(db, id.root(db).krate, ())
}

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
