//! Deployments: which crates each one links, the model that they make, and what is wrong with it.

mod absentees;
mod acquittals;
mod archives;
mod assemble;
mod bases;
mod booting;
mod calls;
mod combinations;
mod contexts;
mod descriptors;
mod duplicates;
pub(crate) mod findings;
mod firings;
mod hidden;
mod left_out;
mod linking;
mod lookups;
mod pieces;
mod profiles;
mod renumber;
mod serving;
mod shapes;
mod unfollowed;
mod unmarked;
mod unverified;
pub(crate) mod verdicts;
mod wire;

pub(crate) use self::absentees::Absentees;
pub use self::booting::DeploymentId;
pub(crate) use self::booting::deployments;
pub(crate) use self::combinations::{combinations, in_words, smallest};
pub use self::contexts::Context;
pub(crate) use self::descriptors::{descriptor, loaded_files, profiles};
pub(crate) use self::linking::linked;
pub(crate) use self::wire::{Assembled, wired};
