//! What is wrong with one declaration.

use std::fmt;

use crate::spelling::closest;

/// A malformed declaration. The caller knows which span it asked about.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fault {
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    /// The misspelling that the help asks about.
    pub slip: Option<Slip>,
}

/// A word that is most likely meant for another. It displays as the question whether it is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Slip {
    /// What stands there.
    pub written: Box<str>,
    /// What should.
    pub meant: Box<str>,
}

impl Slip {
    /// `written` as a slip for `meant`.
    pub fn new(written: &str, meant: &str) -> Self {
        Self {
            written: written.into(),
            meant: meant.into(),
        }
    }
}

impl fmt::Display for Slip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "did you mean `{}`?", self.meant)
    }
}

impl Fault {
    /// A fault with no advice.
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            help: None,
            slip: None,
        }
    }

    /// Adds what to do about it.
    #[must_use]
    pub fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }

    /// Advises the word of `known` that `written` may be a slip for, or else lists them all.
    #[must_use]
    pub fn suggest(self, written: &str, known: &[&str]) -> Self {
        let slip = closest(written, known.iter().copied()).map(|it| Slip::new(written, it));
        let help = match &slip {
            Some(slip) => slip.to_string(),
            None => format!("expected one of `{}`", known.join("`, `")),
        };
        Self { slip, ..self }.help(help)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.help {
            Some(help) => write!(f, "{}\nhelp: {help}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for Fault {}
