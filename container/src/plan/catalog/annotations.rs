//! The values of qualifiers and bindings, by their ids.

use cdi_rules::model::{AnnotationId, Id, Qualifier, Table};
use rustc_hash::FxHashMap;

use crate::annotations::{Annotation, Entry, Qualifiers};

#[derive(Default)]
pub(crate) struct Annotations {
    /// The first value that got each id.
    pub(crate) values: Table<AnnotationId, Annotation>,
    by_fingerprint: FxHashMap<u64, Vec<AnnotationId>>,
}

impl Annotations {
    /// Gives `value` the next id.
    pub(crate) fn add(&mut self, value: &Annotation) {
        let id = self.values.push(value.clone());
        (self.by_fingerprint.entry(value.fingerprint()).or_default()).push(id);
    }

    pub(crate) fn find(&self, value: &Annotation) -> Option<AnnotationId> {
        let alike = self.by_fingerprint.get(&value.fingerprint())?;
        alike
            .iter()
            .copied()
            .find(|&id| self.values[id].is_same(value))
    }

    /// Qualifiers of a lookup at run time. One that no declaration has matches nothing.
    pub(crate) fn qualifiers(&self, qualifiers: &Qualifiers) -> Vec<Qualifier> {
        translate(qualifiers, |value| {
            self.find(value).unwrap_or(self.unknown())
        })
    }

    fn unknown(&self) -> AnnotationId {
        AnnotationId::from_index(self.values.len())
    }

    /// If `lacking` stands for a value that no declaration has, the first such among `written`.
    pub(crate) fn unknown_text(&self, lacking: &Qualifier, written: &Qualifiers) -> Option<String> {
        let mut values = written
            .0
            .iter()
            .filter(|_| *lacking == Qualifier::Value(self.unknown()));
        values.find_map(|entry| match entry {
            Entry::Value(value) if self.find(value).is_none() => Some(value.text()),
            _ => None,
        })
    }

    /// The reverse of [`Self::qualifiers`], which prefers the values among `written`.
    pub(crate) fn values_of(&self, qualifiers: &[Qualifier], written: &Qualifiers) -> Qualifiers {
        let value_of = |id: AnnotationId| {
            let first = &self.values[id];
            let is_same = |entry: &&Entry| matches!(entry, Entry::Value(it) if it.is_same(first));
            let own = written.0.iter().find(is_same).cloned();
            own.unwrap_or_else(|| Entry::Value(first.clone()))
        };
        let entries = qualifiers.iter().map(|qualifier| match qualifier {
            Qualifier::Default => Entry::Default,
            Qualifier::Any => Entry::Any,
            Qualifier::New => Entry::New,
            Qualifier::Name(name) => Entry::Name(name.as_str().into()),
            Qualifier::Value(id) => value_of(*id),
        });
        Qualifiers(entries.collect())
    }
}

/// Qualifiers in the terms of the rules.
pub(crate) fn translate(
    qualifiers: &Qualifiers,
    mut id_of: impl FnMut(&Annotation) -> AnnotationId,
) -> Vec<Qualifier> {
    let translate = |entry: &Entry| match entry {
        Entry::Default => Qualifier::Default,
        Entry::Any => Qualifier::Any,
        Entry::New => Qualifier::New,
        Entry::Name(name) => Qualifier::Name((**name).into()),
        Entry::Value(value) => Qualifier::Value(id_of(value)),
    };
    qualifiers.0.iter().map(translate).collect()
}
