//! The impls that would give a bean a type if they were marked `#[bean]`.

use std::collections::BTreeSet;

use cdi_grammar::Attribute;
use cdi_rules::model::{Impl, Model, Table, TypeId};
use rustc_hash::FxHashMap;

use super::booting::DeploymentId;
use super::linking::linked;
use crate::db::Db;
use crate::functions::spellings;
use crate::generators::cfg_options;
use crate::names::{Def, ModuleRef, Placed, module_tree};
use crate::project::{CrateId, Role};
use crate::summary::{GenericArg, Item, ItemKind, Name, TypeRef};
use crate::types::{Env, Head, Semantics, Ty};

/// The types of beans, by their structs.
type Owners<'a> = FxHashMap<&'a Def, Vec<(TypeId, &'a Ty)>>;

/// The compiled impls in a deployment that may be of the trait of `object`, going by its name.
pub(super) fn impls_named_like<'db>(
    db: &'db dyn Db,
    id: DeploymentId,
    object: &Ty,
) -> Vec<(CrateId, &'db Placed)> {
    let mut crates = linked(db, id).to_vec();
    crates.retain(|&it| db.krate(it).role == Role::User);

    let mut found = Vec::new();
    for name in spellings(db, &crates, object.short_name()) {
        for &krate in &crates {
            let impls = module_tree(db, krate).trait_impls.get(&name).into_iter();
            let compiled = impls.flatten().filter(|it| !it.existence.is_disabled());
            found.extend(compiled.map(|it| (krate, it)));
        }
    }
    found
}

/// Those that beans have for the traits of the points that may go without a bean.
pub(super) fn impls(
    db: &dyn Db,
    id: DeploymentId,
    model: &Model,
    types: &Table<TypeId, Ty>,
) -> Vec<Impl> {
    let points = model.points.rows().filter(|it| it.form.may_go_without());
    let mut wanted: BTreeSet<_> = points.map(|it| it.ty).collect();
    wanted.retain(|&it| *types[it].head() == Head::Dyn);

    let mut owners = None;
    let mut found = Vec::new();
    for object in wanted {
        let mut candidates = impls_named_like(db, id, &types[object]);
        candidates.retain(|(_, it)| !may_be_marked(it.at.item(db)));

        for (krate, placed) in candidates {
            let owners = owners.get_or_insert_with(|| owners_in(model, types));
            let implementors = implementors(db, krate, placed, &types[object], owners);
            let rows = implementors.into_iter().map(|owner| Impl {
                owner,
                trait_type: Some(object),
                location: placed.at.place(Item::NAME).into(),
                written: Default::default(),
                doubt: None,
            });
            found.extend(rows);
        }
    }
    found
}

/// A `#[bean]` under a `cfg_attr` that is off is left out on purpose.
fn may_be_marked(item: &Item) -> bool {
    let mut attrs = item.attrs.all().iter();
    attrs.any(|it| it.kind.macro_name() == Some(Attribute::Bean.name()))
}

fn owners_in<'a>(model: &Model, types: &'a Table<TypeId, Ty>) -> Owners<'a> {
    let mut owners = Owners::default();
    for id in BTreeSet::from_iter(model.beans.rows().map(|it| it.ty)) {
        if let Head::Item(def) = types[id].head() {
            owners.entry(def).or_default().push((id, &types[id]));
        }
    }
    owners
}

/// The types among `owners` to which the impl at `placed` gives the trait of `object`.
fn implementors(
    db: &dyn Db,
    krate: CrateId,
    placed: &Placed,
    object: &Ty,
    owners: &Owners<'_>,
) -> Vec<TypeId> {
    let item = placed.at.item(db);
    let mut found = Vec::new();
    let ItemKind::Impl(written) = &item.kind else {
        return found;
    };

    let mut semantics = Semantics::new(db, krate);
    let env = Env::of(ModuleRef {
        krate,
        id: placed.module,
    });
    let subject = semantics.ty(&written.self_type, env);

    for &(id, owner) in subject
        .def()
        .and_then(|it| owners.get(it))
        .into_iter()
        .flatten()
    {
        let parameters = &parameters_for(item, &written.self_type, owner);
        let env = Env { parameters, ..env };
        let associated = written.associated_types(cfg_options(db, krate));

        if let Some(path) = &written.trait_path
            && semantics.ty(&written.self_type, env) == *owner
            && semantics.implemented(path, associated, env) == *object
        {
            found.push(id);
        }
    }
    found
}

/// The parameters of a generic impl, as they must be for its `subject` to be `owner`.
fn parameters_for(item: &Item, subject: &TypeRef, owner: &Ty) -> Vec<(Name, Ty)> {
    let written = subject.as_path().into_iter().flat_map(|it| &it.args);
    let parameter = |(argument, ty): (&GenericArg, &Ty)| {
        let GenericArg::Type(argument) = argument else {
            return None;
        };
        let (name, mut all) = (argument.as_path()?.last(), item.generics.parameters.iter());
        Some((all.find(|it| it.name == name)?.name.clone(), ty.clone()))
    };
    written.zip(owner.args()).filter_map(parameter).collect()
}
