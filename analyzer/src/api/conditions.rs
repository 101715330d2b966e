//! Whether something that this build has is there in the others too, so that a fix may rely on it.

use crate::cfg::Cfg;
use crate::db::{Db, summary};
use crate::names::{ModuleId, ModuleRef, ModuleText, ModuleTree, Res, item_of, module_tree};
use crate::summary::{AttrKind, Attrs, ItemKind};

/// Whether every build that compiles `user` has `res`.
pub(super) fn is_there_for(db: &dyn Db, user: ModuleRef, res: &Res) -> bool {
    let (home, item) = match res {
        Res::Item(def) | Res::Variant(def, _) => (def.module, item_of(db, def)),
        Res::Module(module) => (*module, None),
        Res::Macro(def) => return db.project().always_reaches(user.krate, def.krate),
        Res::ProcMacro(krate, _) => return db.project().always_reaches(user.krate, *krate),
        Res::Standard(_) | Res::Primitive(_) | Res::Generated(_) => return true,
    };

    let mut needed = conditions_around(db, home);
    needed.extend(item.iter().flat_map(|it| conditions_in(&it.attrs)));
    if home.krate != user.krate {
        return needed.is_empty() && db.project().always_reaches(user.krate, home.krate);
    }
    let given = conditions_around(db, user);
    needed.iter().all(|it| given.contains(it))
}

/// The `cfg`s on `module`, and on those that it lies in.
fn conditions_around(db: &dyn Db, module: ModuleRef) -> Vec<Cfg> {
    let tree = module_tree(db, module.krate);
    let mut all = Vec::new();

    for id in tree.ancestors(module.id).filter(|&id| !tree[id].is_block) {
        if let ModuleText::File(file) = tree[id].text {
            all.extend(conditions_in(&summary(db, file).attrs));
        }
        all.extend(on_mod_items(db, tree, id));
    }
    all
}

fn on_mod_items(db: &dyn Db, tree: &ModuleTree, module: ModuleId) -> Vec<Cfg> {
    let (parent, name) = (tree[module].parent, tree[module].path.rsplit("::").next());
    let scopes = tree.scopes.iter().filter(|&(_, &id)| Some(id) == parent);

    let items = scopes.flat_map(|((source, scope), _)| {
        let summary = tree.sources[source].summary(db);
        (summary.scope(*scope).items.iter()).map(|&id| summary.item(id))
    });
    items
        .filter(|it| matches!(it.kind, ItemKind::Module(_)) && Some(&*it.name) == name)
        .flat_map(|it| conditions_in(&it.attrs))
        .collect()
}

fn conditions_in(attrs: &Attrs) -> impl Iterator<Item = Cfg> {
    attrs.all().iter().filter_map(|attr| match &attr.kind {
        AttrKind::Cfg(cfg) => Some(cfg.clone()),
        _ => None,
    })
}
