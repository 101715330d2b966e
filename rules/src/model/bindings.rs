//! Sets of interceptor bindings.

use super::{AnnotationId, Model};

impl Model {
    /// The bindings that the type of `binding` brings along.
    pub fn inherited_bindings(&self, binding: AnnotationId) -> &[AnnotationId] {
        let ty = self.annotations[binding].ty;
        self.binding_types
            .iter()
            .find(|it| it.ty == ty)
            .map_or(&[], |it| &it.inherits)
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
