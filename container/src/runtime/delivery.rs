//! Delivers events to observers.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::slice::from_ref;
use std::sync::Arc;

use cdi_rules::model::{BeanId, Id, Observer, Phase, ScopeId};
use futures_util::FutureExt;
use parking_lot::Mutex;

use super::job::Job;
use super::maker::Occasion;
use super::{Arguments, Core, Dependents, Maker, Mode, Run, Stage, active};
use crate::call::{Call, Subject, This};
use crate::erased::{AnyCast, Erased, TypeKey};
use crate::error::{Error, ErrorKind};
use crate::plan::{Audience, Listener, Residence};

/// One event on its way to its audience.
#[derive(Clone, Copy)]
pub(crate) struct Delivery<'a> {
    pub(crate) core: &'a Arc<Core>,
    pub(crate) audience: &'a Arc<Audience>,
    pub(crate) event: Subject<'a>,
}

/// The notifications that wait for a transaction. None once it is complete.
pub(crate) struct Deferrals(Mutex<Option<Vec<Deferred>>>);

pub(crate) struct Deferred {
    core: Arc<Core>,
    audience: Arc<Audience>,
    listener: Listener,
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
    pub(crate) fn fire<T: Any + Send + Sync>(
        core: &Arc<Core>,
        audience: &Arc<Audience>,
        event: T,
    ) -> Result<(), Error> {
        let is_phased = |it: &Listener| observer(core, *it).phase != Phase::InProgress;
        let has_phases = audience.listeners.iter().any(is_phased);

        let notify = |event, has_deferred: bool| {
            let delivery = Delivery {
                core,
                audience,
                event,
            };
            let listeners = delivery.listeners(Mode::Sync);
            let mut due = listeners.filter(|it| !(has_deferred && is_phased(it)));
            due.try_for_each(|listener| delivery.notify(listener))
        };
        let Some(transaction) = has_phases.then(active::transaction).flatten() else {
            return notify(Subject::of(&event), false);
        };

        // They are queued first, so that they hear of a failure that an observer causes.
        let event = Arc::new(event);
        let subject = Subject::of(&*event);
        let deferred = audience.listeners.iter().filter(|it| is_phased(it));
        let has_deferred = transaction.add(deferred.map(|&listener| Deferred {
            core: Arc::clone(core),
            audience: Arc::clone(audience),
            listener,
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
        let audience = &core
            .plan
            .audience(TypeKey::of::<T>(), Default::default(), None);
        let event = Subject::of(event);

        for &listener in &audience.listeners {
            Delivery {
                core,
                audience,
                event,
            }
            .notify_async(listener)
            .await?;
        }
        Ok(())
    }

    /// Like [`Self::broadcast`], where there is nobody to tell of a failure.
    pub(super) async fn announce<T: Any + Send + Sync>(core: &Arc<Core>, event: &T) {
        let audience = &core
            .plan
            .audience(TypeKey::of::<T>(), Default::default(), None);
        let event = Subject::of(event);
        Delivery {
            core,
            audience,
            event,
        }
        .notify_regardless()
        .await;
    }

    async fn notify_regardless(self) {
        for &listener in &self.audience.listeners {
            let notified = AssertUnwindSafe(self.notify_async(listener)).catch_unwind();
            log(self.audience, notified.await);
        }
    }

    /// The sync observers, or the async ones.
    pub(crate) fn listeners(self, mode: Mode) -> impl Iterator<Item = Listener> + use<'a> {
        let all = self.audience.listeners.iter().copied();
        all.filter(move |&it| observer(self.core, it).effects.awaits == (mode == Mode::Async))
    }

    fn notify(self, listener: Listener) -> Result<(), Error> {
        let reaction = self.core.recipes.reaction(listener.observer);
        let notified = match self.receiver(listener) {
            Receiver::Absent => Ok(()),
            Receiver::None if reaction.is_plain => self.call_plain(listener, This::None),
            Receiver::Existing(bean, instance) if reaction.is_plain => {
                let (bare, _) = self.core.plan.parts(bean, &instance);
                self.call_plain(listener, This::Shared(&**bare))
            }
            Receiver::ToBeMade(bean) if reaction.is_plain && self.is_plain_dependent(bean) => {
                let instance = self.core.make_plain(bean)?;
                self.call_plain(listener, This::Shared(&*instance))
            }
            receiver => {
                let run = Run::new(self.core, Mode::Sync);
                run.finish(self.call(&run, listener, receiver))
            }
        };
        notified.map_err(|error| self.failed(listener, error))
    }

    pub(crate) async fn notify_async(self, listener: Listener) -> Result<(), Error> {
        let notified = match self.receiver(listener) {
            Receiver::Absent => Ok(()),
            receiver => {
                let run = Run::new(self.core, Mode::Async);
                Box::pin(run.drive(self.call(&run, listener, receiver))).await
            }
        };
        notified.map_err(|error| self.failed(listener, error))
    }

    /// As in CDI, an observer whose context is not active is not notified.
    fn receiver(self, listener: Listener) -> Receiver {
        let Some(bean) = self.core.recipes.reaction(listener.observer).receiver else {
            return Receiver::None;
        };
        if let Some(instance) = self.core.existing(bean) {
            return Receiver::Existing(bean, instance);
        }

        let is_active = match self.core.plan.beans[bean].residence {
            Residence::Dependent => true,
            Residence::Container { .. } => !self.core.shelf.is_closed(),
            Residence::Context { scope, .. } => self.core.storage(scope).is_some(),
        };
        if is_active && !observer(self.core, listener).if_exists {
            Receiver::ToBeMade(bean)
        } else {
            Receiver::Absent
        }
    }

    fn is_plain_dependent(self, bean: BeanId) -> bool {
        let layout = &self.core.plan.beans[bean];
        layout.is_plain && layout.residence == Residence::Dependent
    }

    fn subject(self, listener: Listener) -> Subject<'a> {
        let cast = listener.cast.unwrap_or(self.event.cast);
        Subject { cast, ..self.event }
    }

    fn call_plain(self, listener: Listener, this: This<'_>) -> Result<(), Error> {
        let routine = &self.core.recipes.reaction(listener.observer).routine;
        let mut arguments = Arguments::new(self.core, &routine.edges, None, Some(self.audience));
        let subject = self.subject(listener);
        routine
            .code
            .call(Call { this, subject }, &mut arguments)
            .map(drop)
    }

    async fn call(
        self,
        run: &Arc<Run>,
        listener: Listener,
        receiver: Receiver,
    ) -> Result<(), Error> {
        let (maker, reaction) = (
            Maker::new(run),
            self.core.recipes.reaction(listener.observer),
        );
        let mut temporary = Dependents::new(self.core);

        let instance = match receiver {
            Receiver::Existing(_, instance) => Some(instance),
            _ => maker.receiver(reaction.receiver, &mut temporary).await?,
        };
        let prepared =
            (maker.prepare(&reaction.routine, &Occasion::default(), &mut temporary)).await?;

        let interceptors = match reaction.receiver.zip(instance.as_ref()) {
            Some((bean, instance)) => self.core.plan.parts(bean, instance).1,
            None => &[],
        };
        let this = maker.this(reaction.receiver, instance.as_ref());
        let job = Job::new(self.core, from_ref(&reaction.routine), this).with(prepared);
        let job = job.about(self.subject(listener), Some(self.audience));
        let notified = job.perform(reaction.chain.as_ref(), interceptors).await;

        let destruction = temporary.destroy();
        if run.mode == Mode::Async {
            destruction.await;
        }
        notified.map(drop)
    }

    #[cold]
    fn failed(self, listener: Listener, error: Error) -> Error {
        let label = &self.core.plan.wiring.observer(listener.observer).label;
        error.explain(ErrorKind::Observer, || {
            format!("the observer `{label}` failed")
        })
    }
}

fn log(audience: &Audience, notified: std::thread::Result<Result<(), Error>>) {
    match notified {
        Ok(Ok(())) => {}
        Ok(Err(error)) => tracing::error!("{error:#}"),
        Err(_) => tracing::error!("an observer of `{}` panicked", audience.type_name),
    }
}

fn observer(core: &Core, listener: Listener) -> &Observer {
    &core.plan.wiring.model().observers[listener.observer]
}

impl Core {
    pub(crate) fn has_observers(&self, scope: ScopeId) -> bool {
        (self.scope_audiences[scope.index()].iter()).any(Option::is_some)
    }

