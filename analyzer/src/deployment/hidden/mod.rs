//! The doubts that hidden code casts: only on evidence, and only as far as that reaches.

mod input;
mod linking;

use cdi_grammar::Code;
use cdi_rules::Diagnostic;
use cdi_rules::model::{Obstacle, Reach, Shape, Table, TypeId};

pub(super) use self::linking::{MaybeLinked, is_mentioned, maybe_linked};
use super::booting::DeploymentId;
use super::linking::linked;
use super::wire::Assembled;
use crate::db::Db;
use crate::declarations::Fragment;
use crate::files::Place;
use crate::generators::{cfg_options, evidence};
use crate::names::{Def, Gap, HiddenCode, has_foreign_macro, module_tree};
use crate::project::{CrateId, Origin, Role};
use crate::summary::Item;
use crate::types::{Head, Ty};

/// The obstacles in the hidden code of `krate`, for a model that has `types`.
pub(super) fn obstacles(db: &dyn Db, krate: CrateId, types: &Table<TypeId, Ty>) -> Vec<Obstacle> {
    let tree = module_tree(db, krate);
    let unread = tree.gaps.iter().map(|gap| obstacle(gap, Reach::Gaps));
    let generated = (tree.hidden.iter())
        .filter_map(|code| Some(obstacle(&code.gap, reach_of(db, krate, code, types)?)));

    let package = db.project().package_of(krate);
    let place = package.has_generated_beans.then(|| first_hidden(db, krate));
    let announced = place.flatten().map(|place| {
        let description = format!("`{}` has `generated-beans = true`", package.name);
        obstacle(&Gap::new(description, place), Reach::Gaps)
    });
    unread.chain(generated).chain(announced).collect()
}

fn obstacle(gap: &Gap, reach: Reach) -> Obstacle {
    Obstacle {
        description: gap.description.as_str().into(),
        location: Some(gap.place.into()),
        reach,
    }
}

/// Nothing when nothing says that `code` might declare a bean.
fn reach_of(
    db: &dyn Db,
    krate: CrateId,
    code: &HiddenCode,
    types: &Table<TypeId, Ty>,
) -> Option<Reach> {
    let mut generator = code.generator.iter();
    if generator.any(|it| evidence(db, it).may_write_beans()) {
        return Some(Reach::Gaps);
    }

    let declarations = code.declarations.as_ref()?;
    let offered = input::offered_types(db, krate, code.module, declarations, types);
    Some(Reach::GapsIn(offered))
}

/// Where `krate` first has hidden code. A published derive or attribute, of which programs are
/// full, counts only once the manifest says that beans are generated.
fn first_hidden(db: &dyn Db, krate: CrateId) -> Option<Place> {
    let tree = module_tree(db, krate);
    let has_own_macros = !db.krate(krate).private_macros.is_empty();
    let may_be_marked = has_own_macros || db.project().package_of(krate).has_generated_beans;

    let marked = || {
        let mut items = tree.declarations.values().flatten().map(|it| &it.at);
        let at = items.find(|at| has_foreign_macro(at.item(db), cfg_options(db, krate)))?;
        Some(at.place(Item::NAME))
    };
    let called = tree.hidden.first().map(|code| code.gap.place);
    called.or_else(|| may_be_marked.then(marked)?)
}

/// Tells the types that code in `krate` can name, and so provide.
pub(super) fn nameable(db: &dyn Db, krate: CrateId) -> impl Fn(&Ty) -> bool {
    let below = db.project().graph.archives([krate]);
    let can_name = move |def: &Def| {
        db.krate(def.module.krate).role != Role::User
            || below.binary_search(&def.module.krate).is_ok()
    };
    move |ty| ty.all_defs(&can_name)
}

/// Code that may declare beans may as well make an interface of a trait that it defines.
pub(super) fn doubt_generated_traits(whole: &mut Fragment) {
    let is_generated = |ty: &Ty| *ty.head() == Head::Dyn && ty.generated().is_some();

    for (id, _) in whole.types.iter().filter(|(_, ty)| is_generated(ty)) {
        let hiding = whole
            .model
            .obstacles
            .iter()
            .find(|(_, it)| match &it.reach {
                Reach::Gaps => true,
                Reach::GapsIn(types) => types.contains(&id),
                Reach::Types(_) | Reach::Everything => false,
            });
        if let Some((obstacle, _)) = hiding {
            whole.model.types[id].shape = Shape::Unknown(obstacle);
        }
    }
}

/// The help of `diagnostic`. If hidden code could cure it after all, it ends with how to say so.
pub(super) fn help_for(
    db: &dyn Db,
    id: DeploymentId,
    assembled: &Assembled,
    diagnostic: &Diagnostic,
) -> Option<String> {
    let point = diagnostic
        .point
        .filter(|_| diagnostic.code == Code::UnsatisfiedDependency);
    let missing = point.map(|it| &assembled.types[assembled.wiring.model().points[it].ty]);
    let advice = missing.and_then(|ty| advice(db, id, ty));

    let parts = diagnostic.help.iter().cloned().chain(advice);
    parts.reduce(|help, advice| format!("{help}; {advice}"))
}

/// The line to add, if a package of the user's has hidden code that could provide `missing`.
pub(super) fn advice(db: &dyn Db, id: DeploymentId, missing: &Ty) -> Option<String> {
    let could_provide = |&krate: &CrateId| {
        db.krate(krate).role == Role::User
            && db.project().package_of(krate).origin != Origin::CratesIo
            && first_hidden(db, krate).is_some()
            && nameable(db, krate)(missing)
    };
    let krate = linked(db, id).iter().copied().rfind(could_provide)?;

    Some(format!(
        "if generated code declares the bean, add to the manifest of `{}`: \
         `[package.metadata.cdi] generated-beans = true`",
        db.project().package_of(krate).name
    ))
}
