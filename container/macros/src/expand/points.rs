//! Injection points.

use cdi_grammar::{Attribute, Place, check_field};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{PatType, Signature, Type};

use super::keys;
use super::registration::{probe, site};
use crate::syntax::At;
use crate::syntax::marks::Marks;
use crate::syntax::qualifiers::{self, Qualifier};
use crate::syntax::signature::{parameter_name, parameters_mut};
use crate::syntax::tokens::{blaming, start_of};

/// An injected field or parameter.
pub(super) struct Point {
    name: String,
    pub(super) ty: Type,
    qualifiers: Vec<Qualifier>,
    pub(super) is_delegate: bool,
}

impl Point {
    /// The point that `marks` describe. Without `#[inject]` or `#[delegate]` it has no qualifiers.
    pub(super) fn new(name: String, ty: &Type, marks: &Marks) -> syn::Result<Self> {
        let delegate = marks.find(Attribute::Delegate);
        let qualifiers = match delegate.or(marks.find(Attribute::Inject)) {
            Some(mark) => qualifiers::parse(mark.attribute, mark.arguments.clone(), Some(&name))?,
            None => Vec::new(),
        };
        Ok(Self {
            name,
            ty: ty.clone(),
            qualifiers,
            is_delegate: delegate.is_some(),
        })
    }

    /// The parameters of a function from position `first` on, relieved of their attributes.
    pub(super) fn parameters(signature: &mut Signature, first: usize) -> syn::Result<Vec<Self>> {
        let mut points = Vec::new();
        for (position, parameter) in parameters_mut(signature).enumerate() {
            if position < first {
                Marks::take(&mut parameter.attrs, Place::Elsewhere)?;
                continue;
            }

            points.extend(Self::parameter(parameter, position, Place::Parameter)?);
        }
        Ok(points)
    }

    /// The point of a parameter, unless it is `#[assisted]`. It is relieved of its attributes.
    pub(super) fn parameter(
        parameter: &mut PatType,
        position: usize,
        place: Place,
    ) -> syn::Result<Option<Self>> {
        let marks = Marks::take(&mut parameter.attrs, place)?;
        check_field(&marks.attributes(), &[]).at(marks.span())?;

        let point = || Self::new(parameter_name(parameter, position), &parameter.ty, &marks);
        (marks.find(Attribute::Assisted).is_none().then(point)).transpose()
    }

    /// An expression that takes its value from `__args`.
    pub(super) fn take(&self) -> TokenStream {
        let (shared, take) = (
            probe("Shares", &self.ty, "take_or"),
            probe("Wants", &self.ty, "take"),
        );
        quote_spanned!(blaming(start_of(&self.ty))=> #shared(__args, #take)?)
    }

    fn declare(&self) -> TokenStream {
        let name = &self.name;
        let site = site(start_of(&self.ty));
        let wanted = probe("Wants", &self.ty, "WANTED");
        let qualifiers = keys::qualifiers(&self.qualifiers);

        let role = if self.is_delegate {
            let interface = probe("Describes", &self.ty, "INTERFACE");
            quote!(Delegate(#interface))
        } else {
            quote!(Inject)
        };
        quote!(__cdi::Point {
            ident: #name,
            site: #site,
            wanted: #wanted,
            qualifiers: #qualifiers,
            role: __cdi::Role::#role,
        })
    }
}

/// A slice of `Point`s.
pub(super) fn declare<'a>(points: impl IntoIterator<Item = &'a Point>) -> TokenStream {
    let each = points.into_iter().map(Point::declare);
    quote!(&[#(#each),*])
}
