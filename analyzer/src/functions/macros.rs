//! The macros that bodies call.

use std::sync::Arc;

use crate::body::{Body, lower_expansion};
use crate::db::Db;
use crate::names::{
    MacroDef, Miss, ModuleRef, Namespace, Res, Resolver, Search, crate_of_dollar, expand_to_text,
    module_tree,
};
use crate::summary::Path;

/// The macro that `path` means in `scope`.
///
/// The tree does not keep where in the text each `macro_rules!` comes into scope. So one that is
/// defined around `scope` comes first, then one that a path leads to, and then any of that name,
/// which `#[macro_use]` may have brought.
pub(crate) fn find_macro(
    db: &dyn Db,
    resolver: &mut Resolver<'_>,
    scope: ModuleRef,
    path: &Path,
    search: Search,
) -> Result<Res, Miss> {
    let tree = module_tree(db, scope.krate);
    let namesakes = || {
        let all = tree.macros.iter().rev();
        all.filter(|(def, _)| path.as_name() == Some(&def.name))
    };
    let mut around = tree.ancestors(scope.id);
    if let Some((def, _)) = around.find_map(|id| namesakes().find(|(_, home)| *home == id)) {
        return Ok(Res::Macro(def.clone()));
    }

    // `$crate` is of a macro that has been read already.
    let is_of_macro = crate_of_dollar(scope.krate, &path.segments[0]).is_some();
    let search = if is_of_macro {
        Search::Everywhere
    } else {
        search
    };
    let found = resolver.resolve(scope, path, Namespace::Macros, search);
    match (found, namesakes().next()) {
        (Err(Miss::NotFound | Miss::Hidden(_)), Some((def, _))) => Ok(Res::Macro(def.clone())),
        (found, _) => found,
    }
}

/// The code that a call of `def` stands for, unless it has no rule for `input` or gives too much.
#[salsa::tracked(returns(ref))]
pub(crate) fn expansion(db: &dyn Db, def: Arc<MacroDef>, input: Arc<str>) -> Option<Body> {
    lower_expansion(&expand_to_text(db, &def, &input)?).ok()
}
