//! What a descriptor says.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use cdi_grammar::{Fault, Slip};
use smol_str::SmolStr;

use super::path::{self, Pattern};

/// A range of bytes in [`Descriptor::text`].
pub type Span = Range<usize>;

/// What a descriptor file says.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Descriptor {
    /// The decoded text, into which every span points.
    pub text: Arc<str>,
    /// What holds in every profile.
    pub base: Section,
    /// What each profile adds, in the order of the file.
    pub profiles: Vec<Profile>,
    /// Where it says `bean-discovery-mode="none"`.
    pub hides_crate: Option<Span>,
    /// What could not be understood.
    pub problems: Vec<Problem>,
}

/// `[profiles.NAME]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Profile {
    /// `NAME`.
    pub name: SmolStr,
    /// Where the name is.
    pub span: Span,
    /// The group of which exactly one profile is active.
    pub group: Option<SmolStr>,
    /// Whether it is active when no profile of its group is named.
    pub is_default: bool,
    /// What it adds.
    pub section: Section,
}

/// The lists of a descriptor or of one of its profiles.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[expect(missing_docs, reason = "named after the keys")]
pub struct Section {
    pub alternatives: Vec<Entry>,
    pub interceptors: Vec<Entry>,
    pub decorators: Vec<Entry>,
    pub exclude: Vec<Exclusion>,
}

/// The path of an item, in a list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The path, with `::` between segments. It may start with `crate`.
    pub path: SmolStr,
    /// Where it is.
    pub span: Span,
    /// What the entry claims to name.
    pub kind: EntryKind,
}

/// What an [`Entry`] claims to name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    /// TOML makes no claim.
    Any,
    /// `<class>`.
    Class,
    /// `<stereotype>`.
    Stereotype,
}

/// An entry of `exclude`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exclusion {
    /// What it removes.
    pub pattern: Pattern,
    /// Where the pattern is.
    pub span: Span,
    /// It applies only if all of these hold.
    pub conditions: Vec<Condition>,
}

/// A condition on an [`Exclusion`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    /// The deployment declares a bean or stereotype at or below this path.
    Available(SmolStr),
    /// The deployment declares no bean or stereotype at or below this path.
    NotAvailable(SmolStr),
    /// An environment variable is set.
    Variable {
        /// Its name.
        name: SmolStr,
        /// The value it must have, if not just any.
        value: Option<SmolStr>,
    },
}

/// Something in a descriptor that could not be understood.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// Where it is.
    pub span: Span,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    /// The misspelling that the help asks about.
    pub slip: Option<Slip>,
}

impl Descriptor {
    /// The sections that apply when the profiles `active` are.
    pub fn sections<'a>(
        &'a self,
        active: &'a BTreeSet<SmolStr>,
    ) -> impl Iterator<Item = &'a Section> {
        let added = self.profiles.iter().filter(|it| active.contains(&it.name));
        [&self.base].into_iter().chain(added.map(|it| &it.section))
    }

    /// The base and the section of every profile.
    pub fn all_sections(&self) -> impl Iterator<Item = &Section> {
        [&self.base]
            .into_iter()
            .chain(self.profiles.iter().map(|it| &it.section))
    }

    /// The line and column, both from 1, of a byte offset in the text.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let before = self.text.get(..offset).unwrap_or(&self.text);
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        (
            before.matches('\n').count() + 1,
            before[line_start..].chars().count() + 1,
        )
    }
}

impl Entry {
    pub(super) fn parse(written: &str, span: Span, kind: EntryKind) -> Result<Self, Problem> {
        Ok(Self {
            path: read_path(written, span.clone())?,
            span,
            kind,
        })
    }
}

impl Exclusion {
    pub(super) fn parse(written: &str, span: Span) -> Result<Self, Problem> {
        match Pattern::parse(written) {
            Ok(pattern) => Ok(Self {
                pattern,
                span,
                conditions: Vec::new(),
            }),
            Err(fault) => Err(Problem::of(span, fault)),
        }
    }
}

pub(super) fn read_path(written: &str, span: Span) -> Result<SmolStr, Problem> {
    path::normalize(written).map_err(|fault| Problem::of(span, fault))
}

impl Problem {
    pub(super) fn new(span: Span, message: impl Into<String>) -> Self {
        Self::of(span, Fault::new(message))
    }

    fn of(span: Span, fault: Fault) -> Self {
        Self {
            span,
            message: fault.message,
            help: fault.help,
            slip: fault.slip,
        }
    }

    pub(super) fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }

    /// A key, element or value (`what`) that is none of `known`.
    pub(super) fn unknown(span: Span, what: &str, written: &str, known: &[&str]) -> Self {
        let fault = Fault::new(format!("unknown {what} `{written}`"));
        Self::of(span, fault.suggest(written, known))
    }
}
