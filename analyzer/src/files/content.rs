//! What is in a file.

use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::sync::Arc;

use crate::limits::{self, Limit};

const BYTE_ORDER_MARK: &str = "\u{feff}";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    /// UTF-8. Editors hide a byte-order mark, so positions count from after it.
    Text(Arc<str>),
    /// Not UTF-8, which only a descriptor may be.
    Bytes(Arc<[u8]>),
    /// Text that an editor has decoded, whatever encoding it declares.
    Buffer(Arc<str>),
    Missing,
    /// The reason.
    Unreadable(Arc<str>),
}

impl Content {
    pub(crate) fn read(path: &Path) -> Self {
        match read_bytes(path) {
            Ok(bytes) => Self::from_bytes(bytes),
            Err(error) if is_absence(&error) => Self::Missing,
            Err(error) => Self::Unreadable(error.to_string().into()),
        }
    }

    pub(crate) fn from_buffer(text: &str) -> Self {
        if text.len() as u64 > limits::FILE_SIZE {
            return Self::Unreadable(Limit::FileSize.to_string().into());
        }
        Self::Buffer(text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text).into())
    }

    fn from_bytes(bytes: Vec<u8>) -> Self {
        match String::from_utf8(bytes) {
            // UTF-16 without a mark is valid UTF-8 as well.
            Ok(text) if text.bytes().take(2).any(|byte| byte == 0) => {
                Self::Bytes(text.into_bytes().into())
            }
            Ok(text) => Self::Text(text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&text).into()),
            Err(error) => Self::Bytes(error.into_bytes().into()),
        }
    }

    pub(crate) fn text(&self) -> Option<&Arc<str>> {
        match self {
            Self::Text(text) | Self::Buffer(text) => Some(text),
            Self::Bytes(_) | Self::Missing | Self::Unreadable(_) => None,
        }
    }
}

/// A folder counts as no file, since a half-typed path often names one.
fn is_absence(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::IsADirectory
    )
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    // Opening a pipe would block, so look first.
    let metadata = std::fs::metadata(path)?;
    if metadata.is_dir() {
        return Err(ErrorKind::IsADirectory.into());
    }
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if metadata.len() > limits::FILE_SIZE {
        return Err(io::Error::other(Limit::FileSize.to_string()));
    }

    let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
    std::fs::File::open(path)?
        .take(limits::FILE_SIZE)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}
