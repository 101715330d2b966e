//! Writes declarations: constant data for the container, with a closure for each call into the
//! user's code. Everything generated reaches the `cdi` crate through the alias `__cdi`.

mod annotations;
mod assisted;
mod beans;
mod binders;
mod calls;
mod fields;
mod forwarding;
mod functions;
mod generics;
mod impls;
mod interface;
mod keys;
mod markers;
mod members;
mod mockall;
mod points;
mod producers;
mod registration;
mod root;
mod standalone;
mod targets;

use cdi_grammar::{Attribute, Place};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::Item;
use syn::visit_mut::VisitMut;

pub(crate) use self::forwarding::forward;
pub(crate) use self::interface::describe_copy;
pub(crate) use self::registration::registry;
pub(crate) use self::standalone::{descriptor, supplied};
use crate::syntax::keys::Keys;
use crate::syntax::marks::Strip;
use crate::syntax::{At, conditions, fragments};

/// Expands `#[attribute(arguments)] item`.
pub(crate) fn attribute(
    attribute: Attribute,
    arguments: TokenStream,
    tokens: TokenStream,
) -> TokenStream {
    let mut item = match fragments::parse::<Item>(tokens.clone()) {
        Ok(item) => item,
        Err(_) => Item::Verbatim(tokens),
    };

    let expanded = expand(attribute, arguments, &mut item);
    expanded.unwrap_or_else(|error| {
        Strip.visit_item_mut(&mut item);
        let error = error.into_compile_error();
        quote!(#item #error)
    })
}

fn expand(
    attribute: Attribute,
    arguments: TokenStream,
    item: &mut Item,
) -> syn::Result<TokenStream> {
    let place = place_of(item);
    if attribute == Attribute::Interface {
        mockall::refuse_copy(item)?;
    }
    attribute.check_place(place).at(Span::call_site())?;

    let again = || {
        let cdi = registration::cdi();
        let name = Ident::new(attribute.name(), Span::call_site());
        quote!(#[#cdi::#name(#arguments)])
    };
    if let Some(both) = conditions::fork(item, again) {
        return Ok(both);
    }

    let keys = Keys::parse(attribute, place, arguments)?;
    let declarations = match (attribute, &mut *item) {
        (_, Item::Trait(item)) => return interface::expand(&keys, item),
        (Attribute::Bean, Item::Impl(item)) => return impls::bean(&keys, item),
        (_, Item::Impl(item)) => impls::event(&keys, item),
        (Attribute::Qualifier | Attribute::InterceptorBinding, Item::Struct(item)) => {
            annotations::expand(attribute, &keys, item)
        }
        (Attribute::Scope, Item::Struct(item)) => markers::scope(&keys, item),
        (Attribute::Stereotype, Item::Struct(item)) => markers::stereotype(&keys, item),
        (Attribute::Extension, Item::Struct(item)) => markers::extension(&keys, item),
        (Attribute::Injectable, Item::Struct(item)) => targets::structure(item),
        (Attribute::Injectable, Item::Fn(item)) => targets::function(item),
        (_, Item::Struct(item)) => beans::expand(attribute, &keys, item),
        (_, Item::Fn(item)) => members::free_function(attribute, &keys, item),
        (_, Item::Const(item)) => Ok(producers::constant(&keys, item)),
        (_, Item::Static(item)) => Ok(producers::static_item(&keys, item)),
        _ => unreachable!("no attribute of ours stands elsewhere"),
    }?;

    let mut expanded = item.to_token_stream();
    expanded.extend(declarations);
    Ok(expanded)
}

fn place_of(item: &Item) -> Place {
    match item {
        Item::Struct(_) => Place::Struct,
        Item::Trait(_) => Place::Trait,
        Item::Impl(item) if item.trait_.is_some() => Place::TraitImpl,
        Item::Impl(_) => Place::InherentImpl,
        Item::Fn(item) if item.sig.receiver().is_none() => Place::Function,
        Item::Const(_) | Item::Static(_) => Place::Constant,
        _ => Place::Elsewhere,
    }
}
