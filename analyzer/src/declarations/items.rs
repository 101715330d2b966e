//! Hands each item to what reads its kind.

use cdi_grammar::{Attribute, Code, Place as Position};

use super::marks::{Mark, Marks};
use super::reader::Reader;
use crate::files::Anchor;
use crate::finding::{Finding, Spot};
use crate::summary::{AttrKind, Attrs, Field, Item, ItemKind, Member, MemberKind};

impl<'r, 'a: 'r> Reader<'r, 'a> {
    pub(super) fn read(mut self) {
        if let ItemKind::MacroCall(call) = &self.item.kind {
            return self.macro_call(call);
        }

        let position = position_of(self.item);
        let mut marks = self.item_marks();
        let has_derive = self.item.attrs.derives(self.options()).next().is_some();

        // A derive may have a helper attribute that is called like one of ours.
        let may_be_helper = marks.has_others && has_derive;
        marks
            .ours
            .retain(|mark| match mark.attribute.check_place(position) {
                Err(_) if may_be_helper => false,
                verdict => self.check(mark.place, verdict).is_some(),
            });

        match &self.item.kind {
            _ if marks.ours.is_empty() => self.unmarked(&marks),
            ItemKind::Function(function) => self.free_function(function, &marks.ours),
            _ => {
                for &mark in &marks.ours {
                    self.part(|this| this.marked(mark, position));
                }
            }
        }
    }

    fn marked(&mut self, mark: Mark<'r>, position: Position) {
        let keys = self.keys(mark, position, Item::EXTENT);

        match &self.item.kind {
            ItemKind::Struct(fields) => self.structure(mark.attribute, &keys, fields),
            ItemKind::Trait(written) => self.marked_interface(mark, &keys, written),
            ItemKind::Impl(written) if mark.attribute == Attribute::Event => {
                self.event_impl(&keys, written)
            }
            ItemKind::Impl(written) => self.bean_impl(&keys, written),
            ItemKind::Constant(constant) => self.free_constant(&keys, constant),
            _ => {}
        }
    }

    /// An item without our attributes can still be a handler, or have ours in it by mistake.
    fn unmarked(&mut self, marks: &Marks<'_>) {
        // A misplaced attribute on the item is the one mistake to report.
        if !marks.has_others && self.doubt.is_none() {
            self.strays();
        }

        if marks.has_suspect {
            self.unread_members();
        }

        match &self.item.kind {
            ItemKind::Struct(fields) => self.derived_extractor(fields),
            ItemKind::Function(function) => self.free_handler(function),
            ItemKind::Impl(written) => self.unmarked_impl(written, marks.has_suspect),
            ItemKind::Trait(written) if marks.has_suspect => {
                self.cast_doubt(
                    "a macro may make the trait an interface",
                    self.place(Item::NAME),
                );
                self.interface(written, &written.members);
            }
            _ => {}
        }
    }

    /// What a macro makes of our attributes inside an item is out of sight, and so are its faults.
    fn unread_members(&mut self) {
        let inner: Vec<_> = match &self.item.kind {
            ItemKind::Struct(fields) => fields.iter().map(|it| &it.attrs).collect(),
            ItemKind::Impl(written) => written.members.iter().map(|it| &it.attrs).collect(),
            _ => return,
        };
        let mut names = inner
            .iter()
            .flat_map(|it| it.active(self.options()))
            .filter_map(AttrKind::macro_name);
        if let Some(attribute) = names.find_map(Attribute::from_name) {
            let message = format!(
                "cannot verify what is declared here: another macro decides what `#[{}]` means",
                attribute.name()
            );
            let finding = Finding::new(
                Code::UnverifiedDependency,
                Spot::Place(self.place(Item::NAME)),
                message,
            );
            let help = "put `#[bean]` on the item itself, with a stereotype for the keys that the macro adds";
            self.tables.fragment.faults.push(finding.help(help));
        }
    }

    fn strays(&mut self) {
        match &self.item.kind {
            ItemKind::Struct(fields) => self.strays_on(fields),
            ItemKind::Function(function) => self.strays_on(&function.parameters),
            ItemKind::Impl(written) => written
                .members
                .iter()
                .for_each(|member| self.strays_in(member)),
            _ => {}
        }
    }

    fn strays_on(&mut self, fields: &[Field]) {
        for field in fields {
            self.keeping_doubt(&field.attrs, field.name_anchor, |this| {
                this.stray_marks(&field.attrs)
            });
        }
    }

    fn strays_in(&mut self, member: &Member) {
        self.keeping_doubt(&member.attrs, member.name_anchor, |this| {
            this.stray_marks(&member.attrs);
            if let (MemberKind::Function(function), false) =
                (&member.kind, member.attrs.has_macro())
            {
                this.strays_on(&function.parameters);
            }
        });
    }

    /// Reads a member whose doubts are the item's too.
    pub(super) fn keeping_doubt(
        &mut self,
        attrs: &Attrs,
        anchor: Anchor,
        read: impl FnOnce(&mut Self),
    ) {
        let doubt = self.member(attrs, anchor, |this| {
            read(this);
            this.doubt
        });
        self.doubt = self.doubt.or(doubt.flatten());
    }
}

fn position_of(item: &Item) -> Position {
    match &item.kind {
        ItemKind::Struct(_) => Position::Struct,
        ItemKind::Trait(_) => Position::Trait,
        ItemKind::Impl(written) if written.trait_path.is_some() => Position::TraitImpl,
        ItemKind::Impl(_) => Position::InherentImpl,
        ItemKind::Function(_) => Position::Function,
        ItemKind::Constant(_) => Position::Constant,
        _ => Position::Elsewhere,
    }
}
