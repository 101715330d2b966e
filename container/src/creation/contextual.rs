//! Finds the instance that a bean has in its context, or has one run make it.

use std::sync::Arc;

use cdi_rules::model::{BeanId, ScopeId};

use super::creator::{Creator, Injection};
use super::dependents::Dependents;
use super::driver::Claim;
use crate::contexts::active::{self, Entry};
use crate::contexts::{ContextualInstance, Finding, Instances, Places, SavedBeans};
use crate::erased::{Erased, mistyped};
use crate::error::{Error, ErrorKind};
use crate::plan::Placement;

impl Creator<'_> {
    /// Makes a plain bean of a request or the like in one call, unless anything is in the way.
    ///
    /// No bean needs the instance of such a one in order to be made, so this does not recurse.
    pub(crate) fn plain_contextual(self, bean: BeanId) -> Option<Result<Erased, Error>> {
        let layout = &self.plan().beans[bean];
        let Placement::Context { scope, slot } = layout.placement else {
            return None;
        };
        if !layout.is_plain || !self.plan().wiring.model().scopes[scope].is_normal() {
            return None;
        }

        let storage = self.core().storage(scope)?;
        drop(storage.begin());
        let Finding::Vacant(vacancy) = storage.instances.claim(slot, self.creation) else {
            return None;
        };

        let creation = [Entry::Creation(Arc::clone(self.creation))];
        let made = active::enter(&creation, || self.core().make_plain(bean));
        Some(made.and_then(|instance| {
            let held = ContextualInstance {
                bean,
                instance: Arc::clone(&instance),
                dependents: Dependents::new(self.core()),
            };
            let filled = vacancy.fill(held, layout.rank);
            filled.map(|()| instance).map_err(|_| self.inactive(bean))
        }))
    }

    /// The instance that `bean` has in its context, made or restored if need be.
    pub(crate) async fn contextual(self, bean: BeanId) -> Result<Erased, Error> {
        match self.plan().beans[bean].placement {
            Placement::Container { slot } => {
                self.occupy(&self.core().instances, slot, bean, None).await
            }
            Placement::Context { scope, slot } => {
                let storage = self.core().storage(scope);
                let storage = storage.ok_or_else(|| self.inactive(bean))?;
                self.clean_up(bean, storage.begin()).await;

                let saved_beans = storage.value::<SavedBeans>();
                let places = self.places(bean, saved_beans.as_deref())?;
                let instance = self.occupy(&storage.instances, slot, bean, places).await?;
                if let Some(saved_beans) = saved_beans {
                    saved_beans.0.lock().remove(self.plan().label(bean));
                }
                Ok(instance)
            }
            Placement::Dependent => mistyped(),
        }
    }

    /// The ledger of a `serializable` bean, with the state that its context has for it.
    fn places(
        self,
        bean: BeanId,
        saved_beans: Option<&SavedBeans>,
    ) -> Result<Option<Box<Places>>, Error> {
        if self.plan().catalog.beans[bean].passivation.is_none() {
            return Ok(None);
        }

        let label = self.plan().label(bean);
        let places = match saved_beans.and_then(|it| it.0.lock().get(label).cloned()) {
            Some(saved) => Places::restoring(label, saved)?,
            None => Places::default(),
        };
        Ok(Some(Box::new(places)))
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
        let (error, dependents) = match self
            .create(bean, Injection::default(), &mut dependents)
            .await
        {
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

        // Yielding would keep this run's own claims from a sync caller on the same thread.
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
