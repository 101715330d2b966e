//! `cfg` and `cfg_attr` on the members of an item.
//!
//! A macro sees members before they are configured and cannot evaluate a condition. So it hands
//! the item back twice, as it is with and without one condition, and rustc keeps the right one.

use cdi_grammar::Attribute;
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{Field, Fields, FnArg, ImplItem, Item, Meta, TraitItem, parse_quote};

use super::tokens::words;

/// If a member of `item` has a condition, both outcomes of it, each marked `attribute` again.
pub(crate) fn fork(item: &mut Item, attribute: impl Fn() -> TokenStream) -> Option<TokenStream> {
    let mut first = First(None);
    first.visit_item_mut(item);
    let condition = first.0?;

    let [with, without] = [true, false].map(|holds| {
        let mut item = item.clone();
        let condition = condition.to_string();
        Assume { condition, holds }.visit_item_mut(&mut item);
        item
    });
    let attribute = attribute();
    Some(quote! {
        #[cfg(#condition)] #attribute #with
        #[cfg(not(#condition))] #attribute #without
    })
}

/// A `cfg`, or a `cfg_attr` that could bear on what we generate.
struct Conditional {
    condition: TokenStream,
    /// The attributes of a `cfg_attr`.
    applies: Option<Vec<TokenStream>>,
}

impl Conditional {
    fn read(written: &syn::Attribute) -> Option<Self> {
        let Meta::List(list) = &written.meta else {
            return None;
        };
        let is_cfg = list.path.is_ident("cfg");
        if !is_cfg && !list.path.is_ident("cfg_attr") {
            return None;
        }

        let tokens: Vec<_> = list.tokens.clone().into_iter().collect();
        let mut parts = tokens
            .split(|token| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ','))
            .filter(|part| !part.is_empty())
            .map(|part| quote!(#(#part)*));
        let condition = parts.next()?;
        let applies: Vec<_> = parts.collect();

        let is_ours =
            |word: syn::Ident| word == "cfg" || Attribute::from_name(&word.to_string()).is_some();
        (is_cfg || applies.iter().flat_map(words).any(is_ours)).then(|| Self {
            condition,
            applies: (!is_cfg).then_some(applies),
        })
    }
}

/// Finds the first condition that [`Assume`] can settle.
struct First(Option<TokenStream>);

impl First {
    fn look_at(&mut self, attributes: &[syn::Attribute]) {
        if self.0.is_none() {
            let found = attributes.iter().find_map(Conditional::read);
            self.0 = found.map(|conditional| conditional.condition);
        }
    }
}

impl VisitMut for First {
    fn visit_field_mut(&mut self, field: &mut Field) {
        self.look_at(&field.attrs);
    }

    fn visit_fn_arg_mut(&mut self, parameter: &mut FnArg) {
        self.look_at(parameter_attributes(parameter));
    }

    fn visit_impl_item_mut(&mut self, member: &mut ImplItem) {
        self.look_at(impl_item_attributes(member).map_or(&[], |found| found));
        visit_mut::visit_impl_item_mut(self, member);
    }

    fn visit_trait_item_mut(&mut self, member: &mut TraitItem) {
        self.look_at(trait_item_attributes(member).map_or(&[], |found| found));
        visit_mut::visit_trait_item_mut(self, member);
    }

    fn visit_block_mut(&mut self, _: &mut syn::Block) {}
    fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}
}

/// Rewrites an item as it is when one condition holds, or does not.
struct Assume {
    condition: String,
    holds: bool,
}

impl Assume {
    /// Settles the condition in `attributes`, and tells whether their member remains.
    fn keeps(&self, attributes: &mut Vec<syn::Attribute>) -> bool {
        for written in std::mem::take(attributes) {
            let ours = Conditional::read(&written)
                .filter(|conditional| conditional.condition.to_string() == self.condition);

            match ours.map(|conditional| conditional.applies) {
                None => attributes.push(written),
                Some(None) if !self.holds => return false,
                Some(Some(applies)) if self.holds => {
                    attributes.extend(applies.iter().map(attribute_of));
                }
                Some(_) => {}
            }
        }
        true
    }

    fn retain<T, P: Default>(
        &self,
        members: &mut Punctuated<T, P>,
        attributes: impl Fn(&mut T) -> &mut Vec<syn::Attribute>,
    ) {
        let keep = |mut member| self.keeps(attributes(&mut member)).then_some(member);
        *members = std::mem::take(members)
            .into_iter()
            .filter_map(keep)
            .collect();
    }
}

impl VisitMut for Assume {
    fn visit_fields_mut(&mut self, fields: &mut Fields) {
        match fields {
            Fields::Named(fields) => self.retain(&mut fields.named, |field| &mut field.attrs),
            Fields::Unnamed(fields) => self.retain(&mut fields.unnamed, |field| &mut field.attrs),
            Fields::Unit => {}
        }
    }

    fn visit_signature_mut(&mut self, signature: &mut syn::Signature) {
        self.retain(&mut signature.inputs, parameter_attributes);
    }

    fn visit_item_impl_mut(&mut self, item: &mut syn::ItemImpl) {
        item.items
            .retain_mut(|member| impl_item_attributes(member).is_none_or(|all| self.keeps(all)));
        visit_mut::visit_item_impl_mut(self, item);
    }

    fn visit_item_trait_mut(&mut self, item: &mut syn::ItemTrait) {
        item.items
            .retain_mut(|member| trait_item_attributes(member).is_none_or(|all| self.keeps(all)));
        visit_mut::visit_item_trait_mut(self, item);
    }

    fn visit_block_mut(&mut self, _: &mut syn::Block) {}
    fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}
}

fn attribute_of(meta: &impl ToTokens) -> syn::Attribute {
    match syn::parse2::<Meta>(meta.to_token_stream()) {
        Ok(meta) => parse_quote!(#[#meta]),
        // Left for rustc to complain about.
        Err(_) => parse_quote!(#[doc(#meta)]),
    }
}

fn parameter_attributes(parameter: &mut FnArg) -> &mut Vec<syn::Attribute> {
    match parameter {
        FnArg::Receiver(receiver) => &mut receiver.attrs,
        FnArg::Typed(typed) => &mut typed.attrs,
    }
}

fn impl_item_attributes(member: &mut ImplItem) -> Option<&mut Vec<syn::Attribute>> {
    match member {
        ImplItem::Const(constant) => Some(&mut constant.attrs),
        ImplItem::Fn(function) => Some(&mut function.attrs),
        ImplItem::Type(alias) => Some(&mut alias.attrs),
        _ => None,
    }
}

fn trait_item_attributes(member: &mut TraitItem) -> Option<&mut Vec<syn::Attribute>> {
    match member {
        TraitItem::Const(constant) => Some(&mut constant.attrs),
        TraitItem::Fn(function) => Some(&mut function.attrs),
        TraitItem::Macro(call) => Some(&mut call.attrs),
        TraitItem::Type(alias) => Some(&mut alias.attrs),
        _ => None,
    }
}
