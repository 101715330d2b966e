//! The context that a program gives a scope.

use std::sync::Arc;

use super::storage::{Holder, Storage, StorageSource};
use super::store::Store;
use crate::container::{Container, Core};

/// Says which store of a scope is active, wherever no task has entered one.
///
/// ```standalone_crate
/// use std::collections::HashMap;
/// use std::sync::Mutex;
/// use std::sync::atomic::{AtomicU32, Ordering};
///
/// use cdi::context::{Context, Store};
/// use cdi::prelude::*;
///
/// #[scope(normal)]
/// struct TenantScoped;
///
/// static TENANT: AtomicU32 = AtomicU32::new(1);
///
/// #[derive(Default)]
/// struct Tenants(Mutex<HashMap<u32, Store>>);
///
/// impl Context for Tenants {
///     fn store(&self, container: &Container) -> Option<Store> {
///         let mut stores = self.0.lock().unwrap();
///         let store = stores.entry(TENANT.load(Ordering::Relaxed));
///         Some(store.or_insert_with(|| container.new_store::<TenantScoped>()).clone())
///     }
///
///     fn stores(&self) -> Vec<Store> {
///         self.0.lock().unwrap().values().cloned().collect()
///     }
/// }
///
/// #[bean(scope = TenantScoped)]
/// struct Quota;
///
/// let container = Container::builder()
///     .context::<TenantScoped>(Tenants::default())
///     .boot_blocking()?;
/// let quota = container.current::<Quota>()?;
///
/// let first = quota.get();
/// TENANT.store(2, Ordering::Relaxed);
/// assert!(!Arc::ptr_eq(&first, &quota.get()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Context: Send + Sync + 'static {
    /// The active store, if any. It must come from [`Container::new_store`] for this scope, and
    /// be kept for as long as its instances are to live.
    fn store(&self, container: &Container) -> Option<Store>;

    /// Every store that it keeps. Shutdown destroys them, and then drops the context.
    fn stores(&self) -> Vec<Store>;
}

impl<C: Context> StorageSource for C {
    fn active(&self, core: &Arc<Core>) -> Option<Arc<Storage>> {
        Some(self.store(&Container::borrowed(core))?.into_storage())
    }

    fn all(&self) -> Vec<Holder> {
        self.stores().into_iter().map(|store| store.0).collect()
    }
}
