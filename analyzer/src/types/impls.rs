//! Finds the impls for a type.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::env::Env;
use super::lower::Semantics;
use super::ty::Ty;
use crate::db::Db;
use crate::names::{Def, DefKind, ModuleRef, Namespace, Placed, Res, Search, module_tree};
use crate::project::CrateId;
use crate::summary::{Impl, Item, ItemKind, Name, Path};

/// An impl that may be compiled.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Candidate {
    pub(super) module: ModuleRef,
    pub(super) item: Arc<Item>,
    is_certain: bool,
}

/// An impl that may be for the type in question.
pub(super) struct Found {
    pub(super) candidate: Candidate,
    /// Its trait, with the arguments.
    pub(super) of_trait: Option<Ty>,
    /// Whether it is sure to be for that type.
    pub(super) applies: bool,
}

/// Which impls of a crate to look at.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Wanted {
    /// Those with a constant or type of this name.
    WithMember(Name),
    /// Those of traits, for a type that is spelled with this name.
    OfTraitsFor(Name),
}

impl Semantics<'_> {
    /// The `wanted` impls in `crates` that may be for `owner`.
    pub(super) fn impls(
        &mut self,
        owner: &Ty,
        crates: impl Iterator<Item = CrateId>,
        wanted: &Wanted,
    ) -> Vec<Found> {
        let db = self.db;
        let crates = BTreeSet::from_iter(crates);
        let all = crates
            .into_iter()
            .flat_map(|krate| candidates(db, krate, wanted.clone()));
        all.filter_map(|candidate| self.examine(candidate, owner))
            .collect()
    }

    fn examine(&mut self, candidate: &Candidate, owner: &Ty) -> Option<Found> {
        let (written, env) = (candidate.written()?, Env::of(candidate.module));
        if !self.may_name(written.self_type.as_path(), owner.def(), env) {
            return None;
        }

        let is_generic = !candidate.item.generics.parameters.is_empty();
        let ty = (!is_generic).then(|| self.ty(&written.self_type, env));
        if ty.as_ref().is_some_and(|ty| !ty.may_be(owner)) {
            return None;
        }

        let parameters = [("Self".into(), owner.clone())];
        Some(Found {
            candidate: candidate.clone(),
            of_trait: (written.trait_path.as_ref()).map(|it| self.bound(it, env.with(&parameters))),
            applies: candidate.is_certain
                && ty.as_ref() == Some(owner)
                && owner.first_unknown().is_none(),
        })
    }

    /// Looks at the outermost type alone, since most impls are for others.
    fn may_name(&mut self, path: Option<&Path>, def: Option<&Def>, env: Env<'_>) -> bool {
        match path.map(|it| {
            self.resolver
                .resolve(env.module, it, Namespace::Types, Search::Everywhere)
        }) {
            Some(Ok(Res::Item(named))) => named.kind == DefKind::Alias || Some(&named) == def,
            Some(Err(_)) => false,
            Some(Ok(_)) | None => def.is_none(),
        }
    }
}

impl Candidate {
    pub(super) fn written(&self) -> Option<&Impl> {
        match &self.item.kind {
            ItemKind::Impl(written) => Some(written),
            _ => None,
        }
    }
}

#[salsa::tracked(returns(ref))]
fn candidates(db: &dyn Db, krate: CrateId, wanted: Wanted) -> Vec<Candidate> {
    let tree = module_tree(db, krate);
    let candidate = |placed: &Placed| {
        (!placed.existence.is_disabled()).then(|| Candidate {
            module: ModuleRef {
                krate,
                id: placed.module,
            },
            item: placed.at.item(db).clone(),
            is_certain: placed.existence.doubt().is_none(),
        })
    };

    let mut all: Vec<_> = match &wanted {
        Wanted::WithMember(name) => tree
            .associated_items
            .get(name)
            .into_iter()
            .flatten()
            .filter_map(candidate)
            .collect(),
        Wanted::OfTraitsFor(name) => (tree.trait_impls.values().flatten().filter_map(candidate))
            .filter(|it| {
                it.written()
                    .and_then(|it| it.self_type.as_path())
                    .is_some_and(|it| it.last() == name)
            })
            .collect(),
    };
    // An impl is listed once for each `cfg` under which it has the member.
    all.dedup();
    all
}
