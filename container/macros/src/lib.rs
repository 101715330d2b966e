//! The attributes of the `cdi` crate, which re-exports and documents them.

#![expect(
    missing_docs,
    reason = "rustdoc would append these to the documentation in `cdi`"
)]

mod compiler;
mod expand;
mod syntax;

use cdi_grammar::Attribute;
use proc_macro::TokenStream;

fn attribute(attribute: Attribute, arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand::attribute(attribute, arguments.into(), item.into()).into()
}

fn or_error(expanded: syn::Result<proc_macro2::TokenStream>) -> TokenStream {
    expanded
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

#[proc_macro_attribute]
pub fn bean(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Bean, arguments, item)
}

#[proc_macro_attribute]
pub fn qualifier(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Qualifier, arguments, item)
}

#[proc_macro_attribute]
pub fn interface(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Interface, arguments, item)
}

#[proc_macro_attribute]
pub fn stereotype(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Stereotype, arguments, item)
}

#[proc_macro_attribute]
pub fn scope(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Scope, arguments, item)
}

#[proc_macro_attribute]
pub fn interceptor_binding(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::InterceptorBinding, arguments, item)
}

#[proc_macro_attribute]
pub fn interceptor(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Interceptor, arguments, item)
}

#[proc_macro_attribute]
pub fn decorator(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Decorator, arguments, item)
}

#[proc_macro_attribute]
pub fn extension(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Extension, arguments, item)
}

#[proc_macro_attribute]
pub fn event(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Event, arguments, item)
}

#[proc_macro_attribute]
pub fn injectable(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Injectable, arguments, item)
}

#[proc_macro_attribute]
pub fn produces(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Produces, arguments, item)
}

#[proc_macro_attribute]
pub fn disposes(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Disposes, arguments, item)
}

#[proc_macro_attribute]
pub fn observes(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Observes, arguments, item)
}

#[proc_macro_attribute]
pub fn inject(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Inject, arguments, item)
}

#[proc_macro_attribute]
pub fn delegate(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Delegate, arguments, item)
}

#[proc_macro_attribute]
pub fn assisted(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Assisted, arguments, item)
}

#[proc_macro_attribute]
pub fn init(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Init, arguments, item)
}

#[proc_macro_attribute]
pub fn transient(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Transient, arguments, item)
}

#[proc_macro_attribute]
pub fn nonbinding(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Nonbinding, arguments, item)
}

#[proc_macro_attribute]
pub fn post_construct(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::PostConstruct, arguments, item)
}

#[proc_macro_attribute]
pub fn pre_destroy(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::PreDestroy, arguments, item)
}

#[proc_macro_attribute]
pub fn around_invoke(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::AroundInvoke, arguments, item)
}

#[proc_macro_attribute]
pub fn around_construct(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::AroundConstruct, arguments, item)
}

#[proc_macro_attribute]
pub fn around_post_construct(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::AroundPostConstruct, arguments, item)
}

#[proc_macro_attribute]
pub fn around_pre_destroy(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::AroundPreDestroy, arguments, item)
}

#[proc_macro_attribute]
pub fn bindings(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Bindings, arguments, item)
}

#[proc_macro_attribute]
pub fn interceptors(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Interceptors, arguments, item)
}

#[proc_macro_attribute]
pub fn exempt(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Exempt, arguments, item)
}

#[proc_macro]
pub fn descriptor(input: TokenStream) -> TokenStream {
    or_error(expand::descriptor(input.into()))
}

#[proc_macro]
pub fn supplied(input: TokenStream) -> TokenStream {
    or_error(expand::supplied(input.into()))
}

#[doc(hidden)]
#[proc_macro]
pub fn forward(input: TokenStream) -> TokenStream {
    or_error(expand::forward(input.into()))
}

#[doc(hidden)]
#[proc_macro_attribute]
pub fn describe_interface(arguments: TokenStream, item: TokenStream) -> TokenStream {
    or_error(expand::describe_copy(arguments.into(), item.into()))
}

#[doc(hidden)]
#[proc_macro]
pub fn nothing(_: TokenStream) -> TokenStream {
    TokenStream::new()
}

#[doc(hidden)]
#[proc_macro]
pub fn registry(_: TokenStream) -> TokenStream {
    expand::registry().into()
}
