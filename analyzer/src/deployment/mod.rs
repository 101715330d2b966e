//! Deployments: which crates each one links, the model that they make, and what is wrong with it.

mod absentees;
mod adjustments;
mod archives;
mod assemble;
mod booting;
mod descriptors;
pub(crate) mod findings;
mod hidden;
mod left_out;
mod linking;
mod meaning;
mod profiles;
mod reach;
mod renumber;
mod serving;
mod shapes;
mod unverified;
mod wire;

pub(crate) use self::absentees::Absentees;
pub(crate) use self::booting::{deployments, may_never_boot};
pub(crate) use self::descriptors::{descriptor, loaded_files, profiles};

pub use self::linking::DeploymentId;
pub(crate) use self::linking::linked;
pub(crate) use self::profiles::is_for_this_build;
pub(crate) use self::wire::{Assembled, wired};
