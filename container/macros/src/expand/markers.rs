//! `#[scope]`, `#[stereotype]` and `#[extension]`.

use cdi_grammar::{Attribute, Key, Place, ScopeKind};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::ItemStruct;

use super::fields::{self, Field};
use super::keys;
use super::registration::{enclose, optional, probe, register, register_alone, site, type_key};
use crate::syntax::each::refuse_generics;
use crate::syntax::keys::Keys;
use crate::syntax::tokens::name_of;

pub(super) fn scope(keys: &Keys, item: &ItemStruct) -> syn::Result<TokenStream> {
    refuse_generics(Attribute::Scope, item)?;
    let (ident, name) = (&item.ident, name_of(&item.ident));

    let kind = format_ident!("{}", format!("{:?}", ScopeKind::of(|key| keys.has(key))));
    let mut expanded = enclose(quote! {
        impl __cdi::ContextualScope for #ident {}

        impl __cdi::Scope for #ident {
            fn declaration() -> __cdi::DeclaredScope {
                __cdi::DeclaredScope::of::<Self>(#name, __cdi::ScopeKind::#kind)
            }
        }
    });
    expanded.extend(register_alone(quote! {
        __cdi::Declaration::Scope(<#ident as __cdi::Scope>::declaration)
    }));
    Ok(expanded)
}

pub(super) fn stereotype(keys: &Keys, item: &ItemStruct) -> syn::Result<TokenStream> {
    refuse_generics(Attribute::Stereotype, item)?;
    let (ident, name) = (&item.ident, name_of(&item.ident));
    let (key, site, keys) = (type_key(ident), site(ident.span()), keys::declare(keys));

    let mut expanded = enclose(quote! {
        impl __cdi::Stereotype for #ident {}

        impl __cdi::DeclaresStereotype for #ident {
            fn declaration() -> &'static __cdi::DeclaredStereotype {
                static DECLARATION: __cdi::DeclaredStereotype = __cdi::DeclaredStereotype {
                    ty: #key,
                    module: ::core::module_path!(),
                    ident: #name,
                    site: #site,
                    keys: &[#(#keys),*],
                };
                &DECLARATION
            }
        }
    });
    expanded.extend(register_alone(quote! {
        __cdi::Declaration::Stereotype(<#ident as __cdi::DeclaresStereotype>::declaration)
    }));
    Ok(expanded)
}

pub(super) fn extension(keys: &Keys, item: &mut ItemStruct) -> syn::Result<TokenStream> {
    let each = refuse_generics(Attribute::Extension, item)?;
    let literal = fields::literal(&Field::all(item, Place::Elsewhere, &[])?);
    let hooks = probe("Hooked", quote!(Self), "hooks");

    let provides = keys.provides.iter().map(|ty| {
        let interface = probe("Describes", quote!(__cdi::Arc<#ty>), "INTERFACE");
        quote!((__cdi::TypeKey::of::<#ty>(), #interface))
    });
    let vetoes = keys::types(&keys.vetoes);
    let is_declared = keys.has(Key::Provides) || keys.has(Key::Vetoes);
    let claims = optional(
        is_declared.then(|| quote!(__cdi::Claims { provides: &[#(#provides),*], vetoes: #vetoes })),
    );

    let (name, site) = (name_of(&item.ident), site(item.ident.span()));
    let priority = optional(keys.priority.as_ref());
    let declaration = quote!(__cdi::Declaration::Extension(__cdi::DeclaredExtension {
        ident: #name,
        site: #site,
        priority: #priority,
        claims: #claims,
        make: || #hooks(#literal),
    }));
    Ok(register(&each, Some(&item.ident), &[declaration]))
}
