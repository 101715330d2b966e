//! What keeps a proxy from implementing a trait.

use cdi_grammar::Receiver;
use proc_macro2::TokenStream;
use quote::quote;
use syn::visit_mut::{self, VisitMut};
use syn::{
    Generics, ItemTrait, Lifetime, ReceiverKind, Signature, TraitItem, Type, WherePredicate,
};

use crate::syntax::signature::{self, is_self};
use crate::syntax::tokens::{bare, is_named, name_of};

/// Whether a member has `where Self: Sized`, which leaves it out of the trait object.
pub(super) fn needs_sized(generics: &Generics) -> bool {
    let mut predicates = generics.where_clause.iter().flat_map(|it| &it.predicates);
    predicates.any(|predicate| {
        matches!(predicate, WherePredicate::Type(it)
            if is_self(&it.bounded_ty) && it.bounds.iter().any(|bound| is_named(bound, "Sized")))
    })
}

/// Whether `dyn Trait` is a type, as far as the trait's own text tells.
pub(super) fn has_trait_object(item: &ItemTrait) -> bool {
    const SIZED: &[&str] = &["Sized", "Clone", "Copy", "Default", "Eq", "Ord", "Hash"];

    let is_sized = |bound| SIZED.iter().any(|name| is_named(bound, name));
    let fits = |member: &TraitItem| match member {
        TraitItem::Fn(method) => needs_sized(&method.sig.generics) || is_dispatchable(&method.sig),
        TraitItem::Type(associated) => associated.generics.params.is_empty(),
        _ => false,
    };
    !item.supertraits.iter().any(is_sized) && item.items.iter().all(fits)
}

fn is_dispatchable(sig: &Signature) -> bool {
    let described = signature::describe(sig, false);
    let types = signature::parameters(sig).map(|parameter| &*parameter.ty);

    let mut finder = FindSelf(false);
    for ty in types.chain(signature::output(sig)) {
        finder.visit_type_mut(&mut ty.clone());
    }
    described.receiver != Receiver::None && !described.is_generic && !finder.0
}

/// Finds `Self` as a type of its own, rather than in `Self::Item`.
struct FindSelf(bool);

impl VisitMut for FindSelf {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        self.0 |= is_self(ty);
        visit_mut::visit_type_mut(self, ty);
    }

    fn visit_qself_mut(&mut self, _: &mut syn::QSelf) {}
}

/// The `Flaw` of a method, if it has one.
pub(super) fn of(sig: &Signature) -> Option<TokenStream> {
    let name = name_of(&sig.ident);
    if signature::receiver(sig) != Receiver::Shared {
        return Some(quote!(__cdi::Flaw::Receiver(#name)));
    }

    let mut finder = FindBorrow {
        of_self: lifetime_of_self(sig),
        elision_means_self: true,
        is_found: false,
    };
    finder.visit_type_mut(&mut signature::output(sig)?.clone());
    finder.is_found.then(|| quote!(__cdi::Flaw::Borrows(#name)))
}

fn lifetime_of_self(sig: &Signature) -> Option<&Lifetime> {
    match &sig.receiver()?.kind {
        ReceiverKind::Reference(_, lifetime, _) => lifetime.as_ref(),
        ReceiverKind::Typed(_, ty) => match bare(ty) {
            Type::Reference(reference) => reference.lifetime.as_ref(),
            _ => None,
        },
        _ => None,
    }
}

struct FindBorrow<'a> {
    of_self: Option<&'a Lifetime>,
    elision_means_self: bool,
    is_found: bool,
}

impl FindBorrow<'_> {
    /// In `fn(&T)` and `Fn(&T)` an elided lifetime is that function's own.
    fn in_signature(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.elision_means_self, false);
        visit(self);
        self.elision_means_self = outer;
    }
}

impl VisitMut for FindBorrow<'_> {
    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        self.is_found |=
            (lifetime.ident == "_" && self.elision_means_self) || Some(&*lifetime) == self.of_self;
    }

    fn visit_type_reference_mut(&mut self, reference: &mut syn::TypeReference) {
        self.is_found |= reference.lifetime.is_none() && self.elision_means_self;
        visit_mut::visit_type_reference_mut(self, reference);
    }

    fn visit_type_fn_ptr_mut(&mut self, function: &mut syn::TypeFnPtr) {
        self.in_signature(|this| visit_mut::visit_type_fn_ptr_mut(this, function));
    }

    fn visit_parenthesized_generic_arguments_mut(
        &mut self,
        arguments: &mut syn::ParenthesizedGenericArguments,
    ) {
        self.in_signature(|this| {
            visit_mut::visit_parenthesized_generic_arguments_mut(this, arguments)
        });
    }
}
