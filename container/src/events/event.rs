//! `Event<T>`.

use std::any::TypeId;
use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use super::delivery::Delivery;
use crate::annotations::Qualifiers;
use crate::container::{Container, Core};
use crate::erased::TypeKey;
use crate::error::Error;
use crate::lookup::{BuiltIn, Provider, put};
use crate::plan::Observers;

/// Fires events of type `T`, with the qualifiers of its injection point.
///
/// An observer gets an event that has all of the qualifiers that the observer names.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[qualifier]
/// struct Urgent;
///
/// struct Ticket(u32);
///
/// #[observes(qualifiers(Urgent))]
/// fn page(ticket: &Ticket) -> Result<(), String> {
///     Err(format!("nobody is on call for ticket {}", ticket.0))
/// }
///
/// #[bean]
/// struct Desk {
///     #[inject]
///     opened: Event<Ticket>,
/// }
///
/// let container = Container::builder().boot_blocking()?;
/// let desk = container.get::<Desk>()?;
///
/// assert!(desk.opened.fire(Ticket(1)).is_ok());
/// assert!(desk.opened.select(Urgent).fire(Ticket(2)).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Event<T: ?Sized> {
    pub(super) core: Arc<Core>,
    pub(super) observers: Arc<Observers>,
    ty: PhantomData<fn(&T)>,
}

impl Container {
    /// A handle that fires events of type `T`.
    pub fn event<T: 'static>(&self) -> Event<T> {
        let observers = (self.core().plan).observers(TypeKey::of::<T>(), Qualifiers::new(), None);
        Event::new(Arc::clone(self.core()), observers)
    }
}

impl BuiltIn {
    /// For `Event<T>`.
    pub const fn event<T: ?Sized + 'static>() -> Self {
        Self {
            ty: TypeId::of::<Event<T>>(),
            make: |lookup, place| {
                let Provider { core, point, .. } = lookup.provider();
                let observers =
                    (core.plan).observers(TypeKey::of::<T>(), lookup.qualifiers(), *point);
                put(place, Event::<T>::new(Arc::clone(core), observers));
            },
        }
    }
}

impl<T: ?Sized> Event<T> {
    pub(crate) fn new(core: Arc<Core>, observers: Arc<Observers>) -> Self {
        Self {
            core,
            observers,
            ty: PhantomData,
        }
    }
}

impl<T: ?Sized + 'static> Event<T> {
    /// Fires with more qualifiers. Observers are resolved here, so keep the result to fire often.
    #[must_use]
    pub fn select(&self, qualifiers: impl Into<Qualifiers>) -> Self {
        self.derive(self.observers.qualifiers.clone().with(qualifiers))
    }

    /// Fires events of another type, with the same qualifiers.
    pub fn select_type<U: 'static>(&self) -> Event<U> {
        self.derive(self.observers.qualifiers.clone())
    }

    fn derive<U: ?Sized + 'static>(&self, qualifiers: Qualifiers) -> Event<U> {
        let observers =
            (self.core.plan).observers(TypeKey::of::<U>(), qualifiers, self.observers.point);
        Event::new(Arc::clone(&self.core), observers)
    }
}

impl<T: Send + Sync + 'static> Event<T> {
    /// Notifies the sync observers, lowest priority first. The first error stops the delivery.
    pub fn fire(&self, event: T) -> Result<(), Error> {
        if self.core.instances.is_closed() {
            return Err(Error::shut_down());
        }
        Delivery::fire(&self.core, &self.observers, event)
    }
}

impl<T: ?Sized> Clone for Event<T> {
    fn clone(&self) -> Self {
        Self::new(Arc::clone(&self.core), Arc::clone(&self.observers))
    }
}

impl<T: ?Sized> fmt::Debug for Event<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Event<{}>({})",
            self.observers.type_name, self.observers.qualifiers
        )
    }
}
