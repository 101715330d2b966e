//! Gives qualifiers, bindings, scopes and stereotypes their ids.

use cdi_rules::model::{self, AnnotationId, BindingType, Bindings, Qualifier, ScopeId, TypeId};

use super::{Draft, module_name};
use crate::annotations::{Annotation, DeclaredScope, Qualifiers};
use crate::declared::DeclaredStereotype;
use crate::plan::catalog::translate;

pub(super) fn evaluate(bindings: &[fn() -> Annotation]) -> Vec<Annotation> {
    bindings.iter().map(|binding| binding()).collect()
}

impl Draft {
    pub(crate) fn qualifiers(&mut self, qualifiers: &Qualifiers) -> Vec<Qualifier> {
        translate(qualifiers, |value| self.annotation(value))
    }

    pub(crate) fn bindings(&mut self, values: &[Annotation]) -> Bindings {
        let written = |value| (self.annotation(value), value.text().into());
        values.iter().map(written).collect()
    }

    fn annotation(&mut self, value: &Annotation) -> AnnotationId {
        if let Some(id) = self.catalog.annotations.find(value) {
            return id;
        }

        let ty = self.ty(value.ty.key);
        let id = self.model.annotations.push(model::Annotation {
            ty,
            text: value.text().into(),
            doubt: None,
        });
        self.catalog.annotations.add(value);

        if let Some(inherits) = value.ty.inherits {
            self.binding_type(ty, inherits, value.ty.is_required);
        }
        id
    }

    fn binding_type(&mut self, ty: TypeId, inherits: &[fn() -> Annotation], is_required: bool) {
        let known = &mut self.model.binding_types;
        if known.iter().any(|it| it.ty == ty) {
            return;
        }

        // It is listed before what it inherits, which may in turn inherit it.
        let position = known.len();
        known.push(BindingType {
            ty,
            inherits: Bindings::default(),
            is_required,
        });
        self.model.binding_types[position].inherits = self.bindings(&evaluate(inherits));
    }

    pub(crate) fn scope(&mut self, scope: DeclaredScope) -> ScopeId {
        self.catalog.scope_id(scope.ty.id).unwrap_or_else(|| {
            self.catalog.scopes.push(scope);
            self.model.scopes.push(model::Scope {
                name: scope.name.into(),
                kind: scope.kind,
            })
        })
    }

    pub(crate) fn stereotype(&mut self, declared: &'static DeclaredStereotype) -> TypeId {
        let ty = self.ty(declared.ty);
        if self.code.stereotype_bindings.contains_key(&ty) {
            return ty;
        }

        // It is known before its own stereotypes, which may in turn have it.
        self.code.stereotype_bindings.insert(ty, Vec::new());
        let (attributes, values) = self.attributes(declared.keys);
        self.code.stereotype_bindings.insert(ty, values.bindings);

        let path = format!("{}::{}", module_name(declared.module), declared.ident);
        let location = self.catalog.files.location(declared.site);
        let stereotype = model::Stereotype::new(ty, path.into(), location, attributes);
        self.model.stereotypes.push(stereotype);
        ty
    }
}
