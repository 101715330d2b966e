//! Drops the mocks of a container on the thread that drops it.
//!
//! A mock checks its expectations as it is dropped, and only the test's own thread can fail the test. But
//! a shutdown that has to wait goes on in the background, with all that it has yet to destroy. So what
//! no async clean-up can reach is destroyed ahead of that.

use std::cmp::Reverse;
use std::sync::Arc;

use cdi_rules::model::{BeanId, CallbackKind, ObserverId, Table};
use futures_util::FutureExt;
use parking_lot::Mutex;

use super::core::{ClientProxy, Core};
use crate::annotations::{Qualifiers, Shutdown};
use crate::contexts::Destruction;
use crate::erased::{Erased, TypeKey};
use crate::plan::Placement;

/// What a test has handed over, until it is released.
pub(crate) type MockValue = Arc<Mutex<Option<Erased>>>;

pub(crate) struct Mocks {
    values: Vec<(BeanId, MockValue)>,
    /// Set for as long as the container is being dropped.
    released: Mutex<Option<Released>>,
}

/// What is left to drop, in order.
#[derive(Default)]
struct Released {
    proxies: Vec<ClientProxy>,
    instances: Vec<Erased>,
}

/// How far a shutdown has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    Begun,
    /// `Shutdown` has been fired, and only the container's own instances are left.
    Announced,
}

impl Mocks {
    pub(crate) fn new(values: impl Iterator<Item = (BeanId, MockValue)>) -> Self {
        Self {
            values: values.collect(),
            released: Mutex::default(),
        }
    }
}

impl Core {
    /// Begins the shutdown, and waits for nothing that is async.
    pub(super) fn stop_at_drop(self: &Arc<Self>) {
        if self.mocks.values.is_empty() {
            return drop(self.stop());
        }
        *self.mocks.released.lock() = Some(Released::default());

        let mut shutdown = self.stop();
        if (&mut shutdown).now_or_never().is_none() {
            self.release_mocks(Progress::Begun);
        }

        // A mock may panic, so the rest of the shutdown is set off first.
        let released = self.mocks.released.lock().take();
        drop(shutdown);
        drop(released);
    }

    /// Destroys what the async rest of the shutdown cannot reach, if the container is being dropped.
    pub(super) fn release_mocks(self: &Arc<Self>, progress: Progress) {
        let Some(mut released) = self.mocks.released.lock().take() else {
            return;
        };
        let mut unneeded = self.unneeded(progress);
        unneeded.sort_by_key(|&bean| Reverse(self.plan.beans[bean].rank));

        for bean in unneeded {
            if !self.release(bean, &mut released) {
                break;
            }
        }
        *self.mocks.released.lock() = Some(released);
    }

    /// Tells whether that is done. If not, the beans that `bean` uses must stay.
    fn release(self: &Arc<Self>, bean: BeanId, released: &mut Released) -> bool {
        if let Placement::Container { slot } = self.plan.beans[bean].placement
            && let Some(held) = self.instances.remove(bean, slot, None)
        {
            // It owns a dependent whose clean-up is async, if this has to wait.
            let mut destruction = Box::pin(held.destroy(None));
            let Some(remains) = (&mut destruction).now_or_never() else {
                drop(Destruction::new(
                    Some(Arc::clone(self)),
                    destruction.map(drop),
                ));
                return false;
            };
            released.instances.extend(remains);

            if let Some(proxies) = &mut *self.proxies.lock() {
                released
                    .proxies
                    .extend(proxies.extract_if(.., |it| it.0 == bean));
            }
        }

        let values = self.mocks.values.iter().filter(|it| it.0 == bean);
        released
            .instances
            .extend(values.filter_map(|it| it.1.lock().take()));
        true
    }

    /// The beans that nothing uses which may yet run in the background, if anything does.
    fn unneeded(&self, progress: Progress) -> Vec<BeanId> {
        let (wiring, model) = (&self.plan.wiring, self.plan.wiring.model());
        let observers = self.remaining_observers(progress);

        let active = wiring
            .beans()
            .filter(|(_, it)| it.is_active)
            .map(|(id, _)| id);
        let pending = |&bean: &BeanId| {
            let is_held_elsewhere = !wiring.bean(bean).scope.is_container_wide();
            let mut awaits = self.clean_up_awaits(bean);
            awaits.any(|awaits| awaits || (is_held_elsewhere && progress == Progress::Begun))
        };
        let pending: Vec<_> = active.filter(pending).collect();

        let is_sync = |&id: &ObserverId| !model.observers[id].effects.awaits;
        if progress == Progress::Announced && pending.is_empty() && observers.iter().all(is_sync) {
            return Vec::new();
        }
        let is_needed: Table<BeanId, bool> = wiring.reached_from(pending, observers);
        is_needed.ids().filter(|&it| !is_needed[it]).collect()
    }

    /// For each callback or disposer that destroying `bean` calls, whether it is async.
    fn clean_up_awaits(&self, bean: BeanId) -> impl Iterator<Item = bool> {
        let (wiring, model) = (&self.plan.wiring, self.plan.wiring.model());
        let callbacks = wiring.callbacks(bean, CallbackKind::PreDestroy);
        let disposer = wiring.bean(bean).disposer;
        (callbacks.map(|it| model.callbacks[it].effects.awaits))
            .chain(disposer.map(|it| model.disposers[it].effects.awaits))
    }

    fn remaining_observers(&self, progress: Progress) -> Vec<ObserverId> {
        let of_shutdown = (progress == Progress::Begun)
            .then(|| (self.plan).observers(TypeKey::of::<Shutdown>(), Qualifiers::new(), None));
        let of_contexts =
            (self.scope_observers.iter()).flat_map(|[_, ending, ended]| [ending, ended]);

        let all = of_contexts.chain([&of_shutdown]).flatten();
        all.flat_map(|it| &it.resolved)
            .map(|it| it.observer)
            .collect()
    }
}
