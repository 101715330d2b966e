//! Lookups on a store, for code that runs inside its context.

use std::any::TypeId;
use std::sync::Arc;

use cdi_rules::model::Form;

use super::provider::Provider;
use crate::annotations::{ContextualScope, Qualifiers, Selector};
use crate::contexts::Store;
use crate::erased::TypeKey;
use crate::error::Error;
use crate::plan::{Question, Target};

impl Store {
    /// The bean of type `T` that `S` selects, for code that runs inside this context.
    ///
    /// Like [`Current`](crate::Current), it gives the instance itself rather than a client proxy.
    /// A dependent one dies with this context. The resolution is remembered for each `T` and `S`.
    pub async fn get_async<T, S>(&self) -> Result<Arc<T>, Error>
    where
        T: ?Sized + Send + Sync + 'static,
        S: Selector,
    {
        let target = self.resolve(TypeKey::of::<T>(), TypeId::of::<S>(), S::qualifiers)?;
        let core = &self.storage().core;
        if core.plan.is_plain(target) && !core.may_wait(target) {
            return Ok(core.fetch(target)?.into_arc());
        }

        // Boxed, since it would make up most of this future, and so of its caller's.
        let provider = Provider::new(core, None, Some(self.storage().looked_up()));
        Box::pin(async move { provider.get_async(target, &S::qualifiers()).await }).await
    }

    /// Whether the bean that [`get_async`](Self::get_async) would give has the scope `Scope`.
    pub fn is_scoped<T, S, Scope>(&self) -> bool
    where
        T: ?Sized + 'static,
        S: Selector,
        Scope: ContextualScope,
    {
        let plan = &self.storage().core.plan;
        let target = self.resolve(TypeKey::of::<T>(), TypeId::of::<S>(), S::qualifiers);
        let scope = target.map(|it| plan.wiring.bean(it.bean).scope);
        scope.is_ok_and(|it| plan.catalog.scopes[it].ty.id == TypeId::of::<Scope>())
    }

    fn resolve(
        &self,
        ty: TypeKey,
        selector: TypeId,
        qualifiers: fn() -> Qualifiers,
    ) -> Result<Target, Error> {
        let (core, key) = (&self.storage().core, (ty.id, selector));
        if core.instances.is_closed() {
            return Err(Error::shut_down());
        }
        if let Some(&target) = core.selections.read().get(&key) {
            return Ok(target);
        }

        let target = core.plan.one(Question {
            ty,
            qualifiers: &qualifiers(),
            form: Form::Current,
            point: None,
        })?;
        core.selections.write().insert(key, target);
        Ok(target)
    }
}
