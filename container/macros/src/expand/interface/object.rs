//! The trait object of an interface, and the generics of the impls that we write for it.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{
    GenericParam, Generics, ItemTrait, TraitItem, TraitItemType, Type, TypeParamBound,
    WherePredicate, parse_quote,
};

use crate::syntax::signature::{bounds_in_where_clause, is_self, needs_sized};
use crate::syntax::tokens::is_named;
use crate::syntax::tokens::replace;

/// `dyn Trait<T, Key = __Key>`.
pub(super) struct Object {
    /// The trait's own parameters, and one for each associated type.
    pub(super) generics: Generics,
    /// `Trait<T, Key = __Key>`.
    pub(super) bound: TokenStream,
    pub(super) ty: TokenStream,
    /// The type as the proxy's impl of the trait spells it.
    pub(super) in_proxy: TokenStream,
    /// The traits that it extends, apart from `Send` and `Sync`.
    pub(super) supertraits: Vec<TypeParamBound>,
}

impl Object {
    pub(super) fn of(item: &ItemTrait) -> Self {
        let mut generics = shared_generics(item);
        for associated in associated_types(item) {
            let (parameter, bounds) = (parameter_for(&associated.ident), &associated.bounds);
            generics.params.push(parse_quote!(#parameter: #bounds));
            require_shareable(&mut generics, &parameter);
        }
        Unproject.visit_generics_mut(&mut generics);

        let mut supertraits = supertraits(item);
        supertraits.retain(|bound| {
            matches!(bound, TypeParamBound::Trait(_))
                && !is_named(bound, "Send")
                && !is_named(bound, "Sync")
        });
        for bound in &mut supertraits {
            Unproject.visit_type_param_bound_mut(bound);
        }

        let bound = bound_with(item, |name| parameter_for(name).into_token_stream());
        let in_proxy = bound_with(item, |name| quote!(Self::#name));
        Self {
            generics,
            ty: quote!(dyn #bound),
            bound,
            in_proxy: quote!(dyn #in_proxy),
            supertraits,
        }
    }
}

/// The generics of `impl Trait for Proxy<__Target>`.
pub(super) fn proxy_generics(item: &ItemTrait) -> Generics {
    let ident = &item.ident;
    let (_, arguments, _) = item.generics.split_for_impl();
    let retarget = |tokens| replace(tokens, &|word| (word == "Self").then(|| quote!(__Target)));

    let mut generics = shared_generics(item);
    (generics.params)
        .push(parse_quote!(__Target: ?::core::marker::Sized + #ident #arguments + 'static));
    for associated in associated_types(item) {
        let name = &associated.ident;
        require_shareable(
            &mut generics,
            &quote!(<__Target as #ident #arguments>::#name),
        );
    }

    let supertraits = supertraits(item);
    let supertraits = retarget(quote!(#(#supertraits)+*));
    let predicates = &mut generics.make_where_clause().predicates;
    for predicate in predicates.iter_mut() {
        let retargeted = retarget(predicate.to_token_stream());
        *predicate = parse_quote!(#retargeted);
    }
    predicates.push(parse_quote!(__cdi::Proxy<__Target>: #supertraits));
    generics
}

/// The trait's generics, narrowed to what the container can hold and without `Self: ..`.
fn shared_generics(item: &ItemTrait) -> Generics {
    let mut generics = item.generics.clone();
    let predicates = &mut generics.make_where_clause().predicates;
    *predicates = (std::mem::take(predicates).into_iter())
        .filter(
            |predicate| !matches!(predicate, WherePredicate::Type(it) if is_self(&it.bounded_ty)),
        )
        .collect();

    for parameter in item.generics.lifetimes() {
        let lifetime = &parameter.lifetime;
        predicates.push(parse_quote!(#lifetime: 'static));
    }
    for parameter in item.generics.type_params() {
        require_shareable(&mut generics, &parameter.ident);
    }
    generics
}

fn require_shareable(generics: &mut Generics, ty: &impl ToTokens) {
    let predicate = parse_quote!(#ty: ::core::marker::Send + ::core::marker::Sync + 'static);
    generics.make_where_clause().predicates.push(predicate);
}

fn supertraits(item: &ItemTrait) -> Vec<TypeParamBound> {
    let in_where_clause = bounds_in_where_clause(&item.generics, "Self");
    item.supertraits
        .iter()
        .chain(in_where_clause)
        .cloned()
        .collect()
}

fn associated_types(item: &ItemTrait) -> impl Iterator<Item = &TraitItemType> {
    item.items.iter().filter_map(|member| match member {
        TraitItem::Type(associated) if !needs_sized(&associated.generics) => Some(associated),
        _ => None,
    })
}

fn parameter_for(associated: &Ident) -> Ident {
    format_ident!("__{associated}")
}

/// The trait with its parameters, and each associated type set to what `value` makes of its name.
fn bound_with(item: &ItemTrait, value: impl Fn(&Ident) -> TokenStream) -> TokenStream {
    let parameters = item
        .generics
        .params
        .iter()
        .map(|parameter| match parameter {
            GenericParam::Lifetime(parameter) => parameter.lifetime.to_token_stream(),
            GenericParam::Type(parameter) => parameter.ident.to_token_stream(),
            GenericParam::Const(parameter) => parameter.ident.to_token_stream(),
        });
    let associated = associated_types(item).map(|associated| {
        let (name, value) = (&associated.ident, value(&associated.ident));
        quote!(#name = #value)
    });

    let (ident, arguments) = (&item.ident, parameters.chain(associated));
    quote!(#ident<#(#arguments),*>)
}

/// Turns `Self::Key` into the parameter `__Key`.
struct Unproject;

impl VisitMut for Unproject {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        if let Type::Path(path) = ty
            && let [first, name] = path.path.segments.iter().collect::<Vec<_>>()[..]
            && first.ident == "Self"
        {
            let parameter = parameter_for(&name.ident);
            *ty = parse_quote!(#parameter);
        }
        visit_mut::visit_type_mut(self, ty);
    }
}
