//! Makes and destroys instances, step by step.

use std::collections::VecDeque;
use std::slice::from_ref;
use std::sync::Arc;

use cdi_rules::model::{BeanId, ScopeId};
use futures_util::future::BoxFuture;
use serde_json::Value as Json;

use super::arguments::Prepared;
use super::job::Job;
use super::run::Claim;
use super::shelf::{Finding, Resident, Shelf};
use super::{Core, Dependents, Destruction, Mode, Origin, Restoring, Run};
use crate::declared::{Passivation, Subject, This};
use crate::erased::{Erased, Typed, mistyped};
use crate::error::{Error, ErrorKind};
use crate::plan::{Need, Plan, Residence, Routine, Target, Way, Wrapping};
use crate::proxy::{self, Route, Wrapped};

/// How many creations are nested on the stack before the next is lifted off it.
const NESTING: usize = 8;

/// Does the work of a [`Run`], at some depth of nested creations.
#[derive(Clone, Copy)]
pub(crate) struct Maker<'a> {
    run: &'a Arc<Run>,
    depth: usize,
}

/// What the injection points of a function may ask about their circumstances.
#[derive(Default)]
pub(super) struct Occasion {
    origin: Origin,
    delegate: Option<Typed>,
}

impl<'a> Maker<'a> {
    pub(crate) fn new(run: &'a Arc<Run>) -> Self {
        Self { run, depth: 0 }
    }

