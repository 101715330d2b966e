//! Writing to the standard streams, which a reader may close at any time.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use anyhow::Context;
use cdi_rules::Severity;

pub(crate) const STRONG: Style = Style::new().bold();
pub(crate) const FAINT: Style = Style::new().dimmed();

pub(crate) fn style_of(severity: Severity) -> Style {
    let color = match severity {
        Severity::Error => AnsiColor::BrightRed,
        Severity::Warning => AnsiColor::Yellow,
        Severity::Note => AnsiColor::BrightGreen,
    };
    color.on_default().bold()
}

/// Writes to standard output, without the styles unless it takes colour.
pub(crate) fn print_styled(
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> anyhow::Result<()> {
    print_to(AutoStream::auto(io::stdout().lock()), write)
}

/// Writes to standard output exactly what is given.
pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    print_to(
        AutoStream::new(io::stdout().lock(), ColorChoice::AlwaysAnsi),
        write,
    )
}

fn print_to(
    stream: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> anyhow::Result<()> {
    let mut stream = BufWriter::new(stream);
    match write(&mut stream).and_then(|()| stream.flush()) {
        // The reader has seen enough, as `head` does. The exit code still tells the verdict.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// Writes a line to standard error.
pub(crate) fn tell(line: impl Display) {
    // There is nowhere left to report a failure of this stream.
    let _ = writeln!(anstream::stderr(), "{line}");
}

/// Writes `error: message`, or the like, to standard error.
pub(crate) fn tell_as(severity: Severity, message: impl Display) {
    let (style, name) = (style_of(severity), severity.name());
    tell(format_args!("{style}{name}{style:#}: {message}"));
}

/// Text from a user's files, made unable to start a line or to drive the terminal.
pub(crate) fn one_line(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() {
            line.extend(character.escape_default());
        } else {
            line.push(character);
        }
    }
    line
}

/// "1 error", "2 errors".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}
