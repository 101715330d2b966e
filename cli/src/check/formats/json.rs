//! The JSON document. Fields may be added, but none changes its meaning within a version.

use std::io::{self, Write};

use serde::Serialize;

use crate::check::report::{Finding, Report, Suggestion};
use crate::source::Span;

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    diagnostics: Vec<Diagnostic<'a>>,
}

#[derive(Serialize)]
struct Diagnostic<'a> {
    code: &'static str,
    severity: &'static str,
    message: &'a str,
    #[serde(flatten)]
    place: Place<'a>,
    label: Option<&'a str>,
    notes: &'a [String],
    help: Option<&'a str>,
    related: Vec<Related<'a>>,
    fixes: Vec<Fix<'a>>,
}

#[derive(Serialize)]
struct Place<'a> {
    file: &'a str,
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
}

#[derive(Serialize)]
struct Related<'a> {
    message: &'a str,
    #[serde(flatten)]
    place: Place<'a>,
}

#[derive(Serialize)]
struct Fix<'a> {
    title: &'a str,
    safe: bool,
    edits: Vec<Edit<'a>>,
    new_files: Vec<NewFile<'a>>,
}

#[derive(Serialize)]
struct Edit<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    text: &'a str,
}

#[derive(Serialize)]
struct NewFile<'a> {
    file: &'a str,
    text: &'a str,
}

pub(super) fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let document = Document {
        version: 1,
        diagnostics: report.findings.iter().map(diagnostic).collect(),
    };
    serde_json::to_writer_pretty(&mut *out, &document)?;
    writeln!(out)
}

fn diagnostic(finding: &Finding) -> Diagnostic<'_> {
    let related = finding.related.iter().map(|(span, message)| Related {
        message,
        place: place(span),
    });
    Diagnostic {
        code: finding.code.name(),
        severity: finding.severity.name(),
        message: &finding.message,
        place: place(&finding.span),
        label: finding.label.as_deref(),
        notes: &finding.notes,
        help: finding.help.as_deref(),
        related: related.collect(),
        fixes: finding.suggestions.iter().map(fix).collect(),
    }
}

fn fix(suggestion: &Suggestion) -> Fix<'_> {
    let edits = suggestion.edits.iter().map(|(span, text)| Edit {
        place: place(span),
        text,
    });
    let new_files = suggestion
        .new_files
        .iter()
        .map(|(file, text)| NewFile { file, text });
    Fix {
        title: &suggestion.title,
        safe: suggestion.is_safe,
        edits: edits.collect(),
        new_files: new_files.collect(),
    }
}

fn place(span: &Span) -> Place<'_> {
    let (start, end) = (span.start(), span.end());
    Place {
        file: &span.file.name,
        line: start.line,
        column: start.column,
        end_line: end.line,
        end_column: end.column,
    }
}
