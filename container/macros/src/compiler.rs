//! What only the compiler knows of a span. The fuzzer has a stand-in for this module.

use std::path::PathBuf;

use proc_macro2::Span;

/// The file, line and column at which `span` starts.
pub(crate) fn position(span: Span) -> (String, usize, usize) {
    let span = span.unwrap();
    (span.file(), span.line(), span.column())
}

/// Where that file is on disk.
pub(crate) fn local_file(span: Span) -> Option<PathBuf> {
    span.unwrap().local_file()
}
