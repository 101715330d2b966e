//! The beans as a tree: deployments, modules, beans, their injection points, the beans that those
//! get, and so on down the dependency graph.

use std::collections::BTreeMap;

use cdi_rules::Verdict;
use cdi_rules::model::{BeanId, Location, PointId};

use super::annotations::outcome;
use super::locator::Locator;
use super::symbols::{SymbolKind, container};
use super::view::{View, short_name};
use crate::{Analysis, Cancellable, FileRange};

/// A row of the beans tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TreeNode {
    /// What tells it from its siblings, and stays the same across edits.
    pub key: String,
    /// What it is.
    pub kind: TreeNodeKind,
    /// Its name.
    pub label: String,
    /// A few words to show after the name.
    pub description: String,
    /// Where it is declared.
    pub range: Option<FileRange>,
    /// Whether it can be expanded.
    pub has_children: bool,
}

/// What a [`TreeNode`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TreeNodeKind {
    /// A deployment.
    Deployment,
    /// A module that declares beans.
    Module,
    /// An enabled bean.
    Enabled(SymbolKind),
    /// A disabled bean.
    Disabled,
    /// An injection point.
    Point,
    /// An injection point that is unsatisfied or ambiguous.
    FaultyPoint,
}

/// A node whose range has not been looked up.
struct Row {
    node: TreeNode,
    location: Option<Location>,
    below: Below,
}

enum Below {
    Beans(Vec<BeanId>),
    Points(Vec<PointId>),
}

impl Analysis {
    /// The children of the node that `keys` lead to. Without a profile it shows the base.
    pub fn tree(&self, keys: &[String], profile: Option<&str>) -> Cancellable<Vec<TreeNode>> {
        let mut views = self.views(profile)?;
        views.dedup_by_key(|view| view.deployment);
        let mut nodes: Vec<_> = views.iter().map(deployment_node).collect();
        make_keys_unique(&mut nodes);

        let Some((deployment, keys)) = keys.split_first() else {
            return Ok(nodes);
        };
        let Some(index) = nodes.iter().position(|node| node.key == *deployment) else {
            return Ok(Vec::new());
        };

        let view = &views[index];
        let mut rows = modules(view);
        for key in keys {
            let parent = rows.into_iter().find(|row| row.node.key == *key);
            rows = parent
                .map(|row| children(view, row.below))
                .unwrap_or_default();
        }

        let mut locator = Locator::new(self);
        let locate = |row: Row| {
            let range = row.location.map(|it| locator.range(it)).transpose()?;
            Ok(TreeNode { range, ..row.node })
        };
        rows.into_iter().map(locate).collect()
    }
}

fn node(kind: TreeNodeKind, key: &str, label: &str, description: String) -> TreeNode {
    TreeNode {
        key: key.to_owned(),
        kind,
        label: label.to_owned(),
        description,
        range: None,
        has_children: true,
    }
}

fn deployment_node(view: &View) -> TreeNode {
    let profile = Vec::from_iter(view.wiring().profiles().iter().cloned()).join(", ");
    node(TreeNodeKind::Deployment, &view.name, &view.name, profile)
}

fn modules(view: &View) -> Vec<Row> {
    let mut by_module = BTreeMap::<&str, Vec<BeanId>>::new();
    for id in view.own_beans() {
        by_module
            .entry(&view.model().beans[id].module)
            .or_default()
            .push(id);
    }

    let row = |(module, mut beans): (&str, Vec<BeanId>)| {
        beans.sort_by_key(|&id| &view.wiring().bean(id).label);
        Row {
            node: node(TreeNodeKind::Module, module, module, String::new()),
            location: None,
            below: Below::Beans(beans),
        }
    };
    by_module.into_iter().map(row).collect()
}

fn children(view: &View, below: Below) -> Vec<Row> {
    let mut rows: Vec<_> = match below {
        Below::Beans(beans) => beans.into_iter().map(|id| bean_row(view, id)).collect(),
        Below::Points(points) => points.into_iter().map(|id| point_row(view, id)).collect(),
    };

    make_keys_unique(rows.iter_mut().map(|row| &mut row.node));
    rows
}

fn bean_row(view: &View, id: BeanId) -> Row {
    let (wiring, named) = (view.wiring(), view.named_bean(id));
    let (kind, description) = if wiring.bean(id).status.is_enabled() {
        (
            TreeNodeKind::Enabled(named.kind),
            wiring.scope_name(id).to_owned(),
        )
    } else {
        (TreeNodeKind::Disabled, wiring.explain_status(id))
    };

    // A producer in a bean goes by both names.
    let label = match wiring.bean(id).declaring_bean {
        Some(_) => format!(
            "{}::{}",
            short_name(container(&named.label)),
            short_name(&named.label)
        ),
        None => short_name(&named.label).to_owned(),
    };
    let points: Vec<_> = wiring.creation_points(id).collect();
    Row {
        node: TreeNode {
            has_children: !points.is_empty(),
            ..node(kind, &named.label, &label, description)
        },
        location: Some(named.location),
        below: Below::Points(points),
    }
}

fn point_row(view: &View, id: PointId) -> Row {
    let (point, wired) = (&view.model().points[id], view.wiring().point(id));
    let (kind, description) = match wired.verdict {
        Verdict::Unsatisfied => (TreeNodeKind::FaultyPoint, "unsatisfied".to_owned()),
        Verdict::Ambiguous => (TreeNodeKind::FaultyPoint, "ambiguous".to_owned()),
        _ => (
            TreeNodeKind::Point,
            outcome(view, id)
                .map(|it| format!("→ {it}"))
                .unwrap_or_default(),
        ),
    };

    Row {
        node: TreeNode {
            has_children: !wired.beans.is_empty(),
            ..node(kind, &point.ident, &point.ident, description)
        },
        location: Some(point.location),
        below: Below::Beans(wired.beans.to_vec()),
    }
}

/// A binary and an example can share a name, as can a field and a constructor's parameter.
fn make_keys_unique<'n>(siblings: impl IntoIterator<Item = &'n mut TreeNode>) {
    let mut seen = rustc_hash::FxHashSet::default();
    for node in siblings {
        while !seen.insert(node.key.clone()) {
            node.key.push('\'');
        }
    }
}
