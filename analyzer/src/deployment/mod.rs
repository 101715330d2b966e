//! Deployments: which crates each one links, the model that they make, and what is wrong with it.

mod absentees;
mod adjustments;
mod archives;
mod assemble;
mod descriptors;
pub(crate) mod findings;
mod linking;
mod renumber;
mod shapes;
mod wire;

pub(crate) use self::absentees::Absentees;
pub(crate) use self::descriptors::{descriptor, loaded_files, profiles};

pub use self::linking::DeploymentId;
pub(crate) use self::linking::{deployments, linked};
pub(crate) use self::wire::{Assembled, wired};
