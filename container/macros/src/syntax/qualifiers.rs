//! Lists of qualifiers.

use cdi_grammar::{Attribute, Keyword, check_keyword};
use proc_macro2::{Ident, TokenStream};
use syn::{Expr, parse_quote};

use super::At;
use super::fragments::list;

/// An entry of a list of qualifiers.
pub(crate) enum Qualifier {
    Default,
    Any,
    New,
    Name(Expr),
    Value(Expr),
}

/// Parses the list of qualifiers in `attribute`, which may stand on the injection point `point`.
pub(crate) fn parse(
    attribute: Attribute,
    tokens: TokenStream,
    point: Option<&str>,
) -> syn::Result<Vec<Qualifier>> {
    let entries: Vec<Expr> = list(tokens)?;
    let classify = |entry| classify(attribute, entry, entries.len(), point);
    entries.iter().map(classify).collect()
}

fn classify(
    attribute: Attribute,
    entry: &Expr,
    list_len: usize,
    point: Option<&str>,
) -> syn::Result<Qualifier> {
    let (word, value) = match entry {
        Expr::Assign(assign) => (lone_word(&assign.left), &*assign.right),
        _ => (lone_word(entry), entry),
    };
    let Some(word) = word else {
        return Ok(Qualifier::Value(entry.clone()));
    };

    let has_value = matches!(entry, Expr::Assign(_));
    let keyword = check_keyword(attribute, &word.to_string(), has_value, list_len, point);
    Ok(match keyword.at(word.span())? {
        Some(Keyword::Default) => Qualifier::Default,
        Some(Keyword::Any) => Qualifier::Any,
        Some(Keyword::New) => Qualifier::New,
        Some(Keyword::Name) => Qualifier::Name(value.clone()),
        Some(Keyword::Named) => Qualifier::Name(parse_quote!(#point)),
        None => Qualifier::Value(entry.clone()),
    })
}

fn lone_word(expression: &Expr) -> Option<&Ident> {
    match expression {
        Expr::Path(path) if path.qself.is_none() => path.path.get_ident(),
        _ => None,
    }
}
