//! Impls and their members.

use std::sync::Arc;

use cdi_grammar::{Attribute, Place as Position, Receiver};
use cdi_rules::model::{self, BoundMethod, Callback, CallbackKind, EventImpl, Home, TypeId};

use super::each::Instantiation;
use super::functions::{Binders, Callable, Product};
use super::keys::Keys;
use super::marks::{Mark, attributes_of, find};
use super::reader::Reader;
use crate::cfg::{Cfg, Truth};
use crate::summary::{Constant, Function, Impl, Item, Member, MemberKind, Name};
use crate::types::{Head, Ty};

/// The impl that a member stands in.
struct Owner {
    ty: Ty,
    id: TypeId,
    trait_type: Option<TypeId>,
}

impl<'r, 'a: 'r> Reader<'r, 'a> {
    pub(super) fn bean_impl(&mut self, keys: &Keys<'_>, written: &Impl) {
        for instantiation in self.instantiations(Attribute::Bean, keys) {
            self.part(|this| {
                let ty = this.enter_impl(written, &instantiation);
                let place = this.place(Item::NAME);
                let trait_type = this
                    .implemented(written)
                    .map(|it| this.bean_type(&it, place));
                let owner = Owner {
                    id: this.bean_type(&ty, place),
                    ty,
                    trait_type,
                };

                let row = model::Impl {
                    owner: owner.id,
                    trait_type,
                    location: place.into(),
                    written: this.written_methods(written),
                    doubt: this.doubt,
                };
                this.model().impls.push(row);

                for member in &written.members {
                    this.member(&member.attrs, member.name_anchor, |this| {
                        this.impl_member(member, &owner)
                    });
                }
            });
        }
    }

    pub(super) fn event_impl(&mut self, keys: &Keys<'_>, written: &Impl) {
        for instantiation in self.instantiations(Attribute::Event, keys) {
            self.part(|this| {
                let event = this.enter_impl(written, &instantiation);
                let row = this.implemented(written).map(|trait_type| EventImpl {
                    event: this.tables.ty(&event),
                    trait_type: this.tables.ty(&trait_type),
                });
                this.model().event_impls.extend(row);
            });
        }
    }

    /// An impl without `#[bean]`, which a macro may yet mark, or its author has forgotten to.
    pub(super) fn unmarked_impl(&mut self, written: &Impl, has_suspect: bool) {
        if has_suspect {
            self.cast_doubt(
                "a procedural macro may mark the impl",
                self.place(Item::NAME),
            );
        }
        if self.doubt.is_some() {
            let owner = self.enter_impl(written, &Instantiation::default());
            let affected = self.implemented(written).unwrap_or(owner);
            let affected = self.tables.ty(&affected);
            self.extend_doubt_to(affected);
        }
        self.associated_handlers(written);
    }

    /// Brings the parameters and `Self` into scope, and gives the latter.
    pub(super) fn enter_impl(&mut self, written: &Impl, instantiation: &Instantiation<'_>) -> Ty {
        self.parameters.extend_from_slice(&instantiation.parameters);
        let ty = self.ty(&written.self_type, self.place(Item::NAME));
        self.parameters.push(("Self".into(), ty.clone()));
        ty
    }

    /// The methods that the impl of a trait is sure to write out.
    fn written_methods(&self, written: &Impl) -> Arc<[Name]> {
        let is_compiled = |it: &Cfg| self.options().check(it) == Truth::Yes;
        (self.placed.at.members(self.db))
            .filter(|it| written.trait_path.is_some() && it.conditions.iter().all(is_compiled))
            .map(|it| it.name.clone())
            .collect()
    }

    /// `dyn Trait<.., Assoc = ..>`, for the impl of a trait.
    fn implemented(&mut self, written: &Impl) -> Option<Ty> {
        let (path, options) = (written.trait_path.as_ref()?, self.options());
        let ty = self.in_scope(|semantics, env| {
            semantics.implemented(path, written.associated_types(options), env)
        });
        self.doubt_unknown(&ty, self.place(Item::NAME));
        Some(ty)
    }

    fn impl_member(&mut self, member: &Member, owner: &Owner) {
        match &member.kind {
            MemberKind::Function(function) => self.method(member, function, owner),
            MemberKind::Constant(constant) if owner.trait_type.is_none() => {
                self.associated_constant(member, constant, owner);
            }
            _ => {}
        }
    }

    fn associated_constant(&mut self, member: &Member, constant: &Constant, owner: &Owner) {
        let marks = self.member_marks(&member.attrs, Position::AssociatedConstant);
        if let Some(mark) = find(&marks, Attribute::Produces) {
            let keys = self.keys(mark, Position::AssociatedConstant, member.extent);
            let ty = self.ty(&constant.ty, self.place(member.name_anchor));
            let home = Home::Associated(owner.id);
            self.producer(
                &keys,
                Product::of_value(&member.name, member.name_anchor, ty, home),
            );
        }
    }

    fn method(&mut self, member: &Member, function: &Function, owner: &Owner) {
        let position = owner
            .trait_type
            .map_or(Position::Method, |_| Position::TraitMethod);
        let callable = Callable {
            name: &member.name,
            anchor: member.name_anchor,
            function,
            home: match function.receiver {
                Receiver::None => Home::Associated(owner.id),
                _ => Home::Instance(owner.id),
            },
        };

        let doubt_of_impl = self.doubt;
        let marks = self.member_marks(&member.attrs, position);
        let mut binders = self.binders(&marks);
        let role = self.role(&callable, &attributes_of(&marks), false);
        if self.doubt != doubt_of_impl {
            self.extend_doubt_to(owner.id);
            owner
                .trait_type
                .into_iter()
                .for_each(|ty| self.extend_doubt_to(ty));
        }

        // A malformed producer is kept, in doubt, so that what needs it is not reported as well.
        let mark = match role {
            Some(role) => role.and_then(|role| find(&marks, role)),
            None => find(&marks, Attribute::Produces),
        };
        let role = mark.map(|mark| mark.attribute);
        if role != Some(Attribute::Observes) {
            self.bound_method(&callable, role, owner, std::mem::take(&mut binders));
        }

        match mark {
            Some(mark) => {
                let keys = self.keys(mark, position, member.extent);
                self.with_role(mark.attribute, &keys, &callable, owner, binders);
            }
            None if marks.is_empty() && !member.attrs.has_macro() => {
                self.injected_parameters(&function.parameters, usize::MAX);
                self.handler(&callable, |this| {
                    this.tables.fragment.model.types[owner.id].name.clone()
                });
            }
            None => {}
        }
    }

    pub(super) fn binders(&mut self, marks: &[Mark<'_>]) -> Binders {
        let mut binders = Binders::default();
        for mark in marks {
            match mark.attribute {
                Attribute::Bindings => binders.bindings.extend(self.bindings(mark.arguments)),
                Attribute::Interceptors => binders.interceptors.extend(self.types(mark.arguments)),
                Attribute::Exempt => {
                    let named = self.types(mark.arguments);
                    binders.exempt.get_or_insert_default().extend(named);
                }
                _ => {}
            }
        }

        let types = &self.tables.fragment.types;
        (binders.interceptors).retain(|&ty| types[ty].first_unknown().is_none());
        binders
    }

    fn bound_method(
        &mut self,
        callable: &Callable<'_>,
        role: Option<Attribute>,
        owner: &Owner,
        binders: Binders,
    ) {
        let Binders {
            bindings,
            interceptors,
            exempt,
        } = binders;
        if bindings.is_empty() && interceptors.is_empty() && exempt.is_none() {
            return;
        }

        let row = BoundMethod {
            owner: owner.id,
            trait_type: owner.trait_type,
            ident: callable.name.clone(),
            location: self.location(callable.anchor),
            is_async: callable.function.is_async,
            is_constructor: role == Some(Attribute::Inject) && !callable.takes_self(),
            bindings,
            interceptors,
            exempt,
        };
        self.model().bound_methods.push(row);
    }

    fn with_role(
        &mut self,
        role: Attribute,
        keys: &Keys<'_>,
        callable: &Callable<'_>,
        owner: &Owner,
        binders: Binders,
    ) {
        let kind = match role {
            Attribute::Produces => {
                let identity = Ty::new(Head::Method(callable.name.clone()), [owner.ty.clone()]);
                return self.producer_function(keys, callable, &identity, None);
            }
            Attribute::Disposes => return self.disposer(keys, callable),
            Attribute::Observes => return self.observer(keys, callable, binders),
            Attribute::Inject if callable.takes_self() => CallbackKind::Initializer,
            Attribute::Inject => CallbackKind::Constructor,
            Attribute::PostConstruct => CallbackKind::PostConstruct,
            Attribute::PreDestroy => CallbackKind::PreDestroy,
            Attribute::AroundInvoke => CallbackKind::AroundInvoke,
            Attribute::AroundConstruct => CallbackKind::AroundConstruct,
            Attribute::AroundPostConstruct => CallbackKind::AroundPostConstruct,
            Attribute::AroundPreDestroy => CallbackKind::AroundPreDestroy,
            _ => return,
        };

        let skipped = if kind.is_around() { usize::MAX } else { 0 };
        let mut effects = self.outcome(callable.function).0;
        effects.can_fail &= !kind.is_around();

        let callback = Callback {
            owner: owner.id,
            ident: callable.name.clone(),
            location: self.location(callable.anchor),
            kind,
            effects,
            points: self.injected_parameters(&callable.function.parameters, skipped),
        };
        self.model().callbacks.push(callback);
    }
}
