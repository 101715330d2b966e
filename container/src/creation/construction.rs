//! Makes one instance, step by step.

use std::slice::from_ref;
use std::sync::Arc;

use cdi_rules::model::BeanId;
use serde_json::{Map, Value as Json};

use super::creator::{Creator, Injection};
use super::dependents::Dependents;
use super::injected_call::InjectedCall;
use super::program::Wrapping;
use super::proxy_target::ProxyTarget;
use crate::contexts::CallbackRequest;
use crate::erased::{Erased, This};
use crate::error::{Error, ErrorKind};
use crate::plan::Wrapped;
use crate::plan::catalog::Passivation;

impl Creator<'_> {
    /// A new instance, with all that wraps it.
    pub(super) async fn assemble(
        self,
        bean: BeanId,
        injection: Injection,
        owned: &mut Dependents,
    ) -> Result<Erased, Error> {
        self.can_await(bean)?;
        let wrapping = self.lifecycle(bean).wrapping.as_deref();
        if let Some(places) = &mut owned.places {
            places.enter(self.plan(), bean, injection.origin.point);
        }

        let mut interceptors = Vec::new();
        for &interceptor in wrapping.iter().flat_map(|it| &it.interceptors) {
            interceptors.push(
                self.create(interceptor, Injection::default(), owned)
                    .await?,
            );
        }
        let made = self.make(bean, &injection, &interceptors, owned).await;
        let bare = made.map_err(|error| self.core().not_created(bean, error))?;

        let (instance, decorated) = match wrapping {
            Some(wrapping) => self.wrap(wrapping, bare, interceptors.into(), owned).await,
            None => (bare, Ok(())),
        };
        if self.plan().beans[bean].is_remembered {
            owned.add(bean, &instance);
        }
        if let Some(places) = &mut owned.places {
            places.leave(self.plan());
        }
        decorated.map(|()| instance)
    }

    /// The bare instance, constructed, injected, and then restored or told that it is ready.
    async fn make(
        self,
        bean: BeanId,
        injection: &Injection,
        interceptors: &[Erased],
        owned: &mut Dependents,
    ) -> Result<Erased, Error> {
        let (lifecycle, details) = (self.lifecycle(bean), &self.plan().catalog.beans[bean]);
        let places = (owned.places.as_mut()).filter(|_| details.passivation.is_some());
        let saved = places.and_then(|it| it.claim(self.plan(), bean));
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

        let mut instance = self.construct(bean, injection, interceptors, owned).await?;
        for initializer in &lifecycle.initializers {
            let prepared = self.prepare(initializer, injection, owned).await?;
            let call = InjectedCall::new(
                self.core(),
                from_ref(initializer),
                This::unfinished(&mut instance),
            );
            call.with(prepared).perform(None, &[]).await?;
        }
        for finish in finishers.into_iter().rev() {
            finish(This::unfinished(&mut instance).into_unique()?).map_err(Error::of_program)?;
        }

        let this = This::unfinished(&mut instance);
        match saved {
            Some((load, state)) => self.load_fields(bean, state, |fields| load(this, fields))?,
            None => self.post_construct(bean, this, interceptors).await?,
        }
        Ok(instance)
    }

    async fn post_construct(
        self,
        bean: BeanId,
        this: This<'_>,
        interceptors: &[Erased],
    ) -> Result<(), Error> {
        let lifecycle = self.lifecycle(bean);
        let chain = lifecycle.chain(|it| &it.post_construct);
        if chain.is_none() && lifecycle.post_construct.is_empty() {
            return Ok(());
        }

        let call = InjectedCall::new(self.core(), &lifecycle.post_construct, this);
        let call = call.perform(chain, interceptors);
        let Some(request) = CallbackRequest::unless_active(self.core()) else {
            return call.await.map(drop);
        };
        let called = request.scope(call).await;
        self.clean_up(bean, request.end()).await;
        called.map(drop)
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
        injection: &Injection,
        interceptors: &[Erased],
        owned: &mut Dependents,
    ) -> Result<Erased, Error> {
        let lifecycle = self.lifecycle(bean);
        let mut temporary = Dependents::new(self.core());

        let receiver = self.receiver(lifecycle.receiver, &mut temporary).await?;
        let prepared = self
            .prepare(&lifecycle.constructor, injection, owned)
            .await?;
        let this = self.this(lifecycle.receiver, receiver.as_ref());

        let chain = lifecycle.chain(|it| &it.construct);
        let call =
            InjectedCall::new(self.core(), from_ref(&lifecycle.constructor), this).with(prepared);
        let made = call.constructing().perform(chain, interceptors).await;

        if lifecycle.constructor.looks_up {
            owned.forget_unused_lookups();
        }
        self.clean_up(bean, temporary.destroy()).await;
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
        let facade =
            |plan, layers: &[_]| ProxyTarget::facade(self.core(), plan, layers, &interceptors);

        let mut decorated = Ok(());
        for (decorator, delegate) in &wrapping.decorators {
            let injection = Injection::decorating(facade(delegate, &layers));
            match self.create(*decorator, injection, owned).await {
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
