//! Name resolution.
//!
//! [`module_tree`] records what each module of a crate declares and imports, with macros
//! expanded. Imports are not followed there: a [`Resolver`] follows only those that a question
//! leads to, so a glob costs nothing until it is searched, and a dependency is not read until a
//! path enters it.

mod collect;
mod def;
mod expand;
mod generated;
mod paste;
mod resolve;
mod source;
pub(crate) mod standard;
mod tree;

use std::sync::Arc;

pub(crate) use self::def::{
    Def, DefKind, Gap, MacroDef, Miss, ModuleId, ModuleRef, Namespace, Res,
};
pub(crate) use self::expand::{cfg_select, crate_of_dollar, expand_to_text};
pub(crate) use self::generated::{Generated, has_foreign_macro, is_built_in_derive, is_extractor};
pub(crate) use self::resolve::{Resolver, Search};
pub(crate) use self::source::{Source, SourceId};
pub(crate) use self::tree::{HiddenCode, ModuleText, ModuleTree, Placed, Refusal};
use crate::db::Db;
use crate::project::CrateId;
use crate::summary::{Item, Name, Path};

/// The modules of a crate.
pub(crate) fn module_tree(db: &dyn Db, krate: CrateId) -> &ModuleTree {
    #[salsa::tracked(returns(ref))]
    fn module_tree(db: &dyn Db, krate: CrateId, _: ()) -> ModuleTree {
        collect::collect(db, krate)
    }
    module_tree(db, krate, ())
}

// The queries below stand between a crate's tree and other crates, which so run again only when
// an answer that they used has changed.

/// What other crates get for `name` in `module`.
#[salsa::tracked]
fn exported(
    db: &dyn Db,
    module: ModuleRef,
    name: Name,
    namespace: Namespace,
    search: Search,
) -> Result<Res, Miss> {
    Resolver::of(db, module.krate).exported(module.id, &name, namespace, search)
}

/// What `path` means where `module` writes it.
#[salsa::tracked]
fn resolved(
    db: &dyn Db,
    module: ModuleRef,
    path: Path,
    namespace: Namespace,
    search: Search,
) -> Result<Res, Miss> {
    Resolver::of(db, module.krate).resolve(module, &path, namespace, search)
}

/// The item behind a definition.
pub(crate) fn item_of(db: &dyn Db, def: &Def) -> Option<Arc<Item>> {
    #[salsa::tracked]
    fn item_of(db: &dyn Db, krate: CrateId, def: Def) -> Option<Arc<Item>> {
        Some(module_tree(db, krate).item_of(&def)?.item(db).clone())
    }
    item_of(db, def.module.krate, def.clone())
}
