//! The answers to requests: each asks the analyzer and converts what it says.

pub(crate) mod actions;
pub(crate) mod annotations;
pub(crate) mod completion;
pub(crate) mod navigation;
pub(crate) mod pull;
pub(crate) mod symbols;

use cdi_analyzer::{Cancellable, FileId, FilePosition};
use tower_lsp::lsp_types::{TextDocumentPositionParams, Url};

use crate::convert::Converter;
use crate::session::Session;

/// Asks each workspace that knows a file, and joins the answers. Several do when they share a
/// crate, and then mostly agree.
fn in_file<T: PartialEq, A: IntoIterator<Item = T>>(
    session: &Session,
    uri: &Url,
    ask: impl Fn(&Converter<'_>, FileId) -> Cancellable<A>,
) -> Cancellable<Vec<T>> {
    let editor = &session.editor;
    let paths = editor
        .documents
        .get(uri)
        .map_or_else(|| editor.folders.paths(uri), |it| it.paths.clone());

    let mut joined = Vec::new();
    for (_, analysis) in session.workspaces.analyses() {
        // A file that is not open is known only once the workspace has been read.
        analysis.wirings(session.settings.profile())?;

        for file in paths.iter().filter_map(|path| analysis.file(path)) {
            let answers = ask(&Converter::new(&analysis, editor), file)?;
            let new: Vec<_> = answers
                .into_iter()
                .filter(|it| !joined.contains(it))
                .collect();
            joined.extend(new);
        }
    }
    Ok(joined)
}

fn at_position<T: PartialEq, A: IntoIterator<Item = T>>(
    session: &Session,
    asked: &TextDocumentPositionParams,
    ask: impl Fn(&Converter<'_>, FilePosition) -> Cancellable<A>,
) -> Cancellable<Vec<T>> {
    in_file(session, &asked.text_document.uri, |to, file| {
        ask(to, to.file_position(file, asked.position)?)
    })
}

fn convert_all<T, U>(
    all: impl IntoIterator<Item = T>,
    convert: impl FnMut(T) -> Cancellable<U>,
) -> Cancellable<Vec<U>> {
    all.into_iter().map(convert).collect()
}

/// Outside wiring the answer is `null`, which leaves the matter to other servers.
fn if_any<T>(answers: Vec<T>) -> Option<Vec<T>> {
    Some(answers).filter(|answers| !answers.is_empty())
}
