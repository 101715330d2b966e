//! The state of one container.
//!
//! Proxies and handles hold this strongly, and the instances that hold them are held by it.
//! Shutting down empties everything here that holds an instance, which breaks those cycles.

use std::any;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use cdi_rules::model::{BeanId, ScopeId};
use futures_util::future::BoxFuture;
use parking_lot::{Mutex, RwLock};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lookup_cache::LookupCache;
use super::mocks::Mocks;
use crate::contexts::active::{self, ContainerId, ContextKey};
use crate::contexts::{Background, Instances, Retention, Storage, StorageSources};
use crate::creation::{AnyProxy, Latch, LookupDependents, Program, ProxyTarget, Waits};
use crate::erased::{Erased, Subject, Typed, mistyped};
use crate::interception::{Chain, Interceptors};
use crate::plan::{Observers, Placement, Plan, Target, Way};

/// Tells observers of an event of the container's own, and logs their failures. Delivering events
/// is built on all that is here, so boot passes this in.
pub(crate) type Announce =
    for<'a> fn(&'a Arc<Core>, &'a Arc<Observers>, Subject<'a>) -> BoxFuture<'a, ()>;

pub(crate) struct Core {
    pub(crate) plan: Plan,
    pub(crate) program: Program,
    /// The singletons and application-scoped instances.
    pub(crate) instances: Instances,
    /// For each scope, who takes each of its three events, if anyone.
    pub(crate) scope_observers: Vec<[Option<Arc<Observers>>; 3]>,
    pub(crate) announce: Announce,
    /// The dependents that belong to the container.
    pub(crate) looked_up: Arc<LookupDependents>,
    pub(crate) lookup_cache: LookupCache,
    pub(crate) waits: Waits,
    pub(crate) background: Background,
    /// Remembered lookups, by their type and selector.
    pub(crate) selections: RwLock<FxHashMap<(any::TypeId, any::TypeId), Target>>,
    /// The saved states that have been reported because nothing claims them.
    pub(crate) unclaimed: Mutex<FxHashSet<String>>,
    pub(crate) id: ContainerId,
    pub(super) contexts: RwLock<StorageSources>,
    pub(super) mocks: Mocks,
    /// Keeps the client proxies that the plan refers to. None after shutdown.
    pub(super) proxies: Mutex<Option<Vec<ClientProxy>>>,
    /// Whether every async bean that boot makes is sure to have an instance.
    pub(crate) has_boot_instances: AtomicBool,
    pub(crate) has_started: AtomicBool,
    pub(super) is_stopping: AtomicBool,
    pub(super) stopped: Latch,
    pub(super) shutdown_timeout: Mutex<Option<Duration>>,
}

pub(super) type ClientProxy = (BeanId, Arc<dyn AnyProxy>);

