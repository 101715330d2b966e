//! Makes one instance, step by step.

use std::slice::from_ref;
use std::sync::Arc;

use cdi_rules::model::BeanId;
use serde_json::{Map, Value as Json};

use super::job::Job;
use super::maker::Occasion;
use super::{Dependents, Maker, Route, Wrapping};
use crate::call::This;
use crate::catalog::Passivation;
use crate::erased::Erased;
use crate::error::{Error, ErrorKind};
use crate::plan::Wrapped;

impl Maker<'_> {
    /// A new instance, with all that wraps it.
    pub(super) async fn assemble(
        self,
        bean: BeanId,
        occasion: Occasion,
        owned: &mut Dependents,
    ) -> Result<Erased, Error> {
        self.can_await(bean)?;
        let wrapping = self.recipe(bean).wrapping.as_deref();
        if let Some(ledger) = &mut owned.ledger {
            ledger.enter(self.plan(), bean, occasion.origin.point);
        }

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
        if let Some(ledger) = &mut owned.ledger {
            ledger.leave(self.plan());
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
        let (recipe, details) = (self.recipe(bean), &self.plan().catalog.beans[bean]);
        let ledger = (owned.ledger.as_mut()).filter(|_| details.passivation.is_some());
        let saved = ledger.and_then(|it| it.claim(self.plan(), bean));
        let saved = match (details.passivation, saved) {
            (Some(Passivation::Whole { load, .. }), Some(state)) => {
                return load(state).map_err(|error| self.unreadable(bean, error));
            }
            (Some(Passivation::Fields { load, .. }), Some(state)) => Some((load, state)),
            _ => None,
        };
        let finishers = details.wrappers.iter().map(|wrapper| wrapper());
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
            Some((load, state)) => self.load_fields(bean, state, |fields| load(this, fields))?,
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

    fn load_fields(
        self,
        bean: BeanId,
        state: Json,
        load: impl FnOnce(&mut Map<String, Json>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Json::Object(mut fields) = state else {
            return Err(self.unreadable(bean, Error::of_program("it is not an object")));
        };
        load(&mut fields).map_err(|error| self.unreadable(bean, error))?;

        let label = self.plan().label(bean);
        for field in fields.keys() {
            (self.core()).report_unclaimed(format!("the field `{field}` of `{label}`"));
        }
        Ok(())
    }

    fn unreadable(self, bean: BeanId, error: Error) -> Error {
        let label = self.plan().label(bean);
        let message = || format!("the saved state of `{label}` cannot be read");
        error.explain(ErrorKind::Serialization, message)
    }

    async fn construct(
        self,
        bean: BeanId,
        occasion: &Occasion,
        interceptors: &[Erased],
        owned: &mut Dependents,
    ) -> Result<Erased, Error> {
        let recipe = self.recipe(bean);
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
            let occasion = Occasion::decorating(facade(delegate, &layers));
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
}
