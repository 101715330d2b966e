//! `#[injectable]`: a struct or function that is injected without being a bean.

use cdi_grammar::{Attribute, Place, check_function};
use proc_macro2::TokenStream;
use quote::quote;
use syn::{ItemFn, ItemStruct};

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

    let function = Declared {
        points: points::declare(fields.iter().filter_map(Field::point)),
        ..Declared::of_value(ident, &fields::literal(&fields))
    };
    let declaration = declare(quote!(__cdi::TypeKey::of::<Self>), &function);
    Ok(register(&each, Some(ident), &[declaration]))
}

/// The container makes the tuple of arguments, and its caller passes them to the function.
pub(super) fn function(item: &mut ItemFn) -> syn::Result<TokenStream> {
    let mut attributes = Marks::take(&mut item.attrs, Place::Function)?.attributes();
    attributes.insert(0, Attribute::Injectable);
    let described = signature::describe(&item.sig, false);
    check_function(&attributes, &described).at(item.sig.ident.span())?;

    let points = Point::parameters(&mut item.sig, 0)?;
    let arguments = points.iter().map(Point::take);
    let ident = &item.sig.ident;

    let function = Declared {
        awaits: signature::is_async(&item.sig),
        points: points::declare(&points),
        ..Declared::of_value(ident, &quote!((#(#arguments,)*)))
    };
    Ok(register_alone(declare(
        quote!(|| __cdi::TypeKey::of_value(&#ident)),
        &function,
    )))
}

fn declare(ty: TokenStream, function: &Declared<'_>) -> TokenStream {
    quote!(__cdi::Declaration::Target(__cdi::Target { ty: #ty, function: #function }))
}
