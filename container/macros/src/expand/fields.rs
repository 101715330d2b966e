//! The fields of a struct that the container fills in.

use cdi_grammar::{Attribute, Key, Place, check_field};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::{Expr, ItemStruct, Member, Type};

use super::points::Point;
use crate::syntax::marks::Marks;
use crate::syntax::tokens::{blaming, name_of, start_of};
use crate::syntax::{At, fragments};

/// A field, and where its value comes from.
pub(super) struct Field {
    pub(super) member: Member,
    pub(super) name: String,
    pub(super) ty: Type,
    pub(super) marks: Marks,
    source: Source,
}

enum Source {
    Injected(Point),
    Initialized(Expr),
    Default,
}

impl Field {
    /// The fields of a struct that has `keys`, relieved of their attributes.
    pub(super) fn all(item: &mut ItemStruct, place: Place, keys: &[Key]) -> syn::Result<Vec<Self>> {
        let members: Vec<_> = item.fields.members().collect();
        let read = |(member, field)| Self::read(member, field, place, keys);
        members
            .into_iter()
            .zip(&mut item.fields)
            .map(read)
            .collect()
    }

    fn read(
        member: Member,
        field: &mut syn::Field,
        place: Place,
        keys: &[Key],
    ) -> syn::Result<Self> {
        let marks = Marks::take(&mut field.attrs, place)?;
        check_field(&marks.attributes(), keys).at(marks.span())?;

        let name = member_name(&member);
        let is_injected = [Attribute::Inject, Attribute::Delegate]
            .iter()
            .any(|&attribute| marks.find(attribute).is_some());
        let source = match marks.find(Attribute::Init) {
            Some(init) if init.arguments.is_empty() => {
                return Err(syn::Error::new(init.span, "expected a value: `#[init(3)]`"));
            }
            Some(init) => Source::Initialized(fragments::parse(init.arguments.clone())?),
            None if is_injected => Source::Injected(Point::new(name.clone(), &field.ty, &marks)?),
            None => Source::Default,
        };

        Ok(Self {
            member,
            name,
            ty: field.ty.clone(),
            marks,
            source,
        })
    }

    pub(super) fn point(&self) -> Option<&Point> {
        match &self.source {
            Source::Injected(point) => Some(point),
            Source::Initialized(_) | Source::Default => None,
        }
    }

    pub(super) fn is_assisted(&self) -> bool {
        self.marks.find(Attribute::Assisted).is_some()
    }

    pub(super) fn value(&self) -> TokenStream {
        match &self.source {
            Source::Injected(point) => point.take(),
            Source::Initialized(value) => value.to_token_stream(),
            Source::Default => {
                quote_spanned!(blaming(start_of(&self.ty))=> __cdi::Unmarked::start())
            }
        }
    }
}

/// The name of a field, or its position in a tuple struct.
pub(super) fn member_name(member: &Member) -> String {
    match member {
        Member::Named(ident) => name_of(ident),
        Member::Unnamed(position) => position.index.to_string(),
    }
}

/// A struct literal of `Self`, whose injected fields come from `__args`.
pub(super) fn literal(fields: &[Field]) -> TokenStream {
    let members = fields.iter().map(|field| &field.member);
    let values = fields.iter().map(Field::value);
    quote!(Self { #(#members: #values),* })
}

/// Statements that do nothing, but make rustc blame an injected field that is not `Send + Sync`.
pub(super) fn require_shareable(fields: &[Field]) -> TokenStream {
    let injected = fields.iter().filter_map(Field::point).map(|it| &it.ty);
    let require = |ty| quote_spanned!(blaming(start_of(&ty))=> let _: __cdi::InjectedField<#ty>;);
    injected.map(require).collect()
}
