//! Between byte offsets and the client's lines and columns.

use line_index::{LineIndex, TextRange, TextSize, WideEncoding};
use tower_lsp::lsp_types::{Position, Range};

/// What the client counts columns in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    #[default]
    Utf16,
}

impl Encoding {
    fn width(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
        }
    }
}

/// A text with the index of its lines.
#[derive(Clone, Copy)]
pub(crate) struct Lines<'a> {
    pub(crate) text: &'a str,
    pub(crate) index: &'a LineIndex,
    pub(crate) encoding: Encoding,
}

impl Lines<'_> {
    /// A position beyond its line means the end of the line, and one inside a character its start.
    pub(crate) fn offset(self, position: Position) -> TextSize {
        let Some(line) = self.index.line(position.line) else {
            return self.index.len();
        };

        let mut columns = 0;
        let content = self.text[line].trim_end_matches(['\n', '\r']);
        let before = content.chars().take_while(|&character| {
            columns += self.encoding.width(character);
            columns <= position.character as usize
        });
        line.start() + before.map(TextSize::of).sum::<TextSize>()
    }

    /// The character between whose two UTF-16 units `position` lies.
    pub(crate) fn halved_at(self, position: Position) -> Option<char> {
        let offset = self.offset(position);
        let next = self.text[offset.into()..].chars().next()?;
        let is_inside = self.encoding == Encoding::Utf16 && self.position(offset) != position;
        Some(next).filter(|next| is_inside && next.len_utf16() == 2)
    }

    pub(crate) fn text_range(self, range: Range) -> TextRange {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        TextRange::new(start.min(end), start.max(end))
    }

    pub(crate) fn position(self, offset: TextSize) -> Position {
        let boundary = self.text.floor_char_boundary(offset.into());
        let narrow = self.index.line_col(TextSize::new(boundary as u32));
        let wide = match self.encoding {
            Encoding::Utf8 => None,
            Encoding::Utf16 => self.index.to_wide(WideEncoding::Utf16, narrow),
        };
        Position::new(narrow.line, wide.map_or(narrow.col, |wide| wide.col))
    }

    pub(crate) fn range(self, range: TextRange) -> Range {
        Range::new(self.position(range.start()), self.position(range.end()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "a🦀é\r\nb";

    fn offset(encoding: Encoding, line: u32, character: u32) -> u32 {
        let index = &LineIndex::new(TEXT);
        let lines = Lines {
            text: TEXT,
            index,
            encoding,
        };
        lines.offset(Position::new(line, character)).into()
    }

    #[test]
    fn columns_count_in_the_encoding() {
        assert_eq!(offset(Encoding::Utf16, 0, 3), 5);
        assert_eq!(offset(Encoding::Utf8, 0, 5), 5);
    }

    #[test]
    fn a_position_that_is_nowhere_moves_back() {
        assert_eq!(offset(Encoding::Utf16, 0, 2), 1, "inside the crab");
        assert_eq!(offset(Encoding::Utf16, 0, 99), 7, "before the CRLF");
        assert_eq!(offset(Encoding::Utf8, u32::MAX, u32::MAX), 10);
    }
}
