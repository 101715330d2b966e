//! Attributes that were evidently forgotten, without which the code does not compile.

use cdi_grammar::{Attribute, Fault, Receiver};
use cdi_rules::Remedy;
use cdi_rules::model::Form;

use super::points::handle_form;
use super::reader::Reader;
use crate::files::Place;
use crate::summary::{AttrKind, Field, GenericArg, Item, ItemKind, Member, MemberKind, TypeRef};
use crate::types::Head;

impl<'r, 'a: 'r> Reader<'r, 'a> {
    /// Reports a field that is left to its default, if it can only be had by injection.
    pub(super) fn forgotten_inject(&mut self, field: &Field) {
        // Another macro on the struct may yet mark the field.
        let macros = self.item.attrs.all().iter();
        let macros = macros.filter(|it| matches!(it.kind, AttrKind::Macro { .. }));
        if !looks_injected(&field.ty) || macros.count() > 1 {
            return;
        }

        let ty = self.in_scope(|semantics, env| semantics.ty(&field.ty, env));
        let lacks_default = match self.form_of(&ty) {
            (Form::Shared, shared) => matches!(shared.head(), Head::Dyn),
            (form, _) => !matches!(form, Form::Optional | Form::All | Form::Cloned),
        };
        if lacks_default && !self.has_constructor() {
            let (owner, name) = (&self.item.name, &field.name);
            let fault = Fault::new(format!(
                "`{owner}::{name}` is not injected, and its type has no default"
            ));
            let place = self.place(field.type_anchor);
            let remedy = Remedy::MarkField(place.into());
            self.curable_fault(
                place,
                fault.help("put `#[inject]` on the field"),
                Some(remedy),
            );
        }
    }

    /// Whether the struct has an `#[inject]` constructor, so that it is the key that was forgotten.
    fn has_constructor(&self) -> bool {
        let is_constructor = |member: &Member| {
            let is_inject = |it: &AttrKind| matches!(it, AttrKind::Macro { path, .. } if path.last() == "inject");
            matches!(&member.kind, MemberKind::Function(it) if it.receiver == Receiver::None)
                && member.attrs.active(self.options()).any(is_inject)
        };
        let is_own = |ty: &TypeRef| ty.as_path().is_some_and(|it| it.last() == self.item.name);

        let tree = self.semantics.resolver.tree();
        tree.declarations.values().flatten().any(|placed| {
            matches!(&placed.at.item(self.db).kind, ItemKind::Impl(written)
                if is_own(&written.self_type) && written.members.iter().any(is_constructor))
        })
    }

    /// Reports `attribute`, which no macro of ours takes from its member.
    pub(super) fn stray(&mut self, attribute: Attribute, place: Place, fault: Fault) {
        if attribute != Attribute::Inject || !matches!(self.item.kind, ItemKind::Struct(_)) {
            return self.fault(place, fault);
        }

        let name = &self.item.name;
        let fault = Fault::new(format!("`{name}` has an injected field, but is not a bean"));
        let remedy = Remedy::MarkStruct(self.location(Item::NAME));
        self.curable_fault(
            place,
            fault.help(format!("put `#[bean]` on `{name}`")),
            Some(remedy),
        );
    }
}

/// Goes by the spelling, since resolving every field could read crates that do not matter.
fn looks_injected(ty: &TypeRef) -> bool {
    ty.as_path().is_some_and(|path| match path.last() {
        "Arc" => matches!(*path.args, [GenericArg::Type(TypeRef::Dyn(_))]),
        name => handle_form(name).is_some(),
    })
}
