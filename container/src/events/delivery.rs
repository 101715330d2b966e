//! Delivers events to observers.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::slice::from_ref;
use std::sync::Arc;

use cdi_rules::model::{BeanId, Observer, Phase};
use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use parking_lot::Mutex;

use crate::container::Core;
use crate::contexts::active;
use crate::contexts::timeout::within;
use crate::creation::{Arguments, Creation, Creator, Dependents, InjectedCall, Injection, Mode};
use crate::erased::{AnyCast, Call, Erased, Subject, This, TypeKey, peek};
use crate::error::{Error, ErrorKind};
use crate::plan::{Observers, Placement, ResolvedObserver};

/// One event on its way to its observers.
#[derive(Clone, Copy)]
pub(crate) struct Delivery<'a> {
    pub(crate) core: &'a Arc<Core>,
    pub(crate) observers: &'a Arc<Observers>,
    pub(crate) event: Subject<'a>,
}

/// The notifications that wait for a transaction. None once it is complete.
pub(crate) struct Deferrals(Mutex<Option<Vec<Deferred>>>);

pub(crate) struct Deferred {
    core: Arc<Core>,
    observers: Arc<Observers>,
    resolved: ResolvedObserver,
    event: Erased,
    cast: AnyCast,
}

/// The instance on which an observer is to be notified.
enum Receiver {
    None,
    Existing(BeanId, Erased),
    ToBeMade(BeanId),
    /// There is none, and the observer is passed over.
    Absent,
}

impl<'a> Delivery<'a> {
    /// Notifies the sync observers in order, until one fails. Those of a transaction phase wait
    /// for the active transaction, if there is one.
    pub(super) fn fire<T: Any + Send + Sync>(
        core: &Arc<Core>,
        observers: &Arc<Observers>,
        event: T,
    ) -> Result<(), Error> {
        let is_phased = |it: &ResolvedObserver| observer(core, *it).phase != Phase::InProgress;
        let has_phases = observers.resolved.iter().any(is_phased);

        let notify = |event, has_deferred: bool| {
            let delivery = Delivery {
                core,
                observers,
                event,
            };
            let resolved = delivery.resolved(Mode::Sync);
            let mut due = resolved.filter(|it| !(has_deferred && is_phased(it)));
            due.try_for_each(|resolved| delivery.notify(resolved))
        };
        let Some(transaction) = has_phases.then(active::transaction).flatten() else {
            return notify(Subject::of(&event), false);
        };

        // They are queued first, so that they hear of a failure that an observer causes.
        let event = Arc::new(event);
        let subject = Subject::of(&*event);
        let deferred = observers.resolved.iter().filter(|it| is_phased(it));
        let has_deferred =
            peek::<Deferrals>(&*transaction).add(deferred.map(|&resolved| Deferred {
                core: Arc::clone(core),
                observers: Arc::clone(observers),
                resolved,
                event: event.clone(),
                cast: subject.cast,
            }));
        notify(subject, has_deferred)
    }

    /// Notifies sync and async observers alike, in order, until one fails.
    pub(crate) async fn broadcast<T: Any + Send + Sync>(
        core: &Arc<Core>,
        event: &T,
    ) -> Result<(), Error> {
        let observers = &core
            .plan
            .observers(TypeKey::of::<T>(), Default::default(), None);
        let event = Subject::of(event);

        for &resolved in &observers.resolved {
            Delivery {
                core,
                observers,
                event,
            }
            .notify_async(resolved)
            .await?;
        }
        Ok(())
    }

