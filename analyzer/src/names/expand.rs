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

/// The built-in `cfg_select!`, in terms of `cfg`.
const CFG_SELECT: &str = "
    () => {};
    (, $($rest:tt)*) => { cfg_select! { $($rest)* } };
    (_ => { $($items:tt)* } $($rest:tt)*) => { $($items)* };
    ($condition:meta => $items:tt $($rest:tt)*) => {
        #[cfg($condition)] cfg_select! { _ => $items }
        #[cfg(not($condition))] cfg_select! { $($rest)* }
    };
";

/// What `thread_local!` declares, as far as following its value goes.
pub(super) const THREAD_LOCAL: &str = "
    ($($(#[$attribute:meta])* $visibility:vis static $name:ident: $ty:ty = $value:expr);* $(;)?) => {
        $($(#[$attribute])* $visibility static $name: ::std::thread::LocalKey<$ty> = $value;)*
    };
";

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Expansion {
    pub(super) text: Arc<str>,
    pub(super) summarized: Summarized,
    pub(super) copies: Copies,
}

/// The tokens of an expansion that came from an input: where each is, and where it was.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Copies(Arc<[(TextRange, TextRange)]>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    /// The rules are malformed, or none matches.
    Mismatch,
    Exceeded(Limit),
}

impl Copies {
    /// The part of the input that `range` is a copy of.
    pub(super) fn origin(&self, range: TextRange) -> Option<TextRange> {
        let first = self
            .0
            .binary_search_by_key(&range.start(), |(here, _)| here.start());
        let last = self
            .0
            .binary_search_by_key(&range.end(), |(here, _)| here.end());
        let (start, end) = (self.0[first.ok()?].1.start(), self.0[last.ok()?].1.end());
        (start <= end).then(|| TextRange::new(start, end))
    }

    /// Those that `outer` had copied in turn, where the input lies at `start` of its expansion.
    pub(super) fn through(&self, outer: &Self, start: TextSize) -> Self {
        let traced = |&(here, there): &(_, TextRange)| Some((here, outer.origin(there + start)?));
        Self(self.0.iter().filter_map(traced).collect())
    }
}

/// `cfg_select!` as a macro by example.
pub(crate) fn cfg_select(krate: CrateId) -> MacroDef {
    MacroDef {
        krate,
        name: "cfg_select".into(),
        rules: CFG_SELECT.into(),
        has_local_inner_macros: false,
        pastes: false,
    }
}

/// The crate that `name` stands for in an expansion in `user`, if it was `$crate`.
pub(crate) fn crate_of_dollar(user: CrateId, name: &str) -> Option<CrateId> {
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
    let Printer { text, copied, .. } = print(db, &def, &input)?;
    let summarized = summarize(&text, context);
    match summarized.summary.exceeded {
        Some(limit) => Err(Failure::Exceeded(limit)),
        None => Ok(Expansion {
            text: text.into(),
            summarized,
            copies: Copies(copied.into()),
        }),
    }
}

/// What a call of `def` stands for, unless it has no rule for `input` or gives too much.
pub(crate) fn expand_to_text(db: &dyn Db, def: &MacroDef, input: &str) -> Option<String> {
    print(db, def, input).ok().map(|it| it.text)
}

fn print(db: &dyn Db, def: &MacroDef, input: &str) -> Result<Printer, Failure> {
    let edition = db.krate(def.krate).edition;
    let rules = parse_rules(db, def.rules.clone(), edition)
        .as_ref()
        .map_err(|failure| *failure)?;
    let input = tokenize(input, INPUT, edition.min(Edition::Edition2021))?;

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
    Ok(printer)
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
