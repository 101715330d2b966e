//! Finds the type behind a path, where its generic arguments are of no interest.

use super::{DefKind, Miss, ModuleRef, Namespace, Res, Resolver, Search, item_of};
use crate::db::Db;
use crate::limits;
use crate::summary::{ItemKind, Name, Path, TypeRef};

/// What `segments` mean as a type in `module`, which is of the crate of `resolver`, once aliases
/// are followed. No crate is read that has nothing to do with beans.
pub(crate) fn type_behind(
    db: &dyn Db,
    resolver: &mut Resolver<'_>,
    module: ModuleRef,
    segments: &[Name],
) -> Result<Res, Miss> {
    let (mut scope, mut path) = (module, Path::plain(segments.iter().cloned()));

    for _ in 0..limits::NESTING {
        let found = resolver.resolve(scope, &path, Namespace::Types, Search::NearBeans)?;
        let def = match &found {
            Res::Item(def) if def.kind == DefKind::Alias => def,
            _ => return Ok(found),
        };

        // The tree of the resolver's own crate may not be finished.
        let item = match def.module.krate == module.krate {
            true => resolver.tree().item_of(def).map(|at| at.item(db).clone()),
            false => item_of(db, def),
        };
        match item.as_ref().map(|it| &it.kind) {
            Some(ItemKind::Alias(TypeRef::Path(target))) => {
                (scope, path) = (def.module, target.clone());
            }
            _ => return Ok(found),
        }
    }
    Err(Miss::NotFound)
}
