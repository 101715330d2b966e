//! What a target does as a whole: where it boots, which beans it looks up, and what leads there.
//!
//! The search goes backwards by name, from the functions that boot or look up to where a program
//! starts. Only the functions on that way are then [followed](crate::flow) forwards.

mod asking;
mod boots;
mod callers;
mod reach;
mod target;

pub(crate) use self::asking::{Surveyed, askers, handling_of, own_askers};
pub(crate) use self::boots::{Booting, Certainty, program};
pub(crate) use self::callers::users_of;
pub(crate) use self::reach::{Start, starts, starts_without};
pub(crate) use self::target::TargetId;
