//! Functions with a role, and the other producers.

use cdi_grammar::{
    Attribute, Fault, Key, Place as Position, Receiver, Signature, check_function, is_wrapped,
};
use cdi_rules::model::{
    Bean, BeanKind, Bindings, Disposer, Effects, Home, Observer, Phase, PointId, Producer, Target,
    TypeId,
};
use smol_str::SmolStr;

use super::keys::Keys;
use super::marks::{Mark, attributes_of};
use super::reader::{Reader, Written};
use crate::files::Anchor;
use crate::names::standard::{ARC, RESULT};
use crate::summary::{Constant, Field, Function, GenericArg, Item, Name, TypeRef, configured};
use crate::types::{Cause, Head, Ty};

/// A function in a module or an impl.
pub(super) struct Callable<'f> {
    pub(super) name: &'f Name,
    pub(super) anchor: Anchor,
    pub(super) function: &'f Function,
    pub(super) home: Home,
}

/// `#[bindings(..)]`, `#[interceptors(..)]` and `#[exempt]` on a method.
#[derive(Default)]
pub(super) struct Binders {
    pub(super) bindings: Bindings,
    pub(super) interceptors: Vec<TypeId>,
    pub(super) exempt: Option<Vec<TypeId>>,
}

/// What makes the instances of a producer.
pub(super) struct Product<'f> {
    name: &'f Name,
    anchor: Anchor,
    /// The type of the value, once any `Result` is taken off.
    ty: Ty,
    producer: Producer,
    points: Vec<PointId>,
    instantiation: Option<SmolStr>,
}

impl<'f> Product<'f> {
    /// A field, constant or static.
    pub(super) fn of_value(name: &'f Name, anchor: Anchor, ty: Ty, home: Home) -> Self {
        Self {
            name,
            anchor,
            ty,
            producer: Producer {
                home,
                function: None,
                effects: Effects::default(),
            },
            points: Vec::new(),
            instantiation: None,
        }
    }
}

