//! The impls that would give a bean a type if they were marked `#[bean]`.

use std::collections::{BTreeMap, BTreeSet};

use cdi_grammar::Attribute;
use cdi_rules::model::{Impl, Model, Table, TypeId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::booting::DeploymentId;
use super::linking::linked;
use crate::db::Db;
use crate::generators::cfg_options;
use crate::names::{Def, ModuleRef, Placed, module_tree};
use crate::project::{CrateId, Role};
use crate::summary::{GenericArg, Item, ItemKind, Name, TypeRef};
use crate::types::{Env, Head, Semantics, Ty};

/// The types of beans, by their structs.
type Owners<'a> = FxHashMap<&'a Def, Vec<(TypeId, &'a Ty)>>;

/// The compiled impls of traits in a crate that are not marked, and the other names of traits there.
#[derive(Debug, PartialEq, Eq)]
struct Loose {
    /// By the name that they give their trait.
    impls: FxHashMap<Name, Vec<Placed>>,
    renames: Vec<(Name, Name)>,
}

#[salsa::tracked(returns(ref))]
fn loose(db: &dyn Db, krate: CrateId, _: ()) -> Loose {
    let tree = module_tree(db, krate);
    let is_loose = |it: &&Placed| !it.existence.is_disabled() && !may_be_marked(it.at.item(db));
    let impls = (tree.trait_impls.iter()).map(|(name, all)| {
        (
            name.clone(),
            Vec::from_iter(all.iter().filter(is_loose).cloned()),
        )
    });
    Loose {
        impls: impls.filter(|(_, all)| !all.is_empty()).collect(),
        renames: tree.renames.clone(),
    }
}

/// The loose impls of a deployment, under each name that their trait may be defined with.
fn by_trait(db: &dyn Db, id: DeploymentId) -> FxHashMap<&str, Vec<(CrateId, &[Placed])>> {
    let crates = (linked(db, id).iter()).filter(|&&it| db.krate(it).role == Role::User);
    let crates: Vec<_> = crates.map(|&it| (it, loose(db, it, ()))).collect();

    let mut olds = FxHashMap::<_, Vec<_>>::default();
    for (old, new) in crates.iter().flat_map(|(_, it)| &it.renames) {
        olds.entry(new).or_default().push(old);
    }

    let mut all = FxHashMap::<_, Vec<_>>::default();
    for (krate, loose) in crates {
        for (written, impls) in &loose.impls {
            let (mut unvisited, mut seen) = (vec![written], FxHashSet::from_iter([written]));
            while let Some(name) = unvisited.pop() {
                all.entry(name.as_str())
                    .or_default()
                    .push((krate, &impls[..]));
                let earlier = olds.get(name).into_iter().flatten().copied();
                unvisited.extend(earlier.filter(|&it| seen.insert(it)));
            }
        }
    }
    all
}

/// Those that beans have for the traits of the points that may go without a bean.
pub(super) fn impls(
    db: &dyn Db,
    id: DeploymentId,
    model: &Model,
    types: &Table<TypeId, Ty>,
) -> Vec<Impl> {
    let by_trait = by_trait(db, id);
    let mut wanted = BTreeMap::<_, BTreeSet<_>>::new();
    for point in model.points.rows().filter(|it| it.form.may_go_without()) {
        let object = &types[point.ty];
        if *object.head() == Head::Dyn && by_trait.contains_key(object.short_name()) {
            wanted
                .entry(object.short_name())
                .or_default()
                .insert(point.ty);
        }
    }

    let mut owners = None;
    let mut found = Vec::new();
    for (name, objects) in wanted {
        let owners = owners.get_or_insert_with(|| owners_in(model, types));
        let objects: FxHashMap<_, _> = objects.into_iter().map(|it| (&types[it], it)).collect();

        for &(krate, impls) in &by_trait[name] {
            for placed in impls {
                let given = given(db, krate, placed, owners).into_iter();
                found.extend(given.filter_map(|(owner, object)| {
                    Some(Impl {
                        owner,
                        trait_type: Some(*objects.get(&object)?),
                        location: placed.at.place(Item::NAME).into(),
                        written: Default::default(),
                        doubt: None,
                    })
                }));
            }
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

/// The types among `owners` that the impl at `placed` is for, each with the trait object that it gives.
fn given(db: &dyn Db, krate: CrateId, placed: &Placed, owners: &Owners<'_>) -> Vec<(TypeId, Ty)> {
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
        {
            found.push((id, semantics.implemented(path, associated, env)));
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