    pub(super) fn is_observed(&self, scope: ScopeId, stage: Stage) -> bool {
        self.scope_audiences[scope.index()][stage as usize].is_some()
    }

    /// Tells the observers of a scope that one of its contexts has reached `stage`.
    pub(crate) async fn announce_stage(self: &Arc<Self>, scope: ScopeId, stage: Stage) {
        if let Some(audience) = &self.scope_audiences[scope.index()][stage as usize] {
            let (_, event) = self.plan.catalog.scopes[scope].events[stage as usize];
            let core = self;
            Box::pin(
                Delivery {
                    core,
                    audience,
                    event,
                }
                .notify_regardless(),
            )
            .await;
        }
    }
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
    pub(crate) fn next_in(&self, phase: Phase) -> Option<Deferred> {
        let mut all = self.0.lock();
        let all = all.as_mut()?;
        Some(all.remove(all.iter().position(|it| it.phase() == phase)?))
    }

    /// All that are left. Later events are delivered at once.
    pub(crate) fn complete(&self) -> Vec<Deferred> {
        self.0.lock().take().unwrap_or_default()
    }
}

impl Deferred {
    pub(crate) fn phase(&self) -> Phase {
        observer(&self.core, self.listener).phase
    }

    /// Notifies it where there is nobody to tell of a failure.
    pub(crate) fn notify_regardless(&self) {
        log(
            &self.audience,
            catch_unwind(AssertUnwindSafe(|| self.notify())),
        );
    }

    pub(crate) fn notify(&self) -> Result<(), Error> {
        let delivery = Delivery {
            core: &self.core,
            audience: &self.audience,
            event: Subject {
                value: &*self.event,
                cast: self.cast,
            },
        };
        delivery.notify(self.listener)
    }
}
