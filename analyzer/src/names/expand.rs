//! Expands `macro_rules!` macros.

use std::fmt::Write;
use std::sync::Arc;

use ra_ap_mbe::{DeclarativeMacro, MacroCallStyle};
use ra_ap_span::{EditionedFileId, ROOT_ERASED_FILE_AST_ID, SpanAnchor, SyntaxContext};
use ra_ap_syntax::{Edition, TextRange, TextSize};
use ra_ap_tt::{Delimiter, DelimiterKind, Leaf, Spacing, TopSubtree, TtElement, TtIter};

use super::def::MacroDef;
use super::paste;
use crate::db::Db;
use crate::limits::{self, Limit};
use crate::project::CrateId;
use crate::summary::{Context, Summarized, summarize};
use crate::syntax::check_depth;

/// An expansion is read as text, in which `$crate` is this word followed by the crate's id.
const DOLLAR_CRATE: &str = "__dollar_crate_";

/// The spans of ra_ap_mbe serve only to tell the tokens of the input from those of the rules.
const RULES: u32 = 0;
const INPUT: u32 = 1;

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Expansion {
    pub(super) summarized: Summarized,
    /// The length of its text.
    pub(super) size: usize,
    /// The tokens that came from the input: where each is here, and where it was there.
    copied: Box<[(TextRange, TextRange)]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    /// The rules are malformed, or none matches.
    Mismatch,
    Exceeded(Limit),
}

impl Expansion {
    /// The part of the input that `range` is a copy of.
    pub(super) fn origin(&self, range: TextRange) -> Option<TextRange> {
        let first = self
            .copied
            .binary_search_by_key(&range.start(), |(here, _)| here.start());
        let last = self
            .copied
            .binary_search_by_key(&range.end(), |(here, _)| here.end());
        let (start, end) = (
            self.copied[first.ok()?].1.start(),
            self.copied[last.ok()?].1.end(),
        );
        (start <= end).then(|| TextRange::new(start, end))
    }
}

/// The crate that `name` stands for in an expansion in `user`, if it was `$crate`.
pub(super) fn crate_of_dollar(user: CrateId, name: &str) -> Option<CrateId> {
    let krate = CrateId(name.strip_prefix(DOLLAR_CRATE)?.parse().ok()?);
    (krate <= user).then_some(krate)
}

#[salsa::tracked(returns(ref))]
pub(super) fn expand(
    db: &dyn Db,
    def: Arc<MacroDef>,
    input: Arc<str>,
    context: Context,
) -> Result<Expansion, Failure> {
    let edition = db.krate(def.krate).edition;
    let rules = parse_rules(db, def.rules.clone(), edition)
        .as_ref()
        .map_err(|failure| *failure)?;
    let input = tokenize(&input, INPUT, edition.min(Edition::Edition2021))?;

    let call_site = input.top_subtree().delimiter.open;
    let expanded = rules.expand(db, &input, |_| (), MacroCallStyle::FnLike, call_site);
    let (tokens, _) = expanded.result().map_err(|_| Failure::Mismatch)?;

    let mut printer = Printer {
        krate: def.krate,
        pastes: def.pastes,
        text: String::new(),
        copied: Vec::new(),
    };
    printer.print(tokens.iter())?;

    let graph = &db.project().graph;
    let summarized = summarize(&printer.text, context, &|name| graph.is_archive_name(name));
    match summarized.summary.exceeded {
        Some(limit) => Err(Failure::Exceeded(limit)),
        None => Ok(Expansion {
            summarized,
            size: printer.text.len(),
            copied: printer.copied.into(),
        }),
    }
}

#[salsa::tracked(returns(ref))]
fn parse_rules(
    _db: &dyn Db,
    rules: Arc<str>,
    edition: Edition,
) -> Result<DeclarativeMacro, Failure> {
    let parsed =
        DeclarativeMacro::parse_macro_rules(&tokenize(&rules, RULES, edition)?, |_| edition);
    match parsed.err() {
        Some(_) => Err(Failure::Mismatch),
        None => Ok(parsed),
    }
}

fn tokenize(text: &str, side: u32, edition: Edition) -> Result<TopSubtree, Failure> {
    check_depth(text).map_err(Failure::Exceeded)?;

    let anchor = SpanAnchor {
        file_id: EditionedFileId::new(ra_ap_span::FileId::from_raw(side), edition),
        ast_id: ROOT_ERASED_FILE_AST_ID,
    };
    // The lexer expects rustc's line endings. These keep every offset.
    let text = text.replace("\r\n", "\n ");
    ra_ap_syntax_bridge::parse_to_token_tree(edition, anchor, SyntaxContext::root(edition), &text)
        .ok_or(Failure::Mismatch)
}

struct Printer {
    krate: CrateId,
    pastes: bool,
    text: String,
    copied: Vec<(TextRange, TextRange)>,
}

impl Printer {
    fn print(&mut self, tokens: TtIter<'_>) -> Result<(), Failure> {
        for element in tokens {
            if self.text.len() > limits::EXPANSION_SIZE {
                return Err(Failure::Exceeded(Limit::ExpansionSize));
            }

            match element {
                TtElement::Leaf(leaf) => self.leaf(&leaf),
                TtElement::Subtree(subtree, inner) => self.group(subtree.delimiter, inner)?,
            }
        }
        Ok(())
    }

    fn group(&mut self, delimiter: Delimiter, inner: TtIter<'_>) -> Result<(), Failure> {
        let (open, close) = match delimiter.kind {
            DelimiterKind::Parenthesis => ("(", ")"),
            DelimiterKind::Brace => ("{", "}"),
            DelimiterKind::Bracket => ("[", "]"),
            DelimiterKind::Invisible => return self.print(inner),
        };

        if self.pastes
            && delimiter.kind == DelimiterKind::Bracket
            && let Some(text) = paste::replacement(inner.clone()).map_err(|_| Failure::Mismatch)?
        {
            let range = delimiter.open.range.cover(delimiter.close.range);
            self.token(
                text,
                ra_ap_span::Span {
                    range,
                    ..delimiter.open
                },
            );
        } else {
            self.token(open, delimiter.open);
            self.print(inner)?;
            self.token(close, delimiter.close);
        }
        self.text.push(' ');
        Ok(())
    }

    fn leaf(&mut self, leaf: &Leaf) {
        match leaf {
            Leaf::Ident(ident) if ident.sym.as_str() == "$crate" => {
                self.token(
                    format_args!("{DOLLAR_CRATE}{}", { self.krate.0 }),
                    ident.span,
                );
            }
            _ => self.token(leaf, *leaf.span()),
        }

        if !matches!(leaf, Leaf::Punct(punct) if punct.spacing != Spacing::Alone) {
            self.text.push(' ');
        }
    }

    fn token(&mut self, token: impl std::fmt::Display, span: ra_ap_span::Span) {
        let start = TextSize::of(&self.text);
        write!(self.text, "{token}").expect("a string takes any text");

        if span.anchor.file_id.file_id().index() == INPUT {
            self.copied
                .push((TextRange::new(start, TextSize::of(&self.text)), span.range));
        }
    }
}
