//! Copies the rows of a fragment into a larger model, with that model's ids.

use cdi_rules::model::*;

use crate::declarations::BoundDefault;

/// For each id of a fragment, the id in the model that it is copied into.
pub(super) struct Ids {
    pub(super) types: Table<TypeId, TypeId>,
    pub(super) annotations: Table<AnnotationId, AnnotationId>,
    pub(super) scopes: Table<ScopeId, ScopeId>,
    pub(super) first_point: PointId,
    pub(super) first_obstacle: ObstacleId,
}

/// Something with ids in it.
pub(super) trait Renumber: Clone {
    fn renumber(&mut self, ids: &Ids);

    fn renumbered(&self, ids: &Ids) -> Self {
        let mut copy = self.clone();
        copy.renumber(ids);
        copy
    }
}

fn table<I: Id, T: Renumber>(from: &Table<I, T>, ids: &Ids, to: &mut Table<I, T>) {
    for row in from.rows() {
        to.push(row.renumbered(ids));
    }
}

fn list<T: Renumber>(from: &[T], ids: &Ids, to: &mut Vec<T>) {
    to.extend(from.iter().map(|row| row.renumbered(ids)));
}

/// Copies what other rows may refer to, with the obstacles that cast doubts on that alone.
pub(super) fn append_definitions(from: &Model, ids: &Ids, to: &mut Model) {
    list(&from.stereotypes, ids, &mut to.stereotypes);
    list(&from.binding_types, ids, &mut to.binding_types);
    for obstacle in from.obstacles.rows() {
        to.obstacles.push(Obstacle {
            reach: Reach::Types(Vec::new()),
            ..obstacle.clone()
        });
    }
}

/// Copies every row that no other fragment can have as well.
pub(super) fn append(from: &Model, ids: &Ids, to: &mut Model) {
    list(&from.stereotypes, ids, &mut to.stereotypes);
    list(&from.binding_types, ids, &mut to.binding_types);
    list(&from.event_impls, ids, &mut to.event_impls);
    list(&from.vetoes, ids, &mut to.vetoes);
    table(&from.beans, ids, &mut to.beans);
    table(&from.impls, ids, &mut to.impls);
    table(&from.callbacks, ids, &mut to.callbacks);
    table(&from.bound_methods, ids, &mut to.bound_methods);
    table(&from.disposers, ids, &mut to.disposers);
    table(&from.observers, ids, &mut to.observers);
    table(&from.targets, ids, &mut to.targets);
    table(&from.points, ids, &mut to.points);
    table(&from.obstacles, ids, &mut to.obstacles);
}

/// Implements [`Renumber`] for structs by their fields that have ids.
macro_rules! by_fields {
    ($($ty:ident { $($field:ident),+ })*) => {$(
        impl Renumber for $ty {
            fn renumber(&mut self, ids: &Ids) {
                $(self.$field.renumber(ids);)+
            }
        }
    )*};
}

by_fields! {
    Annotation { ty, doubt }
    Attributes {
        scope, qualifiers, stereotypes, bindings, interceptors, priority_doubt, specializes, typed,
        more_types
    }
    Bean { kind, ty, attributes, points, doubt }
    BindingType { ty, inherits }
    Bindings { ids }
    BoundDefault { bindings, interceptors }
    BoundMethod { owner, trait_type, bindings, interceptors, exempt }
    Callback { owner, points }
    Disposer { home, disposed, qualifiers, points, doubt }
    EventImpl { event, trait_type }
    Impl { owner, trait_type, doubt }
    Observer { home, event, qualifiers, bindings, interceptors, exempt, points }
    Obstacle { reach }
    Point { ty, qualifiers, doubt }
    Producer { home, function }
    Stereotype { ty, scope, bindings, stereotypes }
    Target { points }
    Veto { ty }
}

/// Implements [`Renumber`] for enums by their variants that have ids.
macro_rules! by_variants {
    ($($ty:ident { $($variant:ident),+ })*) => {$(
        impl Renumber for $ty {
            fn renumber(&mut self, ids: &Ids) {
                if let $(Self::$variant(inner))|+ = self {
                    inner.renumber(ids);
                }
            }
        }
    )*};
}

by_variants! {
    Home { Associated, Instance }
    Qualifier { Value }
    Reach { Types, GapsIn }
}

impl Renumber for BeanKind {
    fn renumber(&mut self, ids: &Ids) {
        match self {
            Self::Producer(producer) => producer.renumber(ids),
            Self::Supplied { value, .. } => value.renumber(ids),
            _ => {}
        }
    }
}

impl Renumber for TypeId {
    fn renumber(&mut self, ids: &Ids) {
        *self = ids.types[*self];
    }
}

impl Renumber for AnnotationId {
    fn renumber(&mut self, ids: &Ids) {
        *self = ids.annotations[*self];
    }
}

impl Renumber for ScopeId {
    fn renumber(&mut self, ids: &Ids) {
        *self = ids.scopes[*self];
    }
}

impl Renumber for PointId {
    fn renumber(&mut self, ids: &Ids) {
        *self = Self::from_index(ids.first_point.index() + self.index());
    }
}

impl Renumber for ObstacleId {
    fn renumber(&mut self, ids: &Ids) {
        *self = Self::from_index(ids.first_obstacle.index() + self.index());
    }
}

impl<T: Renumber> Renumber for Option<T> {
    fn renumber(&mut self, ids: &Ids) {
        if let Some(inner) = self {
            inner.renumber(ids);
        }
    }
}

impl<T: Renumber> Renumber for Vec<T> {
    fn renumber(&mut self, ids: &Ids) {
        for element in self {
            element.renumber(ids);
        }
    }
}
