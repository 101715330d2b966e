//! `#[interface]`.

use cdi_grammar::{AUTOMOCK, Attribute, Key, Place as Position, Receiver, mocked_too_early};
use cdi_rules::model::{InterfaceMethod, Unproxyable};

use super::functions::Binders;
use super::keys::Keys;
use super::marks::Mark;
use super::reader::Reader;
use super::rows::{BoundDefault, Interface};
use crate::names::standard::is_auto_trait;
use crate::summary::{Item, Member, MemberKind, Trait};
use crate::types::{Head, Ty};

impl<'r, 'a: 'r> Reader<'r, 'a> {
    pub(super) fn marked_interface(&mut self, mark: Mark<'_>, keys: &Keys<'_>, written: &Trait) {
        let names = self
            .item
            .attrs
            .active(self.options())
            .filter_map(|it| it.macro_name());
        let mut from_mock = names.skip_while(|&it| it != AUTOMOCK);
        if from_mock.any(|it| it == Attribute::Interface.name()) {
            self.part(|this| this.fault(mark.place, mocked_too_early()));
        }

        for member in &written.members {
            if let MemberKind::Unproxied(unproxied) = member.kind {
                self.keeping_doubt(&member.attrs, member.name_anchor, |this| {
                    this.fault(this.place(member.name_anchor), unproxied.fault())
                });
            }
        }

        // A blanket impl covers the proxy too, which so forwards none of the trait's own methods.
        match keys.has(Key::Blanket) {
            true => self.interface(written, &[]),
            false => self.interface(written, &written.members),
        }
    }

    pub(super) fn interface(&mut self, written: &Trait, forwarded: &[Member]) {
        let Some(def) = self.def() else {
            return;
        };
        for (position, parameter) in self.item.generics.parameters.iter().enumerate() {
            self.parameters
                .push((parameter.name.clone(), Ty::leaf(Head::Parameter(position))));
        }

        let mut supertraits = Vec::new();
        for bound in &written.supertraits {
            let ty =
                self.in_scope(|semantics, env| semantics.object(std::slice::from_ref(bound), env));
            self.doubt_unseen(&ty, self.place(Item::NAME));
            supertraits.extend((!is_marker(&ty)).then_some(ty));
        }

        let bound_defaults = written
            .members
            .iter()
            .filter_map(|it| self.bound_default(it));
        let bound_defaults = bound_defaults.collect();

        let compiled = forwarded
            .iter()
            .filter(|member| !member.attrs.rule_out(self.options()));
        let interface = Interface {
            def: def.clone(),
            methods: compiled.filter_map(dispatched).collect(),
            supertraits,
            bound_defaults,
            doubt: self.doubt,
        };

        // Most interfaces can be settled here, once, rather than each time a deployment is wired.
        if self.parameters.is_empty()
            && interface.supertraits.is_empty()
            && interface.doubt.is_none()
        {
            let id = self
                .tables
                .ty(&Ty::new(Head::Dyn, [Ty::leaf(Head::Item(def.clone()))]));
            self.tables
                .define(id, Some(self.location(Item::NAME)), interface.own_shape());
        }
        self.tables.fragment.interfaces.push(interface);
    }

    fn bound_default(&mut self, member: &Member) -> Option<BoundDefault> {
        let MemberKind::Function(function) = &member.kind else {
            return None;
        };

        // Any other attribute on the method of a trait may well be another crate's.
        let names = member
            .attrs
            .all()
            .iter()
            .filter_map(|it| it.kind.macro_name());
        (names.filter_map(Attribute::from_name)).find(|it| it.chooses_interceptors())?;

        let position = match function.has_body {
            true => Position::DefaultMethod,
            false => Position::Elsewhere,
        };
        let mut binders = Binders::default();
        self.keeping_doubt(&member.attrs, member.name_anchor, |this| {
            let marks = this.member_marks(&member.attrs, position);
            binders = this.binders(&marks);
        });

        (!binders.bindings.is_empty() || !binders.interceptors.is_empty()).then(|| BoundDefault {
            ident: member.name.clone(),
            location: self.location(member.name_anchor),
            is_async: function.is_async,
            bindings: binders.bindings,
            interceptors: binders.interceptors,
        })
    }
}

/// The method that a proxy would have for `member`, or what keeps it from having one.
pub(crate) fn dispatched(member: &Member) -> Option<Result<InterfaceMethod, Unproxyable>> {
    let MemberKind::Function(function) = &member.kind else {
        return None;
    };
    let method = member.name.clone();

    (!function.needs_sized).then_some(match function.receiver {
        Receiver::Shared if function.returns_borrow => Err(Unproxyable::Borrows { method }),
        Receiver::Shared => Ok(InterfaceMethod {
            name: method,
            is_async: function.is_async,
        }),
        _ => Err(Unproxyable::Receiver { method }),
    })
}

fn is_marker(supertrait: &Ty) -> bool {
    matches!(supertrait.principal().head(), Head::Standard(path) if is_marker_path(path))
}

/// Whether every proxy has the trait of `std` at `path`.
pub(crate) fn is_marker_path(path: &str) -> bool {
    is_auto_trait(path)
        || matches!(
            path,
            "std::fmt::Debug" | "std::fmt::Display" | "std::any::Any"
        )
}
