//! `descriptor!` and `supplied!`.

use std::path::PathBuf;

use cdi_grammar::{Attribute, Place, find_descriptor};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::{LitStr, Token, Type};

use super::functions::Declared;
use super::producers;
use super::registration::{register_alone, site};
use crate::syntax::fragments::Fragmented;
use crate::syntax::keys::Keys;
use crate::syntax::tokens::{bare, start_of};

pub(crate) fn descriptor(input: TokenStream) -> syn::Result<TokenStream> {
    let given: Option<LitStr> = syn::parse2(input)?;
    let span = given.as_ref().map_or_else(Span::call_site, LitStr::span);
    let folder = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());

    let existing = |name: &str| Some(folder.join(name)).filter(|path| path.is_file());
    let path = find_descriptor(given.map(|it| it.value()).as_deref(), existing)
        .map_err(|message| syn::Error::new(span, message))?;

    let path = path.to_string_lossy().into_owned();
    let site = site(span);
    Ok(register_alone(
        quote!(__cdi::Declaration::Descriptor(__cdi::Descriptor {
            path: #path,
            bytes: ::core::include_bytes!(#path),
            site: #site,
            is_application_wide: ::core::option_env!("CARGO_BIN_NAME").is_some()
                || ::core::cfg!(test),
        })),
    ))
}

pub(crate) fn supplied(input: TokenStream) -> syn::Result<TokenStream> {
    let parts = |input: ParseStream<'_>| {
        let ty: Type = input.parse()?;
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
        Ok((ty, input.parse::<TokenStream>()?))
    };
    let (mut ty, keys) = parts.parse2(input)?;
    ty.regroup();
    let keys = Keys::parse(Attribute::Bean, Place::SuppliedMacro, keys)?;

    let value = match bare(&ty) {
        Type::TraitObject(object) => quote!(__cdi::Arc<#object>),
        _ => ty.to_token_stream(),
    };
    let ident = Ident::new("supplied", start_of(&ty));
    let function = Declared::new(&ident, None).named(&supplied_name(&ty));

    let kind = quote!(Supplied(__cdi::TypeKey::of::<#value>()));
    Ok(register_alone(producers::declare(
        &keys, kind, &value, function,
    )))
}

fn supplied_name(ty: &Type) -> String {
    cdi_grammar::instantiation([ty.to_token_stream().to_string().as_str()])
}
