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

use super::active::{ContainerId, ContextKey, Top};
use super::errand::Background;
use super::latch::Latch;
use super::loans::Loans;
use super::run::Waits;
use super::shelf::{Grip, Shelf};
use super::shortcuts::Shortcuts;
use super::{
    Arguments, Delivery, Destruction, Direct, Made, Maker, Mode, Recipes, Route, Run, Stage,
    Storage, StorageSources,
};
use crate::call::{Call, Step};
use crate::erased::{Erased, Typed, mistyped};
use crate::error::{Error, ErrorKind};
use crate::plan::{Audience, Plan, Residence, Target, Way};
use crate::scopes::Shutdown;

pub(crate) struct Core {
    pub(crate) plan: Plan,
    pub(crate) recipes: Recipes,
    /// The singletons and application-scoped instances.
    pub(crate) shelf: Shelf,
    /// For each scope, who takes each of its three events, if anyone.
    pub(super) scope_audiences: Vec<[Option<Arc<Audience>>; 3]>,
    pub(super) loans: Arc<Loans>,
    pub(super) shortcuts: Shortcuts,
    pub(super) waits: Waits,
    pub(super) background: Background,
    /// Remembered lookups, by their type and selector.
    pub(crate) selections: RwLock<FxHashMap<(any::TypeId, any::TypeId), Target>>,
    /// The saved states that have been reported because nothing claims them.
    pub(super) unclaimed: Mutex<FxHashSet<String>>,
    pub(crate) id: ContainerId,
    contexts: RwLock<StorageSources>,
    /// Keeps the client proxies that the plan refers to. None after shutdown.
    proxies: Mutex<Option<Vec<Erased>>>,
    pub(crate) has_started: AtomicBool,
    is_stopping: AtomicBool,
    stopped: Latch,
}

impl Core {
    pub(crate) fn new(plan: Plan, recipes: Recipes, contexts: StorageSources) -> Arc<Self> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);

        let scopes = &plan.catalog.scopes;
        let audience = |(event, _)| {
            let audience = plan.audience(event, Default::default(), None);
            (!audience.listeners.is_empty()).then_some(audience)
        };
        Arc::new(Self {
            shelf: Shelf::new(plan.slots[ScopeId::APPLICATION], Grip::Weak),
            scope_audiences: scopes.rows().map(|it| it.events.map(audience)).collect(),
            loans: Arc::default(),
            shortcuts: Shortcuts::new(&plan),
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
            recipes,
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
        storage.filter(|it| it.key == self.key(scope) && !it.shelf.is_closed())
    }

    /// The instance that a bean has in its context, if it has one yet.
    #[inline]
    pub(super) fn existing(self: &Arc<Self>, bean: BeanId) -> Option<Erased> {
        match self.plan.beans[bean].residence {
            Residence::Container { slot } => self.shelf.get(slot),
            Residence::Context { scope, slot } => self.existing_in(scope, slot),
            Residence::Dependent => None,
        }
    }

    fn existing_in(self: &Arc<Self>, scope: ScopeId, slot: usize) -> Option<Erased> {
        match Top::get().storage(self.key(scope)) {
            Some(storage) => storage.shelf.peek(slot).cloned(),
            None => self.storage(scope)?.shelf.get(slot),
        }
    }

    /// The bean whose client proxy, or whose instance in the container or in a context that the
    /// task has entered, is at `address`.
    pub(super) fn resident_at(&self, address: usize) -> Option<BeanId> {
        self.plan.beans.ids().find(|&bean| {
            let layout = &self.plan.beans[bean];
            let instance = match layout.residence {
                Residence::Dependent => return false,
                Residence::Container { slot } => self.shelf.get(slot),
                Residence::Context { scope, slot } => {
                    Top::get().resident(self.key(scope), slot).cloned()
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

    /// Fetches a target that is plain, without the bookkeeping of a [`Run`].
    pub(crate) fn pull(self: &Arc<Self>, target: Target) -> Result<Typed, Error> {
        let instance = match target.way {
            Way::Dependent => self.make_plain(target.bean)?,
            Way::Resident => match self.existing(target.bean) {
                Some(instance) => instance,
                None => self.make_resident(target.bean)?,
            },
            Way::Proxy { holds } => return Ok(self.proxy(target, holds)),
        };
        Ok(self.plan.view(target).apply(instance))
    }

    pub(super) fn make_plain(self: &Arc<Self>, bean: BeanId) -> Result<Erased, Error> {
        let constructor = &self.recipes.bean(bean).constructor;
        let mut arguments = Arguments::new(self, &constructor.edges, None, None);

        match constructor.code.call(Call::NONE, &mut arguments) {
            Ok(Step::Ready(Some(instance))) => Ok(instance),
            Ok(_) => mistyped(),
            Err(error) => Err(self.not_created(bean, error)),
        }
    }

    /// Like [`Self::make_plain`], for a struct literal.
    #[inline]
    pub(super) fn make_directly<T: ?Sized>(
        self: &Arc<Self>,
        bean: BeanId,
        direct: Direct<T>,
    ) -> Made<T> {
        let edges = &self.recipes.bean(bean).constructor.edges;
        match (direct.0)(&mut Arguments::new(self, edges, None, None)) {
            Ok(made) => Ok(made),
            Err(error) => Err(self.not_created(bean, error)),
        }
    }

    #[cold]
    fn make_resident(self: &Arc<Self>, bean: BeanId) -> Result<Erased, Error> {
        let run = Run::new(self, Mode::Sync);
        let maker = Maker::new(&run);
        (maker.plain_resident(bean)).unwrap_or_else(|| run.finish(maker.resident(bean)))
    }

    /// The instance of a target in its context, for a caller that can wait for it.
    pub(crate) async fn pull_async(self: &Arc<Self>, target: Target) -> Result<Typed, Error> {
        let instance = match self.existing(target.bean) {
            Some(instance) => instance,
            None if self.plan.beans[target.bean].is_plain => self.make_resident(target.bean)?,
            None => {
                let run = Run::new(self, Mode::Async);
                Box::pin(run.drive(Maker::new(&run).resident(target.bean))).await?
            }
        };
        Ok(self.plan.view(target).apply(instance))
    }

    #[cold]
    pub(super) fn not_created(&self, bean: BeanId, error: Error) -> Error {
        let label = self.plan.label(bean);
        error.explain(ErrorKind::Creation, || format!("creating `{label}` failed"))
    }

    #[inline]
    pub(super) fn proxy(self: &Arc<Self>, target: Target, holds: bool) -> Typed {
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
        let proxying = self.recipes.proxying[view.ty].unwrap_or_else(|| mistyped());
        let proxy = (proxying.make)(Route::client(self, target, holds));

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
        self.loans.recall_all(self).drain(None).await;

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
        let destroyed = self.shelf.close(None).await;
        self.loans.close(self).drain(None).await;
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
