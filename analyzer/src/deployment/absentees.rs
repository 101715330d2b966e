//! What would have had a type that a deployment lacks.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use cdi_grammar::Attribute;
use cdi_rules::Wiring;
use cdi_rules::model::{Absence, Absentee, Location, TypeId};
use rustc_hash::FxHashMap;
use smol_str::{SmolStr, ToSmolStr, format_smolstr};

use super::booting::DeploymentId;
use super::linking::{linked, linked_into};
use super::wire::Assembled;
use crate::cfg::Truth;
use crate::db::Db;
use crate::declarations::{Fragment, fragments, lower};
use crate::functions::spellings;
use crate::generators::cfg_options;
use crate::names::{DefKind, ModuleRef, Placed, module_tree};
use crate::project::{CrateId, DeploymentKind, Origin, Role};
use crate::summary::{AttrKind, Item, ItemKind};
use crate::types::{Env, Head, Semantics, Ty};

/// A declaration that gives a bean a type.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Offer {
    path: SmolStr,
    location: Location,
    /// The `cfg` that keeps it out.
    condition: Option<SmolStr>,
}

/// By the name of the type, since a crate that is no dependency has types of its own.
type Offers = FxHashMap<SmolStr, Vec<Offer>>;

/// Finds absentees for one deployment. It reads nothing until it is asked.
pub(crate) struct Absentees<'a> {
    db: &'a dyn Db,
    id: DeploymentId,
    sources: OnceCell<Vec<(&'a Offers, Option<Absence>)>>,
}

impl<'a> Absentees<'a> {
    pub(crate) fn new(db: &'a dyn Db, id: DeploymentId) -> Self {
        Self {
            db,
            id,
            sources: OnceCell::new(),
        }
    }

    /// Those of a type of `wiring`, whose ids are those of `assembled`.
    pub(crate) fn of(&self, assembled: &Assembled, wiring: &Wiring, ty: TypeId) -> Vec<Absentee> {
        let is_bean = &|ty: &Ty| {
            assembled
                .type_ids
                .get(ty)
                .is_some_and(|it| wiring.is_bean(it))
        };
        let ty = &assembled.types[ty];
        let mut found = match ty.head() {
            Head::Dyn => self.unmarked_impls(ty, is_bean),
            _ => Vec::new(),
        };

        // That some unrelated crate produces a `String` too is no hint.
        let is_standard = ty.all_defs(&|_| false);
        let is_of_interest = |(_, absence): &&(_, _)| {
            !is_standard || !matches!(absence, Some(Absence::NotADependency { .. }))
        };

        let name = ty.to_smolstr();
        let sources = self.sources.get_or_init(|| self.gather_sources());
        for (offers, absence) in sources.iter().filter(is_of_interest) {
            found.extend(offers.get(&name).into_iter().flatten().filter_map(|offer| {
                let configured = offer
                    .condition
                    .clone()
                    .map(|condition| Absence::Configured { condition });
                Some(Absentee {
                    path: offer.path.clone(),
                    location: offer.location,
                    reason: configured.or_else(|| absence.clone())?,
                })
            }));
        }

        if found.is_empty() && !is_bean(ty) {
            found.extend(self.unmarked_struct(ty));
        }
        found
    }

    fn gather_sources(&self) -> Vec<(&'a Offers, Option<Absence>)> {
        let (db, root) = (self.db, self.id.root(self.db));
        let linked = linked(db, self.id);
        let mut sources: Vec<_> = linked
            .iter()
            .map(|&krate| (disabled_offers(db, krate, ()), None))
            .collect();

        // A library leaves it to the application to link what it needs.
        if root.kind == DeploymentKind::Library {
            return sources;
        }

        let dependencies = db.project().graph.archives([root.krate]);
        for &krate in dependencies
            .iter()
            .filter(|it| linked_into(db, root.krate, ()).binary_search(it).is_err())
        {
            let own = db
                .krate(root.krate)
                .dependencies
                .iter()
                .find(|&&(_, id)| id == krate);
            let absence = match own {
                Some((name, _)) => Absence::NotLinked {
                    crate_name: name.clone(),
                },
                None => Absence::NotADependency {
                    crate_name: db.krate(krate).name.clone(),
                },
            };
            sources.push((offers(db, krate, ()), Some(absence)));
        }

        let packages: BTreeSet<_> = dependencies
            .iter()
            .map(|&krate| db.krate(krate).package)
            .collect();
        for other in db
            .project()
            .roots
            .iter()
            .filter(|it| it.kind == DeploymentKind::Library)
        {
            let krate = db.krate(other.krate);
            if krate.role == Role::User && !packages.contains(&krate.package) {
                let absence = Absence::NotADependency {
                    crate_name: krate.name.clone(),
                };
                sources.push((offers(db, other.krate, ()), Some(absence)));
            }
        }
        sources
    }

