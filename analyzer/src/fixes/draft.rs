//! A fix, and one in the making.

use std::path::PathBuf;

use ra_ap_syntax::{TextRange, TextSize};

use super::layout::{Splice, with_line_endings};
use super::source::Source;
use super::stop::Stop;
use crate::{FileRange, TextEdit};

/// A change to the workspace that cures a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// What it does, as a command: "Link the crate `infra`".
    pub title: String,
    /// Whether it is the one clear cure and keeps the code compiling, so that it may be applied
    /// without asking.
    pub is_safe: bool,
    /// By file and position. None overlap, and each is placed in the text as it is now.
    pub edits: Vec<TextEdit>,
    /// The files that it creates.
    pub new_files: Vec<NewFile>,
}

/// A file that a [`Fix`] creates.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NewFile {
    /// Its absolute path.
    pub path: PathBuf,
    /// Its content.
    pub text: String,
}

pub(super) type Drafted<T = Draft> = Result<T, Stop>;

pub(super) struct Draft(Fix);

impl Draft {
    pub(super) fn new(title: String) -> Self {
        Self(Fix {
            title,
            is_safe: true,
            edits: Vec::new(),
            new_files: Vec::new(),
        })
    }

    /// Leaves the fix to the user's judgement unless `condition` holds.
    pub(super) fn safe_only_if(&mut self, condition: bool) {
        self.0.is_safe &= condition;
    }

    pub(super) fn edit(&mut self, source: &Source, splice: Splice) {
        // What a half-typed file will come to mean is anyone's guess.
        self.safe_only_if(source.is_well_formed());

        let offset = |offset: usize| TextSize::new(offset as u32);
        let range = TextRange::new(offset(splice.range.start), offset(splice.range.end));
        self.add(TextEdit {
            range: FileRange {
                file: source.file,
                range,
            },
            text: with_line_endings(&splice.text, &source.text, splice.range.start),
        });
    }

    pub(super) fn add(&mut self, edit: TextEdit) {
        if !self.0.edits.contains(&edit) {
            self.0.edits.push(edit);
        }
    }

    pub(super) fn create(&mut self, path: PathBuf, text: String) {
        self.0.new_files.push(NewFile { path, text });
    }

    /// Insertions at one place become one edit, in the order in which they were made.
    pub(super) fn finish(mut self, is_clear: bool) -> Fix {
        self.safe_only_if(is_clear);

        let edits = &mut self.0.edits;
        edits.sort_by_key(|it| (it.range.file, it.range.range.start(), it.range.range.end()));
        edits.dedup_by(|later, earlier| {
            let is_same_place = later.range == earlier.range;
            if is_same_place {
                earlier.text.push_str(&later.text);
            }
            is_same_place
        });
        self.0
    }
}
