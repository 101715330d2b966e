//! Gets the instances and arguments that a creation needs, and destroys instances.

use std::collections::VecDeque;
use std::slice::from_ref;
use std::sync::Arc;

use cdi_rules::model::BeanId;
use futures_util::future::BoxFuture;

use super::arguments::{Origin, Prepared};
use super::dependents::Dependents;
use super::driver::{Creation, Mode};
use super::injected_call::InjectedCall;
use super::program::{InjectedFunction, Lifecycle};
use crate::container::Core;
use crate::contexts::Destruction;
use crate::erased::{Erased, Subject, This, Typed, mistyped};
use crate::error::{Error, ErrorKind};
use crate::plan::{Need, Placement, Plan, Target, Way};

/// How many creations are nested on the stack before the next is lifted off it.
const NESTING: usize = 8;

/// Does the work of a [`Creation`], at some depth of nested creations.
#[derive(Clone, Copy)]
pub(crate) struct Creator<'a> {
    pub(crate) creation: &'a Arc<Creation>,
    /// Within an async creation, what does not await is made as in a sync one.
    pub(super) mode: Mode,
    depth: usize,
}

/// What the injection points of a function may ask about their circumstances.
#[derive(Default)]
pub(crate) struct Injection {
    pub(crate) origin: Origin,
    delegate: Option<Typed>,
}

impl Injection {
    /// The making of a decorator.
    pub(super) fn decorating(delegate: Typed) -> Self {
        Self {
            origin: Origin::default(),
            delegate: Some(delegate),
        }
    }
}

impl<'a> Creator<'a> {
    pub(crate) fn new(creation: &'a Arc<Creation>) -> Self {
        Self {
            creation,
            mode: creation.mode,
            depth: 0,
        }
    }

    pub(super) fn synchronous(self) -> Self {
        let mode = Mode::Sync;
        Self { mode, ..self }
    }

    pub(crate) fn core(self) -> &'a Arc<Core> {
        &self.creation.core
    }

    pub(crate) fn plan(self) -> &'a Plan {
        &self.creation.core.plan
    }

    pub(super) fn lifecycle(self, bean: BeanId) -> &'a Lifecycle {
        self.creation.core.program.bean(bean)
    }

    /// A target, whose dependents go to `owned`.
    pub(crate) async fn obtain(
        self,
        target: Target,
        origin: Origin,
        owned: &mut Dependents,
    ) -> Result<Typed, Error> {
        let instance = match target.way {
            Way::Proxy { holds } => return Ok(self.core().client_proxy(target, holds)),
            Way::Contextual => self.contextual(target.bean).await?,
            Way::Dependent => {
                let delegate = None;
                self.create(target.bean, Injection { origin, delegate }, owned)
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
        match self.plan().beans[bean].placement {
            Placement::Dependent => self.create(bean, Injection::default(), temporary).await,
            _ => self.contextual(bean).await,
        }
        .map(Some)
    }

    /// Whether making `bean` awaits, or an error if it does and this cannot.
    pub(super) fn can_await(self, bean: BeanId) -> Result<bool, Error> {
        let awaits = self.plan().wiring.bean(bean).effects.awaits;
        if awaits && self.mode == Mode::Sync {
            let label = self.plan().label(bean);
            let message = format!(
                "the creation of `{label}` is async; reach it with `get_async` or an async method"
            );
            return Err(Error::new(ErrorKind::WouldBlock, message));
        }
        Ok(awaits)
    }

    /// Awaits clean-up if the making of `bean` awaits anyway, and otherwise sets it off.
    pub(crate) async fn clean_up(self, bean: BeanId, destruction: Destruction) {
        if self.mode == Mode::Async && self.plan().wiring.bean(bean).effects.awaits {
            destruction.await;
        }
    }

    /// A new instance. It goes to `owned` with its dependents, as they do if it fails.
    pub(crate) fn create<'b>(
        self,
        bean: BeanId,
        injection: Injection,
        owned: &'b mut Dependents,
    ) -> BoxFuture<'b, Result<Erased, Error>>
    where
        'a: 'b,
    {
        if self.depth < NESTING {
            let depth = self.depth + 1;
            return Box::pin(Self { depth, ..self }.assemble(bean, injection, owned));
        }

        let (creation, mut moved) = (Arc::clone(self.creation), owned.take());
        let mode = self.mode;
        let lifted = async move {
            let creator = Creator {
                mode,
                ..Creator::new(&creation)
            };
            let created = creator.create(bean, injection, &mut moved).await;
            (created, moved)
        };
        Box::pin(async move {
            let created;
            (created, *owned) = self.creation.lift(lifted).await;
            created
        })
    }

    pub(crate) fn this(self, bean: Option<BeanId>, instance: Option<&Erased>) -> This<'_> {
        match bean.zip(instance) {
            Some((bean, instance)) => This::Shared(&**self.plan().parts(bean, instance).0),
            None => This::None,
        }
    }

    /// The arguments of `function` that cannot be had on the spot.
    pub(crate) async fn prepare(
        self,
        function: &InjectedFunction,
        injection: &Injection,
        owned: &mut Dependents,
    ) -> Result<VecDeque<Prepared>, Error> {
        let mut prepared = VecDeque::new();
        for edge in &*function.edges {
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
                Need::Declared => self.get_ready_for(&edge.targets).await?,
                Need::Delegate => prepared.extend(injection.delegate.clone().map(Prepared::Bean)),
                Need::Origin => prepared.push_back(Prepared::Origin(injection.origin.clone())),
                Need::LookupDependents => {
                    prepared.push_back(Prepared::LookupDependents(owned.add_lookups()))
                }
                Need::Observers(_) | Need::Nothing => {}
            }
        }
        if function.looks_up {
            prepared.push_back(Prepared::LookupDependents(owned.add_lookups()));
        }
        Ok(prepared)
    }

    /// Makes an `#[injectable]` struct, or the arguments of such a function.
    pub(crate) async fn inject(
        self,
        function: &InjectedFunction,
        owned: &mut Dependents,
    ) -> Result<Erased, Error> {
        let prepared = self.prepare(function, &Injection::default(), owned).await?;
        let call = InjectedCall::new(self.core(), from_ref(function), This::None).with(prepared);
        Ok(call.perform(None, &[]).await?.unwrap_or_else(|| mistyped()))
    }

    /// Calls the `pre_destroy` callbacks or the disposer of an instance.
    pub(crate) async fn destroy(self, bean: BeanId, instance: Erased) -> Result<(), Error> {
        let lifecycle = self.lifecycle(bean);
        let (bare, interceptors) = self.plan().parts(bean, &instance);

        let chain = lifecycle.chain(|it| &it.pre_destroy);
        let call = InjectedCall::new(self.core(), &lifecycle.pre_destroy, This::Shared(&**bare));
        call.perform(chain, interceptors).await?;

        let Some(disposer) = &lifecycle.disposer else {
            return Ok(());
        };
        let mut temporary = Dependents::new(self.core());
        let receiver = self.receiver(disposer.receiver, &mut temporary).await?;
        let prepared =
            (self.prepare(&disposer.function, &Injection::default(), &mut temporary)).await?;

        let product = Subject {
            value: &**bare,
            cast: disposer.cast,
        };
        let this = self.this(disposer.receiver, receiver.as_ref());
        let call = InjectedCall::new(self.core(), from_ref(&disposer.function), this);
        let disposed = call
            .with(prepared)
            .about(product, None)
            .perform(None, &[])
            .await;

        temporary.destroy().await;
        disposed.map(drop)
    }
}
