//! Our attributes on the members of an item, which the macro on the item consumes.

use cdi_grammar::{Attribute, Place};
use proc_macro2::{Span, TokenStream};
use syn::Meta;
use syn::visit_mut::VisitMut;

use super::At;
use super::fragments::{Fragmented, list};
use super::keys::Keys;

/// One of our attributes, with its arguments.
pub(crate) struct Mark {
    pub(crate) attribute: Attribute,
    pub(crate) arguments: TokenStream,
    pub(crate) span: Span,
}

impl Mark {
    /// Its arguments as keys.
    pub(crate) fn keys(&self, place: Place) -> syn::Result<Keys> {
        Keys::parse(self.attribute, place, self.arguments.clone())
    }

    /// Its arguments as a list of expressions or types.
    pub(crate) fn list<T: Fragmented>(&self) -> syn::Result<Vec<T>> {
        list(self.arguments.clone())
    }
}

/// Our attributes on one member.
pub(crate) struct Marks(Vec<Mark>);

impl Marks {
    /// Removes our attributes from `attributes`, checking that they may stand at `place`.
    pub(crate) fn take(attributes: &mut Vec<syn::Attribute>, place: Place) -> syn::Result<Self> {
        let ours = attributes.extract_if(.., |written| identify(written).is_some());
        let marks = ours.filter_map(|written| Some(read(identify(&written)?, written, place)));
        marks.collect::<syn::Result<_>>().map(Self)
    }

    /// Whether one of ours among `attributes` passes `test`.
    pub(crate) fn any(attributes: &[syn::Attribute], test: fn(Attribute) -> bool) -> bool {
        attributes.iter().filter_map(identify).any(test)
    }

    pub(crate) fn attributes(&self) -> Vec<Attribute> {
        self.0.iter().map(|mark| mark.attribute).collect()
    }

    pub(crate) fn find(&self, attribute: Attribute) -> Option<&Mark> {
        self.0.iter().find(|mark| mark.attribute == attribute)
    }

    /// The entries of every `attribute`, which may be repeated.
    pub(crate) fn entries<T: Fragmented>(&self, attribute: Attribute) -> syn::Result<Vec<T>> {
        let mut entries = Vec::new();
        for mark in self.0.iter().filter(|mark| mark.attribute == attribute) {
            entries.extend(mark.list()?);
        }
        Ok(entries)
    }

    /// Where the last of them stands.
    pub(crate) fn span(&self) -> Span {
        self.0.last().map_or_else(Span::call_site, |mark| mark.span)
    }
}

fn identify(written: &syn::Attribute) -> Option<Attribute> {
    Attribute::from_name(&written.path().segments.last()?.ident.to_string())
}

fn read(attribute: Attribute, written: syn::Attribute, place: Place) -> syn::Result<Mark> {
    let last = written.path().segments.last();
    let span = last.map_or_else(Span::call_site, |segment| segment.ident.span());
    attribute.check_place(place).at(span)?;

    let arguments = match written.meta {
        Meta::Path(_) => TokenStream::new(),
        meta => meta.require_list()?.tokens.clone(),
    };
    let mark = Mark {
        attribute,
        arguments,
        span,
    };

    if !attribute.takes_values(place) && attribute.keys(place).is_empty() {
        mark.keys(place)?;
    }
    Ok(mark)
}

/// Removes our attributes from the members of an item that was refused, so that one mistake
/// gives one error.
pub(crate) struct Strip;

impl VisitMut for Strip {
    fn visit_attributes_mut(&mut self, attributes: &mut Vec<syn::Attribute>) {
        attributes.retain(|written| identify(written).is_none());
    }

    fn visit_block_mut(&mut self, _: &mut syn::Block) {}
}
