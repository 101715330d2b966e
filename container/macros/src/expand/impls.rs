//! `#[bean]` and `#[event]` on an impl.

use cdi_grammar::{Attribute, Place};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{GenericArgument, ImplItem, ItemImpl, PathArguments, Type, parse_quote};

use super::generics::Detach;
use super::registration::{self, cast, optional, probe, register, site, type_key};
use super::{forwarding, members, producers};
use crate::syntax::each::{Instantiation, Subject, instantiations};
use crate::syntax::futures::make_async;
use crate::syntax::keys::Keys;
use crate::syntax::marks::Marks;
use crate::syntax::signature::{is_async_trait, needs_sized};
use crate::syntax::tokens::{name_of, start_of};

/// Expands a `#[bean] impl`, the item included.
pub(super) fn bean(keys: &Keys, item: &mut ItemImpl) -> syn::Result<TokenStream> {
    let each = instantiations_of(Attribute::Bean, keys, item)?;
    let of_trait = trait_object(item);

    for member in item.items.iter_mut().filter(|_| of_trait.is_some()) {
        if let ImplItem::Fn(method) = member {
            make_async(&mut method.sig, Some(&mut method.block));
        }
    }

    let mut declarations = vec![declare(item, of_trait.as_ref())];
    for member in &mut item.items {
        declarations.extend(declare_member(member, of_trait.as_ref())?);
    }
    let registered = register_impl(item, &each, &mut declarations);

    if of_trait.is_some() {
        box_async_methods(item);
    }
    let item = forwarding::complete(item).unwrap_or_else(|| item.to_token_stream());
    Ok(quote!(#item #registered))
}

/// Expands `#[event] impl Trait for E`.
pub(super) fn event(keys: &Keys, item: &ItemImpl) -> syn::Result<TokenStream> {
    let each = instantiations_of(Attribute::Event, keys, item)?;
    let object = trait_object(item);
    let (key, cast) = (type_key(&object), cast(quote!(Self), &object));

    let declaration = quote!(__cdi::Declaration::EventImpl(__cdi::EventImpl {
        event: __cdi::TypeKey::of::<Self>(),
        handle: &__cdi::BuiltIn::event::<Self>(),
        trait_type: #key,
        cast: &#cast,
    }));
    Ok(register_impl(item, &each, &mut [declaration]))
}

fn register_impl(
    item: &ItemImpl,
    each: &[Instantiation],
    declarations: &mut [TokenStream],
) -> TokenStream {
    let has_types = item
        .items
        .iter()
        .any(|member| matches!(member, ImplItem::Type(_)));
    let implemented = item.trait_.as_ref().filter(|_| has_types);

    let mut detach = Detach::new(&item.generics, implemented.map(|(path, _)| path));
    detach.declarations(declarations);
    register(each, Some(&detach.owner(&item.self_ty)), declarations)
}

fn instantiations_of(
    attribute: Attribute,
    keys: &Keys,
    item: &ItemImpl,
) -> syn::Result<Vec<Instantiation>> {
    let span = start_of(&item.self_ty);
    instantiations(attribute, Subject::Code, &item.generics, &keys.each, span)
}

/// `dyn Trait<.., Assoc = ..>`, for the impl of a trait.
fn trait_object(item: &ItemImpl) -> Option<TokenStream> {
    let mut path = item.trait_.as_ref()?.0.clone();
    let arguments = &mut path.segments.last_mut()?.arguments;

    for member in &item.items {
        let associated = match member {
            ImplItem::Type(associated) if !needs_sized(&associated.generics) => associated,
            _ => continue,
        };
        if arguments.is_none() {
            *arguments = PathArguments::AngleBracketed(parse_quote!(<>));
        }
        if let PathArguments::AngleBracketed(arguments) = arguments {
            let (name, ty) = (&associated.ident, &associated.ty);
            arguments.args.push(parse_quote!(#name = #ty));
        }
    }
    Some(quote!(dyn #path))
}

fn declare(item: &ItemImpl, of_trait: Option<&TokenStream>) -> TokenStream {
    let implemented = of_trait.map(|object| {
        let (key, cast) = (type_key(object), cast(quote!(Self), object));
        let interface = probe("Describes", quote!(__cdi::Arc<#object>), "INTERFACE");
        quote!(__cdi::BeanType {
            key: #key,
            cast: &#cast,
            upcast: __cdi::Some(&__cdi::Upcast::<#object>(|bean| bean.factory::<Self, #object>(|it| it))),
            interface: #interface,
            instance: &__cdi::BuiltIn::instance::<#object>(),
        })
    });
    let implemented = optional(implemented);

    let written = item.items.iter().filter_map(|member| match member {
        ImplItem::Fn(method) if of_trait.is_some() => Some(name_of(&method.sig.ident)),
        // A macro may write any method.
        ImplItem::Macro(_) => Some("*".to_owned()),
        _ => None,
    });
    let site = site(start_of(&item.self_ty));
    let failures = type_arguments(item).flat_map(|ty| {
        ["BY_REASON", "BY_CONVERSION", "AS_ERROR"].map(|way| probe("Fails", ty, way))
    });

    quote!(__cdi::Declaration::Impl(__cdi::Impl {
        owner: __cdi::TypeKey::of::<Self>(),
        site: #site,
        implemented: #implemented,
        written: &[#(#written),*],
        failures: &[#(#failures),*],
    }))
}

/// The types that an impl gives to the parameters and associated types of its trait.
fn type_arguments(item: &ItemImpl) -> impl Iterator<Item = &Type> {
    let last = item.trait_.as_ref().and_then(|it| it.0.segments.last());
    let written = last.into_iter().flat_map(|it| match &it.arguments {
        PathArguments::AngleBracketed(all) => all.args.iter().collect(),
        _ => Vec::new(),
    });

    // Only its capitals tell the name of a constant from that of a type.
    let is_constant = |ty: &Type| {
        let name = ty.to_token_stream().to_string();
        name.chars()
            .all(|it| it == '_' || it.is_numeric() || it.is_uppercase())
    };
    let arguments = written.filter_map(move |argument| match argument {
        GenericArgument::Type(ty) if !is_constant(ty) => Some(ty),
        _ => None,
    });
    arguments.chain(item.items.iter().filter_map(|member| match member {
        ImplItem::Type(associated) if !needs_sized(&associated.generics) => Some(&associated.ty),
        _ => None,
    }))
}

fn declare_member(
    member: &mut ImplItem,
    of_trait: Option<&TokenStream>,
) -> syn::Result<Vec<TokenStream>> {
    match member {
        ImplItem::Fn(method) => members::method(method, of_trait),
        ImplItem::Const(constant) if of_trait.is_none() => {
            let marks = Marks::take(&mut constant.attrs, Place::AssociatedConstant)?;
            let Some(mark) = marks.find(Attribute::Produces) else {
                return Ok(Vec::new());
            };
            let keys = mark.keys(Place::AssociatedConstant)?;
            let (ident, ty) = (&constant.ident, &constant.ty);
            Ok(vec![producers::associated_constant(&keys, ident, ty)])
        }
        _ => Ok(Vec::new()),
    }
}

/// Gives `async fn`s the shape that `#[interface]` gives them in the trait.
pub(super) fn box_async_methods(item: &mut ItemImpl) {
    let is_async =
        |member: &ImplItem| matches!(member, ImplItem::Fn(f) if f.sig.asyncness.is_some());

    if item.items.iter().any(is_async) && !item.attrs.iter().any(is_async_trait) {
        let cdi = registration::cdi();
        item.attrs.insert(0, parse_quote!(#[#cdi::async_trait]));
    }
}
