//! Fixes that can be applied together, because none gets in another's way.

use std::collections::BTreeMap;
use std::path::PathBuf;

use cdi_analyzer::{Analysis, Cancellable, FileId, Fix, TextEdit};
use line_index::TextSize;

#[derive(Default)]
pub(super) struct Batch {
    pub(super) titles: Vec<String>,
    /// By their ranges, which do not overlap.
    edits: BTreeMap<FileId, BTreeMap<(TextSize, TextSize), Vec<TextEdit>>>,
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
            let place = (edit.range.range.start(), edit.range.range.end());
            let there = taken.entry(place).or_default();
            if !there.contains(edit) {
                there.push(edit.clone());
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
        let (range, file) = (edit.range.range, self.edits.get(&edit.range.file));
        let last = (range.end(), TextSize::new(u32::MAX));
        let before = file.into_iter().flat_map(|it| it.range(..=last).rev());
        let touching = before.take_while(|((_, end), _)| *end >= range.start());
        touching.flat_map(|(_, edits)| edits).any(|it| it != edit)
    }

    /// The new text of every file that the batch changes or creates.
    pub(super) fn texts(&self, analysis: &Analysis) -> Cancellable<BTreeMap<PathBuf, String>> {
        let mut texts = self.new_files.clone();
        for (&file, edits) in &self.edits {
            let (old, mut text, mut done) = (analysis.text(file)?, String::new(), 0);
            for edit in edits.values().flatten() {
                let range = std::ops::Range::<usize>::from(edit.range.range);
                text.extend([&old[done..range.start], &edit.text]);
                done = range.end;
            }
            text += &old[done..];
            texts.insert(analysis.path(file).to_path_buf(), text);
        }
        Ok(texts)
    }
}
