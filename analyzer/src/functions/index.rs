//! Lists of the functions of a crate.

use rustc_hash::FxHashMap;

use super::function::{Function, FunctionId};
use super::search::{Words, mentioning, with_macros};
use crate::db::Db;
use crate::names::{Def, SourceId, module_tree};
use crate::project::{CrateId, Role};
use crate::summary::{BodyRow, Name};
use crate::syntax::skim;

fn rows(db: &dyn Db, krate: CrateId) -> impl Iterator<Item = (FunctionId, &BodyRow)> {
    let sources = module_tree(db, krate).sources.iter();
    sources.flat_map(move |(&source, text)| {
        let rows = (0..).zip(&text.summary(db).bodies);
        rows.map(move |(row, it)| (FunctionId { krate, source, row }, it))
    })
}

/// The members of the impls and traits of a crate that have this name. They may not be compiled.
pub(crate) fn members<'db>(db: &'db dyn Db, krate: CrateId, name: &str) -> &'db [FunctionId] {
    #[salsa::tracked(returns(ref))]
    fn members(db: &dyn Db, krate: CrateId, _: ()) -> FxHashMap<Name, Vec<FunctionId>> {
        let mut by_name = FxHashMap::<_, Vec<_>>::default();
        for (id, row) in rows(db, krate).filter(|(_, row)| row.is_member) {
            by_name.entry(row.name.clone()).or_default().push(id);
        }
        by_name
    }
    members(db, krate, ()).get(name).map_or(&[], Vec::as_slice)
}

/// The function, constant or static that a path resolves to.
pub(crate) fn of_def<'db>(db: &'db dyn Db, def: &Def) -> Option<Function<'db>> {
    let krate = def.module.krate;
    let at = module_tree(db, krate).item_of(def)?;
    let (source, row): (SourceId, _) = at.body(db)?;
    FunctionId { krate, source, row }.get(db)
}

/// The functions of a crate that may boot, look up or fire, themselves or through a macro.
pub(crate) fn asking(db: &dyn Db, krate: CrateId) -> &[FunctionId] {
    #[salsa::tracked(returns(ref))]
    fn asking(db: &dyn Db, krate: CrateId, _: ()) -> Vec<FunctionId> {
        let own = rows(db, krate).filter(|(id, row)| row.may_ask && id.get(db).is_some());
        let mut found: Vec<_> = own.map(|(id, _)| id).collect();

        let mut macros = Words::new();
        for visible in visible_crates(db, krate) {
            macros.extend(asking_macros(db, visible, ()).iter().cloned());
        }
        for word in with_macros(db, &Vec::from_iter(visible_crates(db, krate)), macros) {
            let callers = mentioning(db, krate, &word);
            let new: Vec<_> = callers.iter().filter(|it| !found.contains(it)).collect();
            found.extend(new);
        }
        found
    }
    asking(db, krate, ())
}

/// The user's crates whose macros `krate` can call by their own paths.
fn visible_crates(db: &dyn Db, krate: CrateId) -> impl Iterator<Item = CrateId> {
    let dependencies = db.krate(krate).dependencies.iter().map(|&(_, id)| id);
    (dependencies.chain([krate])).filter(|&it| db.krate(it).role == Role::User)
}

#[salsa::tracked(returns(ref))]
fn asking_macros(db: &dyn Db, krate: CrateId, _: ()) -> Vec<Name> {
    let macros = module_tree(db, krate).macros.iter().map(|(def, _)| def);
    let asking = macros.filter(|def| !skim(&def.rules).asks.is_empty());
    asking.map(|def| def.name.clone()).collect()
}
