//! Which syntax a file has.

use std::path::Path;

/// The syntax of a descriptor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    /// `beans.toml`.
    Toml,
    /// `beans.xml`.
    Xml,
}

impl Format {
    /// The format of the file at `path`: XML if it ends in `.xml`, and otherwise TOML.
    pub fn of(path: impl AsRef<Path>) -> Self {
        match path.as_ref().extension() {
            Some(extension) if extension.eq_ignore_ascii_case("xml") => Self::Xml,
            _ => Self::Toml,
        }
    }
}
