//! The workflow commands with which GitHub Actions annotates a pull request.

use std::io::{self, Write};
use std::path::Path;

use cdi_rules::Severity;

use crate::check::report::{Finding, Report};
use crate::output::one_line;
use crate::source::relative_name;

/// Files are named from the folder `base`.
pub(super) fn write(out: &mut dyn Write, report: &Report, base: &Path) -> io::Result<()> {
    for finding in &report.findings {
        let command = match finding.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "notice",
        };
        let file = escape_property(&relative_name(&finding.span.file.path, base));
        let (start, end) = (finding.span.start(), finding.span.end());

        write!(out, "::{command} file={file},line={}", start.line)?;
        // GitHub takes columns only within one line.
        if start.line == end.line {
            write!(out, ",col={},endColumn={}", start.column, end.column)?;
        }
        let (code, body) = (finding.code, escape_data(&body(finding)));
        writeln!(out, ",endLine={},title={code}::{body}", end.line)?;
    }
    Ok(())
}

fn body(finding: &Finding) -> String {
    let related = finding.related.iter();
    let lines = [finding.message.clone()]
        .into_iter()
        .chain(related.map(|(span, message)| format!("{span}: {message}")))
        .chain(finding.advice());
    lines
        .map(|line| one_line(&line))
        .collect::<Vec<_>>()
        .join("\n")
}

fn escape_data(text: &str) -> String {
    text.replace('%', "%25")
        .replace('\r', "%0D")
        .replace('\n', "%0A")
}

fn escape_property(text: &str) -> String {
    escape_data(text).replace(':', "%3A").replace(',', "%2C")
}
