//! Diagnostics in the style of rustc, with the source that they are about.

use std::io::{self, Write};
use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Patch, Renderer, Snippet};
use cdi_rules::brief::{MOST_PLACES, ShortNames, headline};
use cdi_rules::{Code, Severity};

use crate::check::report::{Finding, Report, Suggestion};
use crate::output::{counted, one_line};
use crate::source::Span;

/// A place to underline, and what to say there.
type Mark<'a> = (AnnotationKind, &'a Span, Option<String>);

pub(super) fn write(out: &mut dyn Write, report: &Report, shows_all: bool) -> io::Result<()> {
    let causes = match shows_all {
        true => report.findings.iter().map(|it| vec![it]).collect(),
        false => report.causes(),
    };
    let texts = report.findings.iter().flat_map(|it| {
        let related = it.related.iter().map(|(_, message)| message);
        (related
            .chain([&it.message])
            .chain(&it.label)
            .chain(&it.notes)
            .chain(&it.help))
        .map(String::as_str)
    });
    let names = ShortNames::new(texts, report.type_names.iter().map(|it| it.as_str()));

    let renderer = Renderer::styled();
    for findings in &causes {
        let mut groups = vec![diagnosis(findings, &names)];
        groups.extend(findings[0].safe_suggestion().map(preview));
        writeln!(out, "{}\n", renderer.render(&groups))?;
    }
    Ok(())
}

/// One diagnostic for `all` the findings of a cause.
fn diagnosis<'a>(all: &[&'a Finding], names: &ShortNames) -> Group<'a> {
    let (first, shown) = (all[0], &all[..all.len().min(MOST_PLACES)]);
    let level = match first.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    // A descriptor has whole paths, so what is said of it does too.
    let short = |text: &str| match first.code {
        Code::InvalidDescriptor => one_line(text),
        _ => one_line(&names.shorten(text)),
    };

    let message = short(
        first
            .cause
            .as_ref()
            .filter(|_| all.len() > 1)
            .unwrap_or(&first.message),
    );
    let count = match all.len() {
        1 => String::new(),
        count => format!(" ({count} places)"),
    };
    let around = format!("{}[{}]: {count}", first.severity.name(), first.code);
    let (title, rest) = headline(&message, around.len());

    let mut notes = Vec::from_iter(rest.map(str::to_owned));
    for note in shown.iter().flat_map(|it| &it.notes).map(|it| short(it)) {
        if !notes.contains(&note) {
            notes.push(note);
        }
    }
    if all.len() > shown.len() {
        let more = counted(all.len() - shown.len(), "more place");
        notes.push(format!("and in {more}, which `--all-points` shows"));
    }

    // Two pieces of advice are too much for one line.
    let help = first.help.as_deref().map(short);
    let helps = help.iter().flat_map(|it| match it.find("; if ") {
        Some(at) => vec![it[..at].to_owned(), it[at + 2..].to_owned()],
        None => vec![it.clone()],
    });

    let snippets = marks_by_file(shown, &short).into_iter();
    level
        .primary_title(format!("{title}{count}"))
        .id(first.code.name())
        .elements(snippets.map(|marks| annotated(&marks)))
        .elements(notes.into_iter().map(|it| Level::NOTE.message(it)))
        .elements(helps.map(|it| Level::HELP.message(it)))
}

/// The file of the first fault comes first.
fn marks_by_file<'a>(
    findings: &[&'a Finding],
    short: &dyn Fn(&str) -> String,
) -> Vec<Vec<Mark<'a>>> {
    let faults = (findings.iter()).map(|it| {
        (
            AnnotationKind::Primary,
            &it.span,
            it.label.as_deref().map(short),
        )
    });
    let related = (findings[0].related.iter())
        .map(|(span, message)| (AnnotationKind::Context, span, Some(short(message))));

    let mut files: Vec<Vec<Mark<'_>>> = Vec::new();
    for mark in faults.chain(related) {
        match (files.iter_mut()).find(|marks| marks[0].1.file.path == mark.1.file.path) {
            Some(marks) => marks.push(mark),
            None => files.push(vec![mark]),
        }
    }
    files
}

fn annotated<'a>(marks: &[Mark<'a>]) -> Snippet<'a, Annotation<'a>> {
    let spans: Vec<_> = marks.iter().map(|&(_, span, _)| span).collect();
    let (snippet, start) = excerpt(&spans);
    snippet.annotations(marks.iter().map(|(kind, span, label)| {
        kind.span(shift(span.first_line(), start))
            .label(label.clone())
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
