//! An attribute on any item expands to items or to a compile error, and never panics.

#![no_main]

// A crate of procedural macros cannot be linked, so its modules are compiled again here.
#[path = "../../container/macros/src"]
#[allow(dead_code, unused_imports)]
mod macros {
    pub(crate) mod expand;
    pub(crate) mod syntax;
}

mod compiler {
    pub(crate) fn position(_: proc_macro2::Span) -> (String, usize, usize) {
        (String::new(), 1, 1)
    }

    pub(crate) fn local_file(_: proc_macro2::Span) -> Option<std::path::PathBuf> {
        None
    }
}

use cdi_grammar::Attribute;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};

use self::macros::{expand, syntax};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // rustc limits nesting before any macro runs.
    if text
        .matches(['(', '[', '{', '<', '&', '*', '!', '-', '|'])
        .count()
        < 200
    {
        _ = expand_each.parse_str(text);
    }
});

fn expand_each(input: ParseStream<'_>) -> syn::Result<()> {
    while !input.is_empty() {
        let attribute = first_attribute(input)?;
        let item: syn::Item = input.parse()?;

        if let Some((attribute, arguments)) = attribute {
            let expanded = expand::attribute(attribute, arguments, quote::quote!(#item));
            assert!(!expanded.is_empty(), "the item is gone");
        }
    }
    Ok(())
}

/// Takes the attribute that comes next, and gives it if it is one of ours.
fn first_attribute(input: ParseStream<'_>) -> syn::Result<Option<(Attribute, TokenStream)>> {
    if input.parse::<Option<syn::Token![#]>>()?.is_none() {
        return Ok(None);
    }

    let mut tokens = input.parse::<proc_macro2::Group>()?.stream().into_iter();
    let attribute = tokens
        .next()
        .and_then(|it| Attribute::from_name(&it.to_string()));
    let arguments = match tokens.next() {
        Some(TokenTree::Group(it)) if it.delimiter() == Delimiter::Parenthesis => it.stream(),
        _ => TokenStream::new(),
    };
    Ok(attribute.map(|it| (it, arguments)))
}
