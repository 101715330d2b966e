//! The values that a session has by name.

use std::collections::BTreeMap;

use serde_json::Value as Json;

type Values = BTreeMap<String, Json>;

/// By key, a new value or its removal.
#[derive(Clone, Default)]
pub(super) struct Edits(BTreeMap<String, Option<Json>>);

#[derive(Default)]
pub(super) struct Attributes {
    pub(super) stored: Values,
    pub(super) unsaved: Edits,
}

impl Attributes {
    pub(super) fn get(&self, key: &str) -> Option<&Json> {
        match self.unsaved.0.get(key) {
            Some(edit) => edit.as_ref(),
            None => self.stored.get(key),
        }
    }

    pub(super) fn set(&mut self, key: &str, value: Option<Json>) {
        if self.get(key) != value.as_ref() {
            self.unsaved.0.insert(key.to_owned(), value);
        }
    }

    /// Notes that `saved` are in the store. Edits that were made meanwhile stay unsaved.
    pub(super) fn mark_saved(&mut self, saved: &Edits) {
        saved.apply(&mut self.stored);
        (self.unsaved.0).retain(|key, edit| saved.0.get(key) != Some(edit));
    }
}

impl Edits {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn apply(&self, values: &mut Values) {
        for (key, edit) in &self.0 {
            match edit {
                Some(value) => values.insert(key.clone(), value.clone()),
                None => values.remove(key),
            };
        }
    }
}
