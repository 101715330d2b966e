//! What keeps a proxy from implementing a trait.

use cdi_grammar::{Receiver, Unproxied, hides_a_lifetime, outlived};
use proc_macro2::TokenStream;
use quote::quote;
use syn::visit_mut::{self, VisitMut};
use syn::{
    GenericArgument, Generics, ItemTrait, Lifetime, PathArguments, PathSegment, ReceiverKind,
    Signature, TraitItem, Type, WherePredicate,
};

use crate::syntax::At;
use crate::syntax::signature::{self, is_self, needs_sized};
use crate::syntax::tokens::{bare, name_of, start_of};

/// Refuses a member that the proxy's impl cannot be given.
pub(super) fn check_member(member: &TraitItem) -> syn::Result<()> {
    let (unproxied, span) = match member {
        TraitItem::Macro(call) => (Unproxied::MacroCall, start_of(&call.mac)),
        TraitItem::Type(it) if needs_sized(&it.generics) => (Unproxied::SizedType, it.ident.span()),
        _ => return Ok(()),
    };
    Err(unproxied.fault()).at(span)
}

/// Whether the members of a trait let `dyn Trait` be a type. Its supertraits are for rustc to
/// judge, since a `Hash` or `Default` may be the user's own.
pub(super) fn has_trait_object(item: &ItemTrait) -> bool {
    item.items.iter().all(|member| match member {
        TraitItem::Fn(method) => needs_sized(&method.sig.generics) || is_dispatchable(&method.sig),
        TraitItem::Type(associated) => associated.generics.params.is_empty(),
        _ => false,
    })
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

    let bounds = lifetime_bounds(&sig.generics);
    let mut finder = FindBorrow {
        of_self: lifetime_of_self(sig).map_or_else(Vec::new, |own| outlived(own, &bounds)),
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

/// Each `'a: 'b`, as a pair.
fn lifetime_bounds(generics: &Generics) -> Vec<(&Lifetime, &Lifetime)> {
    let predicates = generics.where_clause.iter().flat_map(|it| &it.predicates);
    let in_where_clause = predicates.filter_map(|predicate| match predicate {
        WherePredicate::Lifetime(it) => Some((&it.lifetime, &it.bounds)),
        _ => None,
    });

    (generics.lifetimes().map(|it| (&it.lifetime, &it.bounds)))
        .chain(in_where_clause)
        .flat_map(|(longer, bounds)| bounds.iter().map(move |shorter| (longer, shorter)))
        .collect()
}

struct FindBorrow<'a> {
    /// The lifetimes that a borrow of `self` could have.
    of_self: Vec<&'a Lifetime>,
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
        self.is_found |= (lifetime.ident == "_" && self.elision_means_self)
            || self.of_self.contains(&&*lifetime);
    }

    fn visit_type_reference_mut(&mut self, reference: &mut syn::TypeReference) {
        self.is_found |= reference.lifetime.is_none() && self.elision_means_self;
        visit_mut::visit_type_reference_mut(self, reference);
    }

    fn visit_path_segment_mut(&mut self, segment: &mut PathSegment) {
        self.is_found |= self.elision_means_self
            && hides_a_lifetime(&name_of(&segment.ident))
            && matches!(&segment.arguments, PathArguments::AngleBracketed(it)
                if matches!(it.args.first(), Some(GenericArgument::Type(_))));
        visit_mut::visit_path_segment_mut(self, segment);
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
