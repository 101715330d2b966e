//! Gives qualifiers, bindings, scopes and stereotypes their ids.

use cdi_rules::model::{self, AnnotationId, BindingType, Id, Qualifier, ScopeId, Table, TypeId};
use rustc_hash::FxHashMap;

use super::{Draft, module_name};
use crate::declared::{DeclaredScope, DeclaredStereotype};
use crate::qualifiers::{Annotation, Entry, Qualifiers};

#[derive(Default)]
pub(crate) struct Annotations {
    /// The first value that got each id.
    pub(crate) values: Table<AnnotationId, Annotation>,
    by_fingerprint: FxHashMap<u64, Vec<AnnotationId>>,
}

impl Annotations {
    fn find(&self, value: &Annotation) -> Option<AnnotationId> {
        let alike = self.by_fingerprint.get(&value.fingerprint())?;
        alike
            .iter()
            .copied()
            .find(|&id| self.values[id].is_same(value))
    }

    /// Qualifiers of a lookup at run time. One that no declaration has matches nothing.
    pub(crate) fn qualifiers(&self, qualifiers: &Qualifiers) -> Vec<Qualifier> {
        let unknown = AnnotationId::from_index(self.values.len());
        translate(qualifiers, |value| self.find(value).unwrap_or(unknown))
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

fn translate(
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

pub(super) fn evaluate(bindings: &[fn() -> Annotation]) -> Vec<Annotation> {
    bindings.iter().map(|binding| binding()).collect()
}

impl Draft {
    pub(crate) fn qualifiers(&mut self, qualifiers: &Qualifiers) -> Vec<Qualifier> {
        translate(qualifiers, |value| self.annotation(value))
    }

    pub(crate) fn bindings(&mut self, values: &[Annotation]) -> Vec<AnnotationId> {
        values.iter().map(|value| self.annotation(value)).collect()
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
        let known = &mut self.catalog.annotations;
        known.values.push(value.clone());
        (known.by_fingerprint.entry(value.fingerprint()).or_default()).push(id);

        if let Some(inherits) = value.ty.inherits {
            self.binding_type(ty, inherits);
        }
        id
    }

    fn binding_type(&mut self, ty: TypeId, inherits: &[fn() -> Annotation]) {
        let known = &mut self.model.binding_types;
        if known.iter().any(|it| it.ty == ty) {
            return;
        }

        // It is listed before what it inherits, which may in turn inherit it.
        let position = known.len();
        known.push(BindingType {
            ty,
            inherits: Vec::new(),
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

    pub(super) fn stereotype(&mut self, declared: &'static DeclaredStereotype) -> TypeId {
        let ty = self.ty(declared.ty);
        if self.catalog.stereotype_bindings.contains_key(&ty) {
            return ty;
        }

        // It is known before its own stereotypes, which may in turn have it.
        self.catalog.stereotype_bindings.insert(ty, Vec::new());
        let (attributes, values) = self.attributes(declared.keys);
        self.catalog.stereotype_bindings.insert(ty, values.bindings);

        self.model.stereotypes.push(model::Stereotype {
            ty,
            path: format!("{}::{}", module_name(declared.module), declared.ident).into(),
            location: self.catalog.files.location(declared.site),
            scope: attributes.scope,
            named: attributes.name.is_some(),
            alternative: attributes.alternative,
            priority: attributes.priority,
            bindings: attributes.bindings,
            stereotypes: attributes.stereotypes,
        });
        ty
    }
}
