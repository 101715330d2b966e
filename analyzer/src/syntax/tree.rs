//! The output of rust-analyzer's parser, as one flat array.
//!
//! A tree here is read once and dropped, so the sharing and editing that make a `rowan` tree
//! worth its cost would buy nothing.

use std::ops::Range;

use ra_ap_parser::{Edition, LexedStr, Step, TopEntryPoint};
use ra_ap_syntax::{SyntaxKind, TextRange, TextSize};

use super::depth::check_tokens;
use crate::limits::{self, Limit};

/// A syntax tree without trivia, whose ranges refer to the text before anything was skipped.
pub(crate) struct Tree<'t> {
    text: &'t str,
    /// Nodes and tokens in preorder.
    elements: Vec<Element>,
    /// For each syntax error, the end of the token before it, in order.
    errors: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Element {
    kind: SyntaxKind,
    start: u32,
    end: u32,
    /// The index after its last descendant.
    next: u32,
}

/// A node or a token.
#[derive(Clone, Copy)]
pub(crate) struct Node<'t> {
    tree: &'t Tree<'t>,
    index: u32,
}

impl<'t> Tree<'t> {
    /// Parses `text` without its `skipped` stretches.
    ///
    /// One tree serves every edition: only 2015 accepts declarations that 2021 does not, such as
    /// `mod async;`, so it is tried when 2021 fails.
    pub(crate) fn parse(
        text: &'t str,
        skipped: &[Range<usize>],
        entry: &TopEntryPoint,
    ) -> Result<Self, Limit> {
        let kept = without(text, skipped);
        let modern = Self::parse_as(Edition::Edition2021, text, &kept, skipped, entry)?;
        if modern.errors.is_empty() {
            return Ok(modern);
        }

        let old = Self::parse_as(Edition::Edition2015, text, &kept, skipped, entry)?;
        Ok(if old.errors.is_empty() { old } else { modern })
    }

    fn parse_as(
        edition: Edition,
        text: &'t str,
        kept: &str,
        skipped: &[Range<usize>],
        entry: &TopEntryPoint,
    ) -> Result<Self, Limit> {
        let lexed = LexedStr::new(edition, kept);
        check_tokens(&lexed)?;

        let mut builder = Builder {
            tree: Tree {
                text,
                elements: Vec::with_capacity(lexed.len() * 2),
                errors: Vec::new(),
            },
            lexed: &lexed,
            position: 0,
            skipped,
            shift: 0,
            open: Vec::new(),
            started: 0,
            last_end: 0,
        };

        // An attribute with nothing after it would leave the parser's output without a root.
        let mut kinds = (0..lexed.len()).map(|it| lexed.kind(it));
        let entry = match (entry, kinds.find(|it| !it.is_trivia())) {
            (TopEntryPoint::Expr, Some(SyntaxKind::POUND)) => &TopEntryPoint::MacroStmts,
            _ => entry,
        };
        for step in entry.parse(&lexed.to_input(edition)).iter() {
            builder.step(step)?;
        }
        Ok(builder.tree)
    }

    pub(crate) fn root(&self) -> Node<'_> {
        Node {
            tree: self,
            index: 0,
        }
    }

    pub(crate) fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }
}

/// `text` with a space in place of each of the `skipped` stretches.
fn without(text: &str, skipped: &[Range<usize>]) -> String {
    let mut kept = String::with_capacity(text.len() / 2);
    let mut copied = 0;
    for range in skipped {
        kept.push_str(&text[copied..range.start]);
        kept.push(' ');
        copied = range.end;
    }
    kept.push_str(&text[copied..]);
    kept
}

struct Builder<'t, 'l> {
    tree: Tree<'t>,
    lexed: &'l LexedStr<'l>,
    /// The next token of `lexed`.
    position: usize,
    /// The skipped stretches that lie ahead.
    skipped: &'l [Range<usize>],
    /// What to add to an offset in the kept text to get one in the source.
    shift: isize,
    open: Vec<u32>,
    /// How many of the `open` nodes have had their first token.
    started: usize,
    last_end: u32,
}

