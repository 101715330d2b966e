//! The targets that may be deployments, and which crates each links.

use crate::db::Db;
use crate::names::module_tree;
use crate::project::{CrateId, DeploymentKind, Role, Root, TargetKind};

/// A deployment. Ids last until the workspace is reloaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DeploymentId(usize);

impl DeploymentId {
    pub(crate) fn root(self, db: &dyn Db) -> &Root {
        &db.project().roots[self.0]
    }

    /// Whether it is a library or binary that is built for the tests inside it.
    pub(super) fn is_unit_test(self, db: &dyn Db) -> bool {
        let root = self.root(db);
        root.kind == DeploymentKind::Test && db.krate(root.krate).kind != TargetKind::Test
    }

    /// Every selected target that depends on `cdi`, whether or not it is a deployment.
    pub(crate) fn candidates(db: &dyn Db) -> impl Iterator<Item = Self> {
        (0..db.project().roots.len()).map(Self).filter(move |id| {
            let root = id.root(db);
            root.is_selected && db.krate(root.krate).role == Role::User
        })
    }
}

/// The crates with beans that rustc links into a deployment, dependencies first.
pub(crate) fn linked(db: &dyn Db, id: DeploymentId) -> &[CrateId] {
    #[salsa::tracked(returns(ref))]
    fn linked(db: &dyn Db, root: CrateId, _: ()) -> Vec<CrateId> {
        let reached = db.project().graph.reachable([root], |krate| {
            // What the macros write names the container, whether or not the user does.
            let all = db.krate(krate).dependencies.iter().map(|&(_, id)| id);
            let container = all.filter(|&id| db.krate(id).role == Role::Container);
            let named = module_tree(db, krate).named_crates.iter().copied();
            named
                .filter(|&id| db.krate(id).role.has_beans())
                .chain(container)
                .collect()
        });
        reached.into_iter().collect()
    }
    linked(db, id.root(db).krate, ())
}
