//! Targets, and the functions at which running one starts.

use super::callers::callers;
use crate::body::Caller;
use crate::db::Db;
use crate::functions::{Function, FunctionId, of_def, user_crates};
use crate::names::{ModuleRef, Namespace, Res, Resolver, Search};
use crate::project::{CrateId, DeploymentKind, Role, Root, TargetKind};
use crate::summary::Path;

/// A target of the workspace, as it is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TargetId(usize);

impl TargetId {
    /// Every selected target that depends on `cdi`.
    pub(crate) fn all(db: &dyn Db) -> impl Iterator<Item = Self> {
        (0..db.project().roots.len()).map(Self).filter(move |id| {
            let root = id.root(db);
            root.is_selected && db.krate(root.krate).role == Role::User
        })
    }

    pub(crate) fn root(self, db: &dyn Db) -> &Root {
        &db.project().roots[self.0]
    }

    /// Whether it is a library or binary that is built for the tests inside it.
    pub(crate) fn is_unit_test(self, db: &dyn Db) -> bool {
        let root = self.root(db);
        root.kind == DeploymentKind::Test && db.krate(root.krate).kind != TargetKind::Test
    }

    /// Whether `boots` in its manifest has it, if there is such a list.
    pub(crate) fn is_listed(self, db: &dyn Db) -> Option<bool> {
        let root = self.root(db);
        let listed = db.project().package_of(root.krate).boots.as_ref()?;
        Some(listed.contains(&root.name))
    }

    /// The crates whose functions it may run, dependencies first.
    pub(crate) fn crates(self, db: &dyn Db) -> &[CrateId] {
        user_crates(db, self.root(db).krate)
    }

    /// Whether running the target is sure to call `function`.
    pub(super) fn starts_at(self, db: &dyn Db, function: Function<'_>) -> bool {
        let root = self.root(db);
        let is_own = function.id.krate == root.krate;
        let is_main = || !self.is_unit_test(db) && main_of(db, root.krate, ()) == Some(function.id);

        match root.kind {
            DeploymentKind::Binary | DeploymentKind::Example => is_main(),
            DeploymentKind::Test => {
                is_main() || (is_own && function.signature(db).caller >= Caller::Test)
            }
            DeploymentKind::Export => function.signature(db).caller == Caller::Host,
            DeploymentKind::Library => false,
        }
    }

    /// Whether code that a macro writes in the target may call `function`.
    pub(super) fn may_start_at(self, db: &dyn Db, function: Function<'_>) -> bool {
        let root = self.root(db);
        // What a library has for all its builds is no test, whatever its attributes.
        if function.id.krate != root.krate || self.is_unit_test(db) {
            return false;
        }

        let is_marked =
            || function.signature(db).caller == Caller::Macro || function.has_marked_owner(db);
        match root.kind {
            DeploymentKind::Binary | DeploymentKind::Example => {
                self.lacks_main(db)
                    && (is_marked() || callers(db, &[root.krate], function.id).next().is_none())
            }
            DeploymentKind::Test | DeploymentKind::Export => is_marked(),
            DeploymentKind::Library => false,
        }
    }

    /// Whether it is a program whose `main` some macro writes out of sight.
    pub(crate) fn lacks_main(self, db: &dyn Db) -> bool {
        let root = self.root(db);
        matches!(root.kind, DeploymentKind::Binary | DeploymentKind::Example)
            && main_of(db, root.krate, ()).is_none()
    }
}

/// It may be imported, even from another crate.
#[salsa::tracked]
fn main_of(db: &dyn Db, krate: CrateId, _: ()) -> Option<FunctionId> {
    let (root, path) = (ModuleRef::root(krate), Path::plain(["main".into()]));
    match Resolver::of(db, krate).resolve(root, &path, Namespace::Values, Search::NearBeans) {
        Ok(Res::Item(def)) => Some(of_def(db, &def)?.id),
        _ => None,
    }
}
