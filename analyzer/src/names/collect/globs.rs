//! Indexes the globs of modules that have many.
//!
//! A module that re-exports hundreds of others would else have each of them searched for every
//! name that is looked up through it.

use crate::names::def::ModuleId;
use crate::names::tree::{Glob, ModuleTree, Visibility};
use crate::summary::Name;

/// With fewer globs than this, searching them is as fast.
const MANY: usize = 4;

/// A glob that leads on to more modules than this is left to be searched, which keeps the indexes
/// of a crate from growing with the square of its size.
const MOST_REACHED: usize = 32;

pub(super) fn index(tree: &mut ModuleTree) {
    let crowded = tree
        .modules()
        .filter(|(_, module)| module.globs.len() >= MANY);
    let crowded: Vec<_> = crowded.map(|(id, _)| id).collect();

    // What each glob brings is settled before any is moved, since moving one hides it.
    let listed: Vec<Vec<_>> = (crowded.iter())
        .map(|&id| {
            tree[id]
                .globs
                .iter()
                .map(|&glob| (glob, names_of(tree, id, glob)))
                .collect()
        })
        .collect();

    for (id, globs) in crowded.into_iter().zip(listed) {
        let module = &mut tree[id];
        module.globs.clear();

        for (glob, names) in globs {
            match names {
                Some(names) => names.into_iter().for_each(|name| {
                    let globs = module.indexed_globs.entry(name).or_default();
                    if globs.last() != Some(&glob) {
                        globs.push(glob);
                    }
                }),
                None => module.globs.push(glob),
            }
        }
    }
}

/// Every name that `glob` could bring into `module`, if that is plain without resolving anything.
fn names_of(tree: &ModuleTree, module: ModuleId, glob: Glob) -> Option<Vec<Name>> {
    let mut reached = vec![target_of(tree, glob)?];
    let mut names = Vec::new();

    let mut next = 0;
    while let Some(&id) = reached.get(next) {
        let target = &tree[id];
        if target.gap.is_some() || reached.len() > MOST_REACHED {
            return None;
        }
        next += 1;

        let passes_on = |visibility| tree.is_visible(visibility, Visibility::Within(module));
        for &inner in target.globs.iter().filter(|it| passes_on(it.visibility)) {
            let inner = target_of(tree, inner)?;
            if !reached.contains(&inner) {
                reached.push(inner);
            }
        }

        let entries = target.entries.iter();
        let passed_on = entries.filter(|(_, all)| all.iter().any(|it| passes_on(it.visibility)));
        names.extend(passed_on.map(|(name, _)| name.clone()));
    }
    Some(names)
}

/// The module of this crate that a glob is of, if its path has only declared modules.
fn target_of(tree: &ModuleTree, glob: Glob) -> Option<ModuleId> {
    let import = &tree[glob.import];
    let target = tree.follow(import.module, &import.path.segments);
    target.filter(|_| !import.path.is_global)
}
