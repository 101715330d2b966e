pub mod domain;
mod services;

pub use domain::*;