impl Builder<'_, '_> {
    fn step(&mut self, step: Step<'_>) -> Result<(), Limit> {
        match step {
            Step::Enter { kind } => {
                if self.open.len() > 2 * limits::OPERATOR_CHAIN {
                    return Err(Limit::OperatorChain);
                }
                self.open.push(self.tree.elements.len() as u32);
                self.push(kind, self.last_end);
            }
            Step::Exit => self.exit(),
            Step::Token {
                kind,
                n_input_tokens,
            } => self.token(kind, n_input_tokens.into()),
            // In `a.0.1` the token `0.1` ends two field expressions.
            Step::FloatSplit { ends_in_dot } => {
                self.token(SyntaxKind::FLOAT_NUMBER, 1);
                self.exit();
                if !ends_in_dot {
                    self.exit();
                }
            }
            Step::Error { .. } => self.tree.errors.push(self.last_end),
        }
        Ok(())
    }

    fn push(&mut self, kind: SyntaxKind, start: u32) {
        self.tree.elements.push(Element {
            kind,
            start,
            end: self.last_end,
            next: self.tree.elements.len() as u32 + 1,
        });
    }

    fn exit(&mut self) {
        let next = self.tree.elements.len() as u32;
        if let Some(index) = self.open.pop() {
            let element = &mut self.tree.elements[index as usize];
            (element.end, element.next) = (self.last_end, next);
            self.started = self.started.min(self.open.len());
        }
    }

    fn token(&mut self, kind: SyntaxKind, parts: usize) {
        while self.lexed.kind(self.position).is_trivia() {
            self.position += 1;
        }
        let start = self.lexed.text_start(self.position);
        self.position += parts;
        let length = self.lexed.text_start(self.position) - start;

        let start = self.source_offset(start);
        // Broken code can make a token of text that had a stretch cut out of it.
        self.last_end = self.tree.text.floor_char_boundary(start + length) as u32;

        for &index in &self.open[self.started..] {
            self.tree.elements[index as usize].start = start as u32;
        }
        self.started = self.open.len();
        self.push(kind, start as u32);
    }

    fn source_offset(&mut self, kept: usize) -> usize {
        while let [next, rest @ ..] = self.skipped
            && kept.saturating_add_signed(self.shift) > next.start
        {
            self.shift += next.len() as isize - 1;
            self.skipped = rest;
        }
        kept.saturating_add_signed(self.shift)
    }
}

impl<'t> Node<'t> {
    fn element(self) -> Element {
        self.tree.elements[self.index as usize]
    }

    /// Tells it from the other nodes of its tree.
    pub(crate) fn id(self) -> u32 {
        self.index
    }

    pub(crate) fn kind(self) -> SyntaxKind {
        self.element().kind
    }

    pub(crate) fn range(self) -> TextRange {
        let Element { start, end, .. } = self.element();
        TextRange::new(TextSize::new(start), TextSize::new(end.max(start)))
    }

    /// Its text in the source, skipped stretches included.
    pub(crate) fn text(self) -> &'t str {
        let range = Range::<usize>::from(self.range());
        self.tree.text.get(range).unwrap_or_default()
    }

    pub(crate) fn children(self) -> impl Iterator<Item = Self> + Clone {
        let (mut index, end) = (self.index + 1, self.element().next);
        std::iter::from_fn(move || {
            let child = (index < end).then_some(Self { index, ..self })?;
            index = child.element().next;
            Some(child)
        })
    }

    /// Everything below it, in preorder.
    pub(crate) fn descendants(self) -> impl Iterator<Item = Self> {
        (self.index + 1..self.element().next).map(move |index| Self { index, ..self })
    }

    pub(crate) fn children_of(self, kind: SyntaxKind) -> impl Iterator<Item = Self> + Clone {
        self.children().filter(move |child| child.kind() == kind)
    }

    pub(crate) fn child(self, kind: SyntaxKind) -> Option<Self> {
        self.children_of(kind).next()
    }

    pub(crate) fn has(self, kind: SyntaxKind) -> bool {
        self.child(kind).is_some()
    }

    /// Whether there is a syntax error in it or right after it.
    pub(crate) fn is_broken(self) -> bool {
        let Element { start, end, .. } = self.element();
        let errors = &self.tree.errors;
        let first = errors.partition_point(|&at| at <= start);
        errors.get(first).is_some_and(|&at| at <= end)
    }
}
