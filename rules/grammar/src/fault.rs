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
}

impl Fault {
    /// A fault with no advice.
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            help: None,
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
        match closest(written, known.iter().copied()) {
            Some(word) => self.help(format!("did you mean `{word}`?")),
            None => self.help(format!("expected one of `{}`", known.join("`, `"))),
        }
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
