//! The wirings that a question is about.

use cdi_rules::Wiring;
use cdi_rules::descriptor::Span;
use cdi_rules::model::{DescriptorId, Model};
use ra_ap_syntax::{TextRange, TextSize};

use crate::{Analysis, Cancellable, Context, DeploymentId, FileRange, Wired};

/// One deployment on one way to its boot, under one combination of profiles.
pub(super) struct View {
    pub(super) deployment: DeploymentId,
    pub(super) name: String,
    pub(super) context: Context,
    pub(super) wired: Wired,
}

impl View {
    pub(super) fn wiring(&self) -> &Wiring {
        self.wired.wiring()
    }

    pub(super) fn model(&self) -> &Model {
        self.wiring().model()
    }

    pub(super) fn descriptor_range(&self, descriptor: DescriptorId, span: &Span) -> FileRange {
        let offset = |at: usize| TextSize::new(at as u32);
        FileRange {
            file: self.wired.descriptor_file(descriptor),
            range: TextRange::new(offset(span.start), offset(span.end)),
        }
    }
}

impl Analysis {
    /// The wirings that the editor's questions are about. Each stays the same object until an
    /// edit changes it.
    pub fn wirings(&self, profile: Option<&str>) -> Cancellable<Vec<Wired>> {
        Ok(self
            .views(profile)?
            .into_iter()
            .map(|view| view.wired)
            .collect())
    }

    /// Each wiring that a deployment can have, where `profile` stands for `CDI_PROFILE`.
    pub(super) fn views(&self, profile: Option<&str>) -> Cancellable<Vec<View>> {
        let mut views = Vec::new();
        for deployment in self.deployments()?.iter() {
            for context in self.contexts(deployment.id, profile)? {
                views.push(View {
                    deployment: deployment.id,
                    name: deployment.name.clone(),
                    wired: self.wired_in(&context)?,
                    context,
                });
            }
        }
        Ok(views)
    }
}

/// `Card` of `shop::pay::Card`, and `Repo<User>` of `shop::Repo<User>`.
pub(super) fn short_name(label: &str) -> &str {
    let path = label.split('<').next().unwrap_or(label);
    &label[path.rfind("::").map_or(0, |at| at + 2)..]
}

/// Drops repeats, and keeps the order.
pub(super) fn distinct<T: Clone + Eq + std::hash::Hash>(
    items: impl IntoIterator<Item = T>,
) -> Vec<T> {
    let mut seen = rustc_hash::FxHashSet::default();
    items
        .into_iter()
        .filter(|item| seen.insert(item.clone()))
        .collect()
}
