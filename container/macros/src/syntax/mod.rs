//! Reads attributes and signatures, and has `cdi-grammar` judge them.

pub(crate) mod conditions;
pub(crate) mod each;
pub(crate) mod fragments;
pub(crate) mod futures;
pub(crate) mod imports;
pub(crate) mod keys;
pub(crate) mod marks;
pub(crate) mod qualifiers;
pub(crate) mod signature;
pub(crate) mod source;
pub(crate) mod state;
pub(crate) mod tokens;

use cdi_grammar::Fault;
use proc_macro2::Span;

/// Gives a verdict of the grammar its place in the source.
pub(crate) trait At<T> {
    fn at(self, span: Span) -> syn::Result<T>;
}

impl<T> At<T> for Result<T, Fault> {
    fn at(self, span: Span) -> syn::Result<T> {
        self.map_err(|fault| syn::Error::new(span, fault))
    }
}
