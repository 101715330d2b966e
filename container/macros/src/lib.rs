//! The attributes of the `cdi` crate, which re-exports and documents them.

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

/// Declares a bean on a struct, or gives a bean a type or members on an impl.
#[proc_macro_attribute]
pub fn bean(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Bean, arguments, item)
}

/// Declares a qualifier: a struct whose values tell beans of one type apart.
#[proc_macro_attribute]
pub fn qualifier(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Qualifier, arguments, item)
}

/// Lets the container proxy, intercept and decorate a trait.
#[proc_macro_attribute]
pub fn interface(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Interface, arguments, item)
}

/// Declares a bundle of bean keys.
#[proc_macro_attribute]
pub fn stereotype(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Stereotype, arguments, item)
}

/// Declares a scope.
#[proc_macro_attribute]
pub fn scope(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Scope, arguments, item)
}

/// Declares a struct whose values tie interceptors to beans and methods.
#[proc_macro_attribute]
pub fn interceptor_binding(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::InterceptorBinding, arguments, item)
}

/// Declares an interceptor.
#[proc_macro_attribute]
pub fn interceptor(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Interceptor, arguments, item)
}

/// Declares a decorator.
#[proc_macro_attribute]
pub fn decorator(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Decorator, arguments, item)
}

/// Declares a boot-time extension.
#[proc_macro_attribute]
pub fn extension(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Extension, arguments, item)
}

/// Lets observers of `&dyn Trait` see the events that this impl is for.
#[proc_macro_attribute]
pub fn event(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Event, arguments, item)
}

/// Lets the container inject a struct or function that it does not own.
#[proc_macro_attribute]
pub fn injectable(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Injectable, arguments, item)
}

/// Makes a bean of what a function, field, `const` or `static` gives.
#[proc_macro_attribute]
pub fn produces(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Produces, arguments, item)
}

/// Marks the function that cleans up after a producer.
#[proc_macro_attribute]
pub fn disposes(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Disposes, arguments, item)
}

/// Marks a function that receives events.
#[proc_macro_attribute]
pub fn observes(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Observes, arguments, item)
}

/// Marks an injected field, a constructor or an initializer, or qualifies a parameter.
#[proc_macro_attribute]
pub fn inject(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Inject, arguments, item)
}

/// Marks the field or constructor parameter that gets what a decorator decorates.
#[proc_macro_attribute]
pub fn delegate(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Delegate, arguments, item)
}

/// Gives a field of a bean its first value.
#[proc_macro_attribute]
pub fn init(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Init, arguments, item)
}

/// Leaves a field of a `serializable` bean out of its saved state.
#[proc_macro_attribute]
pub fn transient(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Transient, arguments, item)
}

/// Leaves a field of a qualifier or binding out of comparisons.
#[proc_macro_attribute]
pub fn nonbinding(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Nonbinding, arguments, item)
}

/// Marks a method to call once a bean is injected.
#[proc_macro_attribute]
pub fn post_construct(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::PostConstruct, arguments, item)
}

/// Marks a method to call before a bean is destroyed.
#[proc_macro_attribute]
pub fn pre_destroy(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::PreDestroy, arguments, item)
}

/// Marks the method of an interceptor that wraps method calls.
#[proc_macro_attribute]
pub fn around_invoke(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::AroundInvoke, arguments, item)
}

/// Marks the method of an interceptor that wraps construction.
#[proc_macro_attribute]
pub fn around_construct(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::AroundConstruct, arguments, item)
}

/// Marks the method of an interceptor that wraps `#[post_construct]`.
#[proc_macro_attribute]
pub fn around_post_construct(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::AroundPostConstruct, arguments, item)
}

/// Marks the method of an interceptor that wraps `#[pre_destroy]`.
#[proc_macro_attribute]
pub fn around_pre_destroy(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::AroundPreDestroy, arguments, item)
}

/// Binds interceptors to one method.
#[proc_macro_attribute]
pub fn bindings(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Bindings, arguments, item)
}

/// Applies interceptors to one method by naming them.
#[proc_macro_attribute]
pub fn interceptors(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute(Attribute::Interceptors, arguments, item)
}

/// Embeds `beans.toml` or `beans.xml` from beside Cargo.toml, or the file at a path from there.
#[proc_macro]
pub fn descriptor(input: TokenStream) -> TokenStream {
    or_error(expand::descriptor(input.into()))
}

/// Declares a bean whose value the program hands to the builder.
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
#[proc_macro]
pub fn nothing(_: TokenStream) -> TokenStream {
    TokenStream::new()
}
