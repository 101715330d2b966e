//! The methods that a decorator leaves out.
//!
//! The macro on an impl cannot see the trait. So `#[interface]` defines a macro that is named
//! like the trait and knows its methods, and the impl of a decorator calls it. That one calls
//! [`forward`], which writes what is missing.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

use cdi_grammar::Receiver;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::parse::{Parse, ParseStream};
use syn::{ImplItem, ItemImpl, ItemTrait, Path, PathArguments, TraitItem, Type, Visibility};

use super::calls::{call, with_numbered_parameters};
use super::registration;
use crate::compiler;
use crate::syntax::signature::receiver;
use crate::syntax::source::declares_decorator;
use crate::syntax::tokens::{bare, name_of, replace};

/// Names that a macro of ours would take from, or lose to, a well-known derive.
const DERIVES: &[&str] = &[
    "Clone",
    "Copy",
    "Debug",
    "Default",
    "Display",
    "Eq",
    "Error",
    "Hash",
    "Ord",
    "PartialEq",
    "PartialOrd",
];

/// The macro that knows the required methods of an interface.
pub(super) fn describe(item: &ItemTrait) -> Option<TokenStream> {
    let (ident, visibility) = (&item.ident, &item.vis);
    if DERIVES.iter().any(|name| ident == name) {
        return None;
    }

    let required = item.items.iter().filter_map(|member| match member {
        TraitItem::Fn(method) if method.default.is_none() => Some(&method.sig),
        _ => None,
    });
    let required = required.filter(|sig| receiver(sig) == Receiver::Shared);
    let parameters = item
        .generics
        .params
        .iter()
        .filter_map(|parameter| match parameter {
            syn::GenericParam::Type(parameter) => Some(&parameter.ident),
            syn::GenericParam::Const(parameter) => Some(&parameter.ident),
            syn::GenericParam::Lifetime(_) => None,
        });
    let known = replace(
        quote!(trait Known<#(#parameters),*> { #(#required;)* }),
        &|word| (word == "crate").then(|| quote!($crate)),
    );

    // With our spans, no lint takes these for the user's own unused macro or import.
    let name = unique_name(ident);
    let mut alias = ident.clone();
    alias.set_span(Span::call_site());
    let visibility = replace(visibility.to_token_stream(), &|word| {
        Some(Ident::new(&word.to_string(), Span::call_site()).into_token_stream())
            .filter(|_| word == "pub")
    });

    let export = matches!(item.vis, Visibility::Public(_))
        .then(|| quote!(#[macro_export] #[allow(non_local_definitions)]));
    Some(quote! {
        #export
        #[doc(hidden)]
        macro_rules! #name {
            ($($written:tt)*) => { __cdi_forward! { #known $($written)* } };
        }

        #[doc(hidden)]
        #visibility use #name as #alias;
    })
}

/// Exported macros share the crate root, and a `macro_rules!` may write one trait many times.
fn unique_name(ident: &Ident) -> Ident {
    static SEEN: LazyLock<Mutex<HashMap<u64, u32>>> = LazyLock::new(Mutex::default);

    let (file, ..) = compiler::position(ident.span());
    let mut hasher = DefaultHasher::new();
    (ident.to_string(), file).hash(&mut hasher);
    let hash = hasher.finish();

    let mut seen = SEEN.lock().unwrap_or_else(PoisonError::into_inner);
    let count = seen.entry(hash).or_default();
    *count += 1;
    format_ident!("__cdi_{}_{hash:x}_{count}", name_of(ident))
}

/// The impl with the methods it leaves out, if it may be that of a decorator.
pub(super) fn complete(item: &ItemImpl) -> Option<TokenStream> {
    let (implemented, _) = item.trait_.as_ref()?;
    let name = &implemented.segments.last()?.ident;
    let has_macros = item.items.iter().any(|m| matches!(m, ImplItem::Macro(_)));
    if has_macros || DERIVES.iter().any(|derive| name == derive) || !may_decorate(&item.self_ty) {
        return None;
    }

    let written = item.items.iter().filter_map(|member| match member {
        ImplItem::Fn(method) => Some(&method.sig.ident),
        _ => None,
    });
    let rest = quote!(__cdi_methods! { #implemented; #(#written)* });
    let mut item = item.clone();
    item.items.push(ImplItem::Verbatim(rest));

    // The inner import shadows the outer one only if the trait has a macro of its name.
    let (cdi, import) = (registration::cdi(), import_path(implemented));
    Some(quote! {
        const _: () = {
            use #cdi::__private::{forward as __cdi_forward, nothing as __cdi_methods};
            use #cdi::__private::Delegating as __CdiDelegating;

            const _: () = {
                #[allow(deprecated)]
                use #import as __cdi_methods;
                #item
            };
        };
    })
}

/// Whether the file of the impl seems to declare `owner` as a decorator.
///
/// Importing a trait is ambiguous where its name shadows a glob import, so other impls are best
/// left alone. A false yes costs nothing else: a complete impl gains no method.
fn may_decorate(owner: &Type) -> bool {
    let Type::Path(owner) = bare(owner) else {
        return false;
    };
    let Some(name) = owner.path.segments.last().map(|last| &last.ident) else {
        return false;
    };
    let file = compiler::local_file(name.span());
    let Some(source) = file.and_then(|path| std::fs::read_to_string(path).ok()) else {
        return true;
    };

    declares_decorator(&source, &name.to_string())
}

/// `path` as an import, which in our edition is relative like any other path.
fn import_path(path: &Path) -> Path {
    let mut path = path.clone();
    let is_relative = path.leading_colon.is_none();

    for segment in &mut path.segments {
        segment.arguments = PathArguments::None;
        if is_relative && segment.ident != "$crate" {
            segment.ident.set_span(Span::call_site());
        }
    }
    path
}

/// What an interface knows, followed by what the impl of a decorator has.
struct Request {
    known: ItemTrait,
    implemented: Path,
    written: Vec<Ident>,
}

impl Parse for Request {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let (known, implemented) = (input.parse()?, input.parse()?);
        input.parse::<syn::Token![;]>()?;

        let mut written = Vec::new();
        while !input.is_empty() {
            written.push(input.parse()?);
        }
        Ok(Self {
            known,
            implemented,
            written,
        })
    }
}

/// Writes each required method that a decorator has not, as a call to its delegate.
pub(crate) fn forward(input: TokenStream) -> syn::Result<TokenStream> {
    let request: Request = syn::parse2(input)?;
    let implemented = &request.implemented;

    let parameters = request.known.generics.type_params();
    let arguments: Vec<_> = parameters.zip(arguments_of(implemented)).collect();
    let instantiate = |word: &Ident| {
        let (_, argument) = arguments.iter().find(|(known, _)| known.ident == *word)?;
        Some(argument.clone())
    };

    let mut methods = TokenStream::new();
    for member in &request.known.items {
        let TraitItem::Fn(method) = member else {
            continue;
        };
        if request.written.contains(&method.sig.ident) {
            continue;
        }

        let sig = with_numbered_parameters(&method.sig);
        let this = sig.receiver().map(|receiver| receiver.self_token);
        let body = call(
            &sig,
            implemented,
            quote!(&**__CdiDelegating::delegate(#this)),
        );
        let sig = replace(sig.to_token_stream(), &instantiate);
        methods.extend(quote!(#[allow(deprecated)] #sig { #body }));
    }
    Ok(methods)
}

fn arguments_of(path: &Path) -> Vec<TokenStream> {
    let Some(PathArguments::AngleBracketed(arguments)) = path.segments.last().map(|s| &s.arguments)
    else {
        return Vec::new();
    };
    (arguments.args.iter())
        .filter(|argument| !matches!(argument, syn::GenericArgument::Lifetime(_)))
        .map(ToTokens::to_token_stream)
        .collect()
}
