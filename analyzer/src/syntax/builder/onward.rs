//! Follows the result of a call forwards, through its chain and the locals that it goes into.

use super::receiver::Receivers;
use crate::limits;
use crate::syntax::tokens::Tokens;
use crate::syntax::vocabulary::BuilderCall;

/// How many expressions are followed from one call.
const MOST_EXPRESSIONS: usize = 16;

/// Whether the value of the expression that ends at `last` is booted later.
pub(super) fn goes_on_to_boot(
    tokens: &Tokens<'_>,
    receivers: &Receivers<'_, '_>,
    last: usize,
) -> bool {
    let mut ends = vec![last];

    for next in 0..MOST_EXPRESSIONS {
        let Some(&last) = ends.get(next) else {
            break;
        };
        if chain_boots(tokens, last) {
            return true;
        }
        if let Some(local) = assignee(tokens, last).and_then(|at| receivers.binding(at)) {
            let later = last.max(local.scope.start) + 1..local.scope.end;
            ends.extend(receivers.uses(local, &later).take(MOST_EXPRESSIONS));
        }
    }
    false
}

fn chain_boots(tokens: &Tokens<'_>, last: usize) -> bool {
    let method_after = |last: usize| Some(last + 2).filter(|&it| tokens.is_member(it));
    let next = |&name: &usize| method_after(tokens.partner(tokens.arguments_of(name)?));
    std::iter::successors(method_after(last), next)
        .take(limits::NESTING)
        .any(|name| BuilderCall::is_boot(tokens.text(name)))
}

/// The word that is assigned the chain which `at` is in.
fn assignee(tokens: &Tokens<'_>, at: usize) -> Option<usize> {
    let previous = |&at: &usize| tokens.partner(at).min(at).checked_sub(1);
    let is_outside =
        |&at: &usize| matches!(tokens.text(at), "=" | ";" | ",") || tokens.partner(at) > at;

    let mut backwards = std::iter::successors(Some(at), previous).take(limits::NESTING);
    let name = backwards.find(is_outside)?.checked_sub(1)?;
    (tokens.is_assigned(name) && !tokens.is_member(name)).then_some(name)
}
