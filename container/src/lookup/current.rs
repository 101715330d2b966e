//! `Current<T>`.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use super::provider::Provider;
use crate::annotations::Qualifiers;
use crate::contexts::active;
use crate::error::Error;
use crate::plan::Target;

/// A handle on whichever instance a bean has in the active context.
///
/// It does for any type what a client proxy does for an interface, and like one it breaks a
/// cycle. The bean is resolved at boot. If it is `Dependent`, each call makes a new instance.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[bean(scope = RequestScoped)]
/// struct Basket;
///
/// #[bean(scope = Singleton)]
/// struct Shop {
///     #[inject]
///     basket: Current<Basket>,
/// }
///
/// let container = Container::builder().boot_blocking()?;
/// let shop = container.get::<Shop>()?;
///
/// assert!(shop.basket.try_get().is_err());
/// container.with_request(|| assert!(Arc::ptr_eq(&shop.basket.get(), &shop.basket.get())));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Current<T: ?Sized> {
    provider: Provider,
    target: Target,
    ty: PhantomData<fn() -> Arc<T>>,
}

impl<T: ?Sized> Current<T> {
    pub(crate) fn new(provider: Provider, target: Target) -> Self {
        Self {
            provider,
            target,
            ty: PhantomData,
        }
    }
}

impl<T: ?Sized + Send + Sync + 'static> Current<T> {
    /// The instance, which is created if need be.
    ///
    /// # Panics
    ///
    /// Where [`try_get`](Self::try_get) fails.
    #[track_caller]
    pub fn get(&self) -> Arc<T> {
        match self.try_get() {
            Ok(instance) => instance,
            Err(error) => active::fail(&error),
        }
    }

    /// The instance, unless its context is not active, or its creation fails or is async.
    pub fn try_get(&self) -> Result<Arc<T>, Error> {
        self.provider.get(self.target, &Qualifiers::new())
    }

    /// The instance, even if its creation is async.
    pub async fn get_async(&self) -> Result<Arc<T>, Error> {
        self.provider
            .get_async(self.target, &Qualifiers::new())
            .await
    }
}

impl<T: ?Sized> Clone for Current<T> {
    fn clone(&self) -> Self {
        Self::new(self.provider.clone(), self.target)
    }
}

impl<T: ?Sized> fmt::Debug for Current<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Current({})",
            self.provider.core.plan.label(self.target.bean)
        )
    }
}
