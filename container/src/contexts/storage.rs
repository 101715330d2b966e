//! One context of a scope other than the container's own: a request, a session.

use std::any::Any;
use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::time::Duration;

use cdi_rules::model::ScopeId;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::active::{ContextKey, Entered, Entry};
use super::destruction::Destruction;
use super::instances::{Instances, Retention};
use super::stages::Stage;
use super::timeout::within;
use crate::container::Core;
use crate::creation::LookupDependents;
use crate::erased::{Erased, own};

pub(crate) struct Storage {
    pub(crate) core: Arc<Core>,
    pub(crate) scope: ScopeId,
    pub(crate) key: ContextKey,
    pub(crate) instances: Instances,
    /// What the context's creator put there for beans to read.
    pub(crate) values: Mutex<SmallVec<[Erased; 2]>>,
    looked_up: Mutex<Option<Arc<LookupDependents>>>,
    /// For how many milliseconds its end waits for each callback. The maximum means for ever.
    timeout: AtomicU64,
    holders: AtomicUsize,
    has_begun: AtomicBool,
    is_ending: AtomicBool,
    is_abandoned: AtomicBool,
}

/// Keeps a context alive. The context is destroyed when the last of these goes.
pub(crate) struct Holder(Option<Arc<Storage>>);

/// Says which context of a scope is active, wherever no task has entered one.
pub(crate) trait StorageSource: Send + Sync {
    fn active(&self, core: &Arc<Core>) -> Option<Arc<Storage>>;

    /// Every context that it keeps.
    fn all(&self) -> Vec<Holder>;
}

/// Gives some contexts of a task when they are asked for.
pub(crate) trait LazyStorages: Any + Send + Sync {
    fn storage(&self, scope: ScopeId) -> Option<&Arc<Storage>>;

    /// Whether [`Contexts`](super::Contexts) carries them into other tasks.
    fn is_propagated(&self) -> bool {
        true
    }

    fn note_carried(&self) {}

    fn before_panic(&self, _: &(dyn Error + 'static)) {}
}

pub(crate) type StorageSources = FxHashMap<ScopeId, Arc<dyn StorageSource>>;

impl Storage {
    pub(crate) fn create(core: &Arc<Core>, scope: ScopeId) -> Holder {
        Holder::new(Arc::new(Self {
            core: Arc::clone(core),
            scope,
            key: core.key(scope),
            instances: Instances::new(core.plan.slots[scope], Retention::Strong),
            values: Mutex::default(),
            looked_up: Mutex::default(),
            timeout: AtomicU64::new(u64::MAX),
            holders: AtomicUsize::new(0),
            has_begun: AtomicBool::new(false),
            is_ending: AtomicBool::new(false),
            is_abandoned: AtomicBool::new(false),
        }))
    }

    pub(crate) fn entry(self: &Arc<Self>) -> Entry {
        Entry::Context(self.key, Arc::clone(self))
    }

    pub(crate) fn value<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        let values = self.values.lock();
        values.iter().find(|it| it.is::<T>()).cloned().map(own)
    }

    pub(super) fn set_timeout(&self, limit: Duration) {
        let milliseconds = limit.as_millis().try_into().unwrap_or(u64::MAX);
        self.timeout.store(milliseconds, Ordering::Relaxed);
    }

    pub(crate) fn timeout(&self) -> Option<Duration> {
        let milliseconds = self.timeout.load(Ordering::Relaxed);
        (milliseconds < u64::MAX).then(|| Duration::from_millis(milliseconds))
    }

    /// The place for dependents that die with this context.
    pub(crate) fn looked_up(&self) -> Arc<LookupDependents> {
        Arc::clone(self.looked_up.lock().get_or_insert_default())
    }

    /// Notes that the context has begun, and tells whether that is news.
    pub(super) fn mark_begun(&self) -> bool {
        !self.has_begun.load(Ordering::Acquire) && !self.has_begun.swap(true, Ordering::AcqRel)
    }

    /// Tells the observers that the context has begun, unless they know.
    pub(crate) fn begin(self: &Arc<Self>) -> Destruction {
        if !self.mark_begun() || !self.core.is_observed(self.scope, Stage::Begun) {
            return Destruction::DONE;
        }

        let this = Arc::clone(self);
        let announce = async move { this.core.announce_stage(this.scope, Stage::Begun).await };
        Destruction::new(
            Some(Arc::clone(&self.core)),
            Entered::new(self.entry(), announce),
        )
    }

    pub(crate) fn destroy(self: &Arc<Self>) -> Destruction {
        if self.is_ending.swap(true, Ordering::AcqRel) {
            return Destruction::DONE;
        }

        // Most contexts end with no code to call.
        let has_begun = !self.mark_begun();
        let is_observed = |stage| has_begun && self.core.is_observed(self.scope, stage);
        if !is_observed(Stage::Ending)
            && !is_observed(Stage::Ended)
            && self.looked_up.lock().is_none()
            && self.instances.close_if_plain()
        {
            self.drop_values();
            return Destruction::DONE;
        }

        let this = Arc::clone(self);
        let end = async move { this.end(has_begun).await };
        Destruction::new(Some(Arc::clone(&self.core)), end)
    }

    async fn end(self: &Arc<Self>, has_begun: bool) {
        let inside = async {
            if has_begun {
                self.announce_end(Stage::Ending).await;
            }
            let looked_up = self.looked_up.lock().clone();
            if let Some(looked_up) = looked_up {
                looked_up.close(&self.core).drain(self.timeout()).await;
            }
            self.instances.close(self.timeout()).await;
        };
        Entered::new(self.entry(), inside).await;

        self.drop_values();
        if has_begun {
            self.announce_end(Stage::Ended).await;
        }
    }

    async fn announce_end(&self, stage: Stage) {
        let announced = self.core.announce_stage(self.scope, stage);
        if within(self.timeout(), announced).await.is_none() {
            tracing::error!("the observers of a context's end took too long, and were cancelled");
        }
    }

    /// Ends the context here without destroying what is saved, since that lives on elsewhere.
    pub(crate) fn abandon(self: &Arc<Self>) -> Destruction {
        if self.is_ending.swap(true, Ordering::AcqRel) {
            return Destruction::DONE;
        }
        self.is_abandoned.store(true, Ordering::Release);

        let this = Arc::clone(self);
        Destruction::new(Some(Arc::clone(&self.core)), async move {
            Entered::new(this.entry(), this.instances.abandon(this.timeout())).await;
            this.drop_values();
        })
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.instances.is_closed() || self.is_abandoned.load(Ordering::Acquire)
    }

    fn drop_values(&self) {
        let values = std::mem::take(&mut *self.values.lock());
        drop(values);
    }
}

impl Holder {
    pub(crate) fn new(storage: Arc<Storage>) -> Self {
        storage.holders.fetch_add(1, Ordering::Relaxed);
        Self(Some(storage))
    }

    pub(crate) fn storage(&self) -> &Arc<Storage> {
        self.0.as_ref().expect("only `release` empties a holder")
    }

    /// Lets go, and gives the destruction if this was the last holder.
    pub(super) fn release(mut self) -> Destruction {
        self.let_go()
    }

    fn let_go(&mut self) -> Destruction {
        match self.0.take() {
            Some(storage) if storage.holders.fetch_sub(1, Ordering::AcqRel) == 1 => {
                storage.destroy()
            }
            _ => Destruction::DONE,
        }
    }
}

impl Clone for Holder {
    fn clone(&self) -> Self {
        Self::new(Arc::clone(self.storage()))
    }
}

impl Drop for Holder {
    fn drop(&mut self) {
        drop(self.let_go());
    }
}