    pub(super) fn core(self) -> &'a Arc<Core> {
        &self.run.core
    }

    fn plan(self) -> &'a Plan {
        &self.run.core.plan
    }

    /// A target, whose dependents go to `owned`.
    pub(super) async fn obtain(
        self,
        target: Target,
        origin: Origin,
        owned: &mut Dependents,
    ) -> Result<Typed, Error> {
        let instance = match target.way {
            Way::Proxy { holds } => return Ok(self.core().proxy(target, holds)),
            Way::Resident => self.resident(target.bean).await?,
            Way::Dependent => {
                let delegate = None;
                self.create(target.bean, Occasion { origin, delegate }, owned)
                    .await?
            }
        };
        Ok(proxy::view(self.plan().view(target), instance))
    }

    /// The instance on which to call a producer, disposer or observer of `bean`. A dependent one
    /// goes to `temporary`.
    pub(crate) async fn receiver(
        self,
        bean: Option<BeanId>,
        temporary: &mut Dependents,
    ) -> Result<Option<Erased>, Error> {
        let Some(bean) = bean else { return Ok(None) };
        match self.plan().beans[bean].residence {
            Residence::Dependent => self.create(bean, Occasion::default(), temporary).await,
            _ => self.resident(bean).await,
        }
        .map(Some)
    }

    /// The instance that `bean` has in its context, made if need be.
    pub(crate) async fn resident(self, bean: BeanId) -> Result<Erased, Error> {
        self.restore(bean, Restoring::default()).await
    }

    /// Like [`Self::resident`], with states for what is made.
    pub(crate) async fn restore(self, bean: BeanId, states: Restoring) -> Result<Erased, Error> {
        match self.plan().beans[bean].residence {
            Residence::Container { slot } => {
                self.occupy(&self.core().shelf, slot, bean, states).await
            }
            Residence::Context { scope, slot } => {
                let storage = self
                    .core()
                    .storage(scope)
                    .ok_or_else(|| self.inactive(bean))?;
                self.see_through(bean, storage.begin()).await;
                self.occupy(&storage.shelf, slot, bean, states).await
            }
            Residence::Dependent => mistyped(),
        }
    }

    async fn occupy(
        self,
        shelf: &Shelf,
        slot: usize,
        bean: BeanId,
        states: Restoring,
    ) -> Result<Erased, Error> {
        let vacancy = loop {
            match shelf.claim(slot, self.run) {
                Finding::Instance(instance) => return Ok(instance),
                Finding::Claimed(claim) => self.wait_for(&claim, bean).await?,
                Finding::Vacant(vacancy) => break vacancy,
                Finding::Closed => return Err(self.inactive(bean)),
            }
        };

        let mut dependents = Dependents::new(self.core());
        dependents.restoring = states;
        let (error, dependents) = match self
            .create(bean, Occasion::default(), &mut dependents)
            .await
        {
            Ok(instance) => {
                let resident = Resident {
                    bean,
                    instance: Arc::clone(&instance),
                    dependents,
                };
                match vacancy.fill(resident, self.plan().beans[bean].rank) {
                    Ok(()) => return Ok(instance),
                    Err(resident) => (self.inactive(bean), resident.dependents),
                }
            }
            Err(error) => {
                drop(vacancy);
                (error, dependents)
            }
        };

        self.see_through(bean, dependents.destroy()).await;
        Err(error)
    }

    async fn wait_for(self, claim: &Arc<Claim>, bean: BeanId) -> Result<(), Error> {
        let can_await = self.can_await(bean)?;
        let Some(_waiting) = self.core().waits.begin(self.run, claim) else {
            let label = self.plan().label(bean);
            let message = format!(
                "`{label}` is needed by something that its own creation waits for; a constructor \
                 or `post_construct` on a cycle of beans must not call the next one"
            );
            return Err(Error::new(ErrorKind::Circular, message));
        };

        // Yielding would keep this run's own claims from a sync caller on the same thread.
        if can_await {
            claim.released.opened().await;
        } else {
            pollster::block_on(claim.released.opened());
        }
        Ok(())
    }

    /// Whether making `bean` awaits, or an error if it does and this run cannot.
    fn can_await(self, bean: BeanId) -> Result<bool, Error> {
        let awaits = self.plan().wiring.bean(bean).effects.awaits;
        if awaits && self.run.mode == Mode::Sync {
            let label = self.plan().label(bean);
            let message = format!(
                "the creation of `{label}` is async; reach it with `get_async` or an async method"
            );
            return Err(Error::new(ErrorKind::WouldBlock, message));
        }
        Ok(awaits)
    }

    /// Awaits clean-up if the making of `bean` awaits anyway, and otherwise sets it off.
    pub(super) async fn see_through(self, bean: BeanId, destruction: Destruction) {
        if self.run.mode == Mode::Async && self.plan().wiring.bean(bean).effects.awaits {
            destruction.await;
        }
    }

    #[cold]
    fn inactive(self, bean: BeanId) -> Error {
        let wiring = &self.plan().wiring;
        let remedy = match wiring.bean(bean).scope {
            scope if scope.is_container_wide() || self.core().shelf.is_closed() => {
                let message = format!(
                    "`{}` is gone: the container has shut down",
                    self.plan().label(bean)
                );
                return Error::new(ErrorKind::ShutDown, message);
            }
            ScopeId::REQUEST => {
                "run the call in `Container::with_request`, or bind it with \
                 `ActivateRequestContext`; carry contexts into another task with `Contexts::current()`"
            }
            ScopeId::SESSION | ScopeId::CONVERSATION => {
                "call it while a web request is served, or inside `Store::scope`"
            }
            _ => {
                "give the builder a `Context` for the scope, or run the call inside `Store::scope`"
            }
        };

        let (label, scope) = (self.plan().label(bean), wiring.scope_name(bean));
        let message = format!("`{label}` is `{scope}`, and no such context is active; {remedy}");
        Error::new(ErrorKind::InactiveContext, message)
    }

    /// A new instance. It goes to `owned` with its dependents, as they do if it fails.
    fn create<'b>(
        self,
        bean: BeanId,
        occasion: Occasion,
        owned: &'b mut Dependents,
    ) -> BoxFuture<'b, Result<Erased, Error>>
    where
        'a: 'b,
    {
        if self.depth < NESTING {
            let depth = self.depth + 1;
            return Box::pin(Self { depth, ..self }.assemble(bean, occasion, owned));
        }

        let (run, mut moved) = (Arc::clone(self.run), owned.take());
        let lifted = async move {
            let created = Maker::new(&run).create(bean, occasion, &mut moved).await;
            (created, moved)
        };
        Box::pin(async move {
            let created;
            (created, *owned) = self.run.lift(lifted).await;
            created
        })
    }

    async fn assemble(
        self,
        bean: BeanId,
        occasion: Occasion,
        owned: &mut Dependents,
    ) -> Result<Erased, Error> {
        self.can_await(bean)?;
        let wrapping = self.plan().recipe(bean).wrapping.as_deref();

        let mut interceptors = Vec::new();
        for &interceptor in wrapping.iter().flat_map(|it| &it.interceptors) {
            interceptors.push(self.create(interceptor, Occasion::default(), owned).await?);
        }
        let made = self.make(bean, &occasion, &interceptors, owned).await;
        let bare = made.map_err(|error| self.core().not_created(bean, error))?;

        let (instance, decorated) = match wrapping {
            Some(wrapping) => self.wrap(wrapping, bare, interceptors.into(), owned).await,
            None => (bare, Ok(())),
        };
        if self.plan().beans[bean].is_remembered {
            owned.add(bean, &instance);
        }
        decorated.map(|()| instance)
    }

    /// The bare instance, constructed, injected, and then restored or told that it is ready.
    async fn make(
        self,
        bean: BeanId,
        occasion: &Occasion,
        interceptors: &[Erased],
        owned: &mut Dependents,
    ) -> Result<Erased, Error> {
        let (recipe, code) = (self.plan().recipe(bean), &self.plan().catalog.beans[bean]);
        let saved =
            (owned.restoring.get_mut(self.plan().label(bean))).and_then(VecDeque::pop_front);
        let saved = match (code.passivation, saved) {
            (Some(Passivation::Whole { load, .. }), Some(state)) => return load(state),
            (Some(Passivation::Fields { load, .. }), Some(state)) => Some((load, state)),
            _ => None,
        };
        let finishers = code.wrappers.iter().map(|wrapper| wrapper());
        let finishers = finishers
            .collect::<Result<Vec<_>, _>>()
            .map_err(Error::of_program)?;

        let mut instance = self.construct(bean, occasion, interceptors, owned).await?;
        for initializer in &recipe.initializers {
            let prepared = self.prepare(initializer, occasion, owned).await?;
            let job = Job::new(
                self.core(),
                from_ref(initializer),
                This::unfinished(&mut instance),
            );
            job.with(prepared).perform(None, &[]).await?;
        }
        for finish in finishers.into_iter().rev() {
            finish(This::unfinished(&mut instance).into_unique()?).map_err(Error::of_program)?;
        }

        let this = This::unfinished(&mut instance);
        match saved {
            Some((load, Json::Object(mut fields))) => load(this, &mut fields)?,
            Some(_) => return Err(Error::of_program("its saved state is not an object")),
            None => {
                let chain = recipe
                    .wrapping
                    .as_ref()
                    .and_then(|it| it.post_construct.as_ref());
                let job = Job::new(self.core(), &recipe.post_construct, this);
                job.perform(chain, interceptors).await?;
            }
        }
        Ok(instance)
    }

    async fn construct(
        self,
        bean: BeanId,
        occasion: &Occasion,
        interceptors: &[Erased],
        owned: &mut Dependents,
    ) -> Result<Erased, Error> {
        let recipe = self.plan().recipe(bean);
        let mut temporary = Dependents::new(self.core());

        let receiver = self.receiver(recipe.receiver, &mut temporary).await?;
        let prepared = self.prepare(&recipe.constructor, occasion, owned).await?;
        let this = self.this(recipe.receiver, receiver.as_ref());

        let chain = recipe
            .wrapping
            .as_ref()
            .and_then(|it| it.construct.as_ref());
        let job = Job::new(self.core(), from_ref(&recipe.constructor), this).with(prepared);
        let made = job.perform(chain, interceptors).await;

        self.see_through(bean, temporary.destroy()).await;
        made?.ok_or_else(|| Error::of_program("an `around_construct` did not proceed"))
    }

    pub(super) fn this(self, bean: Option<BeanId>, instance: Option<&Erased>) -> This<'_> {
        match bean.zip(instance) {
            Some((bean, instance)) => This::Shared(&**proxy::parts(self.plan(), bean, instance).0),
            None => This::None,
        }
    }

    /// Puts the decorators and facades around an instance. If a decorator fails, the instance
    /// still comes back, to be destroyed.
    async fn wrap(
        self,
        wrapping: &Wrapping,
        bare: Erased,
        interceptors: Arc<[Erased]>,
        owned: &mut Dependents,
    ) -> (Erased, Result<(), Error>) {
        let mut layers = vec![Arc::clone(&bare)];
        let facade = |plan, layers: &[_]| Route::facade(self.core(), plan, layers, &interceptors);

        let mut decorated = Ok(());
        for (decorator, delegate) in &wrapping.decorators {
            let occasion = Occasion {
                delegate: Some(facade(delegate, &layers)),
                ..Occasion::default()
            };
            match self.create(*decorator, occasion, owned).await {
                Ok(layer) => layers.push(layer),
                Err(error) => {
                    decorated = Err(error);
                    break;
                }
            }
        }

        let plans = wrapping.facades.iter().filter(|_| decorated.is_ok());
        let facades = plans.map(|plan| facade(plan, &layers).value).collect();
        let wrapped = Wrapped {
            facades,
            bare,
            interceptors,
        };
        (Arc::new(wrapped), decorated)
    }

    /// The arguments of `routine` that cannot be had on the spot.
    pub(super) async fn prepare(
        self,
        routine: &Routine,
        occasion: &Occasion,
        owned: &mut Dependents,
    ) -> Result<VecDeque<Prepared>, Error> {
        let mut prepared = VecDeque::new();
        for edge in &routine.edges {
            match edge.need {
                Need::Beans => {
                    for &target in &edge.targets {
                        let origin = Origin {
                            point: Some(edge.point),
                            ..Origin::default()
                        };
                        prepared
                            .push_back(Prepared::Bean(self.obtain(target, origin, owned).await?));
                    }
                }
                Need::Delegate => prepared.extend(occasion.delegate.clone().map(Prepared::Bean)),
                Need::Origin => prepared.push_back(Prepared::Origin(occasion.origin.clone())),
                Need::Loans => {
                    let loans = Arc::default();
                    owned.add_loans(&loans);
                    prepared.push_back(Prepared::Loans(loans));
                }
                Need::Audience(_) | Need::Nothing => {}
            }
        }
        Ok(prepared)
    }

    /// Makes an `#[injectable]` struct, or the arguments of such a function.
    pub(crate) async fn inject(
        self,
        routine: &Routine,
        owned: &mut Dependents,
    ) -> Result<Erased, Error> {
        let prepared = self.prepare(routine, &Occasion::default(), owned).await?;
        let job = Job::new(self.core(), from_ref(routine), This::None).with(prepared);
        Ok(job.perform(None, &[]).await?.unwrap_or_else(|| mistyped()))
    }

    /// Calls the `pre_destroy` callbacks or the disposer of an instance.
    pub(super) async fn destroy(self, bean: BeanId, instance: Erased) -> Result<(), Error> {
        let recipe = self.plan().recipe(bean);
        let (bare, interceptors) = proxy::parts(self.plan(), bean, &instance);

        let chain = recipe
            .wrapping
            .as_ref()
            .and_then(|it| it.pre_destroy.as_ref());
        let job = Job::new(self.core(), &recipe.pre_destroy, This::Shared(&**bare));
        job.perform(chain, interceptors).await?;

        let Some(disposal) = &recipe.disposer else {
            return Ok(());
        };
        let mut temporary = Dependents::new(self.core());
        let receiver = self.receiver(disposal.receiver, &mut temporary).await?;
        let prepared =
            (self.prepare(&disposal.routine, &Occasion::default(), &mut temporary)).await?;

        let product = Subject {
            value: &**bare,
            cast: disposal.cast,
        };
        let this = self.this(disposal.receiver, receiver.as_ref());
        let job = Job::new(self.core(), from_ref(&disposal.routine), this);
        let disposed = job
            .with(prepared)
            .about(product, None)
            .perform(None, &[])
            .await;

        temporary.destroy().await;
        disposed.map(drop)
    }
}
