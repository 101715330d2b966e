//! The request context of a `post_construct` that is called outside any request.

use std::sync::{Arc, OnceLock};

use cdi_rules::model::ScopeId;

use super::active::{self, Entered, Entry};
use super::destruction::Destruction;
use super::storage::{Holder, LazyStorages, Storage};
use crate::container::Core;

/// Most callbacks use no request bean, so the context is made when one does.
pub(crate) struct CallbackRequest {
    core: Arc<Core>,
    context: OnceLock<Holder>,
}

impl CallbackRequest {
    /// One for a callback that is about to be called, unless a request context is active.
    pub(crate) fn unless_active(core: &Arc<Core>) -> Option<Arc<Self>> {
        // Within another, that one has ended. Were an observer of its end to get one too, for its
        // own `post_construct`, it would be notified again for ever.
        if active::lazy::<Self>(core.id).is_some() || core.storage(ScopeId::REQUEST).is_some() {
            return None;
        }
        Some(Arc::new(Self {
            core: Arc::clone(core),
            context: OnceLock::new(),
        }))
    }

    /// Makes it active whenever `work` is polled or dropped.
    pub(crate) fn scope<F>(self: &Arc<Self>, work: F) -> Entered<F> {
        Entered::new(Entry::Lazy(self.core.id, self.clone()), work)
    }

    /// If the callback panics or is cancelled, dropping this destroys the context.
    pub(crate) fn end(self: Arc<Self>) -> Destruction {
        let Some(context) = self.context.get() else {
            return Destruction::DONE;
        };
        let destruction = self.scope(context.storage().destroy());
        Destruction::new(Some(Arc::clone(&self.core)), destruction)
    }
}

impl LazyStorages for CallbackRequest {
    fn storage(&self, scope: ScopeId) -> Option<&Arc<Storage>> {
        let create = || Storage::create(&self.core, scope);
        (scope == ScopeId::REQUEST).then(|| self.context.get_or_init(create).storage())
    }

    /// A task that the callback starts may run for as long as its bean lives.
    fn is_propagated(&self) -> bool {
        false
    }
}
