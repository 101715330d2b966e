//! The methods of a proxy.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::visit_mut::VisitMut;
use syn::{PatType, Signature, TraitItemFn, Type};

use crate::expand::calls::{call, parameter_names, with_numbered_parameters};
use crate::expand::generics::Rename;
use crate::expand::registration::probe;
use crate::syntax::signature::{self, boxed_future, needs_sized};
use crate::syntax::tokens::{bare, is_named, name_of, names_a_lifetime, referent};

/// A method of the trait `of_trait`, whose trait object is `object`, on the proxy.
pub(super) fn proxy(
    method: &TraitItemFn,
    of_trait: &TokenStream,
    object: &TokenStream,
) -> TokenStream {
    let sig = with_numbered_parameters(&method.sig);
    if needs_sized(&sig.generics) {
        let body = quote!(::core::unreachable!("a proxy is only ever a trait object"));
        return method
            .default
            .as_ref()
            .map_or(quote!(#sig { #body }), |_| quote!());
    }

    let this = sig.receiver().map(|receiver| receiver.self_token);
    let (name, names) = (name_of(&sig.ident), parameter_names(&sig));
    let arguments = quote!((#(#names,)*));
    let types = signature::parameters(&sig).map(|parameter| &parameter.ty);
    let types = quote!((#(#types,)*));
    let direct = call(&sig, of_trait, quote!(__target));
    let replacements = replacements(&sig);
    let forward = quote!({ #replacements #direct });
    let (takes, returns) = (takes(&sig, &types), returns(signature::output(&sig)));

    let body = match boxed_future(&sig) {
        None => quote! {
            __cdi::call(#this, #arguments, |__target, #arguments, __replaced| #forward, &__cdi::Signature::<#object, #types, _> {
                name: #name,
                decorated: |__target, #arguments, __replaced| #forward,
                takes: #takes,
                returns: #returns,
            })
        },
        Some(future) if future.bounds.iter().any(|bound| is_named(bound, "Send")) => {
            let output = signature::output(&sig).map_or(quote!(()), ToTokens::to_token_stream);
            let hold = probe("Holdable", output, "hold");
            quote! {
                __cdi::call_async(#this, #arguments, __cdi::AsyncSignature::<__Target, #object, #types, _> {
                    name: #name,
                    forward: |__target, #arguments, __replaced, _| #forward,
                    decorated: |__target, #arguments, __replaced, _| #forward,
                    takes: #takes,
                    returns: #returns,
                    hold: #hold(),
                })
            }
        }
        Some(_) => quote! {
            __cdi::Box::pin(async move {
                let __target = &*match __cdi::target_of_local(#this, #name).await {
                    __cdi::Ok(__target) => __target,
                    __cdi::Err(__error) => return __cdi::without_instance(#this, &#returns, __error),
                };
                #direct.await
            })
        },
    };
    quote!(#sig { #body })
}

/// A `Takes`, which says what an interceptor can make of the tuple of arguments, `types`.
fn takes(sig: &Signature, types: &TokenStream) -> TokenStream {
    let place = |(position, parameter): (usize, &PatType)| {
        let (position, ty) = (syn::Index::from(position), &parameter.ty);
        if let Some(borrowed) = borrowable(ty) {
            let place = probe("Borrowable", quote!(fn(#borrowed)), "borrowed");
            return Some(quote!(#position => #place(),));
        }
        let place = probe("Writable", quote!(fn(#ty)), "place");
        (!names_a_lifetime(ty)).then(|| quote!(#position => #place(&mut __arguments.#position),))
    };
    let places = signature::parameters(sig).enumerate().filter_map(place);

    let (inspect, copy) = (inspector(sig), probe("Repeatable", types, "COPY"));
    quote!(__cdi::Takes {
        inspect: #inspect,
        place: |__arguments, __position| match __position {
            #(#places)*
            _ => __cdi::Place::Fixed,
        },
        copy: #copy,
    })
}

/// Statements that have the reference parameters borrow what is `__replaced`.
fn replacements(sig: &Signature) -> TokenStream {
    let parameters = signature::parameters(sig)
        .zip(parameter_names(sig))
        .enumerate();
    let replace = |(position, (parameter, name)): (usize, (&PatType, _))| {
        let borrowed = borrowable(&parameter.ty)?;
        let replacing = probe("Borrowable", quote!(fn(#borrowed)), "replacing");
        Some(quote!(let #name = #replacing(#name, __replaced, #position);))
    };
    parameters.filter_map(replace).collect()
}

/// The `T` of a `&T` that may as well be shorter-lived: its lifetime is elided, or was until
/// `#[async_trait]` named it.
fn borrowable(ty: &Type) -> Option<&Type> {
    let Type::Reference(reference) = bare(ty) else {
        return None;
    };
    let is_elided = reference.lifetime.as_ref().is_none_or(|lifetime| {
        let name = lifetime.ident.to_string();
        name == "_"
            || name
                .strip_prefix("life")
                .is_some_and(|it| it.parse::<usize>().is_ok())
    });
    referent(ty).filter(|it| is_elided && reference.mutability.is_none() && !names_a_lifetime(it))
}

/// A closure that shows an interceptor the argument at some position.
fn inspector(sig: &Signature) -> TokenStream {
    let arms = signature::parameters(sig)
        .enumerate()
        .map(|(position, parameter)| {
            let position = syn::Index::from(position);
            let (ty, value) = match referent(&parameter.ty) {
                Some(ty) => (ty, quote!(&*__arguments.#position)),
                None => (&*parameter.ty, quote!(&__arguments.#position)),
            };

            // An elided lifetime makes `fn(T)` higher-ranked, which the probe can tell. A named one
            // it cannot.
            let content = if names_a_lifetime(ty) {
                quote!(__cdi::Content::Opaque)
            } else {
                let content = probe("Readable", quote!(fn(#ty)), "content");
                quote!(#content(#value))
            };
            let debug = probe(
                "Debuggable",
                with_lifetimes_inferred(&parameter.ty, sig),
                "debug",
            );
            quote!(#position => (#content, #debug(&__arguments.#position)),)
        });

    quote!(|__arguments, __position| match __position {
        #(#arms)*
        _ => (__cdi::Content::Opaque, __cdi::None),
    })
}

/// Inside a closure, rustc cannot tell that a method's lifetimes are those of its own arguments.
fn with_lifetimes_inferred(ty: &Type, sig: &Signature) -> Type {
    let (mut ty, generics) = (ty.clone(), &sig.generics);
    Rename { generics, to: "'_" }.visit_type_mut(&mut ty);
    ty
}

/// A `Returns`, which says what an interceptor can make of the return type.
fn returns(output: Option<&Type>) -> TokenStream {
    let ty = match output {
        None => return quote!(__cdi::Returns::UNIT),
        Some(ty) if matches!(bare(ty), Type::Never(_)) => return quote!(__cdi::Returns::OPAQUE),
        Some(ty) => ty,
    };
    let is_err = probe("Fallible", ty, "is_err");
    let convert = probe("Refusable", ty, "CONVERT");
    let debug = probe("Debuggable", ty, "debug");

    let (error, downcasts) = if names_a_lifetime(ty) {
        (quote!(__cdi::None), quote!(__cdi::None))
    } else {
        (
            probe("Rejectable", ty, "ERROR"),
            quote!(__cdi::Downcasts::SOME),
        )
    };
    quote!(__cdi::Returns {
        is_err: #is_err,
        debug: #debug,
        convert: #convert,
        error: #error,
        downcasts: #downcasts,
    })
}