    /// Like [`Self::broadcast`], where there is nobody to tell of a failure.
    pub(crate) fn announce<'b>(
        core: &'b Arc<Core>,
        observers: &'b Arc<Observers>,
        event: Subject<'b>,
    ) -> BoxFuture<'b, ()> {
        let delivery = Delivery {
            core,
            observers,
            event,
        };
        Box::pin(async move {
            for &resolved in &observers.resolved {
                let notified = delivery.notify_without_unwinding(resolved);
                match within(core.timeout_while_stopping(), notified).await {
                    Some(Ok(())) => {}
                    Some(Err(error)) => tracing::error!("{error:#}"),
                    None => tracing::error!("an observer held up the shutdown, and was cancelled"),
                }
            }
        })
    }

    /// Like [`Self::notify_async`], and a panic is an error too.
    pub(super) async fn notify_without_unwinding(
        self,
        resolved: ResolvedObserver,
    ) -> Result<(), Error> {
        let notified = AssertUnwindSafe(self.notify_async(resolved)).catch_unwind();
        (notified.await).unwrap_or_else(|panic| Err(self.panicked(resolved, &*panic)))
    }

    /// Like [`Self::notify`], where there is nobody to tell of a failure.
    pub(super) fn notify_regardless(self, resolved: ResolvedObserver) {
        let notified = catch_unwind(AssertUnwindSafe(|| self.notify(resolved)));
        if let Err(error) = notified.unwrap_or_else(|it| Err(self.panicked(resolved, &*it))) {
            tracing::error!("{error:#}");
        }
    }

    /// The sync observers, or the async ones.
    pub(crate) fn resolved(self, mode: Mode) -> impl Iterator<Item = ResolvedObserver> + use<'a> {
        let all = self.observers.resolved.iter().copied();
        all.filter(move |&it| observer(self.core, it).effects.awaits == (mode == Mode::Async))
    }

    fn notify(self, resolved: ResolvedObserver) -> Result<(), Error> {
        let observer_method = self.core.program.observer_method(resolved.observer);
        let notified = match self.receiver(resolved) {
            Receiver::Absent => Ok(()),
            Receiver::None if observer_method.is_plain => self.call_plain(resolved, This::None),
            Receiver::Existing(bean, instance) if observer_method.is_plain => {
                let (bare, _) = self.core.plan.parts(bean, &instance);
                self.call_plain(resolved, This::Shared(&**bare))
            }
            Receiver::ToBeMade(bean)
                if observer_method.is_plain && self.is_plain_dependent(bean) =>
            {
                let instance = self.core.create_plain(bean)?;
                self.call_plain(resolved, This::Shared(&*instance))
            }
            receiver => {
                let creation = Creation::new(self.core, Mode::Sync);
                creation.finish(self.call(&creation, resolved, receiver))
            }
        };
        notified.map_err(|error| self.failed(resolved, error))
    }

    async fn notify_async(self, resolved: ResolvedObserver) -> Result<(), Error> {
        let notified = match self.receiver(resolved) {
            Receiver::Absent => Ok(()),
            receiver => {
                let creation = Creation::new(self.core, Mode::Async);
                Box::pin(creation.drive(self.call(&creation, resolved, receiver))).await
            }
        };
        notified.map_err(|error| self.failed(resolved, error))
    }

    /// As in CDI, an observer whose context is not active is not notified.
    fn receiver(self, resolved: ResolvedObserver) -> Receiver {
        let Some(bean) = self
            .core
            .program
            .observer_method(resolved.observer)
            .receiver
        else {
            return Receiver::None;
        };
        if let Some(instance) = self.core.existing(bean) {
            return Receiver::Existing(bean, instance);
        }

        let is_active = match self.core.plan.beans[bean].placement {
            Placement::Dependent => true,
            Placement::Container { .. } => !self.core.instances.is_closed(),
            Placement::Context { scope, .. } => self.core.storage(scope).is_some(),
        };
        if is_active && !observer(self.core, resolved).if_exists {
            Receiver::ToBeMade(bean)
        } else {
            Receiver::Absent
        }
    }

    fn is_plain_dependent(self, bean: BeanId) -> bool {
        let layout = &self.core.plan.beans[bean];
        layout.is_plain && layout.placement == Placement::Dependent
    }

    fn subject(self, resolved: ResolvedObserver) -> Subject<'a> {
        let cast = resolved.cast.unwrap_or(self.event.cast);
        Subject { cast, ..self.event }
    }

    fn call_plain(self, resolved: ResolvedObserver, this: This<'_>) -> Result<(), Error> {
        let function = &self
            .core
            .program
            .observer_method(resolved.observer)
            .function;
        let mut arguments = Arguments::new(self.core, &function.edges, None, Some(self.observers));
        let subject = self.subject(resolved);
        function
            .code
            .call(Call { this, subject }, &mut arguments)
            .map(drop)
    }

    async fn call(
        self,
        creation: &Arc<Creation>,
        resolved: ResolvedObserver,
        receiver: Receiver,
    ) -> Result<(), Error> {
        let (creator, observer_method) = (
            Creator::new(creation),
            self.core.program.observer_method(resolved.observer),
        );
        let mut temporary = Dependents::new(self.core);

        let instance = match receiver {
            Receiver::Existing(_, instance) => Some(instance),
            _ => {
                creator
                    .receiver(observer_method.receiver, &mut temporary)
                    .await?
            }
        };
        let prepared = (creator.prepare(
            &observer_method.function,
            &Injection::default(),
            &mut temporary,
        ))
        .await?;

        let interceptors = match observer_method.receiver.zip(instance.as_ref()) {
            Some((bean, instance)) => self.core.plan.parts(bean, instance).1,
            None => &[],
        };
        let this = creator.this(observer_method.receiver, instance.as_ref());
        let call =
            InjectedCall::new(self.core, from_ref(&observer_method.function), this).with(prepared);
        let call = call.about(self.subject(resolved), Some(self.observers));
        let notified = call
            .perform(observer_method.chain.as_ref(), interceptors)
            .await;

        let destruction = temporary.destroy();
        if creation.mode == Mode::Async {
            destruction.await;
        }
        notified.map(drop)
    }

    #[cold]
    fn failed(self, resolved: ResolvedObserver, error: Error) -> Error {
        let label = &self.core.plan.wiring.observer(resolved.observer).label;
        error.explain(ErrorKind::Observer, || {
            format!("the observer `{label}` failed")
        })
    }

    #[cold]
    fn panicked(self, resolved: ResolvedObserver, payload: &(dyn Any + Send)) -> Error {
        let label = &self.core.plan.wiring.observer(resolved.observer).label;
        let error = Error::new(
            ErrorKind::Observer,
            format!("the observer `{label}` panicked"),
        );

        let text = payload.downcast_ref::<String>().map(String::as_str);
        match text.or(payload.downcast_ref::<&str>().copied()) {
            Some(text) => error.caused_by(text),
            None => error,
        }
    }
}

