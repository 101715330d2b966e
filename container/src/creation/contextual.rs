//! Finds the instance that a bean has in its context, or makes it, once however many ask.

use std::sync::Arc;

use cdi_rules::model::{BeanId, ScopeId};
use futures_util::future::BoxFuture;
use rustc_hash::FxHashSet;

use super::claims::Claim;
use super::creator::{Creator, Injection};
use super::dependents::Dependents;
use super::driver::Mode;
use crate::contexts::{ContextualInstance, Finding, Instances, Places, SavedBeans};
use crate::erased::{Erased, mistyped};
use crate::error::{Error, ErrorKind};
use crate::plan::{Placement, Target, Way};

impl<'a> Creator<'a> {
    /// The instance that `bean` has in its context, made or restored if need be.
    pub(crate) async fn contextual(mut self, bean: BeanId) -> Result<Erased, Error> {
        let storage = match self.plan().beans[bean].placement {
            Placement::Context { scope, .. } => {
                let storage = self.core().storage(scope);
                Some(storage.ok_or_else(|| self.inactive(bean))?)
            }
            _ => None,
        };
        let (instances, slot) = match (self.plan().beans[bean].placement, &storage) {
            (Placement::Container { slot }, _) => (&self.core().instances, slot),
            (Placement::Context { slot, .. }, Some(storage)) => (&storage.instances, slot),
            _ => mistyped(),
        };
        if let Some(instance) = instances.get(slot) {
            return Ok(instance);
        }

        if !self.plan().wiring.bean(bean).effects.awaits {
            if self.may_meet_async() {
                self.create_awaited_by(bean).await?;
            }
            self = self.synchronous();
        }
        if let Some(storage) = &storage {
            self.clean_up(bean, storage.begin()).await;
        }

        let is_serializable = self.plan().catalog.beans[bean].passivation.is_some();
        let Some(storage) = storage.as_ref().filter(|_| is_serializable) else {
            return self.occupy(instances, slot, bean, None).await;
        };
        let (label, saved) = (self.plan().label(bean), storage.value::<SavedBeans>());
        let places = Places::of(label, saved.as_deref())?;
        let instance = self
            .occupy(instances, slot, bean, Some(Box::new(places)))
            .await?;
        if let Some(saved) = saved {
            saved.0.lock().remove(label);
        }
        Ok(instance)
    }

    /// Sees to it that sync code can look `targets` up.
    pub(super) async fn get_ready_for(self, targets: &[Target]) -> Result<(), Error> {
        for target in targets {
            match target.way {
                Way::Contextual => drop(self.contextual(target.bean).await?),
                Way::Dependent if self.may_meet_async() => {
                    self.create_awaited_by(target.bean).await?
                }
                Way::Dependent | Way::Proxy { .. } => {}
            }
        }
        Ok(())
    }

    /// Whether a bean that does not await may need one that does, and that this can make.
    fn may_meet_async(self) -> bool {
        self.mode == Mode::Async && !self.core().has_boot_instances()
    }

    /// Makes the async beans that `bean` needs, directly or not, and that boot has yet to make.
    /// Awaiting them later would be to hold the claim on `bean` across an `await`.
    fn create_awaited_by(self, bean: BeanId) -> BoxFuture<'a, Result<(), Error>> {
        Box::pin(async move {
            let (mut pending, mut seen) = (vec![bean], FxHashSet::default());
            while let Some(next) = pending.pop() {
                let needs: Vec<_> = self.lifecycle(next).needs(self.plan()).collect();

                for (needed, way) in needs {
                    match way {
                        Way::Proxy { .. } => {}
                        Way::Contextual if self.core().existing(needed).is_some() => {}
                        Way::Contextual if self.plan().wiring.bean(needed).effects.awaits => {
                            self.contextual(needed).await?;
                        }
                        _ => pending.extend(seen.insert(needed).then_some(needed)),
                    }
                }
            }
            Ok(())
        })
    }

    async fn occupy(
        self,
        instances: &Instances,
        slot: usize,
        bean: BeanId,
        places: Option<Box<Places>>,
    ) -> Result<Erased, Error> {
        let vacancy = loop {
            match instances.claim(slot, self.creation) {
                Finding::Instance(instance) => return Ok(instance),
                Finding::Claimed(claim) => self.wait_for(&claim, bean).await?,
                Finding::Vacant(vacancy) => break vacancy,
                Finding::Closed => return Err(self.inactive(bean)),
            }
        };

        let mut dependents = Dependents::new(self.core());
        dependents.places = places;
        let created = match self.takes_fast_path(bean) {
            true => self.core().create_plain(bean),
            false => (self.create(bean, Injection::default(), &mut dependents)).await,
        };

        let (error, dependents) = match created {
            Ok(instance) => {
                if let Some(places) = &mut dependents.places {
                    places.close(self.core(), bean);
                }
                let held = ContextualInstance {
                    bean,
                    instance: Arc::clone(&instance),
                    dependents,
                };
                match vacancy.fill(held, self.plan().beans[bean].rank) {
                    Ok(()) => return Ok(instance),
                    Err(held) => (self.inactive(bean), held.dependents),
                }
            }
            Err(error) => {
                drop(vacancy);
                (error, dependents)
            }
        };

        self.clean_up(bean, dependents.destroy()).await;
        Err(error)
    }

    /// The fast path recurses for a contextual instance that it lacks. So it is for beans that are
    /// injected as client proxies, and of whose instances there can be no chain.
    fn takes_fast_path(self, bean: BeanId) -> bool {
        let layout = &self.plan().beans[bean];
        let Placement::Context { scope, .. } = layout.placement else {
            return false;
        };
        layout.is_plain && self.plan().wiring.model().scopes[scope].is_normal()
    }

    async fn wait_for(self, claim: &Arc<Claim>, bean: BeanId) -> Result<(), Error> {
        let can_await = self.can_await(bean)?;
        let Some(_waiting) = self.core().waits.begin(self.creation, claim) else {
            let label = self.plan().label(bean);
            let message = format!(
                "`{label}` is needed by something that its own creation waits for; a constructor \
                 or `post_construct` on a cycle of beans must not call the next one"
            );
            return Err(Error::new(ErrorKind::Circular, message));
        };

        if can_await {
            claim.released.opened().await;
        } else {
            pollster::block_on(claim.released.opened());
        }
        Ok(())
    }

    #[cold]
    fn inactive(self, bean: BeanId) -> Error {
        let wiring = &self.plan().wiring;
        let remedy = match wiring.bean(bean).scope {
            scope if scope.is_container_wide() || self.core().instances.is_closed() => {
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
}
