//! Hands out beans after boot, on behalf of the container, a context or a handle.

use std::sync::Arc;

use cdi_rules::model::PointId;

use crate::annotations::Qualifiers;
use crate::container::{Container, Core};
use crate::contexts::Destruction;
use crate::creation::{Creation, Creator, Dependents, LookedUp, LookupDependents, Mode, Origin};
use crate::erased::Typed;
use crate::error::{Error, ErrorKind};
use crate::plan::{Target, Way};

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
    pub(crate) fn of(container: &Container) -> Self {
        Self {
            is_injected: container.is_injected(),
            ..Self::new(
                container.core(),
                None,
                Some(Arc::clone(&container.looked_up)),
            )
        }
    }

    /// Without a place for them, its dependents belong to the container.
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

    /// A container whose dependents go where those of this do.
    pub(super) fn container(&self) -> Container {
        Container::looking_up_for(&self.core, Arc::clone(&self.looked_up))
    }

    /// The qualifiers of its injection point, with those that a lookup has `selected`.
    pub(super) fn qualifiers(&self, selected: &Qualifiers) -> Qualifiers {
        let written = &self.core.plan.catalog.point_qualifiers;
        let written = self.point.map(|point| written[point].clone());
        written.unwrap_or_default().with(selected.clone())
    }

    /// `selected` are the qualifiers that the lookup added to those of the point.
    #[inline]
    pub(crate) fn get<T: ?Sized + Send + Sync + 'static>(
        &self,
        target: Target,
        selected: &Qualifiers,
    ) -> Result<Arc<T>, Error> {
        if self.core.plan.is_plain(target) {
            return self.fetch(target).map(Typed::into_arc);
        }
        let made = self.make_now(target, selected)?;
        self.adopt(target, made)
    }

    pub(super) async fn get_async<T: ?Sized + Send + Sync + 'static>(
        &self,
        target: Target,
        selected: &Qualifiers,
    ) -> Result<Arc<T>, Error> {
        if !self.core.may_wait(target) {
            return self.get(target, selected);
        }

        let creation = Creation::new(&self.core, Mode::Async);
        let made = creation
            .drive(Box::pin(self.make(&creation, target, selected)))
            .await?;
        self.adopt(target, made)
    }

    #[inline]
    fn fetch(&self, target: Target) -> Result<Typed, Error> {
        if self.core.instances.is_closed() {
            return Err(Error::shut_down());
        }
        self.core.fetch(self.as_given(target))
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

    /// Destroys a dependent instance that this handed out, or one of a normal scope.
    pub(crate) fn destroy<T: ?Sized>(&self, instance: &Arc<T>) -> Destruction {
        match self.looked_up.remove(instance) {
            Some(dependents) => dependents.destroy(),
            None => self.core.destroy_contextual(Arc::as_ptr(instance).addr()),
        }
    }
}
