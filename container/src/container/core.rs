//! The state of one container.
//!
//! Proxies and handles hold this strongly, and the instances that hold them are held by it.
//! Shutting down empties everything here that holds an instance, which breaks those cycles.

use std::any;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use cdi_rules::model::{BeanId, ScopeId};
use parking_lot::{Mutex, RwLock};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::annotations::Shutdown;
use crate::contexts::active::{ContainerId, ContextKey, Top};
use crate::contexts::{
    Background, Destruction, Instances, Retention, Stage, Storage, StorageSources,
};
use crate::creation::{
    Arguments, Creation, Creator, Direct, Latch, LookupCache, LookupDependents, Made, Mode,
    Program, ProxyTarget, Waits,
};
use crate::erased::{Call, Erased, Step, Typed, mistyped};
use crate::error::{Error, ErrorKind};
use crate::events::Delivery;
use crate::plan::{Observers, Placement, Plan, Target, Way};

pub(crate) struct Core {
    pub(crate) plan: Plan,
    pub(crate) program: Program,
    /// The singletons and application-scoped instances.
    pub(crate) instances: Instances,
    /// For each scope, who takes each of its three events, if anyone.
    pub(crate) scope_observers: Vec<[Option<Arc<Observers>>; 3]>,
    pub(crate) looked_up: Arc<LookupDependents>,
    pub(crate) lookup_cache: LookupCache,
    pub(crate) waits: Waits,
    pub(crate) background: Background,
    /// Remembered lookups, by their type and selector.
    pub(crate) selections: RwLock<FxHashMap<(any::TypeId, any::TypeId), Target>>,
    /// The saved states that have been reported because nothing claims them.
    pub(crate) unclaimed: Mutex<FxHashSet<String>>,
    pub(crate) id: ContainerId,
    contexts: RwLock<StorageSources>,
    /// Keeps the client proxies that the plan refers to. None after shutdown.
    proxies: Mutex<Option<Vec<Erased>>>,
    pub(crate) has_started: AtomicBool,
    is_stopping: AtomicBool,
    stopped: Latch,
}

