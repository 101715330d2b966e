//! Places in files, as people and tools count them.

use std::collections::HashMap;
use std::fmt;
use std::ops::Range;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use cdi_analyzer::{Analysis, Cancellable, FileId, FileRange};
use line_index::{LineIndex, TextSize, WideEncoding};

use crate::output::one_line;

/// The files that output refers to, each fetched once.
pub(crate) struct Sources<'a> {
    analysis: &'a Analysis,
    files: HashMap<FileId, Rc<SourceFile>>,
}

pub(crate) struct SourceFile {
    pub(crate) path: PathBuf,
    /// From the workspace's folder, with `/`.
    pub(crate) name: String,
    pub(crate) text: Arc<str>,
    lines: Arc<LineIndex>,
}

/// A stretch of a file, in bytes of its text.
pub(crate) struct Span {
    pub(crate) file: Rc<SourceFile>,
    pub(crate) range: Range<usize>,
}

/// Both count from 1, and a column is a character.
pub(crate) struct Position {
    pub(crate) line: u32,
    pub(crate) column: u32,
}

impl<'a> Sources<'a> {
    pub(crate) fn new(analysis: &'a Analysis) -> Self {
        Self {
            analysis,
            files: HashMap::new(),
        }
    }

    pub(crate) fn span(&mut self, FileRange { file, range }: FileRange) -> Cancellable<Span> {
        Ok(Span {
            file: self.file(file)?,
            range: range.into(),
        })
    }

    fn file(&mut self, id: FileId) -> Cancellable<Rc<SourceFile>> {
        if let Some(file) = self.files.get(&id) {
            return Ok(file.clone());
        }

        let file = Rc::new(SourceFile {
            path: self.analysis.path(id).to_path_buf(),
            name: self.analysis.relative_path(id),
            text: self.analysis.text(id)?,
            lines: self.analysis.line_index(id)?,
        });
        self.files.insert(id, file.clone());
        Ok(file)
    }
}

impl SourceFile {
    pub(crate) fn position(&self, offset: usize) -> Position {
        let offset = TextSize::new(self.text.floor_char_boundary(offset) as u32);
        let in_bytes = self.lines.line_col(offset);
        let in_characters = self.lines.to_wide(WideEncoding::Utf32, in_bytes);
        Position {
            line: in_bytes.line + 1,
            column: in_characters.map_or(in_bytes.col, |it| it.col) + 1,
        }
    }

    /// The lines that `range` touches.
    pub(crate) fn whole_lines(&self, range: Range<usize>) -> Range<usize> {
        let (before, after) = (&self.text[..range.start], &self.text[range.end..]);
        let start = before.rfind('\n').map_or(0, |newline| newline + 1);
        start..range.end + after.find('\n').map_or(after.len(), |newline| newline + 1)
    }
}

impl Span {
    pub(crate) fn start(&self) -> Position {
        self.file.position(self.range.start)
    }

    pub(crate) fn end(&self) -> Position {
        self.file.position(self.range.end)
    }

    /// As much of it as lies on its first line.
    pub(crate) fn first_line(&self) -> Range<usize> {
        let first = self.file.text[self.range.clone()].lines().next();
        self.range.start..self.range.start + first.map_or(0, str::len)
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Position { line, column } = self.start();
        write!(f, "{}:{line}:{column}", one_line(&self.file.name))
    }
}

/// `path` from the folder `base`, with `/`, or all of it when it lies elsewhere.
pub(crate) fn relative_name(path: &Path, base: &Path) -> String {
    let relative = path.strip_prefix(base).unwrap_or(path);
    relative.to_string_lossy().replace(MAIN_SEPARATOR, "/")
}
