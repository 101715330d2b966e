//! Indexes the globs of modules that have many.
//!
//! A module that re-exports hundreds of others would else have each of them searched for every
//! name that is looked up through it.

use crate::names::def::ModuleId;
use crate::names::tree::{Glob, ModuleTree, Visibility};
use crate::summary::Name;

/// With fewer globs than this, searching them is as fast.
const MANY: usize = 8;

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
                    module.indexed_globs.entry(name).or_default().push(glob);
                }),
                None => module.globs.push(glob),
            }
        }
    }
}

/// Every name that `glob` could bring into `module`, if that is plain without resolving anything.
fn names_of(tree: &ModuleTree, module: ModuleId, glob: Glob) -> Option<Vec<Name>> {
    let path = &tree[glob.import].path;
    let target = &tree[tree
        .follow(module, &path.segments)
        .filter(|_| !path.is_global)?];

    let passes_on = |inner: &Glob| tree.is_visible(inner.visibility, Visibility::Within(module));
    let is_closed = target.gap.is_none() && !target.globs.iter().any(passes_on);
    is_closed.then(|| target.entries.keys().cloned().collect())
}
