//! Sets of interceptor bindings.

use std::ops::Deref;

use super::{AnnotationId, BindingType, Model, SmolStr};

/// The bindings that one declaration states.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bindings {
    /// Their values.
    pub ids: Vec<AnnotationId>,
    /// How each is written here. Values that differ in nonbinding members have the same id.
    texts: Vec<SmolStr>,
}

impl Bindings {
    /// How `binding` is written, if it is one of these.
    pub(crate) fn text_of(&self, binding: AnnotationId) -> Option<&str> {
        let position = self.ids.iter().position(|&it| it == binding)?;
        Some(&self.texts[position])
    }
}

impl Deref for Bindings {
    type Target = [AnnotationId];

    fn deref(&self) -> &[AnnotationId] {
        &self.ids
    }
}

impl IntoIterator for Bindings {
    type Item = (AnnotationId, SmolStr);
    type IntoIter = std::iter::Zip<std::vec::IntoIter<AnnotationId>, std::vec::IntoIter<SmolStr>>;

    fn into_iter(self) -> Self::IntoIter {
        self.ids.into_iter().zip(self.texts)
    }
}

impl Extend<(AnnotationId, SmolStr)> for Bindings {
    fn extend<I: IntoIterator<Item = (AnnotationId, SmolStr)>>(&mut self, more: I) {
        for (id, text) in more {
            self.ids.push(id);
            self.texts.push(text);
        }
    }
}

impl FromIterator<(AnnotationId, SmolStr)> for Bindings {
    fn from_iter<I: IntoIterator<Item = (AnnotationId, SmolStr)>>(all: I) -> Self {
        let (ids, texts) = all.into_iter().unzip();
        Self { ids, texts }
    }
}

impl Model {
    pub(crate) fn binding_type(&self, binding: AnnotationId) -> Option<&BindingType> {
        let ty = self.annotations[binding].ty;
        self.binding_types.iter().find(|it| it.ty == ty)
    }

    /// Whether the type of `binding` is `required`.
    pub(crate) fn is_required(&self, binding: AnnotationId) -> bool {
        self.binding_type(binding).is_some_and(|it| it.is_required)
    }

    /// The bindings that the type of `binding` brings along.
    pub fn inherited_bindings(&self, binding: AnnotationId) -> &[AnnotationId] {
        self.binding_type(binding).map_or(&[], |it| &it.inherits)
    }

    /// `written`, and every binding that they bring along and do not restate.
    pub fn with_inherited(
        &self,
        written: impl IntoIterator<Item = AnnotationId>,
    ) -> Vec<AnnotationId> {
        let mut all: Vec<_> = written.into_iter().collect();
        let written = all.len();

        let mut next = 0;
        while let Some(&binding) = all.get(next) {
            for &inherited in self.inherited_bindings(binding) {
                let is_restated = all[..written]
                    .iter()
                    .any(|&it| self.are_alike(it, inherited));
                if !is_restated && !all.contains(&inherited) {
                    all.push(inherited);
                }
            }
            next += 1;
        }
        all
    }

    /// The required ones among `written` and what they bring along, with what those bring in turn.
    pub(crate) fn required_of(&self, written: &[AnnotationId]) -> Vec<AnnotationId> {
        let all = self.with_inherited(written.iter().copied());
        self.with_inherited(all.into_iter().filter(|&it| self.is_required(it)))
    }

    /// `near`, and those of `far` whose type `near` does not restate.
    pub(crate) fn overriding(
        &self,
        mut near: Vec<AnnotationId>,
        far: &[AnnotationId],
    ) -> Vec<AnnotationId> {
        let own = near.len();
        for &binding in far {
            if !near[..own].iter().any(|&it| self.are_alike(it, binding))
                && !near.contains(&binding)
            {
                near.push(binding);
            }
        }
        near
    }
}