fn observer(core: &Core, resolved: ResolvedObserver) -> &Observer {
    &core.plan.wiring.model().observers[resolved.observer]
}

impl Default for Deferrals {
    fn default() -> Self {
        Self(Mutex::new(Some(Vec::new())))
    }
}

impl Deferrals {
    fn add(&self, more: impl Iterator<Item = Deferred>) -> bool {
        self.0.lock().as_mut().map(|all| all.extend(more)).is_some()
    }

    /// The first notification that waits for `phase`.
    pub(super) fn next_in(&self, phase: Phase) -> Option<Deferred> {
        let mut all = self.0.lock();
        let all = all.as_mut()?;
        Some(all.remove(all.iter().position(|it| it.phase() == phase)?))
    }

    /// All that are left. Later events are delivered at once.
    pub(super) fn complete(&self) -> Vec<Deferred> {
        self.0.lock().take().unwrap_or_default()
    }
}

impl Deferred {
    pub(crate) fn phase(&self) -> Phase {
        observer(&self.core, self.resolved).phase
    }

    /// Notifies it where there is nobody to tell of a failure.
    pub(super) fn notify_regardless(&self) {
        self.delivery().notify_regardless(self.resolved);
    }

    pub(super) fn notify(&self) -> Result<(), Error> {
        self.delivery().notify(self.resolved)
    }

    fn delivery(&self) -> Delivery<'_> {
        Delivery {
            core: &self.core,
            observers: &self.observers,
            event: Subject {
                value: &*self.event,
                cast: self.cast,
            },
        }
    }
}
