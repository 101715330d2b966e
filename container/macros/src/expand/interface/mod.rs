//! `#[interface]`: describes a trait to the container, and implements it for the proxy.

mod flaws;
pub(super) mod methods;
mod object;

use cdi_grammar::{Key, Place};
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, ItemTrait, TraitItem, TraitItemFn, parse_quote};

use self::object::Object;
use super::registration::{self, cast, enclose, optional, probe, site, type_key};
use super::{binders, forwarding, mockall};
use crate::syntax::futures::make_async;
use crate::syntax::keys::Keys;
use crate::syntax::signature::{self, is_async_trait, needs_sized};
use crate::syntax::tokens::is_named;
use crate::syntax::tokens::name_of;

/// Expands an `#[interface]`, the item included.
pub(super) fn expand(keys: &Keys, item: &mut ItemTrait) -> syn::Result<TokenStream> {
    require_thread_safety(item);
    for method in functions_mut(item) {
        make_async(&mut method.sig, method.default.as_mut());
    }

    let Some(boxing) = async_boxing(item) else {
        let impls = describe(keys, item)?;
        return Ok(quote!(#item #impls));
    };
    let (cdi, key) = (
        registration::cdi(),
        keys.has(Key::Blanket).then(|| quote!(blanket)),
    );
    if !mockall::is_mocked(item) {
        return Ok(quote!(#boxing #[#cdi::interface(#key)] #item));
    }

    // mockall must see the `async fn`s, and we what becomes of them. So each gets a copy.
    let ours = quote!(#boxing #[#cdi::__private::describe_interface(#key)] #item);
    bound_defaults(item)?;
    item.attrs.push(boxing);
    Ok(quote!(#item #ours))
}

/// All but the item itself, which has no `async fn` any more, and is relieved of our attributes.
fn describe(keys: &Keys, item: &mut ItemTrait) -> syn::Result<TokenStream> {
    let is_blanket = keys.has(Key::Blanket);
    item.items.iter().try_for_each(flaws::check_member)?;
    let defaults = bound_defaults(item)?;
    if !flaws::has_trait_object(item) {
        return Ok(TokenStream::new());
    }

    // A blanket impl covers the proxy too, which so forwards only the methods of the supertraits.
    let forwarded: Vec<_> = dispatched(item).filter(|_| !is_blanket).collect();
    let object = Object::of(item);
    let flaw = forwarded.iter().find_map(|method| flaws::of(&method.sig));

    let mut impls = description(item, &forwarded, &defaults, &object, flaw.as_ref());
    if flaw.is_none() {
        impls.extend(proxyable(&object, is_blanket));
        impls.extend((!is_blanket).then(|| proxy_impl(item, &object)));
    }

    let mut expanded = enclose(impls);
    expanded.extend(forwarding::describe(item));
    Ok(expanded)
}

/// Beans are shared between threads, so an interface is `Send` and `Sync` even if it does not say.
fn require_thread_safety(item: &mut ItemTrait) {
    let extends = |name| item.supertraits.iter().any(|bound| is_named(bound, name));
    let (is_send, is_sync) = (extends("Send"), extends("Sync"));

    if !is_send {
        item.supertraits.push(parse_quote!(::core::marker::Send));
    }
    if !is_sync {
        item.supertraits.push(parse_quote!(::core::marker::Sync));
    }
    item.colon_token.get_or_insert_default();
}

/// An `async fn` keeps a trait from being `dyn`. This gives the `#[async_trait]` to run first, the
/// user's own if there is one, so that the rest of the expansion meets a single shape.
fn async_boxing(item: &mut ItemTrait) -> Option<Attribute> {
    functions(item).find(|method| method.sig.asyncness.is_some())?;

    let cdi = registration::cdi();
    Some(match item.attrs.iter().position(is_async_trait) {
        Some(position) => item.attrs.remove(position),
        None => parse_quote!(#[#cdi::async_trait]),
    })
}

fn functions(item: &ItemTrait) -> impl Iterator<Item = &TraitItemFn> {
    item.items.iter().filter_map(|member| match member {
        TraitItem::Fn(method) => Some(method),
        _ => None,
    })
}

fn functions_mut(item: &mut ItemTrait) -> impl Iterator<Item = &mut TraitItemFn> {
    item.items.iter_mut().filter_map(|member| match member {
        TraitItem::Fn(method) => Some(method),
        _ => None,
    })
}

/// A `BoundMethod` for each default method that has bindings, which are taken off it.
fn bound_defaults(item: &mut ItemTrait) -> syn::Result<Vec<TokenStream>> {
    let bound = functions_mut(item).map(binders::default_method);
    bound.filter_map(Result::transpose).collect()
}

/// The methods that can be called on the trait object.
fn dispatched(item: &ItemTrait) -> impl Iterator<Item = &TraitItemFn> {
    functions(item).filter(|method| !needs_sized(&method.sig.generics))
}

fn description(
    item: &ItemTrait,
    forwarded: &[&TraitItemFn],
    defaults: &[TokenStream],
    object: &Object,
    flaw: Option<&TokenStream>,
) -> TokenStream {
    let methods = forwarded.iter().map(|method| {
        let (name, is_async) = (name_of(&method.sig.ident), signature::is_async(&method.sig));
        let parameters = (signature::parameters(&method.sig).enumerate())
            .map(|(position, parameter)| signature::parameter_name(parameter, position));
        quote!(__cdi::Method { name: #name, is_async: #is_async, parameters: &[#(#parameters),*] })
    });
    let supertraits = object.supertraits.iter().map(|bound| {
        let key = type_key(quote!(dyn #bound));
        let described = probe("Describes", quote!(__cdi::Arc<dyn #bound>), "INTERFACE");
        quote!((#key, #described))
    });

    let (site, flaw) = (site(item.ident.span()), optional(flaw));
    let proxying = probe("Proxies", quote!(Self), "PROXYING");
    let ty = &object.ty;
    let (parameters, _, conditions) = object.generics.split_for_impl();
    quote! {
        impl #parameters __cdi::Interface for #ty #conditions {
            const DECLARATION: &'static __cdi::DeclaredInterface = &__cdi::DeclaredInterface {
                site: #site,
                methods: &[#(#methods),*],
                bound_defaults: &[#(#defaults),*],
                flaw: #flaw,
                supertraits: &[#(#supertraits),*],
                proxying: #proxying,
            };
        }
    }
}

fn proxyable(object: &Object, is_blanket: bool) -> TokenStream {
    let (ty, supertraits) = (&object.ty, &object.supertraits);
    let mut generics = object.generics.clone();

    // Whether the proxy has the supertraits is for rustc to say. The binder makes a condition
    // that does not hold no error. A blanket impl that asks for more than those has to be one,
    // since the analyzer would not know.
    if !supertraits.is_empty() {
        let bound = if is_blanket {
            quote!(#(#supertraits)+*)
        } else {
            object.bound.clone()
        };
        let condition = parse_quote!(for<'__cdi> __cdi::Proxy<#ty>: #bound);
        generics.make_where_clause().predicates.push(condition);
    }

    let cast = cast(quote!(__cdi::Proxy<Self>), quote!(Self));
    let (parameters, _, conditions) = generics.split_for_impl();
    quote! {
        impl #parameters __cdi::Proxyable for #ty #conditions {
            const CAST: __cdi::Cast<Self> = #cast;
        }
    }
}

/// Implements the trait for the proxy of any trait object that has it, so that the proxy of a
/// subtrait has it too.
fn proxy_impl(item: &ItemTrait, object: &Object) -> TokenStream {
    let (ident, unsafety) = (&item.ident, &item.unsafety);
    let (_, arguments, _) = item.generics.split_for_impl();
    let implemented = quote!(#ident #arguments);

    let members = item.items.iter().map(|member| match member {
        TraitItem::Fn(method) => methods::proxy(method, &implemented, &object.in_proxy),
        TraitItem::Type(associated) => {
            let (name, conditions) = (&associated.ident, &associated.generics.where_clause);
            quote!(type #name = <__Target as #implemented>::#name #conditions;)
        }
        _ => TokenStream::new(),
    });

    let generics = object::proxy_generics(item);
    let (parameters, _, conditions) = generics.split_for_impl();
    quote! {
        #unsafety impl #parameters #implemented for __cdi::Proxy<__Target> #conditions {
            #(#members)*
        }
    }
}

/// Describes an interface whose trait is written out elsewhere.
pub(crate) fn describe_copy(arguments: TokenStream, item: TokenStream) -> syn::Result<TokenStream> {
    let keys = Keys::parse(cdi_grammar::Attribute::Interface, Place::Trait, arguments)?;
    describe(&keys, &mut syn::parse2(item)?)
}
