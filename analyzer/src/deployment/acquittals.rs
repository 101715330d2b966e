//! The warnings that hold only if no wiring shows the contrary.
//!
//! A decorator that one profile enables is not idle, whatever the rules say of the others.

use cdi_grammar::Code;
use cdi_rules::model::{BeanId, Location};

use super::unfollowed;
use super::wire::Assembled;
use crate::files::Place;

/// Whether one wiring can clear what another reports under `code`.
pub(super) fn are_possible(code: Code) -> bool {
    matches!(code, Code::InactiveWrapper | Code::UndeliveredEvent)
}

/// The wrappers that `assembled` may put to work, and the firings that may reach an observer in it.
pub(super) fn of(assembled: &Assembled) -> Vec<(Code, Place)> {
    let (wiring, model) = (&assembled.wiring, assembled.wiring.model());
    let may_enable_any = assembled
        .unknown_calls
        .iter()
        .any(unfollowed::may_enable_wrappers);

    let may_work = |id: BeanId| {
        wiring.is_working_wrapper(id) || (may_enable_any && !wiring.lacks_around_method(id))
    };
    let wrappers = (model.beans.iter())
        .filter(|&(id, bean)| bean.is_wrapper() && may_work(id))
        .map(|(_, bean)| (Code::InactiveWrapper, bean.location));
    let firings = (model.firings.iter())
        .filter(|it| wiring.delivers(it))
        .map(|it| (Code::UndeliveredEvent, it.location));

    let placed = |(code, location): (Code, Location)| (code, location.into());
    wrappers.chain(firings).map(placed).collect()
}
