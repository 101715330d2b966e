//! Makes Unicode of what an editor holds, which need not be.
//!
//! A message that is dropped for one bad character would leave a buffer out of step for good. Each
//! stand-in has the length of what it replaces, in bytes and in UTF-16, so positions stay right.

/// The JSON in `body`, without surrogates that lack their other half and bytes that are not UTF-8.
pub(super) fn mend(mut body: &[u8]) -> String {
    let mut mended = String::with_capacity(body.len());

    while let Some(chunk) = body.utf8_chunks().next() {
        push_json(&mut mended, chunk.valid());
        body = match &body[chunk.valid().len()..] {
            [] => &[],
            // A surrogate that is encoded as if it were a character.
            [0xED, 0xA0..=0xBF, 0x80..=0xBF, rest @ ..] => {
                mended.push(char::REPLACEMENT_CHARACTER);
                rest
            }
            [_, rest @ ..] => {
                mended.push('?');
                rest
            }
        };
    }
    mended
}

fn push_json(mended: &mut String, mut json: &str) {
    const ESCAPE: usize = r"\u0000".len();

    while let Some(backslash) = json.find('\\') {
        mended.push_str(&json[..backslash]);
        json = &json[backslash..];

        let (length, stand_in) = match (unit(json), json.get(ESCAPE..).and_then(unit)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (2 * ESCAPE, None),
            (Some(0xD800..0xE000), _) => (ESCAPE, Some("\u{fffd}")),
            _ if json.starts_with(r"\\") => (2, None),
            _ => (1, None),
        };
        mended.push_str(stand_in.unwrap_or(&json[..length]));
        json = &json[length..];
    }
    mended.push_str(json);
}

/// The value of the `\u` escape that `json` starts with.
fn unit(json: &str) -> Option<u16> {
    u16::from_str_radix(json.strip_prefix(r"\u")?.get(..4)?, 16).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_no_character_is_replaced() {
        assert_eq!(
            mend(br"\ud83e\ud83e\udd80\udd80 \\ud83e \u00e9\n\ud83e"),
            "\u{fffd}\\ud83e\\udd80\u{fffd} \\\\ud83e \\u00e9\\n\u{fffd}"
        );
        assert_eq!(mend(b"\xED\xA0\xBE \xE9 \xC3\xA9"), "\u{fffd} ? é");
        assert_eq!(mend(br"\u12\"), r"\u12\");
    }
}
