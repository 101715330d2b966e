//! `each(..)`: the instantiations of a generic item.

use cdi_grammar::{Attribute, check_generics, instantiation};
use proc_macro2::{Ident, Span};
use quote::ToTokens;
use syn::parse::{Parse, ParseStream};
use syn::{Generics, Token, Type, bracketed};

use super::{At, fragments};

/// `T = [User, Order]`.
pub(crate) struct Choice {
    parameter: Ident,
    arguments: Vec<Type>,
}

impl Parse for Choice {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let parameter = input.parse()?;
        input.parse::<Token![=]>()?;

        let content;
        bracketed!(content in input);
        let arguments = fragments::list(content.parse()?)?;
        Ok(Self {
            parameter,
            arguments,
        })
    }
}

/// An argument for each type parameter of an item, in their order.
#[derive(Clone, Default)]
pub(crate) struct Instantiation(pub(crate) Vec<(Ident, Type)>);

impl Instantiation {
    /// What tells it from the item's other instantiations, if the item is generic.
    pub(crate) fn label(&self) -> Option<String> {
        let spell = |(_, argument): &(Ident, Type)| argument.to_token_stream().to_string();
        let arguments: Vec<_> = self.0.iter().map(spell).collect();
        (!arguments.is_empty()).then(|| instantiation(arguments.iter().map(String::as_str)))
    }
}

/// The item whose generics are in question.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subject {
    Struct,
    /// An impl or a function, where a lifetime parameter does no harm.
    Code,
}

/// Every instantiation of an item marked `attribute`. An item that is not generic has one.
pub(crate) fn instantiations(
    attribute: Attribute,
    subject: Subject,
    generics: &Generics,
    each: &[Choice],
    span: Span,
) -> syn::Result<Vec<Instantiation>> {
    check(attribute, subject, generics, each).at(span)?;

    let mut all = vec![Instantiation::default()];
    for parameter in generics.type_params() {
        let choices = each.iter().filter(|c| c.parameter == parameter.ident);
        let arguments = choices.flat_map(|choice| &choice.arguments);

        let extend = |earlier: &Instantiation, argument: &Type| {
            let mut longer = earlier.clone();
            longer.0.push((parameter.ident.clone(), argument.clone()));
            longer
        };
        all = (all.iter())
            .flat_map(|earlier| arguments.clone().map(|argument| extend(earlier, argument)))
            .collect();
    }
    Ok(all)
}

fn check(
    attribute: Attribute,
    subject: Subject,
    generics: &Generics,
    each: &[Choice],
) -> Result<(), cdi_grammar::Fault> {
    let types: Vec<_> = (generics.type_params().map(|p| p.ident.to_string())).collect();
    let listed: Vec<_> = each.iter().map(|c| c.parameter.to_string()).collect();
    let lengths = each.iter().map(|choice| choice.arguments.len());

    let has_lifetimes = subject == Subject::Struct && generics.lifetimes().next().is_some();
    let described = cdi_grammar::Generics {
        types: &types.iter().map(String::as_str).collect::<Vec<_>>(),
        has_others: has_lifetimes || generics.const_params().next().is_some(),
        each: &(listed.iter().map(String::as_str).zip(lengths)).collect::<Vec<_>>(),
    };
    check_generics(attribute, &described)
}

/// The one instantiation of a struct that may not be generic.
pub(crate) fn refuse_generics(
    attribute: Attribute,
    item: &syn::ItemStruct,
) -> syn::Result<Vec<Instantiation>> {
    instantiations(
        attribute,
        Subject::Struct,
        &item.generics,
        &[],
        item.ident.span(),
    )
}
