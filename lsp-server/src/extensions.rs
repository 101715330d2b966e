//! What the server adds to the protocol, for the VS Code extension.

use std::collections::BTreeMap;

use cdi_analyzer::Profiles;
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{Location, Url};

/// The command of a code lens, which the client runs. Its arguments are a URI and the position at
/// which to ask for references.
pub(crate) const SHOW_USERS: &str = "cdi.showUsers";

/// The request for the children of a node of the beans tree.
pub(crate) const TREE: &str = "cdi/tree";

#[derive(Deserialize)]
pub(crate) struct TreeParams {
    /// A workspace's root and then the keys of the nodes; empty for the top.
    pub(crate) path: Vec<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct TreeNode {
    pub(crate) path: Vec<String>,
    pub(crate) kind: &'static str,
    pub(crate) label: String,
    pub(crate) description: String,
    pub(crate) location: Option<Location>,
    pub(crate) has_children: bool,
}

/// Sent when loading starts or ends, and whenever the wiring changes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Status {
    pub(crate) state: State,
    /// What went wrong.
    pub(crate) message: Option<String>,
    pub(crate) workspaces: Vec<WorkspaceStatus>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum State {
    Loading,
    Ready,
    /// No workspace uses `cdi`.
    Idle,
    Failed,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct WorkspaceStatus {
    pub(crate) root: Url,
    pub(crate) profiles: Vec<String>,
    /// The profiles of each group, by its name.
    pub(crate) groups: BTreeMap<String, Vec<String>>,
}

impl WorkspaceStatus {
    pub(crate) fn new(root: Url, defined: &Profiles) -> Self {
        let mut profiles: Vec<_> = defined.all().map(ToString::to_string).collect();
        profiles.sort();

        let groups = defined.groups.iter().map(|(name, group)| {
            (
                name.to_string(),
                group.profiles.iter().map(ToString::to_string).collect(),
            )
        });
        Self {
            root,
            profiles,
            groups: groups.collect(),
        }
    }
}

impl Notification for Status {
    type Params = Self;
    const METHOD: &'static str = "cdi/status";
}
