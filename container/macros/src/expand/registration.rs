//! What every expansion shares: the way to the `cdi` crate, and the link-time registry.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};

pub(super) use super::root::cdi;
use crate::compiler;
use crate::syntax::each::Instantiation;
use crate::syntax::tokens::{blaming, replace, start_of};

/// Declares the slice `REGISTRY`, in the `cdi` crate itself.
///
/// To the linker all slices of one name are one, so the name is particular to this copy of `cdi`.
/// The last two folders tell a registry's copy from a commit's, and are the same on every machine.
pub(crate) fn registry() -> TokenStream {
    let variable = |name| std::env::var(name).unwrap_or_default();
    let folder = PathBuf::from(variable("CARGO_MANIFEST_DIR"));

    let mut hasher = DefaultHasher::new();
    variable("CARGO_PKG_VERSION").hash(&mut hasher);
    (folder.iter().rev().take(2)).for_each(|name| name.hash(&mut hasher));

    let name = format_ident!("CDI_REGISTRY_{:X}", hasher.finish());
    quote! {
        /// Every entry of every linked crate.
        #[linkme::distributed_slice]
        pub static #name: [Entry];
        pub use #name as REGISTRY;
    }
}

/// Puts `items` where they see `__cdi` and nothing else sees them.
pub(super) fn enclose(items: TokenStream) -> TokenStream {
    let cdi = cdi();
    quote! {
        #[allow(deprecated)]
        const _: () = {
            use #cdi::__private as __cdi;
            use #cdi::__private::fallbacks::*;
            #items
        };
    }
}

/// Links `declarations` into the program once for each instantiation.
///
/// They are written in terms of the item's type parameters and of `Self`, the type `owner`.
/// Each becomes an alias, because the probes that tell types apart need concrete ones.
pub(super) fn register(
    instantiations: &[Instantiation],
    owner: Option<&dyn ToTokens>,
    declarations: &[TokenStream],
) -> TokenStream {
    if declarations.is_empty() {
        return TokenStream::new();
    }

    let alias = |ident: &Ident| {
        (ident == "Self").then(|| Ident::new("__Self", blaming(ident.span())).into_token_stream())
    };
    let declarations = replace(quote!(#(#declarations),*), &alias);
    let owner = owner.map(|owner| quote!(type __Self = #owner;));

    let register_one = |instantiation: &Instantiation| {
        let label = optional(instantiation.label());
        let aliases = instantiation
            .0
            .iter()
            .map(|(parameter, argument)| quote!(#[allow(dead_code)] type #parameter = #argument;));
        enclose(quote! {
            #(#aliases)*
            #owner

            #[__cdi::linkme::distributed_slice(__cdi::REGISTRY)]
            #[linkme(crate = __cdi::linkme)]
            static __ENTRY: __cdi::Entry = __cdi::Entry {
                module: ::core::module_path!(),
                instantiation: #label,
                declarations: &[#declarations],
            };
        })
    };
    instantiations.iter().map(register_one).collect()
}

/// Links one declaration that is neither generic nor a member.
pub(super) fn register_alone(declaration: TokenStream) -> TokenStream {
    register(&[Instantiation::default()], None, &[declaration])
}

/// A `Site` for the start of `span`.
pub(super) fn site(span: Span) -> TokenStream {
    let (file, line, column) = compiler::position(span);
    let [line, column] = [line, column].map(Literal::usize_unsuffixed);
    quote!(__cdi::Site(#file, #line, #column))
}

/// An `Option` expression that does not rely on the user's prelude.
pub(super) fn optional(value: Option<impl ToTokens>) -> TokenStream {
    match value {
        Some(value) => quote!(__cdi::Some(#value)),
        None => quote!(__cdi::None),
    }
}

/// A `TypeKey` for `ty`.
pub(super) fn type_key(ty: impl ToTokens) -> TokenStream {
    quote!(__cdi::TypeKey::of::<#ty>())
}

/// The item `name` of the probe `probe` for `ty`, with errors pointing at `ty`.
///
/// A probe has inherent items for the types it singles out. For the rest, the item comes from a
/// trait that [`enclose`] imports.
pub(super) fn probe(probe: &str, ty: impl ToTokens, name: &str) -> TokenStream {
    let span = blaming(start_of(&ty));
    let (probe, name) = (Ident::new(probe, span), Ident::new(name, span));
    quote_spanned!(span=> __cdi::#probe::<#ty>::#name)
}

/// A `Cast` from an erased `from` to the trait object `to`.
pub(super) fn cast(from: impl ToTokens, to: impl ToTokens) -> TokenStream {
    quote! {
        __cdi::Cast::<#to> {
            owned: |value| __cdi::own::<#from>(value),
            borrowed: |value| __cdi::peek::<#from>(value),
        }
    }
}