    fn unmarked_impls(&self, object: &Ty, is_bean: &dyn Fn(&Ty) -> bool) -> Vec<Absentee> {
        let impls = impls_named_like(self.db, self.id, object).into_iter();
        impls
            .filter_map(|(krate, placed)| self.unmarked_impl(krate, placed, object, is_bean))
            .collect()
    }

    fn unmarked_impl(
        &self,
        krate: CrateId,
        placed: &Placed,
        object: &Ty,
        is_bean: &dyn Fn(&Ty) -> bool,
    ) -> Option<Absentee> {
        let item = placed.at.item(self.db);
        let ItemKind::Impl(written) = &item.kind else {
            return None;
        };

        let mut semantics = Semantics::new(self.db, krate);
        let env = Env::of(ModuleRef {
            krate,
            id: placed.module,
        });
        let associated = written.associated_types(cfg_options(self.db, krate));
        if semantics.implemented(written.trait_path.as_ref()?, associated, env) != *object {
            return None;
        }

        let owner = semantics.ty(&written.self_type, env);
        if !is_bean(&owner) {
            return self.unmarked_struct(&owner);
        }
        let location = placed.at.place(Item::NAME).into();
        let declared = lower(self.db, krate, std::slice::from_ref(placed));
        declared.model.impls.is_empty().then(|| Absentee {
            path: owner.to_smolstr(),
            location,
            reason: self
                .conditional_mark(krate, item)
                .unwrap_or(Absence::ImplNotMarked),
        })
    }

    /// A struct of the user's own that has no `#[bean]`.
    fn unmarked_struct(&self, ty: &Ty) -> Option<Absentee> {
        let def = ty.def().filter(|def| def.kind == DefKind::Struct)?;
        let krate = def.module.krate;
        let is_own = self.db.krate(krate).role == Role::User
            && self.db.project().package_of(krate).origin == Origin::Member;

        let at = is_own.then(|| module_tree(self.db, krate).item_of(def))??;
        let location = at.place(Item::NAME).into();
        let is_marked = fragments(self.db, krate)
            .flat_map(|it| it.model.beans.rows())
            .any(|it| it.location == location);
        (!is_marked).then(|| Absentee {
            path: def.path().into(),
            location,
            reason: self
                .conditional_mark(krate, at.item(self.db))
                .unwrap_or(Absence::NotABean),
        })
    }

    /// The `cfg_attr` that keeps `#[bean]` off `item`.
    fn conditional_mark(&self, krate: CrateId, item: &Item) -> Option<Absence> {
        let attr = item.attrs.all().iter().find(|attr| {
            matches!(&attr.kind, AttrKind::Macro { path, .. } if path.last() == Attribute::Bean.name())
                && attr.applies(cfg_options(self.db, krate)) == Truth::No
        })?;
        Some(Absence::Configured {
            condition: attr.condition.as_ref()?.to_smolstr(),
        })
    }
}

#[salsa::tracked(returns(ref))]
fn offers(db: &dyn Db, krate: CrateId, _: ()) -> Offers {
    let mut offers = Offers::default();
    for fragment in fragments(db, krate) {
        add_offers(fragment, None, &mut offers);
    }
    offers
}

#[salsa::tracked(returns(ref))]
fn disabled_offers(db: &dyn Db, krate: CrateId, _: ()) -> Offers {
    let mut offers = Offers::default();
    let tree = module_tree(db, krate);

    for placed in &tree.disabled {
        let mut fragment = lower(db, krate, std::slice::from_ref(placed));

        // A struct that is disabled as well has no definition to go by, but is most likely here.
        for (id, ty) in fragment
            .types
            .iter()
            .filter(|(_, ty)| matches!(ty.head(), Head::Unknown(_)))
        {
            fragment.model.types[id].name =
                format_smolstr!("{}::{}", tree[placed.module].path, ty.short_name());
        }
        add_offers(&fragment, placed.existence.unmet_condition(), &mut offers);
    }
    offers
}

fn add_offers(fragment: &Fragment, condition: Option<&SmolStr>, offers: &mut Offers) {
    let model = &fragment.model;
    let beans = model
        .beans
        .rows()
        .filter(|bean| !bean.is_wrapper())
        .map(|bean| {
            let owner = bean.producer().and_then(|producer| producer.home.owner());
            let parent = owner.map_or(&bean.module, |owner| &model.types[owner].name);
            (
                bean.ty,
                format_smolstr!("{parent}::{}", bean.ident),
                bean.location,
            )
        });
    let impls = (model.impls.rows()).filter_map(|it| {
        Some((
            it.trait_type?,
            model.types[it.owner].name.clone(),
            it.location,
        ))
    });

    for (ty, path, location) in beans.chain(impls) {
        let offer = Offer {
            path,
            location,
            condition: condition.cloned(),
        };
        offers
            .entry(model.types[ty].name.clone())
            .or_default()
            .push(offer);
    }
}

/// The compiled impls in a deployment that may be of the trait of `object`, going by its name.
fn impls_named_like<'db>(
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
