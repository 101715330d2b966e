//! `#[produces]`, and the other declarations whose bean type is that of a value.

use cdi_grammar::Key;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::{ItemConst, ItemStatic, Type};

use super::fields::Field;
use super::functions::{Declared, Function};
use super::keys;
use super::registration::{probe, register_alone};
use crate::syntax::keys::Keys;
use crate::syntax::tokens::{blaming, start_of};

/// A bean of the given `kind` whose instances are values of type `value`.
pub(super) fn declare(
    keys: &Keys,
    kind: TokenStream,
    value: &dyn ToTokens,
    function: impl ToTokens,
) -> TokenStream {
    let product = probe("Product", value, "TYPE");
    let interface = probe("Describes", value, "INTERFACE");

    let mut declared = keys::declare(keys);
    declared.extend(keys::view(keys, value));
    if keys.has(Key::Serializable) {
        let passivation = probe("Storable", value, "PASSIVATION");
        declared.push(quote!(__cdi::Key::Serializable(#passivation)));
    }

    quote!(__cdi::Declaration::Bean(__cdi::Bean {
        kind: __cdi::Kind::#kind,
        ty: #product.described(#interface),
        keys: &[#(#declared),*],
        function: #function,
    }))
}

pub(super) fn function(keys: &Keys, home: &TokenStream, function: &Function<'_>) -> TokenStream {
    let path = &function.path;
    let kind = quote!(Producer(#home, __cdi::Some(|| __cdi::TypeKey::of_value(&#path))));
    declare(
        keys,
        kind,
        &function.returned().value_type(),
        function.declare(),
    )
}

pub(super) fn field(keys: &Keys, field: &Field) -> TokenStream {
    let Field { member, ty, .. } = field;
    let value = cloned(ty, quote!(__cdi::receiver::<Self>(__this).#member));

    let span = match member {
        syn::Member::Named(ident) => ident.span(),
        syn::Member::Unnamed(_) => start_of(ty),
    };
    let function = Declared::producing(&Ident::new("field", span), ty, &value).named(&field.name);

    let kind = quote!(Producer(
        __cdi::Home::Instance(__cdi::TypeKey::of::<Self>()),
        __cdi::None
    ));
    declare(keys, kind, ty, function)
}

pub(super) fn associated_constant(keys: &Keys, ident: &Ident, ty: &Type) -> TokenStream {
    let home = quote!(__cdi::Home::Associated(__cdi::TypeKey::of::<Self>()));
    let function = Declared::producing(ident, ty, &quote!(Self::#ident));
    declare(keys, quote!(Producer(#home, __cdi::None)), ty, function)
}

pub(super) fn constant(keys: &Keys, item: &ItemConst) -> TokenStream {
    free_value(keys, &item.ident, &item.ty, item.ident.to_token_stream())
}

pub(super) fn static_item(keys: &Keys, item: &ItemStatic) -> TokenStream {
    let value = cloned(&item.ty, item.ident.to_token_stream());
    free_value(keys, &item.ident, &item.ty, value)
}

fn free_value(keys: &Keys, ident: &Ident, ty: &Type, value: TokenStream) -> TokenStream {
    let kind = quote!(Producer(__cdi::Home::Free, __cdi::None));
    register_alone(declare(
        keys,
        kind,
        ty,
        Declared::producing(ident, ty, &value),
    ))
}

fn cloned(ty: &Type, place: TokenStream) -> TokenStream {
    quote_spanned!(blaming(start_of(ty))=> <#ty as ::core::clone::Clone>::clone(&#place))
}
