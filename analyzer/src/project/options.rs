//! What the user asks to have checked.

use std::path::PathBuf;

/// How to load a workspace. All but `descriptors` mean what the Cargo flag of that name means.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// `--manifest-path`, which takes the place of the path to check.
    pub manifest_path: Option<PathBuf>,
    /// `--workspace`: every member is checked, wherever in the workspace the path lies.
    pub workspace: bool,
    /// `--package`. None means every member under the path to check.
    pub packages: Vec<String>,
    /// `--bin`. None means every binary and example.
    pub bins: Vec<String>,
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
    /// `--locked`.
    pub locked: bool,
    /// `--offline`.
    pub offline: bool,
    /// Descriptors to add to every deployment, as `builder.descriptor_file(..)` would.
    pub descriptors: Vec<PathBuf>,
}

impl Options {
    pub(super) fn feature_names(&self) -> impl Iterator<Item = &str> {
        let names = self
            .features
            .iter()
            .flat_map(|entry| entry.split([',', ' ']));
        names.filter(|name| !name.is_empty())
    }
}
