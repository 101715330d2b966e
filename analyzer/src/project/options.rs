//! What the user asks to have checked.

use std::path::PathBuf;

use super::package::TargetKind;

/// How to load a workspace. All but the last two mean what the Cargo flag of that name means.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// `--manifest-path`, which takes the place of the path to check.
    pub manifest_path: Option<PathBuf>,
    /// `--workspace`: every member is checked, wherever in the workspace the path lies.
    pub workspace: bool,
    /// `--package`. None means every member under the path to check.
    pub packages: Vec<String>,
    /// `--bin`. With neither these nor `examples`, every binary and example is checked.
    pub bins: Vec<String>,
    /// `--example`.
    pub examples: Vec<String>,
    /// `--tests`: test targets that boot a container are deployments too.
    pub tests: bool,
    /// `--features`. An entry may list several, between commas or spaces.
    pub features: Vec<String>,
    /// `--all-features`.
    pub all_features: bool,
    /// `--no-default-features`.
    pub no_default_features: bool,
    /// `--target`.
    pub target: Option<String>,
    /// `--release`: `debug_assertions` is off.
    pub release: bool,
    /// `--locked`.
    pub locked: bool,
    /// `--offline`.
    pub offline: bool,
    /// Descriptors to add to every deployment, as `builder.descriptor_file(..)` would.
    pub descriptors: Vec<PathBuf>,
    /// Whether a group of which a question names no profile may have any, rather than its default.
    pub leaves_groups_open: bool,
}

impl Options {
    /// Whether `--bin` or `--example` narrows the targets.
    pub(super) fn names_targets(&self) -> bool {
        !self.bins.is_empty() || !self.examples.is_empty()
    }

    /// The targets of one kind that are asked for by name.
    pub(super) fn named(&self, kind: TargetKind) -> &[String] {
        match kind {
            TargetKind::Binary => &self.bins,
            TargetKind::Example => &self.examples,
            _ => &[],
        }
    }

    pub(super) fn feature_names(&self) -> impl Iterator<Item = &str> {
        let names = self
            .features
            .iter()
            .flat_map(|entry| entry.split([',', ' ']));
        names.filter(|name| !name.is_empty())
    }
}
