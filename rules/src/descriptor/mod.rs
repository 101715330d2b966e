//! `beans.toml` and `beans.xml`, read into one model.
//!
//! Reading never fails: what cannot be understood becomes a [`Problem`], and the rest is kept.

mod content;
mod decode;
mod format;
mod path;
mod toml;
mod xml;

pub use self::content::{
    Condition, Descriptor, Entry, EntryKind, Exclusion, Problem, Profile, Section, Span,
};
pub use self::decode::encoding_of;
pub use self::format::Format;
pub use self::path::{Pattern, absolute};

/// The size, in bytes, of the largest descriptor that is read.
pub const SIZE_LIMIT: usize = 4 << 20;

impl Descriptor {
    /// Reads a file as it was saved, in any encoding that it marks or declares.
    pub fn read(bytes: &[u8], format: Format) -> Self {
        match check_size(bytes.len()).and_then(|()| decode::decode(bytes, format)) {
            Ok(text) => Self::parse(&text, format),
            Err(problem) => Self::unreadable(problem),
        }
    }

    /// Reads text that is already decoded, such as an editor's buffer.
    pub fn parse(text: &str, format: Format) -> Self {
        if let Err(problem) = check_size(text.len()) {
            return Self::unreadable(problem);
        }

        let mut descriptor = Self {
            text: text.into(),
            ..Self::default()
        };
        match format {
            Format::Toml => toml::read(text, &mut descriptor),
            Format::Xml => xml::read(text, &mut descriptor),
        }
        descriptor
    }

    fn unreadable(problem: Problem) -> Self {
        Self {
            problems: vec![problem],
            ..Self::default()
        }
    }
}

fn check_size(size: usize) -> Result<(), Problem> {
    if size <= SIZE_LIMIT {
        return Ok(());
    }
    let message = format!("the descriptor has {size} bytes, and the limit is {SIZE_LIMIT}");
    Err(Problem::new(0..0, message))
}
