//! `#[bindings(..)]`, `#[interceptors(..)]` and `#[exempt]` on a method.

use cdi_grammar::{Attribute, Place};
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Signature, TraitItemFn};

use super::keys;
use super::registration::{optional, site, type_key};
use crate::syntax::marks::Marks;
use crate::syntax::signature;
use crate::syntax::tokens::name_of;

pub(super) struct Binders {
    pub(super) is_given: bool,
    pub(super) declared: TokenStream,
}

impl Binders {
    pub(super) fn none() -> Self {
        Self {
            is_given: false,
            declared: quote!(__cdi::Binders::NONE),
        }
    }

    pub(super) fn read(marks: &Marks) -> syn::Result<Self> {
        let bindings = marks.entries(Attribute::Bindings)?;
        let interceptors = marks.entries(Attribute::Interceptors)?;
        let exempt = marks.entries(Attribute::Exempt)?;
        let exempt = marks.find(Attribute::Exempt).map(|_| keys::types(&exempt));
        if bindings.is_empty() && interceptors.is_empty() && exempt.is_none() {
            return Ok(Self::none());
        }

        let (bindings, interceptors) = (keys::bindings(&bindings), keys::types(&interceptors));
        let exempt = optional(exempt);
        Ok(Self {
            is_given: true,
            declared: quote!(__cdi::Binders {
                bindings: #bindings,
                interceptors: #interceptors,
                exempt: #exempt,
            }),
        })
    }

    /// A `BoundMethod` of `Self`.
    pub(super) fn bound_method(
        &self,
        sig: &Signature,
        of_trait: Option<&TokenStream>,
        is_constructor: bool,
    ) -> TokenStream {
        let (name, site) = (name_of(&sig.ident), site(sig.ident.span()));
        let trait_type = optional(of_trait.map(type_key));
        let (is_async, binders) = (signature::is_async(sig), &self.declared);

        quote!(__cdi::BoundMethod {
            owner: __cdi::TypeKey::of::<Self>(),
            trait_type: #trait_type,
            ident: #name,
            site: #site,
            is_async: #is_async,
            is_constructor: #is_constructor,
            binders: #binders,
        })
    }
}

/// The `BoundMethod` for a method of an interface, if it is one, where `Self` is the trait object.
pub(super) fn default_method(method: &mut TraitItemFn) -> syn::Result<Option<TokenStream>> {
    // Any other attribute on the method of a trait may well be another crate's.
    if !Marks::any(&method.attrs, Attribute::chooses_interceptors) {
        return Ok(None);
    }

    let place = match method.default {
        Some(_) => Place::DefaultMethod,
        None => Place::Elsewhere,
    };
    let binders = Binders::read(&Marks::take(&mut method.attrs, place)?)?;
    let bound = || binders.bound_method(&method.sig, Some(&quote!(Self)), false);
    Ok(binders.is_given.then(bound))
}
