//! From edited text back to bytes, in the form in which the file was saved.

use anyhow::{anyhow, bail};
use cdi_rules::descriptor::{Format, encoding_of};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

/// The bytes for `edited`, given that the file now holds `bytes`, which were read as `text`.
pub(super) fn encode_like(
    bytes: &[u8],
    format: Format,
    text: &str,
    edited: &str,
) -> anyhow::Result<Vec<u8>> {
    let (encoding, mark) =
        encoding_of(bytes, format).map_err(|problem| anyhow!(problem.message))?;
    let (mark, body) = bytes.split_at(mark);

    // Only a way of writing that gives the old bytes back is sure to lose nothing.
    for newline in ["\n", "\r"] {
        let write = |text: &str| encode(&text.replace('\n', newline), encoding);
        if write(text) == body {
            return Ok([mark, &write(edited)].concat());
        }
    }
    bail!(
        "it was changed during the check, or has bytes that are not valid {}",
        encoding.name()
    )
}

fn encode(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    if encoding == UTF_16LE {
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    } else if encoding == UTF_16BE {
        text.encode_utf16().flat_map(u16::to_be_bytes).collect()
    } else {
        // Only XML can declare a legacy encoding, and it reads the character references that
        // take the place of what such an encoding lacks.
        encoding.encode(text).0.into_owned()
    }
}
