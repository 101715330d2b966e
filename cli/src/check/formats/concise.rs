//! One line for each diagnostic.

use std::io::{self, Write};

use crate::check::report::Report;
use crate::output::{STRONG, one_line, style_of};

pub(super) fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    for finding in &report.findings {
        let (place, message) = (&finding.span, one_line(&finding.message));
        let (style, severity) = (style_of(finding.severity), finding.severity.name());
        let code = finding.code;
        writeln!(
            out,
            "{STRONG}{place}{STRONG:#}: {style}{severity}[{code}]{style:#}: {message}"
        )?;
    }
    Ok(())
}
