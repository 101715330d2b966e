//! Why a fix is given up.

use crate::Cancelled;

/// Why no fix came of a remedy.
pub(super) enum Stop {
    /// The code is not the user's to edit, or has a shape in which the edit would not help.
    Inapplicable,
    Cancelled(Cancelled),
}

impl From<Cancelled> for Stop {
    fn from(cancelled: Cancelled) -> Self {
        Self::Cancelled(cancelled)
    }
}
