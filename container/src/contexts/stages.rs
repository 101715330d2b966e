//! The beginning and the end of a context, as observers hear of them.

use std::sync::Arc;

use cdi_rules::model::{Id, ScopeId};

use crate::container::Core;

/// The moments of a context that have events, in the order of `DeclaredScope::events`.
#[derive(Clone, Copy)]
pub(crate) enum Stage {
    Begun,
    Ending,
    Ended,
}

impl Core {
    pub(super) fn has_observers(&self, scope: ScopeId) -> bool {
        (self.scope_observers[scope.index()].iter()).any(Option::is_some)
    }

    pub(super) fn is_observed(&self, scope: ScopeId, stage: Stage) -> bool {
        self.scope_observers[scope.index()][stage as usize].is_some()
    }

    /// Tells the observers of a scope that one of its contexts has reached `stage`.
    pub(crate) async fn announce_stage(self: &Arc<Self>, scope: ScopeId, stage: Stage) {
        if let Some(observers) = &self.scope_observers[scope.index()][stage as usize] {
            let (_, event) = self.plan.catalog.scopes[scope].events[stage as usize];
            (self.announce)(self, observers, event).await;
        }
    }
}
