mod booking;
mod model;
mod pricing;
mod tracking;
mod validation;

pub use self::{booking::*, model::*, pricing::*, tracking::*, validation::*};
