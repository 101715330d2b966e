//! The types that declarations mention, by their ids.

use std::any;

use cdi_rules::model::{Table, TypeId};
use rustc_hash::FxHashMap;

use crate::erased::TypeKey;

#[derive(Default)]
pub(crate) struct Types {
    ids: FxHashMap<any::TypeId, TypeId>,
    pub(crate) keys: Table<TypeId, TypeKey>,
}

impl Types {
    /// Gives a type the next id.
    pub(crate) fn add(&mut self, key: TypeKey) {
        self.ids.insert(key.id, self.keys.push(key));
    }

    /// The id of a type, if any declaration mentions it.
    #[inline]
    pub(crate) fn find(&self, ty: any::TypeId) -> Option<TypeId> {
        self.ids.get(&ty).copied()
    }
}
