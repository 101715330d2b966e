//! Rows of a model, with what their ids stand for.

use std::sync::Arc;

use cdi_grammar::{Code, Level};
use cdi_rules::model::{
    Annotation, AnnotationId, Bindings, BoundMethod, Id, InterfaceMethod, Location, Model,
    ObstacleId, Scope, ScopeId, Shape, Table, Type, TypeId, Unproxyable,
};
use rustc_hash::FxHashMap;
use smol_str::{SmolStr, ToSmolStr};

use crate::files::Place;
use crate::finding::Finding;
use crate::fingerprint::Fingerprint;
use crate::names::{Def, Refusal};
use crate::types::{Ty, Value};

/// A part of a model. Its ids are its own.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Fragment {
    /// Only a type that it defines has a location, and a shape that is final.
    pub(crate) model: Model,
    pub(crate) types: Table<TypeId, Ty>,
    pub(crate) annotations: Table<AnnotationId, AnnotationSource>,
    /// The scopes that are not built in.
    pub(crate) scopes: Vec<(ScopeId, Def)>,
    pub(crate) interfaces: Vec<Interface>,
    pub(crate) extensions: Vec<TypeId>,
    /// The stereotypes that may give their beans other keys than it seems.
    pub(crate) doubtful_stereotypes: Vec<(TypeId, ObstacleId)>,
    /// Bean types with an unknown part, each with the obstacle whose reach is what it may be.
    pub(crate) vague: Vec<(ObstacleId, Ty)>,
    pub(crate) descriptors: Vec<DescriptorCall>,
    /// The injection points that are parameters of web handlers.
    pub(crate) extractors: Vec<Location>,
    pub(crate) lints: Vec<Lint>,
    /// What is wrong with a declaration by itself, or cannot be told of it.
    pub(crate) faults: Vec<Finding>,
    pub(crate) refusals: Vec<Refusal>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct AnnotationSource {
    /// The values of its binding members, if they are known.
    pub(crate) members: Option<Arc<[Value]>>,
    pub(crate) location: Location,
}

/// An `#[interface]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Interface {
    pub(crate) def: Def,
    /// Its own methods, or what keeps a proxy from having one of them.
    pub(crate) methods: Result<Arc<[InterfaceMethod]>, Unproxyable>,
    /// As trait objects, over its own parameters.
    pub(crate) supertraits: Vec<Ty>,
    pub(crate) bound_defaults: Vec<BoundDefault>,
    pub(crate) doubt: Option<ObstacleId>,
}

/// A default method with bindings. Each trait object of its interface has it as a bound method.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BoundDefault {
    pub(crate) ident: SmolStr,
    pub(crate) location: Location,
    pub(crate) is_async: bool,
    pub(crate) bindings: Bindings,
    pub(crate) interceptors: Vec<TypeId>,
}

impl BoundDefault {
    pub(crate) fn of(&self, object: TypeId) -> BoundMethod {
        BoundMethod {
            owner: object,
            trait_type: Some(object),
            ident: self.ident.clone(),
            location: self.location,
            is_async: self.is_async,
            is_constructor: false,
            bindings: self.bindings.clone(),
            interceptors: self.interceptors.clone(),
            exempt: None,
        }
    }
}

impl Interface {
    /// The shape that it has if it extends nothing.
    pub(crate) fn own_shape(&self) -> Shape {
        match &self.methods {
            Ok(methods) => Shape::Interface {
                methods: methods.clone(),
                supertraits: Arc::default(),
            },
            Err(flaw) => Shape::Final(flaw.clone()),
        }
    }
}

/// `descriptor!(..)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct DescriptorCall {
    pub(crate) path: Option<SmolStr>,
    pub(crate) module: SmolStr,
    pub(crate) place: Place,
}

/// An entry of `lints(..)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lint {
    /// The item that it is on.
    pub(crate) extent: Place,
    pub(crate) code: Code,
    pub(crate) level: Level,
}

