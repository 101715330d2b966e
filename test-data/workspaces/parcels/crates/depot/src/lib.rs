//! What happens to a parcel, and to the figures, after it is booked.

mod jobs;
mod labels;
mod metrics;

pub use jobs::*;
pub use labels::*;
pub use metrics::*;
