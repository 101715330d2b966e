//! Compares what the analyzer says with what a fixture's comments expect.
//!
//! | Mark | Its line has |
//! |---|---|
//! | `//~ error CODE`, or `warning` or `note` | that diagnostic |
//! | `//~ error CODE "text"` | that diagnostic, with `text` in its message, notes, help or related places |
//! | `//~ refusal "text"` | a refusal with `text` in it |
//! | `//~ -> a::B, a::C` | an injection point that resolves to those beans |
//!
//! Any diagnostic or refusal without a mark is a failure.

use cdi_analyzer::{Analysis, Diagnostic, FileRange, Fixture};

/// A line, and what is said about it.
#[derive(Debug)]
struct Remark {
    file: String,
    line: u32,
    /// The severity and code, or `refusal`.
    title: String,
    text: String,
}

/// How the answers for `text` differ from its marks.
pub(crate) fn mismatches(fixture: &Fixture) -> Vec<String> {
    let analysis = fixture.host.analysis();
    let mut found = remarks(&analysis);
    let mut mismatches = Vec::new();

    for expected in marks(fixture) {
        if expected.title == "->" {
            let resolved = resolved_at(&analysis, &expected);
            if resolved.as_deref() != Some(expected.text.as_str()) {
                mismatches.push(format!("{expected:?} resolves to {resolved:?}"));
            }
            continue;
        }

        let is_it = |it: &Remark| {
            (&it.file, it.line, &it.title) == (&expected.file, expected.line, &expected.title)
                && it.text.contains(&expected.text)
        };
        match found.iter().position(is_it) {
            Some(position) => drop(found.remove(position)),
            None => mismatches.push(format!("missing {expected:?}")),
        }
    }

    mismatches.extend(found.iter().map(|remark| format!("unexpected {remark:?}")));
    mismatches
}

#[track_caller]
pub(crate) fn check(fixture: &Fixture) {
    let mismatches = mismatches(fixture);
    assert!(mismatches.is_empty(), "{}", mismatches.join("\n"));
}

fn marks(fixture: &Fixture) -> Vec<Remark> {
    let mut marks = Vec::new();

    for (file, text) in &fixture.files {
        for (line, written) in (1..).zip(text.lines()) {
            for mark in written.split("~ ").skip(1) {
                let mark = mark
                    .trim_end_matches(['/', '#'])
                    .trim_end_matches("-->")
                    .trim();
                let (title, text) = match mark.strip_prefix("->") {
                    Some(beans) => ("->", beans.trim()),
                    None => mark
                        .split_once(" \"")
                        .map_or((mark, ""), |(a, b)| (a, &b[..b.len() - 1])),
                };
                marks.push(Remark {
                    file: file.clone(),
                    line,
                    title: title.into(),
                    text: text.into(),
                });
            }
        }
    }
    marks
}

fn remarks(analysis: &Analysis) -> Vec<Remark> {
    let remark = |range: FileRange, title, text| Remark {
        file: analysis.relative_path(range.file),
        line: analysis
            .line_index(range.file)
            .unwrap()
            .line_col(range.range.start())
            .line
            + 1,
        title,
        text,
    };
    let report = analysis.check(None).unwrap();

    let diagnostics = report.diagnostics.iter();
    let diagnostics = diagnostics.map(|it| {
        remark(
            it.range,
            format!("{} {}", it.severity.name(), it.code),
            wording(it),
        )
    });
    let refusals = report
        .refusals
        .iter()
        .map(|it| remark(it.range.unwrap(), "refusal".into(), it.message.clone()));
    diagnostics.chain(refusals).collect()
}

fn wording(diagnostic: &Diagnostic) -> String {
    let related = diagnostic.related.iter().map(|it| &it.message);
    let parts = [&diagnostic.message]
        .into_iter()
        .chain(related)
        .chain(&diagnostic.notes)
        .chain(&diagnostic.help);
    parts.cloned().collect::<Vec<_>>().join(" | ")
}

fn resolved_at(analysis: &Analysis, mark: &Remark) -> Option<String> {
    let graph = analysis.graph(None).unwrap();
    let mut points = graph
        .deployments
        .iter()
        .flat_map(|deployment| &deployment.injections);
    let point = points.find(|it| it.file == mark.file && it.line == mark.line)?;
    Some(point.resolved.join(", "))
}
