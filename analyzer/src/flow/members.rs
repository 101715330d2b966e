//! The members of impls and traits that a type has.

use super::calls::Callee;
use super::interpreter::Interpreter;
use super::types;
use crate::db::Db;
use crate::functions::{Function, FunctionId, members};
use crate::names::{Def, DefKind, ModuleRef, Search, module_tree};
use crate::project::{CrateId, Role};
use crate::summary::{Generics, Impl, ItemKind, Name, Path, TypeRef};
use crate::types::{Env, Head, Semantics, Ty};

/// How well a member suits a type. The least is the one that a call means.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Inherent,
    TraitImpl,
    Trait,
    /// In an impl for any type, whose bounds may not hold.
    Blanket,
}

impl<'a> Interpreter<'a> {
    /// The function or constant `ty::name`.
    pub(super) fn member(&mut self, ty: &Ty, name: &Name) -> Option<Callee<'a>> {
        let mut found = self.members_of(ty, name).into_iter();
        found
            .find(|(rank, _)| *rank != Rank::Blanket)
            .map(|(_, it)| it)
    }

    /// The members `name` that `ty` may have, best first.
    pub(super) fn members_of(&mut self, ty: &Ty, name: &Name) -> Vec<(Rank, Callee<'a>)> {
        if types::is_unknown(ty) {
            return Vec::new();
        }

        let (db, crates) = (self.db, self.crates_for(ty));
        let traits = match ty.head() {
            Head::Dyn => self
                .semantics
                .with_supertraits(vec![ty.principal().clone()]),
            _ => Vec::new(),
        };
        let may_suit = |owner: &Option<Def>| match owner {
            Some(def) if def.kind == DefKind::Trait => {
                traits.is_empty() || traits.iter().any(|it| it.def() == Some(def))
            }
            Some(def) => ty.def() == Some(def),
            None => true,
        };
        let having = crates
            .iter()
            .filter(|&&krate| !members(db, krate, name).is_empty());
        let all = having.flat_map(|&krate| with_owners(db, krate, name.clone()));
        let all = all.filter(|(_, owner)| may_suit(owner)).map(|(id, _)| id);
        let suit = |function: Function<'a>| match &function.item.kind {
            ItemKind::Impl(written) => self.of_impl(function, written, ty),
            _ => self.of_trait(function, ty, &crates),
        };

        let mut found: Vec<_> = all.filter_map(|it| it.get(db)).filter_map(suit).collect();
        found.sort_by(|(a, _), (b, _)| a.cmp(b));
        found
    }

    /// The crates that may have an impl for `ty`, or a trait of it, which the code here can use.
    fn crates_for(&self, ty: &Ty) -> Vec<CrateId> {
        let mut crates = Vec::new();
        let stack = self.frame.call.stack().map(|it| it.function.id.krate);
        for krate in ty.def().map(|it| it.module.krate).into_iter().chain(stack) {
            let dependencies = self.db.krate(krate).dependencies.iter().map(|&(_, id)| id);
            crates.push(krate);
            crates.extend(dependencies.filter(|&it| self.db.krate(it).role == Role::User));
        }
        crates.sort_unstable();
        crates.dedup();
        crates
    }

    fn of_impl(
        &mut self,
        function: Function<'a>,
        written: &Impl,
        ty: &Ty,
    ) -> Option<(Rank, Callee<'a>)> {
        let env = Env::within(function.item, function.module);
        let (outer, is_blanket) = self.suits(written, &function.item.generics, env, ty)?;
        let rank = match (is_blanket, &written.trait_path) {
            (true, _) => Rank::Blanket,
            (false, Some(_)) => Rank::TraitImpl,
            (false, None) => Rank::Inherent,
        };

        let callee = Callee {
            outer,
            is_guess: is_blanket,
            ..Callee::of(function)
        };
        Some((rank, callee))
    }

    /// The arguments with which an impl is for `ty`, and whether it is for any type.
    fn suits(
        &mut self,
        written: &Impl,
        generics: &Generics,
        env: Env<'_>,
        ty: &Ty,
    ) -> Option<(Vec<Ty>, bool)> {
        let names = generics.parameters.iter().map(|it| it.name.clone());
        let open: Vec<_> = names
            .zip((0..).map(|it| Ty::leaf(Head::Parameter(it))))
            .collect();
        let pattern = self.semantics.ty(
            &written.self_type,
            Env {
                parameters: &open,
                ..env
            },
        );

        let mut bound = vec![types::unknown(); open.len()];
        let is_for_it = !types::is_unknown(&pattern) && types::unify(&pattern, ty, &mut bound);
        is_for_it.then(|| (bound, matches!(pattern.head(), Head::Parameter(_))))
    }

    /// A member of a trait itself, for its object or for a type whose impl leaves it out.
    fn of_trait(
        &mut self,
        function: Function<'a>,
        ty: &Ty,
        crates: &[CrateId],
    ) -> Option<(Rank, Callee<'a>)> {
        let object = self.object_of(function);
        let rank = match ty.head() {
            Head::Dyn => {
                let traits = self
                    .semantics
                    .with_supertraits(vec![ty.principal().clone()]);
                traits
                    .iter()
                    .any(|it| it.def() == object.def())
                    .then_some(Rank::Trait)?
            }
            _ => self.implements(ty, &function.item.name, crates)?,
        };

        let callee = Callee {
            owner: Some(ty.clone()),
            is_guess: rank == Rank::Blanket,
            ..Callee::of(function)
        };
        Some((rank, callee))
    }

    fn implements(&mut self, ty: &Ty, of_trait: &Name, crates: &[CrateId]) -> Option<Rank> {
        let db = self.db;
        let impls = crates.iter().flat_map(|&krate| {
            let all = module_tree(db, krate)
                .trait_impls
                .get(of_trait)
                .into_iter()
                .flatten();
            all.filter(|it| !it.existence.is_disabled())
                .map(move |it| (krate, it))
        });

        let ranks = impls.filter_map(|(krate, placed)| {
            let item = placed.at.item(db);
            let ItemKind::Impl(written) = &item.kind else {
                return None;
            };
            let env = Env::within(
                item,
                ModuleRef {
                    krate,
                    id: placed.module,
                },
            );
            let (_, is_blanket) = self.suits(written, &item.generics, env, ty)?;
            Some(if is_blanket {
                Rank::Blanket
            } else {
                Rank::Trait
            })
        });
        ranks.min()
    }
}

/// The members `name` of a crate, each with its trait or the type of its impl, if that is an item.
/// Most members of a common name are so ruled out without being looked at again.
#[salsa::tracked(returns(ref))]
fn with_owners(db: &dyn Db, krate: CrateId, name: Name) -> Vec<(FunctionId, Option<Def>)> {
    let mut semantics = Semantics::searching(db, krate, Search::NearBeans);
    let with_owner = |member: Function<'_>| {
        let own_name = TypeRef::Path(Path::plain([member.item.name.clone()]));
        let (written, generics) = match &member.item.kind {
            ItemKind::Impl(written) => (&written.self_type, &member.item.generics.parameters[..]),
            _ => (&own_name, &[][..]),
        };
        let open: Vec<_> = generics
            .iter()
            .map(|it| (it.name.clone(), types::unknown()))
            .collect();
        let env = Env {
            parameters: &open,
            ..Env::within(member.item, member.module)
        };
        (member.id, semantics.ty(written, env).def().cloned())
    };
    members(db, krate, &name)
        .iter()
        .filter_map(|it| it.get(db))
        .map(with_owner)
        .collect()
}