impl Core {
    pub(crate) fn new(
        plan: Plan,
        program: Program,
        contexts: StorageSources,
        mocks: Mocks,
        announce: Announce,
    ) -> Arc<Self> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);

        let scopes = &plan.catalog.scopes;
        let observers = |(event, _)| {
            let observers = plan.observers(event, Default::default(), None);
            (!observers.resolved.is_empty()).then_some(observers)
        };
        Arc::new(Self {
            instances: Instances::new(plan.slots[ScopeId::APPLICATION], Retention::Weak),
            scope_observers: scopes.rows().map(|it| it.events.map(observers)).collect(),
            looked_up: Arc::default(),
            announce,
            lookup_cache: LookupCache::new(),
            waits: Waits::default(),
            background: Background::default(),
            selections: RwLock::default(),
            unclaimed: Mutex::default(),
            id: ContainerId(NEXT_ID.fetch_add(1, Ordering::Relaxed)),
            contexts: RwLock::new(contexts),
            proxies: Mutex::new(Some(Vec::new())),
            has_boot_instances: AtomicBool::new(false),
            has_started: AtomicBool::new(false),
            is_stopping: AtomicBool::new(false),
            shutdown_timeout: Mutex::default(),
            stopped: Latch::default(),
            mocks,
            plan,
            program,
        })
    }

    pub(crate) fn key(&self, scope: ScopeId) -> ContextKey {
        ContextKey::new(self.id, scope)
    }

    /// The active context of a scope: the task's, or else that which its source gives.
    pub(crate) fn storage(self: &Arc<Self>, scope: ScopeId) -> Option<Arc<Storage>> {
        let entered = active::with(|active| active.storage(self.key(scope)).cloned());
        let storage = entered.or_else(|| {
            let context = Arc::clone(self.contexts.read().get(&scope)?);
            context.active(self)
        });
        storage.filter(|it| it.key == self.key(scope) && !it.instances.is_closed())
    }

    /// The instance that a bean has in its context, if it has one yet.
    #[inline]
    pub(crate) fn existing(self: &Arc<Self>, bean: BeanId) -> Option<Erased> {
        match self.plan.beans[bean].placement {
            Placement::Container { slot } => self.instances.get(slot),
            Placement::Context { scope, slot } => self.existing_in(scope, slot),
            Placement::Dependent => None,
        }
    }

    fn existing_in(self: &Arc<Self>, scope: ScopeId, slot: usize) -> Option<Erased> {
        active::with(|active| match active.storage(self.key(scope)) {
            Some(storage) => storage.instances.get(slot),
            None => self.storage(scope)?.instances.get(slot),
        })
    }

    /// The start of `chain`, for an instance whose interceptors are `instances`.
    #[inline]
    pub(crate) fn interceptors<'a>(
        self: &'a Arc<Self>,
        chain: &'a Chain,
        instances: &'a [Erased],
    ) -> Interceptors<'a> {
        Interceptors {
            core: self,
            plan: &self.plan,
            chain,
            instances,
            next: 0,
        }
    }

    pub(crate) fn has_boot_instances(&self) -> bool {
        self.has_boot_instances.load(Ordering::Acquire)
    }

    /// Finds out whether it has them, once they have been made. Another may be destroyed meanwhile.
    pub(crate) fn note_boot_instances(self: &Arc<Self>) {
        self.has_boot_instances.store(true, Ordering::Release);
        let wiring = &self.plan.wiring;
        let mut awaited =
            (wiring.boot_order().iter()).filter(|&&it| wiring.bean(it).effects.awaits);
        if awaited.any(|&bean| self.existing(bean).is_none()) {
            self.has_boot_instances.store(false, Ordering::Release);
        }
    }

    /// Whether getting `target` may have to await.
    pub(crate) fn may_wait(&self, target: Target) -> bool {
        let bean = self.plan.wiring.bean(target.bean);
        match target.way {
            Way::Proxy { .. } => false,
            Way::Contextual => bean.may_wait() || !self.has_boot_instances(),
            Way::Dependent => bean.effects.awaits || !self.has_boot_instances(),
        }
    }

    #[inline]
    pub(crate) fn client_proxy(self: &Arc<Self>, target: Target, holds: bool) -> Typed {
        let view = self.plan.view(target);
        let cast = view.proxy_cast.unwrap_or_else(|| mistyped());

        let known = view.proxies[usize::from(holds)].get();
        let value = known.and_then(|proxy| proxy.upgrade());
        Typed {
            value: value.unwrap_or_else(|| self.first_proxy(target, holds)),
            cast,
        }
    }

    #[cold]
    fn first_proxy(self: &Arc<Self>, target: Target, holds: bool) -> Erased {
        let view = self.plan.view(target);
        let proxying = self.program.proxying[view.ty].unwrap_or_else(|| mistyped());
        let proxy = (proxying.make)(ProxyTarget::client(self, target, holds));

        let Some(kept) = &mut *self.proxies.lock() else {
            return proxy;
        };
        let known = view.proxies[usize::from(holds)].get_or_init(|| {
            kept.push((target.bean, Arc::clone(&proxy)));
            Arc::downgrade(&(Arc::clone(&proxy) as Erased))
        });
        known.upgrade().unwrap_or(proxy)
    }

    /// Has all that remembers the instance of an application-scoped `bean` ask its context again.
    pub(crate) fn revoke(&self, bean: BeanId) {
        self.lookup_cache.revoke(bean);

        let is_it = |it: &Target| it.bean == bean && it.way == Way::Contextual;
        let edges = self.program.plain_edges();
        (edges.filter(|it| it.targets.iter().any(is_it))).for_each(|it| it.remembered.revoke());

        let proxies = self.proxies.lock();
        let of_bean = proxies.iter().flatten().filter(|it| it.0 == bean);
        of_bean.for_each(|(_, proxy)| proxy.target().held.revoke());
    }
}
