//! `#[qualifier]` and `#[interceptor_binding]`.

use cdi_grammar::{Attribute, Key, Place};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{Fields, ItemStruct};

use super::fields::member_name;
use super::keys;
use super::registration::{enclose, probe};
use crate::syntax::each::refuse_generics;
use crate::syntax::keys::Keys;
use crate::syntax::marks::Marks;
use crate::syntax::tokens::{blaming, name_of, start_of};

pub(super) fn expand(
    attribute: Attribute,
    keys: &Keys,
    item: &mut ItemStruct,
) -> syn::Result<TokenStream> {
    refuse_generics(attribute, item)?;
    let methods = annotation_methods(item)?;
    let ident = &item.ident;

    if attribute == Attribute::InterceptorBinding {
        let (inherits, is_required) = (keys::bindings(&keys.bindings), keys.has(Key::Required));
        return Ok(enclose(quote! {
            impl __cdi::InterceptorBinding for #ident {
                const INHERITS: &'static [fn() -> __cdi::Annotation] = #inherits;
                const IS_REQUIRED: bool = #is_required;
                #methods
            }
        }));
    }

    let selector = matches!(item.fields, Fields::Unit).then(|| {
        quote! {
            impl __cdi::Selector for #ident {
                fn qualifiers() -> __cdi::Qualifiers {
                    ::core::convert::From::from(Self)
                }
            }
        }
    });
    Ok(enclose(quote! {
        impl __cdi::Qualifier for #ident { #methods }
        #selector
    }))
}

/// `same`, which compares the binding members, and `members`, which shows them all.
fn annotation_methods(item: &mut ItemStruct) -> syn::Result<TokenStream> {
    let members: Vec<_> = item.fields.members().collect();
    let (mut comparisons, mut visits) = (Vec::new(), Vec::new());

    for (member, field) in members.iter().zip(&mut item.fields) {
        let marks = Marks::take(&mut field.attrs, Place::Member)?;
        let (name, ty) = (member_name(member), &field.ty);

        let debug = probe("Debuggable", ty, "debug");
        visits.push(quote!(__members.show(#name, #debug(&self.#member));));

        if marks.find(Attribute::Nonbinding).is_none() {
            let hash = probe("Hashable", ty, "hash");
            visits.push(quote!(#hash(&self.#member, __members);));
            comparisons
                .push(quote_spanned!(blaming(start_of(ty))=> self.#member == __other.#member));
        }
    }

    let name = name_of(&item.ident);
    Ok(quote! {
        const NAME: &'static str = #name;

        fn same(&self, __other: &Self) -> bool {
            true #(&& #comparisons)*
        }

        fn members(&self, __members: &mut __cdi::Members) {
            #(#visits)*
        }
    })
}
