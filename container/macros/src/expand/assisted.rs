//! The function through which a caller passes the `#[assisted]` arguments of an `#[injectable]`.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{ItemFn, ItemStruct, Member, Pat, Type};

use super::fields::Field;
use super::points::Point;
use super::registration::enclose;
use crate::syntax::signature;
use crate::syntax::tokens::name_of;

/// The values that go into a struct or a call, and where each comes from.
#[derive(Default)]
struct Inputs<'a> {
    assisted: Vec<TokenStream>,
    injected: Vec<(Ident, &'a Type)>,
}

impl<'a> Inputs<'a> {
    /// Adds a parameter for the caller, under its own name if it has one, and gives that name.
    fn assist(&mut self, name: Option<&Ident>, ty: &Type) -> TokenStream {
        let numbered = || format_ident!("__given_{}", self.assisted.len());
        let name = name.cloned().unwrap_or_else(numbered);
        self.assisted.push(quote!(#name: #ty));
        name.into_token_stream()
    }

    /// Adds a part of the tuple that the container makes, and gives the name that it is bound to.
    fn inject(&mut self, point: &'a Point) -> TokenStream {
        let name = format_ident!("__{}", self.injected.len());
        self.injected.push((name.clone(), &point.ty));
        name.into_token_stream()
    }

    /// The closure that takes that tuple, and gives `value`.
    fn closure(&self, value: &TokenStream) -> TokenStream {
        let (names, types): (Vec<_>, Vec<_>) = self.injected.iter().cloned().unzip();
        quote!(move |(#(#names,)*): (#(#types,)*)| #value)
    }
}

/// With our hygiene, it cannot clash with an assisted parameter of that name.
fn container() -> Ident {
    Ident::new("container", Span::mixed_site())
}

/// `Job::inject(&container, ..)`.
pub(super) fn structure(item: &ItemStruct, fields: &[Field]) -> TokenStream {
    let mut inputs = Inputs::default();
    let values: Vec<_> = (fields.iter())
        .map(|field| match (field.point(), &field.member) {
            (Some(point), _) => inputs.inject(point),
            _ if !field.is_assisted() => field.value(),
            (None, Member::Named(name)) => inputs.assist(Some(name), &field.ty),
            (None, Member::Unnamed(_)) => inputs.assist(None, &field.ty),
        })
        .collect();

    let members = fields.iter().map(|field| &field.member);
    let make = inputs.closure(&quote!(Self { #(#members: #values),* }));
    let (ident, visibility, assisted) = (&item.ident, &item.vis, &inputs.assisted);
    let container = container();

    enclose(quote! {
        impl #ident {
            /// Makes it of these `#[assisted]` fields, and of what `container` injects.
            #[allow(clippy::too_many_arguments)]
            #visibility fn inject(
                #container: &__cdi::Container,
                #(#assisted),*
            ) -> ::core::result::Result<__cdi::Injected<Self>, __cdi::Error> {
                __cdi::inject_assisted(#container, #make)
            }
        }
    })
}

/// `send::call(&container, ..)`. A type can have the name of the function, and is imported with it.
pub(super) fn function(item: &ItemFn, points: &[Option<Point>]) -> TokenStream {
    let mut inputs = Inputs::default();
    let arguments: Vec<_> = (signature::parameters(&item.sig).zip(points))
        .map(|(parameter, point)| match (point, &*parameter.pat) {
            (Some(point), _) => inputs.inject(point),
            // A parameter that has the name of the function would hide that.
            (None, Pat::Ident(it)) if it.ident != item.sig.ident => {
                inputs.assist(Some(&it.ident), &parameter.ty)
            }
            (None, _) => inputs.assist(None, &parameter.ty),
        })
        .collect();

    let (ident, visibility, asyncness) = (&item.sig.ident, &item.vis, &item.sig.asyncness);
    let (container, call) = (
        container(),
        inputs.closure(&quote!(#ident(#(#arguments),*))),
    );
    let body = match asyncness {
        Some(_) => quote!(__cdi::call_assisted_async(#container, #ident, #call).await),
        None => quote!(__cdi::call_assisted(#container, #ident, #call)),
    };

    let output = signature::output(&item.sig).map_or(quote!(()), ToTokens::to_token_stream);
    let (lifetimes, _, conditions) = item.sig.generics.split_for_impl();
    let assisted = &inputs.assisted;
    let caller = enclose(quote! {
        impl #ident {
            /// Calls the function with these `#[assisted]` arguments, and with what `container` injects.
            #[allow(clippy::too_many_arguments, clippy::used_underscore_binding)]
            #visibility #asyncness fn call #lifetimes(
                #container: &__cdi::Container,
                #(#assisted),*
            ) -> ::core::result::Result<#output, __cdi::Error> #conditions {
                #body
            }
        }
    });

    let doc = format!(
        "Has the `call` that injects the function `{}`.",
        name_of(ident)
    );
    quote! {
        #[doc = #doc]
        #[allow(non_camel_case_types, dead_code)]
        #visibility enum #ident {}
        #caller
    }
}
