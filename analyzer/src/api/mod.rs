//! The facade: plain data in, plain data out. It is the only layer that reads files.

mod analysis;
mod check;
mod conditions;
mod deployments;
mod diagnostic;
mod fixture;
mod head_start;
mod host;
mod imports;
mod naming;
mod ranges;
mod report;
mod runner;

pub use self::analysis::Analysis;
pub use self::check::{Progress, Stage};
pub use self::deployments::{Deployment, Wired};
pub use self::diagnostic::{Diagnostic, Refusal, Related, Report};
pub use self::fixture::Fixture;
pub use self::host::AnalysisHost;
pub use self::naming::{Definition, Spelling};
pub use self::ranges::Ranges;
pub use self::runner::{Cancellable, Cancelled};
