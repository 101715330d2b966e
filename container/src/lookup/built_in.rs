//! Lookups of the container's own handles: `Container`, `Instance<T>` and `Event<T>`.
//!
//! Generic code cannot take `T` out of `Instance<T>`. So each declaration of a bean or an observer
//! brings along the code that makes the handle for its type.

use std::any::{Any, TypeId};
use std::sync::Arc;

use super::instance::Instance;
use super::provider::Provider;
use crate::annotations::{Entry, Qualifiers};
use crate::container::Container;
use crate::erased::peek;

/// Makes the handles of one type.
pub struct BuiltIn {
    pub(crate) ty: TypeId,
    /// Puts one that has the qualifiers of a lookup into an `Option<Arc<_>>` of that type.
    pub(crate) make: fn(Instance<()>, &mut dyn Any),
}

impl BuiltIn {
    /// For `Instance<T>`.
    pub const fn instance<T: ?Sized + 'static>() -> Self {
        Self {
            ty: TypeId::of::<Instance<T>>(),
            make: |lookup, place| put(place, lookup.into_type::<T>()),
        }
    }
}

pub(crate) fn put<T: 'static>(place: &mut dyn Any, handle: T) {
    if let Some(place) = place.downcast_mut::<Option<Arc<T>>>() {
        // It was empty. This is compiled for every bean type, and so would be the code to drop it.
        std::mem::forget(place.replace(Arc::new(handle)));
    }
}

impl Provider {
    /// The handle of type `T`, unless that is no handle or a bean has the type.
    pub(super) fn built_in<T: ?Sized + 'static>(&self, selected: &Qualifiers) -> Option<Arc<T>> {
        let mut found = None;
        self.make_built_in(TypeId::of::<T>(), selected, &mut found);
        found
    }

    fn make_built_in(&self, ty: TypeId, selected: &Qualifiers, place: &mut dyn Any) {
        let plan = &self.core.plan;
        let declared = plan.catalog.types.find(ty);
        let has_beans = declared.is_some_and(|it| !plan.wiring.beans_of_type(it).is_empty());
        if has_beans || self.core.instances.is_closed() {
            return;
        }

        if let Some(&built_in) = plan.catalog.built_ins.get(&ty) {
            (peek::<BuiltIn>(built_in).make)(
                Instance::selecting(self.clone(), selected.clone()),
                place,
            );
        } else if ty == TypeId::of::<Container>() {
            let is_implied = |it: &Entry| matches!(it, Entry::Default | Entry::Any);
            if self.qualifiers(selected).0.iter().all(is_implied) {
                put(place, self.container());
            }
        }
    }
}
