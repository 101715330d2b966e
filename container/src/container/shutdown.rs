//! The end of a container.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use cdi_rules::model::ScopeId;

use super::core::Core;
use super::mocks::Progress;
use crate::annotations::{Qualifiers, Shutdown};
use crate::contexts::timeout::within;
use crate::contexts::{Destruction, Stage};
use crate::erased::{Subject, TypeKey};

impl Core {
    pub(crate) fn is_stopping(&self) -> bool {
        self.is_stopping.load(Ordering::Acquire)
    }

    /// Begins the shutdown, unless it has begun.
    pub(super) fn stop(self: &Arc<Self>) -> Destruction {
        if self.is_stopping.swap(true, Ordering::AcqRel) {
            return Destruction::DONE;
        }
        let core = Arc::clone(self);
        Destruction::new(None, async move { core.destroy_everything().await })
    }

    pub(super) async fn stopped(&self) {
        self.stopped.opened().await;
    }

    /// For how long each callback may take, if the shutdown has begun and has a limit.
    pub(crate) fn timeout_while_stopping(&self) -> Option<Duration> {
        self.is_stopping().then(|| *self.shutdown_timeout.lock())?
    }

    async fn await_background(&self) {
        let finished = within(self.timeout_while_stopping(), self.background.finished());
        if finished.await.is_none() {
            tracing::error!("shutdown goes on although an earlier destruction has not ended");
        }
    }

    async fn destroy_everything(self: &Arc<Self>) {
        let _stopped = self.stopped.open_on_drop();
        let has_started = self.has_started.load(Ordering::Acquire);

        if has_started {
            let observers =
                (self.plan).observers(TypeKey::of::<Shutdown>(), Qualifiers::new(), None);
            (self.announce)(self, &observers, Subject::of(&Shutdown {})).await;
        }
        self.looked_up.remove_all(self).drain(None).await;

        let contexts = std::mem::take(&mut *self.contexts.write());
        for holder in contexts.values().flat_map(|context| context.all()) {
            holder.storage().destroy().await;
        }
        drop(contexts);
        self.await_background().await;

        let scopes = [ScopeId::APPLICATION, ScopeId::SINGLETON];
        for scope in scopes.into_iter().filter(|_| has_started) {
            self.announce_stage(scope, Stage::Ending).await;
        }
        self.release_mocks(Progress::Announced);
        let destroyed = self.instances.close(None).await;
        self.revoke_all();
        self.looked_up.close(self).drain(None).await;
        self.await_background().await;
        for scope in scopes.into_iter().filter(|_| has_started) {
            self.announce_stage(scope, Stage::Ended).await;
        }

        // In this order each drop frees one instance, rather than a chain of them.
        let proxies = self.proxies.lock().take();
        drop(proxies);
        drop(destroyed);
    }

    fn revoke_all(&self) {
        self.lookup_cache.close();
        (self.program.plain_edges()).for_each(|edge| edge.remembered.revoke());

        let proxies = self.proxies.lock();
        (proxies.iter().flatten()).for_each(|(_, proxy)| proxy.target().held.revoke());
    }
}
