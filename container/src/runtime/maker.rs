//! Gets the instances and arguments that a run needs, and destroys instances.

use std::collections::VecDeque;
use std::slice::from_ref;
use std::sync::Arc;

use cdi_rules::model::BeanId;
use futures_util::future::BoxFuture;

use super::arguments::Prepared;
use super::job::Job;
use super::{Core, Dependents, Destruction, Mode, Origin, Recipe, Routine, Run};
use crate::call::{Subject, This};
use crate::erased::{Erased, Typed, mistyped};
use crate::error::{Error, ErrorKind};
use crate::plan::{Need, Plan, Residence, Target, Way};

/// How many creations are nested on the stack before the next is lifted off it.
const NESTING: usize = 8;

/// Does the work of a [`Run`], at some depth of nested creations.
#[derive(Clone, Copy)]
pub(crate) struct Maker<'a> {
    pub(super) run: &'a Arc<Run>,
    depth: usize,
}

/// What the injection points of a function may ask about their circumstances.
#[derive(Default)]
pub(super) struct Occasion {
    pub(super) origin: Origin,
    delegate: Option<Typed>,
}

impl Occasion {
    /// The making of a decorator.
    pub(super) fn decorating(delegate: Typed) -> Self {
        Self {
            origin: Origin::default(),
            delegate: Some(delegate),
        }
    }
}

impl<'a> Maker<'a> {
    pub(crate) fn new(run: &'a Arc<Run>) -> Self {
        Self { run, depth: 0 }
    }

    pub(super) fn core(self) -> &'a Arc<Core> {
        &self.run.core
    }

    pub(super) fn plan(self) -> &'a Plan {
        &self.run.core.plan
    }

    pub(super) fn recipe(self, bean: BeanId) -> &'a Recipe {
        self.run.core.recipes.bean(bean)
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
        Ok(self.plan().view(target).apply(instance))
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

    /// Whether making `bean` awaits, or an error if it does and this run cannot.
    pub(super) fn can_await(self, bean: BeanId) -> Result<bool, Error> {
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

    /// A new instance. It goes to `owned` with its dependents, as they do if it fails.
    pub(super) fn create<'b>(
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

    pub(super) fn this(self, bean: Option<BeanId>, instance: Option<&Erased>) -> This<'_> {
        match bean.zip(instance) {
            Some((bean, instance)) => This::Shared(&**self.plan().parts(bean, instance).0),
            None => This::None,
        }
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
        let recipe = self.recipe(bean);
        let (bare, interceptors) = self.plan().parts(bean, &instance);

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