/// The id of each type.
#[derive(Clone, Debug, Default)]
pub(crate) struct TypeIds {
    shared: Arc<FxHashMap<Fingerprint, TypeId>>,
    own: FxHashMap<Fingerprint, TypeId>,
}

impl TypeIds {
    pub(crate) fn get(&self, ty: &Ty) -> Option<TypeId> {
        let key = ty.fingerprint();
        self.own
            .get(&key)
            .or_else(|| self.shared.get(&key))
            .copied()
    }
}

/// A fragment that is being built, which gives equal things one id.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tables {
    pub(crate) fragment: Fragment,
    pub(crate) types: TypeIds,
    annotations: FxHashMap<(TypeId, Arc<[Value]>), AnnotationId>,
}

impl Tables {
    pub(crate) fn finish(self) -> Fragment {
        self.fragment
    }

    /// Lets its clones share its types, which must be its own so far.
    pub(crate) fn share_types(&mut self) {
        self.types.shared = Arc::new(std::mem::take(&mut self.types.own));
        self.fragment.types.share();
    }

    /// Takes out the annotations that are not `kept`.
    pub(crate) fn retain_annotations(&mut self, is_kept: impl Fn(AnnotationId) -> bool) {
        let rows = &mut self.fragment.model.annotations;
        rows.ids()
            .filter(|&id| !is_kept(id))
            .for_each(|id| rows.remove(id));
        self.annotations.retain(|_, id| is_kept(*id));
    }

    pub(crate) fn reserve_types(&mut self, count: usize) {
        self.types.own.reserve(count);
        self.fragment.types.reserve(count);
        self.fragment.model.types.reserve(count);
    }

    pub(crate) fn ty(&mut self, ty: &Ty) -> TypeId {
        match self.types.get(ty) {
            Some(id) => id,
            None => self.add_type(ty, Type::concrete(ty.to_smolstr())),
        }
    }

    /// Enters a type of another fragment. The row of the fragment that defines it wins.
    pub(crate) fn copy_type(&mut self, ty: &Ty, row: &Type) -> TypeId {
        let Some(id) = self.types.get(ty) else {
            return self.add_type(ty, row.clone());
        };

        if row.location.is_some() {
            self.define(id, row.location, row.shape.clone());
        }
        id
    }

    fn add_type(&mut self, ty: &Ty, row: Type) -> TypeId {
        let id = self.fragment.types.push(ty.clone());
        self.fragment.model.types.push(row);
        self.types.own.insert(ty.fingerprint(), id);
        id
    }

    /// Settles the row of a type.
    pub(crate) fn define(&mut self, id: TypeId, location: Option<Location>, shape: Shape) {
        let row = &mut self.fragment.model.types[id];
        (row.location, row.shape) = (location, shape);
    }

    pub(crate) fn annotation(&mut self, row: Annotation, source: AnnotationSource) -> AnnotationId {
        let next = self.fragment.annotations.next_id();
        let id = match &source.members {
            Some(members) => *self
                .annotations
                .entry((row.ty, members.clone()))
                .or_insert(next),
            None => next,
        };

        if id == next {
            self.fragment.annotations.push(source);
            self.fragment.model.annotations.push(row);
        }
        id
    }

    pub(crate) fn scope(&mut self, def: &Def, row: Scope) -> ScopeId {
        let Fragment { scopes, model, .. } = &mut self.fragment;
        if let Some(&(id, _)) = scopes.iter().find(|(_, known)| known == def) {
            return id;
        }

        let id = model.scopes.push(row);
        scopes.push((id, def.clone()));
        id
    }

    /// The scope that `cdi` defines under this name.
    pub(super) fn built_in_scope(&self, name: &str) -> Option<ScopeId> {
        let mut built_in = self
            .fragment
            .model
            .scopes
            .iter()
            .take(ScopeId::THREAD.index() + 1);
        built_in
            .find(|(_, scope)| scope.name == name)
            .map(|(id, _)| id)
    }
}
