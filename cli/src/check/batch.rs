//! Fixes that can be applied together, because none gets in another's way.

use std::collections::BTreeMap;
use std::path::PathBuf;

use cdi_analyzer::{Analysis, Cancellable, FileId, Fix, TextEdit};

#[derive(Default)]
pub(super) struct Batch {
    pub(super) titles: Vec<String>,
    edits: BTreeMap<FileId, Vec<TextEdit>>,
    new_files: BTreeMap<PathBuf, String>,
}

impl Batch {
    /// Takes a fix unless it collides with an earlier one. What both do, such as adding the same
    /// import, is done once.
    pub(super) fn add(&mut self, fix: &Fix) -> bool {
        let replaces_new_file = fix.new_files.iter().any(|file| {
            self.new_files
                .get(&file.path)
                .is_some_and(|text| *text != file.text)
        });
        if replaces_new_file || fix.edits.iter().any(|edit| self.collides(edit)) {
            return false;
        }

        let mut is_new = false;
        for edit in &fix.edits {
            let taken = self.edits.entry(edit.range.file).or_default();
            if !taken.contains(edit) {
                taken.push(edit.clone());
                is_new = true;
            }
        }
        for file in &fix.new_files {
            is_new |= self
                .new_files
                .insert(file.path.clone(), file.text.clone())
                .is_none();
        }

        self.titles.extend(is_new.then(|| fix.title.clone()));
        true
    }

    /// Insertions at one place collide too: the second may not be needed after the first.
    fn collides(&self, edit: &TextEdit) -> bool {
        let mut taken = self.edits.get(&edit.range.file).into_iter().flatten();
        taken.any(|it| it != edit && it.range.range.intersect(edit.range.range).is_some())
    }

    /// The new text of every file that the batch changes or creates.
    pub(super) fn texts(&self, analysis: &Analysis) -> Cancellable<BTreeMap<PathBuf, String>> {
        let mut texts = self.new_files.clone();
        for (&file, edits) in &self.edits {
            let mut edits: Vec<_> = edits.iter().collect();
            edits.sort_by_key(|it| it.range.range.start());

            let mut text = analysis.text(file)?.to_string();
            for edit in edits.iter().rev() {
                text.replace_range(std::ops::Range::<usize>::from(edit.range.range), &edit.text);
            }
            texts.insert(analysis.path(file).to_path_buf(), text);
        }
        Ok(texts)
    }
}
