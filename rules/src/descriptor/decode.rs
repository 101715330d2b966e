//! From the bytes that an editor saved to text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::content::Problem;
use super::format::Format;

/// The encoding in which a descriptor was saved, and the length of its byte-order mark.
pub fn encoding_of(bytes: &[u8], format: Format) -> Result<(&'static Encoding, usize), Problem> {
    if bytes.starts_with(&[0xFF, 0xFE, 0, 0]) || bytes.starts_with(&[0, 0, 0xFE, 0xFF]) {
        return Err(Problem::new(0..0, "the file is in UTF-32").help("save it as UTF-8"));
    }

    Ok(match (Encoding::for_bom(bytes), bytes) {
        (Some(marked), _) => marked,
        // Either format starts with an ASCII character, which gives unmarked UTF-16 away.
        (None, [0, 1..=127, ..]) => (UTF_16BE, 0),
        (None, [1..=127, 0, ..]) => (UTF_16LE, 0),
        (None, _) if format == Format::Xml => (declared_encoding(bytes)?, 0),
        (None, _) => (UTF_8, 0),
    })
}

/// Bytes that are not valid in the encoding become U+FFFD. That is harmless in a comment, and
/// refused in a path.
pub(super) fn decode(bytes: &[u8], format: Format) -> Result<String, Problem> {
    let (encoding, mark) = encoding_of(bytes, format)?;
    let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);

    // TOML knows no line that ends in a lone carriage return.
    Ok(if text.contains('\n') {
        text.into_owned()
    } else {
        text.replace('\r', "\n")
    })
}

fn declared_encoding(bytes: &[u8]) -> Result<&'static Encoding, Problem> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(256)]);
    let Some(label) = encoding_label(&head) else {
        return Ok(UTF_8);
    };

    match Encoding::for_label_no_replacement(label.as_bytes()) {
        // The declaration was legible as ASCII, so a claim of UTF-16 is left over from before
        // the file was converted.
        Some(encoding) => Ok(encoding.output_encoding()),
        None => Err(Problem::new(
            0..0,
            format!("the file declares the unknown encoding `{label}`"),
        )
        .help("save it as UTF-8, and declare `encoding=\"UTF-8\"`")),
    }
}

fn encoding_label(head: &str) -> Option<&str> {
    let (declaration, _) = head.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    let (_, value) = declaration.split_once("encoding")?;
    value.split(['"', '\'']).nth(1)
}
