//! The crates that only hidden code may name, and so link.

use cdi_rules::model::{Obstacle, Reach};
use smol_str::SmolStr;

use crate::db::Db;
use crate::files::FileId;
use crate::generators::{Generator, evidence, macros_of};
use crate::names::module_tree;
use crate::project::{CrateId, Role};
use crate::syntax::has_token;

pub(in crate::deployment) struct MaybeLinked {
    pub(in crate::deployment) krate: CrateId,
    /// The doubt on all that it declares.
    pub(in crate::deployment) obstacle: Obstacle,
}

/// The crates with beans, other than the sorted `linked`, that their hidden code may link.
pub(in crate::deployment) fn maybe_linked(db: &dyn Db, linked: &[CrateId]) -> Vec<MaybeLinked> {
    let is_left_out = |krate: &CrateId| {
        db.krate(*krate).role == Role::User && linked.binary_search(krate).is_err()
    };
    let mut found: Vec<MaybeLinked> = Vec::new();

    for &user in linked {
        let dependencies = db.krate(user).dependencies.iter();
        for (name, dependency) in dependencies.filter(|(_, it)| is_left_out(it)) {
            let Some(obstacle) = naming(db, linked, user, name) else {
                continue;
            };
            for krate in db.project().graph.archives([*dependency]) {
                if is_left_out(&krate) && found.iter().all(|it| it.krate != krate) {
                    let obstacle = obstacle.clone();
                    found.push(MaybeLinked { krate, obstacle });
                }
            }
        }
    }
    found
}

/// The hidden code of `user` that may name its dependency `name`.
fn naming(db: &dyn Db, linked: &[CrateId], user: CrateId, name: &str) -> Option<Obstacle> {
    let may_name = |generator: &Generator| evidence(db, generator).may_name_crate(name);
    let obstacle = |cause: &str, location| Obstacle {
        description: format!("{cause}, and what it writes may link `{name}`").into(),
        location,
        reach: Reach::Types(Vec::new()),
    };

    let mut hidden = module_tree(db, user).hidden.iter();
    if let Some(code) = hidden.find(|code| code.generator.as_ref().is_some_and(may_name)) {
        return Some(obstacle(&code.gap.description, Some(code.gap.place.into())));
    }

    let own_macros = db.krate(user).private_macros.iter();
    let used = own_macros
        .filter(|&&krate| macros_of(db, krate).as_ref().is_some_and(may_name))
        .flat_map(|&krate| module_tree(db, krate).procedural_macros())
        .filter(|it| is_mentioned(db, linked, it))
        .min()?;
    Some(obstacle(&format!("the macro `{used}` is procedural"), None))
}

/// A macro may be used in any position, also by way of a `macro_rules!` of another crate.
pub(in crate::deployment) fn is_mentioned(db: &dyn Db, linked: &[CrateId], name: &SmolStr) -> bool {
    #[salsa::tracked]
    fn mentions(db: &dyn Db, file: FileId, name: SmolStr) -> bool {
        let text = db.content(file).text();
        text.is_some_and(|text| has_token(text, &name))
    }

    let users = linked.iter().filter(|&&it| db.krate(it).role == Role::User);
    users
        .flat_map(|&krate| module_tree(db, krate).files.keys())
        .any(|&file| mentions(db, file, name.clone()))
}
