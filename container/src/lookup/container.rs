//! Lookups on the container, of the default bean of a type.

use std::any::TypeId;
use std::sync::{Arc, Weak};

use super::provider::Provider;
use crate::annotations::Qualifiers;
use crate::container::Container;
use crate::contexts::Destruction;
use crate::erased::{TypeKey, TypedCell};
use crate::error::Error;
use crate::plan::{Target, Way};

/// A client proxy that holds its instance. A bean that kept it could close a cycle, so it is not
/// for a container that was injected.
struct HoldingProxy<T: ?Sized>(Weak<T>);

impl Container {
    /// The default bean of type `T`, just as an `Arc<T>` would be injected.
    ///
    /// A dependent instance belongs to the container, as it would to an
    /// [`Instance`](crate::Instance). See [`Instance::get`](crate::Instance::get) for the handles
    /// that can be looked up.
    #[inline]
    pub fn get<T: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<T>, Error> {
        let cell = &self.core().lookup_cache.cells::<T>()[0];
        match cell.get_quickly::<Weak<T>>().and_then(Weak::upgrade) {
            Some(instance) => Ok(instance),
            None => self.get_remembered(),
        }
    }

    /// Like [`get`](Self::get), even if the bean's creation is async.
    pub async fn get_async<T: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<T>, Error> {
        match self.core().plan.default_target(TypeKey::of::<T>()) {
            Ok(target) if self.core().may_wait(target) => {
                let provider = Provider::of(self);
                provider.get_async(target, &Qualifiers::new()).await
            }
            _ => self.get(),
        }
    }

    /// Destroys an instance that a lookup on the container gave, as
    /// [`Instance::destroy`](crate::Instance::destroy) does.
    pub fn destroy<T: ?Sized>(&self, instance: &Arc<T>) -> Destruction {
        Provider::of(self).destroy(instance)
    }

    #[inline(never)]
    fn get_remembered<T: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<T>, Error> {
        let (core, cells) = (self.core(), self.core().lookup_cache.cells::<T>());
        if let Some(made) = core.recall_quickly(&cells[0]) {
            return made;
        }

        let proxy = |cell: &TypedCell| {
            let proxy = cell
                .get::<HoldingProxy<T>>()
                .filter(|_| !self.is_injected())?;
            proxy.0.upgrade().map(Ok)
        };
        let remembered = (cells.iter()).find_map(|it| proxy(it).or_else(|| core.recall(it)));
        remembered.unwrap_or_else(|| self.resolve_and_remember())
    }

    #[inline(never)]
    fn resolve_and_remember<T: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<T>, Error> {
        let (core, provider) = (self.core(), Provider::of(self));
        let target = match core.plan.default_target(TypeKey::of::<T>()) {
            Ok(target) => target,
            Err(error) => return provider.built_in(&Qualifiers::new()).ok_or(error),
        };
        let found = provider.get(target, &Qualifiers::new())?;

        let fill = |cell: &TypedCell| match target.way {
            Way::Proxy { .. } => cell.set(HoldingProxy(Arc::downgrade(&found))),
            // It is asked again, since the instance may have been destroyed meanwhile.
            _ if core.can_remember(target) => core.remember(cell, target, &found),
            _ => {}
        };
        if self.is_worth_remembering(target) {
            (core.lookup_cache).insert(TypeId::of::<T>(), target.bean, &fill);
        }
        Ok(found)
    }

    fn is_worth_remembering(&self, target: Target) -> bool {
        match target.way {
            Way::Proxy { .. } => !self.is_injected(),
            _ => self.core().can_remember(target),
        }
    }
}