impl Core {
    pub(crate) fn new(plan: Plan, program: Program, contexts: StorageSources) -> Arc<Self> {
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
            lookup_cache: LookupCache::new(&plan),
            waits: Waits::default(),
            background: Background::default(),
            selections: RwLock::default(),
            unclaimed: Mutex::default(),
            id: ContainerId(NEXT_ID.fetch_add(1, Ordering::Relaxed)),
            contexts: RwLock::new(contexts),
            proxies: Mutex::new(Some(Vec::new())),
            has_started: AtomicBool::new(false),
            is_stopping: AtomicBool::new(false),
            stopped: Latch::default(),
            plan,
            program,
        })
    }

    pub(crate) fn key(&self, scope: ScopeId) -> ContextKey {
        ContextKey(self.id, scope)
    }

    /// The active context of a scope: the task's, or else that which its source gives.
    pub(crate) fn storage(self: &Arc<Self>, scope: ScopeId) -> Option<Arc<Storage>> {
        let storage = Top::get().storage(self.key(scope)).cloned().or_else(|| {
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
        match Top::get().storage(self.key(scope)) {
            Some(storage) => storage.instances.peek(slot).cloned(),
            None => self.storage(scope)?.instances.get(slot),
        }
    }

    /// The bean whose client proxy, or whose instance in the container or in a context that the
    /// task has entered, is at `address`.
    pub(crate) fn contextual_at(&self, address: usize) -> Option<BeanId> {
        self.plan.beans.ids().find(|&bean| {
            let layout = &self.plan.beans[bean];
            let instance = match layout.placement {
                Placement::Dependent => return false,
                Placement::Container { slot } => self.instances.get(slot),
                Placement::Context { scope, slot } => {
                    Top::get().contextual(self.key(scope), slot).cloned()
                }
            };

            layout.views.iter().any(|view| {
                let proxies = view
                    .proxies
                    .iter()
                    .filter_map(|it| Some(it.get()?.as_ptr()));
                let part = instance.as_ref().map(|it| Arc::as_ptr(view.lens.apply(it)));
                proxies.chain(part).any(|it| it.addr() == address)
            })
        })
    }

    /// Fetches a target that is plain, without the bookkeeping of a [`Creation`].
    pub(crate) fn pull(self: &Arc<Self>, target: Target) -> Result<Typed, Error> {
        let instance = match target.way {
            Way::Dependent => self.make_plain(target.bean)?,
            Way::Contextual => match self.existing(target.bean) {
                Some(instance) => instance,
                None => self.create_contextual(target.bean)?,
            },
            Way::Proxy { holds } => return Ok(self.proxy(target, holds)),
        };
        Ok(self.plan.view(target).apply(instance))
    }

    pub(crate) fn make_plain(self: &Arc<Self>, bean: BeanId) -> Result<Erased, Error> {
        let constructor = &self.program.bean(bean).constructor;
        let mut arguments = Arguments::new(self, &constructor.edges, None, None);

        match constructor.code.call(Call::NONE, &mut arguments) {
            Ok(Step::Ready(Some(instance))) => Ok(instance),
            Ok(_) => mistyped(),
            Err(error) => Err(self.not_created(bean, error)),
        }
    }

    /// Like [`Self::make_plain`], for a struct literal.
    #[inline]
    pub(crate) fn make_directly<T: ?Sized>(
        self: &Arc<Self>,
        bean: BeanId,
        direct: Direct<T>,
    ) -> Made<T> {
        let edges = &self.program.bean(bean).constructor.edges;
        match (direct.0)(&mut Arguments::new(self, edges, None, None)) {
            Ok(made) => Ok(made),
            Err(error) => Err(self.not_created(bean, error)),
        }
    }

    #[cold]
    fn create_contextual(self: &Arc<Self>, bean: BeanId) -> Result<Erased, Error> {
        let creation = Creation::new(self, Mode::Sync);
        let creator = Creator::new(&creation);
        (creator.plain_contextual(bean))
            .unwrap_or_else(|| creation.finish(creator.contextual(bean)))
    }

    /// The instance of a target in its context, for a caller that can wait for it.
    pub(crate) async fn pull_async(self: &Arc<Self>, target: Target) -> Result<Typed, Error> {
        let instance = match self.existing(target.bean) {
            Some(instance) => instance,
            None if self.plan.beans[target.bean].is_plain => self.create_contextual(target.bean)?,
            None => {
                let creation = Creation::new(self, Mode::Async);
                Box::pin(creation.drive(Creator::new(&creation).contextual(target.bean))).await?
            }
        };
        Ok(self.plan.view(target).apply(instance))
    }

    #[cold]
    pub(crate) fn not_created(&self, bean: BeanId, error: Error) -> Error {
        let label = self.plan.label(bean);
        error.explain(ErrorKind::Creation, || format!("creating `{label}` failed"))
    }

    #[inline]
    pub(crate) fn proxy(self: &Arc<Self>, target: Target, holds: bool) -> Typed {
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
            kept.push(Arc::clone(&proxy));
            Arc::downgrade(&proxy)
        });
        known.upgrade().unwrap_or(proxy)
    }

    /// Begins the shutdown, unless it has begun.
    pub(crate) fn stop(self: &Arc<Self>) -> Destruction {
        if self.is_stopping.swap(true, Ordering::AcqRel) {
            return Destruction::DONE;
        }
        let core = Arc::clone(self);
        Destruction::new(None, async move { core.destroy_everything().await })
    }

    pub(crate) async fn stopped(&self) {
        self.stopped.opened().await;
    }

    async fn destroy_everything(self: &Arc<Self>) {
        let _stopped = self.stopped.open_on_drop();
        let has_started = self.has_started.load(Ordering::Acquire);

        if has_started {
            Delivery::announce(self, &Shutdown {}).await;
        }
        self.looked_up.remove_all(self).drain(None).await;

        let contexts = std::mem::take(&mut *self.contexts.write());
        for holder in contexts.values().flat_map(|context| context.all()) {
            holder.storage().destroy().await;
        }
        drop(contexts);
        self.background.finished().await;

        let scopes = [ScopeId::APPLICATION, ScopeId::SINGLETON];
        for scope in scopes.into_iter().filter(|_| has_started) {
            self.announce_stage(scope, Stage::Ending).await;
        }
        let destroyed = self.instances.close(None).await;
        self.looked_up.close(self).drain(None).await;
        self.background.finished().await;
        for scope in scopes.into_iter().filter(|_| has_started) {
            self.announce_stage(scope, Stage::Ended).await;
        }

        // In this order each drop frees one instance, rather than a chain of them.
        let proxies = self.proxies.lock().take();
        drop(proxies);
        drop(destroyed);
    }
}
