//! Diagnostics in the style of rustc, with the source that they are about.

use std::io::{self, Write};
use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Patch, Renderer, Snippet};
use cdi_rules::Severity;

use crate::check::report::{Finding, Report, Suggestion};
use crate::output::one_line;
use crate::source::Span;

/// A place to underline, and what to say there.
type Mark<'a> = (AnnotationKind, &'a Span, Option<&'a str>);

pub(super) fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let renderer = Renderer::styled();
    for finding in &report.findings {
        let mut groups = vec![diagnosis(finding)];
        groups.extend(finding.safe_suggestion().map(preview));
        writeln!(out, "{}\n", renderer.render(&groups))?;
    }
    Ok(())
}

fn diagnosis(finding: &Finding) -> Group<'_> {
    let level = match finding.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let snippets = marks_by_file(finding)
        .into_iter()
        .map(|marks| annotated(&marks));
    let notes = finding
        .notes
        .iter()
        .map(|note| Level::NOTE.message(one_line(note)));
    let help = finding
        .help
        .iter()
        .map(|help| Level::HELP.message(one_line(help)));

    level
        .primary_title(one_line(&finding.message))
        .id(finding.code.name())
        .elements(snippets)
        .elements(notes.chain(help))
}

/// The file at fault comes first.
fn marks_by_file(finding: &Finding) -> Vec<Vec<Mark<'_>>> {
    let mut files = vec![vec![(
        AnnotationKind::Primary,
        &finding.span,
        finding.label.as_deref(),
    )]];
    for (span, message) in &finding.related {
        let mark = (AnnotationKind::Context, span, Some(message.as_str()));
        match files
            .iter_mut()
            .find(|marks| marks[0].1.file.path == span.file.path)
        {
            Some(marks) => marks.push(mark),
            None => files.push(vec![mark]),
        }
    }
    files
}

fn annotated<'a>(marks: &[Mark<'a>]) -> Snippet<'a, Annotation<'a>> {
    let spans: Vec<_> = marks.iter().map(|&(_, span, _)| span).collect();
    let (snippet, start) = excerpt(&spans);
    snippet.annotations(marks.iter().map(|&(kind, span, label)| {
        kind.span(shift(span.first_line(), start))
            .label(label.map(one_line))
    }))
}

fn preview(suggestion: &Suggestion) -> Group<'_> {
    let patches = suggestion.edits_by_file().map(|edits| {
        let spans: Vec<_> = edits.iter().map(|(span, _)| span).collect();
        let (snippet, start) = excerpt(&spans);
        snippet.patches(edits.iter().map(|(span, text)| {
            Patch::new(shift(span.range.clone(), start), text.replace("\r\n", "\n"))
        }))
    });
    let new_files = suggestion.new_files.iter().map(|(name, text)| {
        Snippet::source("")
            .path(one_line(name))
            .patch(Patch::new(0..0, text))
    });

    let mut action = one_line(&suggestion.title);
    if let Some(initial) = action.get_mut(..1) {
        initial.make_ascii_lowercase();
    }
    let title = format!("`--fix` will {action}");
    Level::HELP
        .secondary_title(title)
        .elements(patches.chain(new_files))
}

/// The lines that hold `spans`, all of one file, and the offset at which they start. The renderer
/// indexes all that it is given, which for whole files would be slow.
fn excerpt<'a, T: Clone>(spans: &[&'a Span]) -> (Snippet<'a, T>, usize) {
    let file = &spans[0].file;
    let start = spans
        .iter()
        .map(|it| it.range.start)
        .min()
        .unwrap_or_default();
    let end = spans
        .iter()
        .map(|it| it.range.end)
        .max()
        .unwrap_or_default();
    let lines = file.whole_lines(start..end);

    let snippet = Snippet::source(&file.text[lines.clone()])
        .path(one_line(&file.name))
        .line_start(file.position(start).line as usize);
    (snippet, lines.start)
}

fn shift(range: Range<usize>, start: usize) -> Range<usize> {
    range.start - start..range.end - start
}
