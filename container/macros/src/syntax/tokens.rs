//! Questions and rewrites that work on any stretch of tokens.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{Parse, Parser};
use syn::punctuated::Punctuated;
use syn::{Token, Type, TypeParamBound};

/// An identifier without `r#`.
pub(crate) fn name_of(ident: &Ident) -> String {
    ident.unraw().to_string()
}

/// Where `node` starts.
pub(crate) fn start_of(node: &impl ToTokens) -> Span {
    match node.to_token_stream().into_iter().next() {
        Some(token) => token.span(),
        None => Span::call_site(),
    }
}

/// A span that has errors point at `span`, but keeps our edition and counts as generated code.
pub(crate) fn blaming(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// A type without the parentheses, visible or not, that surround it.
pub(crate) fn bare(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => bare(&group.elem),
        Type::Paren(paren) => bare(&paren.elem),
        _ => ty,
    }
}

/// The `T` of a type that is spelled `&T` or `&mut T`.
pub(crate) fn referent(ty: &Type) -> Option<&Type> {
    match bare(ty) {
        Type::Reference(reference) => Some(bare(&reference.elem)),
        _ => None,
    }
}

/// Every token that is no group, in order.
fn leaves(tokens: TokenStream) -> Vec<TokenTree> {
    let open = |token| match token {
        TokenTree::Group(group) => leaves(group.stream()),
        leaf => vec![leaf],
    };
    tokens.into_iter().flat_map(open).collect()
}

/// The identifiers and keywords in `node`.
pub(crate) fn words(node: &impl ToTokens) -> impl Iterator<Item = Ident> {
    let word = |token| match token {
        TokenTree::Ident(ident) => Some(ident),
        _ => None,
    };
    leaves(node.to_token_stream()).into_iter().filter_map(word)
}

/// Whether `node` has a lifetime with a name other than `'static`.
pub(crate) fn names_a_lifetime(node: &impl ToTokens) -> bool {
    leaves(node.to_token_stream()).windows(2).any(|pair| {
        matches!(pair, [TokenTree::Punct(tick), TokenTree::Ident(name)]
            if tick.as_char() == '\'' && name != "static" && name != "_")
    })
}

/// Replaces each identifier for which `replacement` has tokens.
pub(crate) fn replace(
    tokens: TokenStream,
    replacement: &impl Fn(&Ident) -> Option<TokenStream>,
) -> TokenStream {
    let rewrite = |token: TokenTree| match &token {
        TokenTree::Ident(ident) => replacement(ident).unwrap_or_else(|| token.into()),
        TokenTree::Group(group) => {
            let mut rewritten = Group::new(group.delimiter(), replace(group.stream(), replacement));
            rewritten.set_span(group.span());
            rewritten.into_token_stream()
        }
        _ => token.into(),
    };
    tokens.into_iter().map(rewrite).collect()
}

/// Parses `a, b, c`.
pub(crate) fn list<T: Parse>(tokens: TokenStream) -> syn::Result<Vec<T>> {
    let entries = Punctuated::<T, Token![,]>::parse_terminated.parse2(tokens)?;
    Ok(entries.into_iter().collect())
}

/// The last segment of the path of `bound`, if it is a trait.
pub(crate) fn trait_name(bound: &TypeParamBound) -> Option<&Ident> {
    match bound {
        TypeParamBound::Trait(it) => Some(&it.path.segments.last()?.ident),
        _ => None,
    }
}

/// Whether `bound` is a trait whose path ends in `name`.
pub(crate) fn is_named(bound: &TypeParamBound, name: &str) -> bool {
    trait_name(bound).is_some_and(|it| it == name)
}
