//! The keys inside an attribute's parentheses.

use cdi_grammar::{Attribute, Code, Key, Level, Phase, Place, Syntax, check_keys};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Expr, Path, Token, Type, parenthesized, token};

use super::each::Choice;
use super::qualifiers::{self, Qualifier};
use super::tokens::list;
use super::{At, fragments, tokens};

/// The keys of one attribute.
#[derive(Default)]
pub(crate) struct Keys {
    pub(crate) given: Vec<Key>,
    pub(crate) scope: Option<Type>,
    pub(crate) qualifiers: Vec<Qualifier>,
    pub(crate) name: Option<Expr>,
    pub(crate) stereotypes: Vec<Type>,
    pub(crate) bindings: Vec<Expr>,
    pub(crate) interceptors: Vec<Type>,
    pub(crate) priority: Option<Expr>,
    pub(crate) specializes: Option<Path>,
    pub(crate) typed: Vec<Type>,
    pub(crate) formerly: Vec<Expr>,
    pub(crate) each: Vec<Choice>,
    pub(crate) provides: Vec<Type>,
    pub(crate) vetoes: Vec<Type>,
    pub(crate) during: Option<Ident>,
}

impl Keys {
    pub(crate) fn parse(
        attribute: Attribute,
        place: Place,
        tokens: TokenStream,
    ) -> syn::Result<Self> {
        let entries: Vec<Entry> = list(tokens)?;
        let names: Vec<_> = entries.iter().map(|e| tokens::name_of(&e.name)).collect();
        let written: Vec<_> = (names.iter().zip(&entries))
            .map(|(name, entry)| (name.as_str(), entry.syntax))
            .collect();
        let verdicts = check_keys(attribute, place, &written);

        let mut keys = Self::default();
        for (entry, verdict) in entries.into_iter().zip(verdicts) {
            keys.set(attribute, verdict.at(entry.name.span())?, entry.value)?;
        }
        Ok(keys)
    }

    pub(crate) fn has(&self, key: Key) -> bool {
        self.given.contains(&key)
    }

    fn set(&mut self, attribute: Attribute, key: Key, value: TokenStream) -> syn::Result<()> {
        match key {
            Key::Scope => self.scope = Some(syn::parse2(value)?),
            Key::Qualifiers => self.qualifiers = qualifiers::parse(attribute, value, None)?,
            Key::Name => self.name = Some(fragments::parse(value)?),
            Key::Stereotypes => self.stereotypes = list(value)?,
            Key::Bindings => self.bindings = fragments::list(value)?,
            Key::Interceptors => self.interceptors = fragments::list(value)?,
            Key::Priority => self.priority = Some(fragments::parse(value)?),
            Key::Specializes => self.specializes = Some(syn::parse2(value)?),
            Key::Typed => self.typed = fragments::list(value)?,
            Key::Formerly => self.formerly = fragments::list(value)?,
            Key::Each => self.each = list(value)?,
            Key::Provides => self.provides = fragments::list(value)?,
            Key::Vetoes => self.vetoes = fragments::list(value)?,
            Key::During => self.during = phase(&syn::parse2(value)?)?,
            Key::Lints => check_lints(value)?,
            Key::Named
            | Key::Alternative
            | Key::Reserve
            | Key::Eager
            | Key::Lazy
            | Key::Constructor
            | Key::Supplied
            | Key::Serializable
            | Key::Vetoed
            | Key::Normal
            | Key::Passivating
            | Key::Required
            | Key::Blanket
            | Key::IfExists => {}
        }
        self.given.push(key);
        Ok(())
    }
}

fn phase(path: &Path) -> syn::Result<Option<Ident>> {
    let check = |name: &Ident| Phase::parse(&name.to_string()).map(drop).at(name.span());
    let name = path.segments.last().map(|segment| segment.ident.clone());
    name.iter().try_for_each(check)?;
    Ok(name)
}

/// Only `cdi-lint` acts on `lints(..)`, but a slip in it is an error on both sides.
fn check_lints(value: TokenStream) -> syn::Result<()> {
    for Entry { name, value, .. } in list(value)? {
        Level::parse(&name.to_string()).at(name.span())?;
        for code in list::<Ident>(value)? {
            Code::parse(&code.to_string()).at(code.span())?;
        }
    }
    Ok(())
}

/// `key`, `key = value` or `key(..)`.
struct Entry {
    name: Ident,
    syntax: Syntax,
    value: TokenStream,
}

impl Parse for Entry {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let name = Ident::parse_any(input)?;

        let (syntax, value) = if input.peek(token::Paren) {
            let content;
            parenthesized!(content in input);
            (Syntax::List, content.parse()?)
        } else if input.parse::<Option<Token![=]>>()?.is_some() {
            (Syntax::Value, value(input)?)
        } else {
            (Syntax::Flag, TokenStream::new())
        };
        Ok(Self {
            name,
            syntax,
            value,
        })
    }
}

/// A fragment by itself, a type, whose `<A, B>` is no expression, or else an expression.
fn value(input: ParseStream<'_>) -> syn::Result<TokenStream> {
    if is_all(input, TokenTree::parse) {
        input.parse().map(TokenTree::into_token_stream)
    } else if is_all(input, Type::without_plus) {
        input.parse().map(Type::into_token_stream)
    } else {
        input.parse().map(Expr::into_token_stream)
    }
}

/// Whether `parse` would take all of the value that comes next.
fn is_all<T>(input: ParseStream<'_>, parse: fn(ParseStream<'_>) -> syn::Result<T>) -> bool {
    let ahead = input.fork();
    parse(&ahead).is_ok() && (ahead.is_empty() || ahead.peek(Token![,]))
}
