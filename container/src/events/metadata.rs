//! `EventMetadata`.

use std::fmt;
use std::sync::Arc;

use crate::annotations::Qualifiers;
use crate::container::Core;
use crate::creation::Origin;
use crate::lookup::InjectionPoint;
use crate::plan::Observers;

/// How the event that an observer is getting was fired. Only an observer's parameter can be one.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// struct Saved;
///
/// #[observes]
/// fn audit(_: &Saved, metadata: EventMetadata) {
///     assert_eq!(metadata.qualifiers().name(), Some("orders"));
/// }
///
/// let container = Container::builder().boot_blocking()?;
/// container.event().select(cdi::Qualifiers::named("orders")).fire(Saved)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct EventMetadata {
    core: Arc<Core>,
    observers: Arc<Observers>,
}

impl EventMetadata {
    pub(crate) fn new(observers: Arc<Observers>, core: &Arc<Core>) -> Self {
        let core = Arc::clone(core);
        Self { core, observers }
    }

    /// The type of the event, even if the observer takes it as a trait.
    pub fn type_name(&self) -> &'static str {
        self.observers.type_name
    }

    /// The qualifiers with which it was fired.
    pub fn qualifiers(&self) -> &Qualifiers {
        &self.observers.qualifiers
    }

    /// The [`Event`](crate::Event) that fired it, if that was injected.
    pub fn injection_point(&self) -> Option<InjectionPoint> {
        let origin = Origin {
            point: Some(self.observers.point?),
            ..Origin::default()
        };
        Some(InjectionPoint::new(origin, &self.core))
    }
}

impl fmt::Debug for EventMetadata {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EventMetadata")
            .field("type_name", &self.type_name())
            .field("qualifiers", self.qualifiers())
            .finish()
    }
}
