//! Lays one writer's changes to a context over what the store has by now.

use std::collections::BTreeSet;

use serde_json::{Map, Value as Json, json};

/// Changes are told apart by bean, by its state or dependents, and by field.
const LEVELS: usize = 3;

/// Both sides changed one field. That is so even if they gave it the same value, as two
/// increments do.
pub(super) struct Conflict;

/// The states of one context, or of a piece of it.
#[derive(Clone, Copy)]
pub(super) struct Sides<'a> {
    /// What the store had when the instances were last made from it or saved.
    pub(super) stored: Option<&'a Json>,
    /// What they gave then. It differs where a field was added or a set has another order.
    pub(super) unchanged: Option<&'a Json>,
    pub(super) ours: Option<&'a Json>,
    pub(super) theirs: Option<&'a Json>,
}

impl<'a> Sides<'a> {
    pub(super) fn merge(self) -> Result<Option<Json>, Conflict> {
        if self.theirs == self.stored {
            return Ok(self.ours.cloned());
        }

        let version = self.at("version");
        if version.ours != version.theirs {
            return Err(Conflict);
        }
        let beans = self.at("beans").merge_levels(LEVELS)?;
        Ok(Some(json!({ "version": version.ours, "beans": beans })))
    }

    fn at(self, key: &str) -> Self {
        let at = |side: Option<&'a Json>| side?.get(key);
        Self {
            stored: at(self.stored),
            unchanged: at(self.unchanged),
            ours: at(self.ours),
            theirs: at(self.theirs),
        }
    }

    fn merge_levels(self, levels: usize) -> Result<Option<Json>, Conflict> {
        if self.theirs == self.stored {
            return Ok(self.ours.cloned());
        }
        if self.ours == self.unchanged {
            return Ok(self.theirs.cloned());
        }

        // Two instances that were made apart are not one bean with two changes.
        let has_common_past = levels == LEVELS || self.stored.is_some_and(Json::is_object);
        let (Some(Json::Object(ours)), Some(Json::Object(theirs)), 1.., true) =
            (self.ours, self.theirs, levels, has_common_past)
        else {
            return Err(Conflict);
        };

        let before = self.stored.and_then(Json::as_object).into_iter();
        let sides = before.chain([ours, theirs]);
        let mut merged = Map::new();
        for key in sides.flat_map(Map::keys).collect::<BTreeSet<_>>() {
            let value = self.at(key).merge_levels(levels - 1)?;
            merged.extend(value.map(|it| (key.clone(), it)));
        }
        Ok(Some(merged.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn merged(before: Json, ours: Json, theirs: Json) -> Option<Json> {
        let [before, ours, theirs] =
            [before, ours, theirs].map(|beans| json!({ "version": 2, "beans": beans }));
        let sides = Sides {
            stored: Some(&before),
            unchanged: Some(&before),
            ours: Some(&ours),
            theirs: Some(&theirs),
        };
        Some(sides.merge().ok()??["beans"].take())
    }

    fn cart(count: u8, note: Json) -> Json {
        json!({ "Cart": { "state": { "count": count, "note": note } } })
    }

    #[test]
    fn changes_to_different_fields_or_beans_are_both_kept() {
        let both = merged(cart(0, json!("")), cart(1, json!("")), cart(0, json!("x")));
        assert_eq!(both, Some(cart(1, json!("x"))));

        let both = merged(json!({}), json!({ "A": {} }), json!({ "B": {} }));
        assert_eq!(both, Some(json!({ "A": {}, "B": {} })));
    }

    #[test]
    fn two_changes_to_one_field_conflict_even_if_they_agree() {
        let note = || json!("");
        assert!(merged(cart(0, note()), cart(1, note()), cart(1, note())).is_none());
        assert!(merged(json!({}), cart(1, note()), cart(1, note())).is_none());

        let (ours, theirs) = (cart(0, json!({ "a": 1 })), cart(0, json!({ "b": 1 })));
        assert!(merged(cart(0, json!({})), ours, theirs).is_none());
    }
}