impl<'r, 'a: 'r> Reader<'r, 'a> {
    pub(super) fn free_function(&mut self, function: &Function, marks: &[Mark<'_>]) {
        let mark = marks[0];
        let keys = self.keys(mark, Position::Function, Item::EXTENT);
        let callable = Callable {
            name: &self.item.name,
            anchor: Item::NAME,
            function,
            home: Home::Free,
        };

        let is_instantiated = mark.attribute == Attribute::Produces;
        let is_sound = self
            .role(&callable, &attributes_of(marks), is_instantiated)
            .is_some();

        match mark.attribute {
            Attribute::Produces => self.free_producer(&keys, &callable),
            _ if !is_sound => {}
            Attribute::Injectable => {
                let target = Target {
                    path: self.item_path(),
                    location: self.location(Item::NAME),
                    is_async: function.is_async,
                    points: self.parameters_at(Position::TargetParameter, &function.parameters, 0),
                };
                self.model().targets.push(target);
            }
            Attribute::Disposes => self.disposer(&keys, &callable),
            _ => self.observer(&keys, &callable, Binders::default()),
        }
    }

    /// Has the grammar check a function against its attributes, which gives its role, if any.
    pub(super) fn role(
        &mut self,
        callable: &Callable<'_>,
        attributes: &[Attribute],
        is_instantiated: bool,
    ) -> Option<Option<Attribute>> {
        let function = callable.function;
        let parameters = configured(&function.parameters, self.options());
        let signature = Signature {
            receiver: function.receiver,
            parameters: parameters.len(),
            first_is_reference: subject_of(&parameters).is_some(),
            returns: function
                .returns
                .as_ref()
                .is_some_and(|ty| *ty != TypeRef::Tuple(Box::default())),
            returns_wrapped: is_wrapped(layers(function.returns.as_ref())),
            is_generic: function.has_impl_trait
                || (function.has_type_parameters && !is_instantiated),
            is_unsafe: function.is_unsafe,
        };
        self.check(
            self.place(callable.anchor),
            check_function(attributes, &signature),
        )
    }

    fn free_producer(&mut self, keys: &Keys<'_>, callable: &Callable<'_>) {
        for instantiation in self.instantiations(Attribute::Produces, keys) {
            self.part(|this| {
                this.parameters.extend_from_slice(&instantiation.parameters);
                let arguments = instantiation.parameters.iter().map(|(_, ty)| ty.clone());
                let function = match this.def() {
                    Some(def) => Ty::new(Head::Item(def.clone()), arguments),
                    None => Ty::unknown(callable.name, Cause::Unresolved),
                };
                this.producer_function(keys, callable, &function, instantiation.label());
            });
        }
    }

    /// Reads a producer whose item type is `identity`.
    pub(super) fn producer_function(
        &mut self,
        keys: &Keys<'_>,
        callable: &Callable<'_>,
        identity: &Ty,
        instantiation: Option<SmolStr>,
    ) {
        let points = self.injected_parameters(&callable.function.parameters, 0);
        let (effects, Some(ty)) = self.outcome(callable.function) else {
            return;
        };
        self.doubt_unknown(&ty, self.place(callable.anchor));

        let product = Product {
            name: callable.name,
            anchor: callable.anchor,
            ty,
            producer: Producer {
                home: callable.home,
                function: Some(self.tables.ty(identity)),
                effects,
            },
            points,
            instantiation,
        };
        self.producer(keys, product);
    }

    /// What calling `function` involves, and the type of its value.
    pub(super) fn outcome(&mut self, function: &Function) -> (Effects, Option<Ty>) {
        let returned = function
            .returns
            .as_ref()
            .map(|it| self.in_scope(|semantics, env| semantics.ty(it, env)));
        let success = returned.as_ref().and_then(|ty| ty.inside(RESULT)).cloned();
        let effects = Effects {
            awaits: function.is_async,
            can_fail: success.is_some(),
        };
        (effects, success.or(returned))
    }

    pub(super) fn free_constant(&mut self, keys: &Keys<'_>, constant: &Constant) {
        let ty = self.ty(&constant.ty, self.place(Item::NAME));
        self.producer(
            keys,
            Product::of_value(&self.item.name, Item::NAME, ty, Home::Free),
        );
    }

    pub(super) fn producer(&mut self, keys: &Keys<'_>, product: Product<'_>) {
        let place = self.place(product.anchor);
        let ty = self.bean_type(product.ty.inside(ARC).unwrap_or(&product.ty), place);
        let kind = BeanKind::Producer(product.producer);

        let bean = Bean {
            instantiation: product.instantiation,
            attributes: self.attributes(Attribute::Produces, keys),
            points: product.points,
            doubt: self.doubt,
            ..Bean::new(
                self.module_path(),
                product.name.clone(),
                place.into(),
                kind,
                ty,
            )
        };
        self.model().beans.push(bean);
    }

    /// The `T` of a first parameter `&T`.
    fn subject(&mut self, function: &Function) -> Option<TypeId> {
        let parameters = configured(&function.parameters, self.options());
        let place = self.place(parameters.first()?.type_anchor);
        let ty = self.ty(subject_of(&parameters)?, place);
        Some(self.tables.ty(&ty))
    }

    pub(super) fn disposer(&mut self, keys: &Keys<'_>, callable: &Callable<'_>) {
        let points = self.injected_parameters(&callable.function.parameters, 1);
        let Some(disposed) = self.subject(callable.function) else {
            return;
        };

        let disposer = Disposer {
            module: self.module_path(),
            ident: callable.name.clone(),
            location: self.location(callable.anchor),
            home: callable.home,
            disposed,
            qualifiers: self.attributes(Attribute::Disposes, keys).qualifiers,
            effects: self.outcome(callable.function).0,
            points,
            doubt: self.doubt,
        };
        self.model().disposers.push(disposer);
    }

    pub(super) fn observer(&mut self, keys: &Keys<'_>, callable: &Callable<'_>, binders: Binders) {
        let points = self.injected_parameters(&callable.function.parameters, 1);
        let Some(event) = self.subject(callable.function) else {
            return;
        };
        let attributes = self.attributes(Attribute::Observes, keys);

        let observer = Observer {
            module: self.module_path(),
            ident: callable.name.clone(),
            location: self.location(callable.anchor),
            home: callable.home,
            event,
            qualifiers: attributes.qualifiers,
            priority: attributes.priority,
            phase: keys
                .value(Key::During)
                .and_then(|it| self.phase(it))
                .unwrap_or_default(),
            if_exists: keys.has(Key::IfExists),
            effects: self.outcome(callable.function).0,
            bindings: binders.bindings,
            interceptors: binders.interceptors,
            exempt: binders.exempt,
            points,
        };
        self.model().observers.push(observer);
    }

    fn phase(&mut self, written: Written<'_>) -> Option<Phase> {
        let place = self.place_of(written);
        let parsed = TypeRef::parse(written.text());
        let path = parsed.as_ref().and_then(TypeRef::as_path);
        let name = self
            .check(place, path.ok_or_else(|| Fault::new("expected a path")))?
            .last();
        self.check(place, Phase::parse(name))
    }
}

impl Callable<'_> {
    pub(super) fn takes_self(&self) -> bool {
        self.function.receiver != Receiver::None
    }
}

/// The names of a type, of its first argument and so on, for as long as they have one.
fn layers(mut next: Option<&TypeRef>) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let path = next?.as_path()?;
        let GenericArg::Type(argument) = path.args.first()? else {
            return None;
        };
        next = Some(argument);
        Some(path.last())
    })
}

fn subject_of(parameters: &[Field]) -> Option<&TypeRef> {
    match &parameters.first()?.ty {
        TypeRef::Reference {
            is_mutable: false,
            target,
            ..
        } => Some(target),
        _ => None,
    }
}
