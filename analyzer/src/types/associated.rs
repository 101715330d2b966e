//! Associated types and constants, as far as impls without parameters settle them.

use std::sync::Arc;

use super::env::Env;
use super::impls::{Candidate, Found, Wanted};
use super::lower::{Semantics, binding_name};
use super::supertraits::retaining;
use super::ty::Ty;
use super::value::Value;
use crate::generators::cfg_options;
use crate::names::{ModuleRef, item_of};
use crate::project::CrateId;
use crate::summary::{Item, ItemKind, Member, MemberKind, Name, Path, Qualified};

impl Semantics<'_> {
    /// `<User as Entity>::Id`.
    pub(super) fn qualified_type(&mut self, path: &Qualified, env: Env<'_>) -> Option<Ty> {
        let (owner, of_trait) = (self.ty(&path.owner, env), self.bound(&path.of_trait, env));
        self.associated_type(&owner, &[of_trait], &path.name)
    }

    /// `X::Id` or `Self::Id`.
    pub(super) fn type_of_parameter(&mut self, path: &Path, env: Env<'_>) -> Option<Ty> {
        let ([parameter, name], []) = (&*path.segments, &*path.args) else {
            return None;
        };
        let owner = env.parameter(parameter)?;

        // The impl that is being read has the answer even if it is generic.
        if let Some(ItemKind::Impl(written)) = env.item.map(|item| &item.kind)
            && parameter == "Self"
            && let Some(MemberKind::Type(ty)) = self
                .member(&written.members, name, env.module)
                .map(|it| &it.kind)
        {
            return Some(self.ty(ty, env));
        }

        // A bound may mention the very type, as in `X: Entity + Keyed<X::Id>`.
        let bounds = self.seeking(owner, name, |this| {
            Some(
                env.bounds(parameter)
                    .iter()
                    .map(|it| this.bound(it, env))
                    .collect(),
            )
        })?;
        let traits = self.with_supertraits(bounds);
        self.associated_type(owner, &traits, name)
    }

    fn associated_type(&mut self, owner: &Ty, traits: &[Ty], name: &Name) -> Option<Ty> {
        let traits: Vec<_> = traits
            .iter()
            .map(|it| retaining(it, |part| binding_name(part).is_none()))
            .collect();
        let crates = std::iter::once(owner).chain(&traits).filter_map(crate_of);

        let found = self.seeking(owner, name, |this| {
            let impls = this.impls(owner, crates, &Wanted::WithMember(name.clone()));
            impls
                .into_iter()
                .find(|it| it.applies && it.of_trait.as_ref().is_some_and(|it| traits.contains(it)))
        })?;

        let Candidate { module, item, .. } = &found.candidate;
        let parameters = [("Self".into(), owner.clone())];
        match &self
            .member(&found.candidate.written()?.members, name, *module)?
            .kind
        {
            MemberKind::Type(ty) => Some(self.ty(ty, Env::within(item, *module).with(&parameters))),
            _ => None,
        }
    }

    /// Runs `search` for `owner::name`, unless a search for that has led here.
    pub(super) fn seeking<T>(
        &mut self,
        owner: &Ty,
        name: &Name,
        search: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let sought = (owner.clone(), name.clone());
        if self.sought.contains(&sought) {
            return None;
        }

        self.sought.push(sought);
        let found = search(self);
        self.sought.pop();
        found
    }

    /// The constant `owner::name`, or `<owner as of_trait>::name`.
    pub(super) fn associated_constant(
        &mut self,
        owner: &Ty,
        of_trait: Option<&Ty>,
        name: &Name,
        env: Env<'_>,
    ) -> Option<Value> {
        let crates = [Some(owner), of_trait]
            .into_iter()
            .flatten()
            .filter_map(crate_of)
            .chain([env.module.krate]);
        let mut impls = self.impls(owner, crates.clone(), &Wanted::WithMember(name.clone()));
        impls.retain(|it| of_trait.is_none() || it.of_trait.as_ref() == of_trait);

        // A trait knows nothing of the inherent constants of `Self`.
        let is_in_trait = env
            .item
            .is_some_and(|it| matches!(it.kind, ItemKind::Trait(_)));
        if is_in_trait && env.parameter("Self") == Some(owner) {
            impls.retain(|it| it.of_trait.is_some());
        }

        // An inherent constant hides those of traits.
        if impls.iter().any(|it| it.of_trait.is_none()) {
            impls.retain(|it| it.of_trait.is_none());
        } else {
            let others = self.impls(
                owner,
                crates,
                &Wanted::OfTraitsFor(owner.short_name().into()),
            );
            let inheriting: Vec<_> = (others.into_iter())
                .filter(|it| of_trait.is_none() || it.of_trait.as_ref() == of_trait)
                .filter(|it| impls.iter().all(|known| known.candidate != it.candidate))
                .filter(|it| self.declaration(it, name).is_some())
                .collect();
            impls.extend(inheriting);
        }

        // Between two traits it depends on which is in scope.
        match &impls[..] {
            [only] if only.applies => self.constant_in(only, owner, name),
            _ => None,
        }
    }

    /// The value that an impl gives a constant, or else the default in its trait.
    fn constant_in(&mut self, found: &Found, owner: &Ty, name: &Name) -> Option<Value> {
        let own = &found.candidate;
        let is_given = own.written()?.members.iter().any(|it| it.name == *name);
        let (item, module) = match is_given {
            true => (own.item.clone(), own.module),
            false => self.declaration(found, name)?,
        };
        let members = match &item.kind {
            ItemKind::Impl(written) => &written.members,
            ItemKind::Trait(written) if item.generics.parameters.is_empty() => &written.members,
            _ => return None,
        };

        let parameters = [("Self".into(), owner.clone())];
        let env = Env::within(&item, module).with(&parameters);
        match &self.member(members, name, module)?.kind {
            MemberKind::Constant(constant) => Some(self.constant(constant, env)),
            _ => None,
        }
    }

    /// The trait of an impl, if it declares `name`.
    fn declaration(&self, found: &Found, name: &Name) -> Option<(Arc<Item>, ModuleRef)> {
        let def = found.of_trait.as_ref()?.def()?;
        let item = item_of(self.db, def)?;
        matches!(&item.kind, ItemKind::Trait(it) if it.members.iter().any(|it| it.name == *name))
            .then_some((item, def.module))
    }

    /// The member `name` that is sure to be compiled.
    fn member<'m>(
        &self,
        members: &'m [Member],
        name: &Name,
        module: ModuleRef,
    ) -> Option<&'m Member> {
        let options = cfg_options(self.db, module.krate);
        members
            .iter()
            .find(|it| it.name == *name && it.attrs.unmet(options).is_none())
    }
}

fn crate_of(ty: &Ty) -> Option<CrateId> {
    Some(ty.def()?.module.krate)
}
