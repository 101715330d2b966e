//! The keys of an attribute as data.

use cdi_grammar::{Key, names_a_function};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::{Expr, Path, Type};

use super::registration::{probe, type_key};
use crate::syntax::keys::Keys;
use crate::syntax::qualifiers::Qualifier;
use crate::syntax::tokens::{blaming, start_of};

/// A `Key` for each of `keys` that the container reads, apart from `serializable`.
pub(super) fn declare(keys: &Keys) -> Vec<TokenStream> {
    let declare = |key: &Key| declare_one(*key, keys);
    let variants = keys.given.iter().filter_map(declare);
    variants.map(|key| quote!(__cdi::Key::#key)).collect()
}

fn declare_one(key: Key, keys: &Keys) -> Option<TokenStream> {
    let (variant, value) = match key {
        Key::Named => return Some(quote!(Named)),
        Key::Alternative => return Some(quote!(Alternative)),
        Key::Reserve => return Some(quote!(Reserve)),
        Key::Eager => return Some(quote!(Eager)),
        Key::Lazy => return Some(quote!(Lazy)),
        Key::Constructor => return Some(quote!(Constructor)),
        Key::Vetoed => return Some(quote!(Vetoed)),
        Key::Scope => (quote!(Scope), item_of(keys.scope.as_ref()?, quote!(Scope))),
        Key::Qualifiers => (quote!(Qualifiers), qualifiers(&keys.qualifiers)),
        Key::Name => (quote!(Name), keys.name.to_token_stream()),
        Key::Stereotypes => (quote!(Stereotypes), stereotypes(&keys.stereotypes)),
        Key::Bindings => (quote!(Bindings), bindings(&keys.bindings)),
        Key::Interceptors => (quote!(Interceptors), types(&keys.interceptors)),
        Key::Priority => (quote!(Priority), keys.priority.to_token_stream()),
        Key::Specializes => (quote!(Specializes), specialized(keys.specializes.as_ref()?)),
        Key::Typed => (quote!(Typed), types(&keys.typed)),
        Key::Formerly => {
            let paths = &keys.formerly;
            (quote!(Formerly), quote!(&[#(#paths),*]))
        }
        // The attributes that take these read them.
        Key::Supplied
        | Key::Serializable
        | Key::Each
        | Key::Normal
        | Key::Passivating
        | Key::Provides
        | Key::Vetoes
        | Key::During
        | Key::Required
        | Key::Blanket
        | Key::IfExists
        | Key::Lints => return None,
    };
    Some(quote!(#variant(#value)))
}

/// The `View` key, for a bean that could come by a name and so be shown by a template.
pub(super) fn view(keys: &Keys, ty: impl ToTokens) -> Option<TokenStream> {
    let is_name = |qualifier: &Qualifier| matches!(qualifier, Qualifier::Name(_));
    let naming = [Key::Name, Key::Named, Key::Stereotypes, Key::Specializes];
    let may_be_named =
        naming.iter().any(|&key| keys.has(key)) || keys.qualifiers.iter().any(is_name);

    let view = may_be_named.then(|| probe("Viewable", ty, "VIEW"))?;
    Some(quote!(__cdi::Key::View(#view)))
}

fn item_of(ty: &Type, declared_by: TokenStream) -> TokenStream {
    quote_spanned!(blaming(start_of(ty))=> <#ty as __cdi::#declared_by>::declaration)
}

fn stereotypes(types: &[Type]) -> TokenStream {
    let each = types
        .iter()
        .map(|ty| item_of(ty, quote!(DeclaresStereotype)));
    quote!(&[#(#each),*])
}

fn specialized(path: &Path) -> TokenStream {
    let last = path.segments.last().map(|last| last.ident.to_string());
    if last.is_some_and(|last| names_a_function(&last)) {
        quote!(|| __cdi::TypeKey::of_value(&#path))
    } else {
        quote!(__cdi::TypeKey::of::<#path>)
    }
}

/// A slice of `TypeKey`s.
pub(super) fn types(types: &[Type]) -> TokenStream {
    let each = types.iter().map(type_key);
    quote!(&[#(#each),*])
}

/// A slice of `DeclaredQualifier`s.
pub(super) fn qualifiers(qualifiers: &[Qualifier]) -> TokenStream {
    let each = qualifiers.iter().map(|qualifier| match qualifier {
        Qualifier::Default => quote!(Default),
        Qualifier::Any => quote!(Any),
        Qualifier::New => quote!(New),
        Qualifier::Name(name) => quote!(Name(#name)),
        Qualifier::Value(value) => {
            quote_spanned!(blaming(start_of(value))=> Value(|| __cdi::qualifier(#value)))
        }
    });
    quote!(&[#(__cdi::DeclaredQualifier::#each),*])
}

/// A slice of functions that each evaluate a binding.
pub(super) fn bindings(values: &[Expr]) -> TokenStream {
    let each = (values.iter())
        .map(|value| quote_spanned!(blaming(start_of(value))=> || __cdi::binding(#value)));
    quote!(&[#(#each),*])
}
