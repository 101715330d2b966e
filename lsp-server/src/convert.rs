//! Between the analyzer's places and the client's.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use cdi_analyzer::{Analysis, Cancellable, FileId, FilePosition, FileRange, TextEdit};
use line_index::{LineIndex, TextRange};
use tower_lsp::lsp_types::{self as lsp, Location, Position, Range, Url};

use crate::capabilities::Abilities;
use crate::documents::Documents;
use crate::folders::{Folders, Link};
use crate::positions::Lines;

/// What the client has told of itself and of its files.
#[derive(Default)]
pub(crate) struct Editor {
    pub(crate) abilities: Abilities,
    pub(crate) folders: Folders,
    pub(crate) documents: Documents,
}

impl Editor {
    /// An open file goes by the very URI that the client gave it.
    pub(crate) fn uri(&self, path: &Path) -> Url {
        let open = self
            .documents
            .iter()
            .filter(|(_, it)| it.paths.iter().any(|it| it == path));
        match open.map(|(uri, _)| uri).min() {
            Some(uri) => uri.clone(),
            None => self
                .folders
                .uri(path)
                .expect("the analyzer's paths are absolute"),
        }
    }

    /// Takes in the symbolic links of the workspace at `root`, which may lead to open files.
    pub(crate) fn set_links(&mut self, root: &Path, links: &[Link]) {
        self.folders.set_links(root, links);
        for (uri, document) in &mut self.documents {
            document.paths = self.folders.paths(uri);
        }
    }

    pub(crate) fn version(&self, uri: &Url) -> Option<i32> {
        self.documents.get(uri).map(|document| document.version)
    }
}

/// One workspace, as one client sees it.
pub(crate) struct Converter<'a> {
    pub(crate) analysis: &'a Analysis,
    pub(crate) editor: &'a Editor,
    /// An answer has many ranges in few files.
    files: RefCell<HashMap<FileId, Rc<File>>>,
}

struct File {
    uri: Url,
    text: Arc<str>,
    index: Arc<LineIndex>,
}

impl<'a> Converter<'a> {
    pub(crate) fn new(analysis: &'a Analysis, editor: &'a Editor) -> Self {
        Self {
            analysis,
            editor,
            files: RefCell::default(),
        }
    }

    fn file(&self, id: FileId) -> Cancellable<Rc<File>> {
        if let Some(known) = self.files.borrow().get(&id) {
            return Ok(known.clone());
        }

        let file = Rc::new(File {
            uri: self.editor.uri(&self.analysis.path(id)),
            text: self.analysis.text(id)?,
            index: self.analysis.line_index(id)?,
        });
        self.files.borrow_mut().insert(id, file.clone());
        Ok(file)
    }

    fn lines<'f>(&self, file: &'f File) -> Lines<'f> {
        Lines {
            text: &file.text,
            index: &file.index,
            encoding: self.editor.abilities.encoding,
        }
    }

    pub(crate) fn file_position(
        &self,
        file: FileId,
        position: Position,
    ) -> Cancellable<FilePosition> {
        let offset = self.lines(&*self.file(file)?).offset(position);
        Ok(FilePosition { file, offset })
    }

    pub(crate) fn range(&self, file: FileId, range: TextRange) -> Cancellable<Range> {
        Ok(self.lines(&*self.file(file)?).range(range))
    }

    pub(crate) fn uri(&self, file: FileId) -> Cancellable<Url> {
        Ok(self.file(file)?.uri.clone())
    }

    pub(crate) fn location(&self, FileRange { file, range }: FileRange) -> Cancellable<Location> {
        Ok(Location::new(self.uri(file)?, self.range(file, range)?))
    }

    pub(crate) fn edit(&self, edit: &TextEdit) -> Cancellable<lsp::TextEdit> {
        let range = self.range(edit.range.file, edit.range.range)?;
        Ok(lsp::TextEdit::new(range, edit.text.clone()))
    }
}
