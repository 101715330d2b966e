//! Which targets are deployments, and which crates each links.

use std::collections::BTreeSet;

use memchr::memmem;
use smol_str::SmolStr;

use crate::db::Db;
use crate::files::FileId;
use crate::names::module_tree;
use crate::project::{CrateId, DeploymentKind, Role, Root, TargetKind};
use crate::syntax::{BuilderCall, functions_mentioning};

/// How many functions are followed from a call in a library before it is taken to be reached.
const MOST_CALLERS: usize = 64;

/// A deployment. Ids last until the workspace is reloaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DeploymentId(usize);

impl DeploymentId {
    pub(crate) fn root(self, db: &dyn Db) -> &Root {
        &db.project().roots[self.0]
    }

    /// Every selected target that depends on `cdi`, whether or not it is a deployment.
    pub(crate) fn candidates(db: &dyn Db) -> impl Iterator<Item = Self> {
        (0..db.project().roots.len()).map(Self).filter(move |id| {
            let root = id.root(db);
            root.is_selected && db.krate(root.krate).role == Role::User
        })
    }
}

/// The targets that boot a container, then the libraries that none of those links.
#[salsa::tracked(returns(ref))]
pub(crate) fn deployments(db: &dyn Db) -> Vec<DeploymentId> {
    let (libraries, programs): (Vec<_>, Vec<_>) =
        DeploymentId::candidates(db).partition(|id| id.root(db).kind == DeploymentKind::Library);
    let mut found: Vec<_> = programs.into_iter().filter(|&id| boots(db, id)).collect();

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

fn boots(db: &dyn Db, id: DeploymentId) -> bool {
    let root = id.root(db);
    let is_unit_test =
        root.kind == DeploymentKind::Test && db.krate(root.krate).kind != TargetKind::Test;
    match is_unit_test {
        true => module_tree(db, root.krate).boots_in_test,
        false => makes_call(db, id, BuilderCall::Boot),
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

/// Whether running a deployment can come to make `call` on a builder.
///
/// A call in a library counts when a chain of function names leads to it from the root, so that a
/// tool which shares the application's library is no deployment for that alone.
#[salsa::tracked]
pub(super) fn makes_call(db: &dyn Db, id: DeploymentId, call: BuilderCall) -> bool {
    let root = id.root(db).krate;

    linked(db, id).iter().rev().any(|&krate| {
        let calls = module_tree(db, krate).builder_calls.iter();
        let mut functions = calls
            .filter(|(made, _)| *made == call)
            .map(|(_, function)| function);
        functions.any(|function| krate == root || is_reached(db, id, krate, function))
    })
}

fn is_reached(db: &dyn Db, id: DeploymentId, krate: CrateId, function: &SmolStr) -> bool {
    let root = id.root(db).krate;
    let mut callers = vec![(krate, function.clone())];
    let mut next = 0;

    while let Some((callee, name)) = callers.get(next).cloned() {
        let can_call = |user: &&CrateId| **user >= callee && db.krate(**user).role == Role::User;

        for &user in linked(db, id).iter().rev().filter(can_call) {
            for caller in module_tree(db, user)
                .files
                .keys()
                .flat_map(|&file| mentions(db, file, name.clone()))
            {
                if user == root || callers.len() > MOST_CALLERS {
                    return true;
                }
                let caller = (user, caller.clone());
                if !caller.1.is_empty() && !callers.contains(&caller) {
                    callers.push(caller);
                }
            }
        }
        next += 1;
    }
    false
}

/// The functions of `file` that mention `name`.
#[salsa::tracked(returns(ref))]
fn mentions(db: &dyn Db, file: FileId, name: SmolStr) -> Vec<SmolStr> {
    let text = db.content(file).text();
    let text = text.filter(|text| memmem::find(text.as_bytes(), name.as_bytes()).is_some());
    text.map(|text| functions_mentioning(text, &name))
        .unwrap_or_default()
}
