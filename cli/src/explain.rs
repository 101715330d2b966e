//! `cdi-lint explain`: what a diagnostic code means.

use std::io::{self, Write};

use cdi_rules::{Code, Level};

use crate::output::{self, STRONG};

/// Explains `code`, or with none lists them all.
pub(crate) fn run(code: Option<Code>) -> anyhow::Result<()> {
    output::print_styled(|out| match code {
        Some(code) => write!(out, "{STRONG}# {code}{STRONG:#}\n\n{}", page(code)),
        None => list(out),
    })
}

/// All that there is to say about a code, in Markdown and without a heading.
pub(crate) fn page(code: Code) -> String {
    let (explanation, level) = (code.explanation().trim(), default_level(code));
    format!("{explanation}\n\nDefault level: {level}.\n")
}

fn default_level(code: Code) -> &'static str {
    match code.default_level() {
        Level::Allow => "off",
        Level::Report(severity) => severity.name(),
    }
}

fn list(out: &mut dyn Write) -> io::Result<()> {
    let names = Code::ALL.iter().map(|code| code.name());
    let width = names.map(str::len).max().unwrap_or_default();

    for &code in Code::ALL {
        let (name, level, summary) = (code.name(), default_level(code), code.summary());
        writeln!(out, "{STRONG}{name:width$}{STRONG:#}  {level:7}  {summary}")?;
    }
    Ok(())
}
