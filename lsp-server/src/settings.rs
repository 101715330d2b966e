//! What the user has configured.

use std::path::PathBuf;

use serde::Deserialize;
use serde_json::Value;

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Settings {
    profile: String,
    pub(crate) inlay_hints: bool,
    pub(crate) code_lens: bool,
    #[serde(flatten)]
    pub(crate) build: Build,
}

/// The settings whose change makes it necessary to load the workspaces again.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Build {
    pub(crate) features: Vec<String>,
    pub(crate) all_features: bool,
    pub(crate) no_default_features: bool,
    pub(crate) target: String,
    pub(crate) tests: bool,
    pub(crate) locked: bool,
    pub(crate) descriptors: Vec<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            profile: String::new(),
            inlay_hints: true,
            code_lens: true,
            build: Build::default(),
        }
    }
}

impl Settings {
    const KEYS: [&str; 10] = [
        "profile",
        "inlayHints",
        "codeLens",
        "features",
        "allFeatures",
        "noDefaultFeatures",
        "target",
        "tests",
        "locked",
        "descriptors",
    ];

    /// Reads the settings from under `cdi`, or else from the top. There are none when a client
    /// sends nothing, or only what is meant for other servers.
    pub(crate) fn read(sent: &Value) -> Option<serde_json::Result<Self>> {
        let mut section = match sent.get("cdi") {
            Some(section) => section.as_object()?.clone(),
            None => {
                // rust-analyzer has `inlayHints` too, as a group of settings. We have no groups.
                let mut top = sent.as_object()?.clone();
                top.retain(|key, value| Self::KEYS.contains(&key.as_str()) && !value.is_object());
                Some(top).filter(|ours| !ours.is_empty())?
            }
        };

        section.retain(|_, value| !value.is_null());
        Some(serde_json::from_value(section.into()))
    }

    /// With none, the base descriptor and every profile count.
    pub(crate) fn profile(&self) -> Option<&str> {
        Some(self.profile.as_str()).filter(|name| !name.is_empty())
    }
}
