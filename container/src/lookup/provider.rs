//! Hands out beans after boot, on behalf of the container, a context or a handle.

use std::sync::Arc;

use cdi_rules::model::{BeanId, PointId};

use crate::annotations::Qualifiers;
use crate::container::Core;
use crate::contexts::Destruction;
use crate::creation::{
    Cached, Creation, Creator, Dependents, LookedUp, LookupDependents, Mode, Origin,
};
use crate::erased::{TypeKey, Typed};
use crate::error::{Error, ErrorKind};
use crate::plan::{Placement, Target, Way};

#[derive(Clone)]
pub(crate) struct Provider {
    pub(crate) core: Arc<Core>,
    /// The injection point of the handle.
    pub(crate) point: Option<PointId>,
    looked_up: Arc<LookupDependents>,
    /// Whether a bean may hold this, and so close a cycle with what it is given.
    is_injected: bool,
}

impl Provider {
    /// For the application, which owns the container.
    pub(crate) fn of_application(core: &Arc<Core>) -> Self {
        Self {
            is_injected: false,
            ..Self::new(core, None, None)
        }
    }

    /// Without `loans` of its own, its dependents belong to the container.
    pub(crate) fn new(
        core: &Arc<Core>,
        point: Option<PointId>,
        looked_up: Option<Arc<LookupDependents>>,
    ) -> Self {
        Self {
            core: Arc::clone(core),
            point,
            looked_up: looked_up.unwrap_or_else(|| Arc::clone(&core.looked_up)),
            is_injected: true,
        }
    }

    /// The bean that a lookup of `T` without qualifiers gets.
    #[inline]
    pub(crate) fn get_default<T: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<T>, Error> {
        let found = match self.core.lookup_cache.find::<T>() {
            _ if self.core.instances.is_closed() => None,
            Some(Cached::Instance(instance)) => instance.upgrade(),
            Some(Cached::Proxy(proxy)) if !self.is_injected => proxy.upgrade(),
            Some(&Cached::Literal(bean, direct)) => return self.core.make_directly(bean, direct),
            Some(&Cached::Plain(bean, own)) => return self.core.make_plain(bean).map(own),
            _ => None,
        };
        found.map_or_else(|| self.resolve_default(), Ok)
    }

    #[inline(never)]
    fn resolve_default<T: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<T>, Error> {
        let target = self.core.plan.default_target(TypeKey::of::<T>())?;
        let found = self.get(target, &Qualifiers::new())?;

        (self.core.lookup_cache).learn(&self.core.plan, self.as_given(target), &found);
        Ok(found)
    }

    /// `selected` are the qualifiers that the lookup added to those of the point.
    #[inline]
    pub(crate) fn get<T: ?Sized + Send + Sync + 'static>(
        &self,
        target: Target,
        selected: &Qualifiers,
    ) -> Result<Arc<T>, Error> {
        if self.core.plan.is_plain(target) {
            return self.pull(target).map(Typed::into_arc);
        }
        let made = self.make_now(target, selected)?;
        self.adopt(target, made)
    }

    pub(crate) async fn get_async<T: ?Sized + Send + Sync + 'static>(
        &self,
        target: Target,
        selected: &Qualifiers,
    ) -> Result<Arc<T>, Error> {
        let may_wait = self.core.plan.wiring.bean(target.bean).effects.awaits;
        if !may_wait || matches!(target.way, Way::Proxy { .. }) {
            return self.get(target, selected);
        }

        let creation = Creation::new(&self.core, Mode::Async);
        let made = creation
            .drive(Box::pin(self.make(&creation, target, selected)))
            .await?;
        self.adopt(target, made)
    }

    #[inline]
    fn pull(&self, target: Target) -> Result<Typed, Error> {
        if self.core.instances.is_closed() {
            return Err(Error::shut_down());
        }
        self.core.pull(self.as_given(target))
    }

    fn as_given(&self, mut target: Target) -> Target {
        if let Way::Proxy { holds } = &mut target.way {
            *holds &= !self.is_injected;
        }
        target
    }

    fn make_now(
        &self,
        target: Target,
        selected: &Qualifiers,
    ) -> Result<(Typed, Dependents), Error> {
        let creation = Creation::new(&self.core, Mode::Sync);
        creation.finish(self.make(&creation, target, selected))
    }

    async fn make(
        &self,
        creation: &Arc<Creation>,
        target: Target,
        selected: &Qualifiers,
    ) -> Result<(Typed, Dependents), Error> {
        if self.core.instances.is_closed() {
            return Err(Error::shut_down());
        }
        let origin = Origin {
            point: self.point,
            ty: Some(self.core.plan.view(target).ty),
            selected: selected.clone(),
        };

        let (creator, mut dependents) = (Creator::new(creation), Dependents::new(&self.core));
        match creator.obtain(target, origin, &mut dependents).await {
            Ok(bean) => Ok((bean, dependents)),
            Err(error) => {
                creator.clean_up(target.bean, dependents.destroy()).await;
                Err(error)
            }
        }
    }

    fn adopt<T: ?Sized + Send + Sync + 'static>(
        &self,
        target: Target,
        (bean, dependents): (Typed, Dependents),
    ) -> Result<Arc<T>, Error> {
        let bean = bean.into_arc();
        if dependents.is_empty() {
            return Ok(bean);
        }

        let is_remembered = self.core.plan.beans[target.bean].is_remembered;
        if self
            .looked_up
            .add(LookedUp::new(&bean, is_remembered, dependents))
        {
            Ok(bean)
        } else {
            Err(self.ownerless(target))
        }
    }

    #[cold]
    fn ownerless(&self, target: Target) -> Error {
        let label = self.core.plan.label(target.bean);
        let message = format!("`{label}` would belong to something that has been destroyed");
        Error::new(ErrorKind::InactiveContext, message)
    }

    /// Destroys a dependent instance that this handed out. `resolved` is the bean that the
    /// caller's lookup gives, if that is known.
    ///
    /// One that lives in a context stays, with a warning: proxies borrow it from its slot without
    /// a lock, so the slot cannot be emptied.
    pub(crate) fn destroy<T: ?Sized>(
        &self,
        instance: &Arc<T>,
        resolved: Option<BeanId>,
    ) -> Destruction {
        if let Some(dependents) = self.looked_up.remove(instance) {
            return dependents.destroy();
        }

        // A product that came as an `Arc` cannot be told by its address.
        let plan = &self.core.plan;
        let resolved = resolved.filter(|&it| plan.beans[it].placement != Placement::Dependent);
        if let Some(bean) = self
            .core
            .contextual_at(Arc::as_ptr(instance).addr())
            .or(resolved)
        {
            let (label, scope) = (plan.label(bean), plan.wiring.scope_name(bean));
            tracing::warn!(
                "`{label}` was not destroyed: it is `{scope}`, and lives as long as its context; \
                 only a dependent instance can be destroyed by itself"
            );
        }
        Destruction::DONE
    }
}
