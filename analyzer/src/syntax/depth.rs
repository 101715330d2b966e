//! Bounds how deep the parser would recurse, before it is run.

use ra_ap_parser::{Edition, LexedStr};
use ra_ap_syntax::{SyntaxKind, T};

use crate::limits::{self, Limit};

/// Checks that the parser can read `text` within its stack.
pub(crate) fn check_depth(text: &str) -> Result<(), Limit> {
    if text.len() <= limits::NESTING {
        return Ok(());
    }
    check_tokens(&LexedStr::new(Edition::Edition2021, text))
}

pub(super) fn check_tokens(lexed: &LexedStr<'_>) -> Result<(), Limit> {
    let mut gauge = Gauge::default();
    let mut previous = SyntaxKind::EOF;

    for kind in (0..lexed.len())
        .map(|index| lexed.kind(index))
        .filter(|kind| !kind.is_trivia())
    {
        gauge.step(previous, kind);
        previous = kind;

        if gauge.outer.len() > limits::NESTING {
            return Err(Limit::Nesting);
        }
        if gauge.chain > limits::OPERATOR_CHAIN {
            return Err(Limit::OperatorChain);
        }
    }
    Ok(())
}

#[derive(Default)]
struct Gauge {
    /// The operators and keywords since the statement, item or entry of a list began. Each may
    /// have made the parser recurse.
    chain: usize,
    /// The `<` that may be open, within which a comma ends no entry.
    angles: usize,
    /// Both as they stood at each open bracket.
    outer: Vec<(usize, usize)>,
}

impl Gauge {
    #[inline]
    fn step(&mut self, previous: SyntaxKind, kind: SyntaxKind) {
        let continues_expression = || match kind {
            T![#] | T![_] | T!['('] | T!['['] => false,
            _ => kind.is_punct() || matches!(kind, T![else] | T![as]),
        };
        if previous == T!['}'] && !continues_expression() {
            self.end_entry();
        }

        match kind {
            SyntaxKind::IDENT | T![:] | T![#] => {}
            // It was a shift or a comparison.
            SyntaxKind::INT_NUMBER if previous == T![<] => {
                self.angles = self.angles.saturating_sub(2)
            }
            T!['('] | T!['['] | T!['{'] => self
                .outer
                .push((self.chain, std::mem::take(&mut self.angles))),
            T![')'] | T![']'] | T!['}'] => {
                (self.chain, self.angles) = self.outer.pop().unwrap_or_default()
            }
            T![<] => (self.chain, self.angles) = (self.chain + 1, self.angles + 1),
            T![>] => self.angles = self.angles.saturating_sub(1),
            T![,] if self.angles > 0 => {}
            T![,] | T![;] => self.end_entry(),
            _ => self.chain += usize::from(!kind.is_literal()),
        }
    }

    fn end_entry(&mut self) {
        self.chain = self.outer.last().map_or(0, |&(chain, _)| chain);
        self.angles = 0;
    }
}
