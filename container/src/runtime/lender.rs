//! Hands out beans after boot, on behalf of the container, a context or a handle.

use std::sync::Arc;

use cdi_rules::model::{BeanId, PointId};

use super::loans::{Loan, Loans};
use super::shortcuts::Shortcut;
use super::{Core, Dependents, Destruction, Maker, Mode, Origin, Run};
use crate::erased::{TypeKey, Typed};
use crate::error::{Error, ErrorKind};
use crate::plan::{Residence, Target, Way};
use crate::qualifiers::Qualifiers;

#[derive(Clone)]
pub(crate) struct Lender {
    pub(crate) core: Arc<Core>,
    /// The injection point of the handle.
    pub(crate) point: Option<PointId>,
    loans: Arc<Loans>,
    /// Whether a bean may hold this, and so close a cycle with what it is given.
    is_injected: bool,
}

impl Lender {
    /// For the application, which owns the container.
    pub(crate) fn of_application(core: &Arc<Core>) -> Self {
        Self {
            is_injected: false,
            ..Self::new(core, None, None)
        }
    }

    /// Without `loans` of its own, its dependents belong to the container.
    pub(crate) fn new(core: &Arc<Core>, point: Option<PointId>, loans: Option<Arc<Loans>>) -> Self {
        Self {
            core: Arc::clone(core),
            point,
            loans: loans.unwrap_or_else(|| Arc::clone(&core.loans)),
            is_injected: true,
        }
    }

    /// The bean that a lookup of `T` without qualifiers gets.
    #[inline]
    pub(crate) fn get_default<T: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<T>, Error> {
        let found = match self.core.shortcuts.find::<T>() {
            _ if self.core.shelf.is_closed() => None,
            Some(Shortcut::Instance(instance)) => instance.upgrade(),
            Some(Shortcut::Proxy(proxy)) if !self.is_injected => proxy.upgrade(),
            Some(&Shortcut::Literal(bean, direct)) => return self.core.make_directly(bean, direct),
            Some(&Shortcut::Plain(bean, own)) => return self.core.make_plain(bean).map(own),
            _ => None,
        };
        found.map_or_else(|| self.resolve_default(), Ok)
    }

    #[inline(never)]
    fn resolve_default<T: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<T>, Error> {
        let target = self.core.plan.default_target(TypeKey::of::<T>())?;
        let found = self.get(target, &Qualifiers::new())?;

        (self.core.shortcuts).learn(&self.core.plan, self.as_given(target), &found);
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
        self.lend(target, made)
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

        let run = Run::new(&self.core, Mode::Async);
        let made = run
            .drive(Box::pin(self.make(&run, target, selected)))
            .await?;
        self.lend(target, made)
    }

    #[inline]
    fn pull(&self, target: Target) -> Result<Typed, Error> {
        if self.core.shelf.is_closed() {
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
        let run = Run::new(&self.core, Mode::Sync);
        run.finish(self.make(&run, target, selected))
    }

    async fn make(
        &self,
        run: &Arc<Run>,
        target: Target,
        selected: &Qualifiers,
    ) -> Result<(Typed, Dependents), Error> {
        if self.core.shelf.is_closed() {
            return Err(Error::shut_down());
        }
        let origin = Origin {
            point: self.point,
            ty: Some(self.core.plan.view(target).ty),
            selected: selected.clone(),
        };

        let (maker, mut dependents) = (Maker::new(run), Dependents::new(&self.core));
        match maker.obtain(target, origin, &mut dependents).await {
            Ok(bean) => Ok((bean, dependents)),
            Err(error) => {
                maker.see_through(target.bean, dependents.destroy()).await;
                Err(error)
            }
        }
    }

    fn lend<T: ?Sized + Send + Sync + 'static>(
        &self,
        target: Target,
        (bean, dependents): (Typed, Dependents),
    ) -> Result<Arc<T>, Error> {
        let bean = bean.into_arc();
        if dependents.is_empty() {
            return Ok(bean);
        }

        let is_remembered = self.core.plan.beans[target.bean].is_remembered;
        if self.loans.add(Loan::new(&bean, is_remembered, dependents)) {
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
        lent: &Arc<T>,
        resolved: Option<BeanId>,
    ) -> Destruction {
        if let Some(dependents) = self.loans.recall(lent) {
            return dependents.destroy();
        }

        // A product that came as an `Arc` cannot be told by its address.
        let plan = &self.core.plan;
        let resolved = resolved.filter(|&it| plan.beans[it].residence != Residence::Dependent);
        if let Some(bean) = self.core.resident_at(Arc::as_ptr(lent).addr()).or(resolved) {
            let (label, scope) = (plan.label(bean), plan.wiring.scope_name(bean));
            tracing::warn!(
                "`{label}` was not destroyed: it is `{scope}`, and lives as long as its context; \
                 only a dependent instance can be destroyed by itself"
            );
        }
        Destruction::DONE
    }
}
