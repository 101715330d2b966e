//! `--fix`. One fix may bring up the next, so all are worked out in memory and then saved at once.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context;
use cdi_analyzer::{Diagnostic, FileId, Report};
use cdi_rules::Severity;
use cdi_rules::descriptor::Format;

use super::batch::Batch;
use super::encoding::encode_like;
use crate::save::{Replacement, save};
use crate::source::relative_name;
use crate::workspace::Workspace;

#[derive(Default)]
pub(super) struct Outcome {
    /// The titles of the fixes that were kept.
    pub(super) applied: Vec<String>,
    /// The titles of those that would have caused errors.
    pub(super) withdrawn: Vec<String>,
    /// The names of the files that were written.
    pub(super) saved: Vec<String>,
}

/// The text of a file on the disk, if it is there, and with the fixes so far.
#[derive(Clone)]
struct Draft {
    original: Option<Arc<str>>,
    text: String,
}

/// A problem's message, with the title of its fix and the first file that this edits.
type Attempt = (String, String, Option<FileId>);

/// What a batch of fixes is for, in the order in which they are made.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Aim {
    /// Errors that keep a crate from compiling, and so belong to no one deployment.
    Compiling,
    Booting,
    Warnings,
}

impl Aim {
    fn of(diagnostic: &Diagnostic) -> Self {
        match stops_boot(diagnostic) {
            true if diagnostic.contexts.is_empty() => Self::Compiling,
            true => Self::Booting,
            false => Self::Warnings,
        }
    }
}

struct Fixer<'a, 'w> {
    workspace: &'a mut Workspace<'w>,
    drafts: BTreeMap<PathBuf, Draft>,
    /// No fix is tried twice on one problem, so fixing always ends.
    tried: HashSet<Attempt>,
    /// Set once a batch has done harm, to find the fix that did it.
    goes_singly: bool,
}

/// Saves the fixed files, and leaves in `report` what is still wrong.
pub(super) fn apply_safe_fixes(
    workspace: &mut Workspace<'_>,
    report: &mut Report,
) -> anyhow::Result<Outcome> {
    let mut outcome = Outcome::default();
    let mut fixer = Fixer {
        workspace,
        drafts: BTreeMap::new(),
        tried: HashSet::new(),
        goes_singly: false,
    };

    loop {
        let (drafts, tried) = (fixer.drafts.clone(), fixer.tried.clone());
        let Some((batch, aim)) = fixer.next_batch(report)? else {
            break;
        };
        fixer.apply(&batch)?;

        let after = fixer.workspace.check()?;
        if !does_harm(report, &after, aim) {
            *report = after;
            outcome.applied.extend(batch.titles);
            continue;
        }

        fixer.restore(drafts);
        if batch.titles.len() > 1 {
            (fixer.tried, fixer.goes_singly) = (tried, true);
        } else {
            outcome.withdrawn.extend(batch.titles);
        }
    }

    outcome.saved = fixer.save()?;
    Ok(outcome)
}

fn stops_boot(diagnostic: &Diagnostic) -> bool {
    diagnostic.code.severity() == Severity::Error
}

fn faults(report: &Report) -> impl Iterator<Item = &Diagnostic> {
    report.diagnostics.iter().filter(|it| stops_boot(it))
}

/// Curing an error may uncover others, but never in a deployment or profile that booted.
fn does_harm(before: &Report, after: &Report, aim: Aim) -> bool {
    let broken: HashSet<_> = faults(before).flat_map(|it| &it.contexts).collect();
    let breaks_another = faults(after)
        .flat_map(|it| &it.contexts)
        .any(|it| !broken.contains(it));

    !after.refusals.is_empty()
        || match aim {
            // No deployment that links the mended crate could be built before.
            Aim::Compiling => false,
            Aim::Booting => breaks_another,
            Aim::Warnings => breaks_another || faults(after).count() > faults(before).count(),
        }
}

impl Fixer<'_, '_> {
    /// Fixes that were not tried yet, all with one aim.
    fn next_batch(&mut self, report: &Report) -> anyhow::Result<Option<(Batch, Aim)>> {
        let fixes = self
            .workspace
            .host
            .analysis()
            .fixes_of_each(&report.diagnostics)?;
        let safe = report.diagnostics.iter().zip(&fixes);
        let safe = safe.filter_map(|(diagnostic, fixes)| {
            Some((diagnostic, fixes.iter().find(|it| it.is_safe)?))
        });

        for aim in [Aim::Compiling, Aim::Booting, Aim::Warnings] {
            let mut batch = Batch::default();
            for (diagnostic, fix) in safe.clone().filter(|(it, _)| Aim::of(it) == aim) {
                let file = fix.edits.first().map(|it| it.range.file);
                let attempt = (diagnostic.message.clone(), fix.title.clone(), file);
                let is_full = self.goes_singly && !batch.titles.is_empty();
                if !is_full && !self.tried.contains(&attempt) && batch.add(fix) {
                    self.tried.insert(attempt);
                }
            }
            if !batch.titles.is_empty() {
                return Ok(Some((batch, aim)));
            }
        }
        Ok(None)
    }

    fn apply(&mut self, batch: &Batch) -> anyhow::Result<()> {
        let texts = batch.texts(&self.workspace.host.analysis())?;
        for (path, text) in texts {
            let original = match self.drafts.remove(&path) {
                Some(draft) => draft.original,
                None => self.saved_text(&path)?,
            };
            self.workspace.host.set_overlay(&path, &text);
            self.drafts.insert(path, Draft { original, text });
        }
        Ok(())
    }

    fn saved_text(&self, path: &Path) -> anyhow::Result<Option<Arc<str>>> {
        let analysis = self.workspace.host.analysis();
        let file = analysis.open(path);
        Ok(if analysis.exists(file)? {
            Some(analysis.text(file)?)
        } else {
            None
        })
    }

    fn restore(&mut self, earlier: BTreeMap<PathBuf, Draft>) {
        for path in self.drafts.keys() {
            match earlier.get(path) {
                Some(draft) => self.workspace.host.set_overlay(path, &draft.text),
                None => self.workspace.host.remove_overlay(path),
            }
        }
        self.drafts = earlier;
    }

    fn save(self) -> anyhow::Result<Vec<String>> {
        let replacements = self.drafts.iter().map(|(path, draft)| {
            draft
                .replacement(path)
                .with_context(|| format!("no file was changed: cannot fix `{}`", path.display()))
        });
        save(&replacements.collect::<anyhow::Result<Vec<_>>>()?)?;

        let analysis = self.workspace.host.analysis();
        Ok(self
            .drafts
            .keys()
            .map(|path| relative_name(path, analysis.root()))
            .collect())
    }
}

impl Draft {
    fn replacement(&self, path: &Path) -> anyhow::Result<Replacement> {
        let (before, after) = match &self.original {
            None => (None, self.text.clone().into_bytes()),
            Some(original) => {
                let bytes = std::fs::read(path)?;
                // Rust source is like TOML in being UTF-8 with or without a mark.
                let after = encode_like(&bytes, Format::of(path), original, &self.text)?;
                (Some(bytes), after)
            }
        };
        Ok(Replacement {
            path: path.to_owned(),
            before,
            after,
        })
    }
}
