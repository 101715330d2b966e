//! Which calls are followed into their bodies.

use cdi_grammar::Receiver;

use super::calls::Instantiated;
use super::interpreter::Interpreter;
use super::types;
use super::value::{Holds, Kind};
use crate::body::Signature;
use crate::fingerprint::Fingerprint;
use crate::functions::fields;
use crate::limits;
use crate::names::Def;
use crate::names::standard::RESULT;
use crate::project::Role;
use crate::summary::{GenericArg, TypeRef};
use crate::types::{Head, Ty};

/// How many calls in a row are followed only because they may turn out to matter.
const MOST_DETOURS: usize = 3;

/// Why a call is followed.
#[derive(PartialEq, Eq)]
pub(super) enum Reason {
    /// It leads to a boot, or has a hand in a builder.
    Boot,
    Container,
    Detour,
}

impl<'a> Interpreter<'a> {
    pub(super) fn reason_to_follow(&mut self, call: &Instantiated<'a>) -> Option<Reason> {
        let (function, outer) = (call.function, self.frame.call.clone());
        let signature = function.signature(self.db);
        let is_readable =
            self.db.krate(function.id.krate).role == Role::User || signature.receiver.is_none();
        let is_recursive = outer
            .stack()
            .any(|it| it.function.id == function.id && it.caller.is_some());
        if !is_readable || is_recursive || outer.stack().nth(limits::NESTING).is_some() {
            return None;
        }

        let given = call.receiver.iter().chain(&call.arguments);
        let holds = given.fold(Holds::default(), |all, it| all.and(self.read(it).holds()));
        if let Some(leading) = self.leading
            && (holds.builder
                || leading.functions.contains(&function.id)
                || self.has_builder(&call.returns, 0))
        {
            return Some(Reason::Boot);
        }

        // What is left of the steps is kept for the way to a boot.
        let is_affordable = self.steps < limits::STEPS / 2;
        if holds.container
            && !holds.code
            && !holds.outcome
            && !matches!(signature.receiver, Some(Receiver::Mutable))
        {
            return is_affordable.then_some(Reason::Container);
        }
        let may_matter = holds.any()
            || function.may_ask()
            || signature.receiver.is_none()
            || !signature.generics.parameters.is_empty()
            || self.may_tell_more(signature, &call.returns)
            || (self.leading.is_some()
                && (gives_routes(signature) || self.may_give_settings(call)));
        (is_affordable && may_matter && outer.detours < MOST_DETOURS).then_some(Reason::Detour)
    }

    /// Whether the body of a function may say more of its result than `returns` does, in a way that
    /// a builder or a lookup can use.
    fn may_tell_more(&self, signature: &Signature, returns: &Ty) -> bool {
        let is_hidden = matches!(&signature.returns, Some(TypeRef::Opaque(_)));
        let mut is_telling = |ty: &Ty| {
            matches!(self.our_name(ty), Some("Instance" | "Qualifiers"))
                || (self.leading.zip(ty.def()))
                    .is_some_and(|(it, def)| it.owners.contains(&def.name))
                || (self.leading.is_some() && (types::is_text(ty) || *ty.head() == Head::Dyn))
        };
        // The second argument of a `Result` is mostly a trait object.
        let value = returns.inside(RESULT).unwrap_or(returns);
        // Two branches on what a getter gives agree if its body shows that they do.
        let is_test = self.leading.is_some()
            && signature.receiver == Some(Receiver::Shared)
            && *returns == Ty::primitive("bool");
        is_hidden || is_test || types::any_part(value, &mut is_telling)
    }

    /// Whether `call` comes before any boot and gives a struct with text in it, such as a profile.
    fn may_give_settings(&mut self, call: &Instantiated<'a>) -> bool {
        let ty = call.returns.inside(RESULT).unwrap_or(&call.returns);
        let is_users = |def: &&Def| self.db.krate(def.module.krate).role == Role::User;
        let Some(def) = ty.def().filter(is_users).filter(|_| self.boots.is_empty()) else {
            return false;
        };
        let own = fields(self.db, def)
            .iter()
            .filter(|it| it.variant.is_none());
        own.flat_map(|it| &it.fields).any(|field| {
            let ty = self.field_type(ty, None, &field.name);
            ty.is_some_and(|it| types::any_part(&it, &mut |part| types::is_text(part)))
        })
    }

    /// Whether a value of `ty` has a builder in it.
    fn has_builder(&mut self, ty: &Ty, depth: usize) -> bool {
        types::any_part(ty, &mut |part| {
            let Head::Item(def) = part.head() else {
                return false;
            };
            if self.db.krate(def.module.krate).role != Role::User || depth >= MOST_DETOURS {
                return self.our_name(part) == Some("Builder");
            }

            let mut all = fields(self.db, def)
                .iter()
                .flat_map(|it| it.fields.iter().map(|field| (&it.variant, field)));
            all.any(|(variant, field)| {
                let ty = self.field_type(part, variant.as_ref(), &field.name);
                !self.is_spent() && ty.is_some_and(|it| self.has_builder(&it, depth + 1))
            })
        })
    }

    /// What tells a call that gets a container from others of its function.
    pub(super) fn digest(&mut self, call: &Instantiated<'a>) -> Fingerprint {
        let given = call.receiver.iter().chain(&call.arguments);
        let mut unvisited: Vec<_> = given.map(|it| self.narrowed(it)).collect();
        let mut parts = Vec::new();
        while let Some(value) = unvisited.pop() {
            parts.push(match value.kind() {
                Kind::Literal(literal) => Fingerprint::of(literal),
                Kind::Container(boot) => Fingerprint::of(boot),
                Kind::Instance(it) => {
                    Fingerprint::of((it.boot, it.point, &it.qualifiers, &value.ty))
                }
                Kind::Qualifiers(all) => Fingerprint::of(all),
                Kind::Record(variant, _) => Fingerprint::of((variant, &value.ty)),
                _ => value.ty.fingerprint(),
            });
            unvisited.extend(value.kind().parts().into_iter().cloned());
        }

        // Only a branch that a boot came after can tell its ways apart.
        let last = self.boots.last().map_or(0, |it| it.branches);
        let arms = self
            .store
            .path
            .iter()
            .filter(|it| self.branches.may_bear_on(it.branch, last));
        Fingerprint::of((parts, &call.generics, Vec::from_iter(arms)))
    }
}

/// A function that makes a router may add a route on the very arms that select its beans.
fn gives_routes(signature: &Signature) -> bool {
    fn is_router(written: &TypeRef) -> bool {
        written.as_path().is_some_and(|path| {
            let mut arguments = path.args.iter();
            path.last().ends_with("Router")
                || arguments.any(|it| matches!(it, GenericArg::Type(ty) if is_router(ty)))
        })
    }
    signature.returns.as_ref().is_some_and(is_router)
}
