//! `#[injectable]`: a struct or function that is injected without being a bean.

use cdi_grammar::{Attribute, Place, check_function};
use proc_macro2::TokenStream;
use quote::quote;
use syn::{ItemFn, ItemStruct};

use super::assisted;
use super::fields::{self, Field};
use super::functions::Declared;
use super::points::{self, Point};
use super::registration::{register, register_alone};
use crate::syntax::each::{Subject, instantiations};
use crate::syntax::marks::Marks;
use crate::syntax::{At, signature};

pub(super) fn structure(item: &mut ItemStruct) -> syn::Result<TokenStream> {
    let fields = Field::all(item, Place::TargetField, &[])?;
    let (ident, generics) = (&item.ident, &item.generics);
    let each = instantiations(
        Attribute::Injectable,
        Subject::Struct,
        generics,
        &[],
        ident.span(),
    )?;

    // Where its caller has a hand in it, the container makes only the tuple of what is injected.
    let points: Vec<_> = fields.iter().filter_map(Field::point).collect();
    let is_assisted = fields.iter().any(Field::is_assisted);
    let value = match is_assisted {
        true => tuple(&points),
        false => fields::literal(&fields),
    };

    let function = Declared {
        points: points::declare(points),
        ..Declared::of_value(ident, &value)
    };
    let declaration = declare(quote!(__cdi::TypeKey::of::<Self>), &function);
    let mut expanded = register(&each, Some(ident), &[declaration]);
    expanded.extend(is_assisted.then(|| assisted::structure(item, &fields)));
    Ok(expanded)
}

/// The container makes the tuple of arguments, and its caller passes them to the function.
pub(super) fn function(item: &mut ItemFn) -> syn::Result<TokenStream> {
    let mut attributes = Marks::take(&mut item.attrs, Place::Function)?.attributes();
    attributes.insert(0, Attribute::Injectable);
    let described = signature::describe(&item.sig, false);
    check_function(&attributes, &described).at(item.sig.ident.span())?;

    let parameters = signature::parameters_mut(&mut item.sig).enumerate();
    let parameters = parameters.map(|(at, it)| Point::parameter(it, at, Place::TargetParameter));
    let parameters = parameters.collect::<syn::Result<Vec<_>>>()?;
    let points: Vec<_> = parameters.iter().flatten().collect();
    let ident = &item.sig.ident;

    let function = Declared {
        awaits: signature::is_async(&item.sig),
        points: points::declare(points.iter().copied()),
        ..Declared::of_value(ident, &tuple(&points))
    };
    let ty = quote!(|| __cdi::TypeKey::of_value(&#ident));
    let mut expanded = register_alone(declare(ty, &function));

    let is_assisted = points.len() < parameters.len();
    expanded.extend(is_assisted.then(|| assisted::function(item, &parameters)));
    Ok(expanded)
}

fn tuple(points: &[&Point]) -> TokenStream {
    let values = points.iter().map(|it| it.take());
    quote!((#(#values,)*))
}

fn declare(ty: TokenStream, function: &Declared<'_>) -> TokenStream {
    quote!(__cdi::Declaration::Target(__cdi::Target { ty: #ty, function: #function }))
}
