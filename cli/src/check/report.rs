//! What a check found, in the terms that every format needs.

use std::path::{Path, PathBuf};

use cdi_analyzer::{Analysis, Cancellable, Diagnostic, Fix};
use cdi_rules::brief::by_cause;
use cdi_rules::model::SmolStr;
use cdi_rules::{Code, Severity};

use crate::source::{Sources, Span, relative_name};

/// The result of a check.
pub(super) struct Report {
    /// The workspace's folder.
    pub(super) root: PathBuf,
    /// By file, position, code and message.
    pub(super) findings: Vec<Finding>,
    /// The types from which a shortened name must differ.
    pub(super) type_names: Vec<SmolStr>,
}

pub(super) struct Finding {
    pub(super) code: Code,
    pub(super) severity: Severity,
    pub(super) message: String,
    pub(super) cause: Option<String>,
    pub(super) span: Span,
    pub(super) label: Option<String>,
    pub(super) related: Vec<(Span, String)>,
    pub(super) notes: Vec<String>,
    pub(super) help: Option<String>,
    pub(super) suggestions: Vec<Suggestion>,
}

/// A fix that is shown rather than applied.
pub(super) struct Suggestion {
    pub(super) title: String,
    pub(super) is_safe: bool,
    /// Each stretch with what replaces it, by file and position.
    pub(super) edits: Vec<(Span, String)>,
    /// Each file's name with its text.
    pub(super) new_files: Vec<(String, String)>,
}

impl Report {
    pub(super) fn new(analysis: &Analysis, diagnostics: Vec<Diagnostic>) -> Cancellable<Self> {
        let mut sources = Sources::new(analysis);
        let root = analysis.root().to_path_buf();
        let fixes = analysis.fixes_of_each(&diagnostics)?;

        let mut findings = Vec::new();
        for (diagnostic, fixes) in diagnostics.into_iter().zip(fixes) {
            let suggestions = fixes
                .into_iter()
                .map(|it| Suggestion::new(it, &mut sources, &root));
            let suggestions = suggestions.collect::<Cancellable<_>>()?;
            findings.push(Finding::new(diagnostic, suggestions, &mut sources)?);
        }
        let type_names = match findings.is_empty() {
            true => Vec::new(),
            false => analysis.type_names()?,
        };
        Ok(Self {
            root,
            findings,
            type_names,
        })
    }

    /// The findings, with those together that one change would cure.
    pub(super) fn causes(&self) -> Vec<Vec<&Finding>> {
        by_cause(&self.findings, |it| {
            let related = it
                .related
                .iter()
                .map(|(span, _)| (&span.file.path, span.range.start));
            Some((
                it.code,
                it.severity,
                it.cause.as_ref()?,
                Vec::from_iter(related),
            ))
        })
    }

    /// A fix that is still on offer after `--fix` was tried and withdrawn, so it is not safe.
    pub(super) fn distrust_suggestions(&mut self) {
        for suggestion in self.findings.iter_mut().flat_map(|it| &mut it.suggestions) {
            suggestion.is_safe = false;
        }
    }

    pub(super) fn count(&self, severity: Severity) -> usize {
        self.findings
            .iter()
            .filter(|it| it.severity == severity)
            .count()
    }
}

impl Finding {
    fn new(
        diagnostic: Diagnostic,
        suggestions: Vec<Suggestion>,
        sources: &mut Sources<'_>,
    ) -> Cancellable<Self> {
        let span = sources.span(diagnostic.range)?;
        let related = diagnostic
            .related
            .into_iter()
            .map(|it| Ok((sources.span(it.range)?, it.message)));

        Ok(Self {
            code: diagnostic.code,
            severity: diagnostic.severity,
            message: diagnostic.message,
            cause: diagnostic.cause,
            span,
            label: diagnostic.label,
            related: related.collect::<Cancellable<_>>()?,
            notes: diagnostic.notes,
            help: diagnostic.help,
            suggestions,
        })
    }

    pub(super) fn safe_suggestion(&self) -> Option<&Suggestion> {
        self.suggestions.iter().find(|it| it.is_safe)
    }

    /// The notes and the help, as lines for a format that has no place of its own for them.
    pub(super) fn advice(&self) -> impl Iterator<Item = String> {
        let notes = self.notes.iter().map(|note| format!("note: {note}"));
        notes.chain(self.help.iter().map(|help| format!("help: {help}")))
    }
}

impl Suggestion {
    fn new(fix: Fix, sources: &mut Sources<'_>, root: &Path) -> Cancellable<Self> {
        let edits = fix
            .edits
            .into_iter()
            .map(|it| Ok((sources.span(it.range)?, it.text)));
        let new_files = fix
            .new_files
            .into_iter()
            .map(|it| (relative_name(&it.path, root), it.text));

        Ok(Self {
            title: fix.title,
            is_safe: fix.is_safe,
            edits: edits.collect::<Cancellable<_>>()?,
            new_files: new_files.collect(),
        })
    }

    pub(super) fn edits_by_file(&self) -> impl Iterator<Item = &[(Span, String)]> {
        self.edits.chunk_by(|a, b| a.0.file.path == b.0.file.path)
    }
}
