//! Tells our attributes from everyone else's.

use std::sync::Arc;

use cdi_grammar::{Attribute, Fault, Place as Position};
use cdi_rules::model::Reach;
use smol_str::SmolStr;

use super::reader::{Reader, Written};
use crate::cfg::Truth;
use crate::db::Db;
use crate::files::Place;
use crate::generators::{Generator, cfg_options, evidence, macros_of};
use crate::names::{
    Def, Gap, Miss, ModuleRef, Namespace, Res, Search, is_built_in_derive, item_of,
};
use crate::project::{CrateId, Role};
use crate::summary::{Attr, AttrKind, Attrs, Item, Path};

/// One of our attributes.
#[derive(Clone, Copy)]
pub(super) struct Mark<'t> {
    pub(super) attribute: Attribute,
    pub(super) arguments: Written<'t>,
    pub(super) place: Place,
}

/// What the attributes of an item turned out to be.
#[derive(Default)]
pub(super) struct Marks<'t> {
    pub(super) ours: Vec<Mark<'t>>,
    /// Whether another macro is at work on the item, and may own the attributes in it.
    pub(super) has_others: bool,
    /// Whether one of those may do what ours do.
    pub(super) has_suspect: bool,
}

/// What is known about whether a definition has one of our attributes.
pub(super) enum Declared {
    /// With the attribute's arguments.
    Yes(Arc<Item>, SmolStr),
    No,
    Unsure,
}

enum Meaning {
    Ours(Attribute),
    /// A clause that says why it may do what ours do.
    Suspect(String),
    Other,
}

impl<'r, 'a: 'r> Reader<'r, 'a> {
    /// Resolves the attributes of the item.
    pub(super) fn item_marks(&mut self) -> Marks<'r> {
        let mut marks = Marks::default();

        for attr in self.item.attrs.all() {
            let Some((path, arguments, place)) = self.applied(attr) else {
                continue;
            };
            match self.meaning(self.module, path) {
                Meaning::Ours(attribute) => marks.ours.push(Mark {
                    attribute,
                    arguments,
                    place,
                }),
                Meaning::Suspect(description) => self.suspect(&description, place, &mut marks),
                Meaning::Other => marks.has_others |= path.last() != "async_trait",
            }
        }

        for path in self
            .item
            .attrs
            .derives(self.options())
            .filter(|it| !is_built_in_derive(it.last()))
        {
            marks.has_others = true;
            if let Meaning::Suspect(description) = self.meaning(self.module, &path) {
                self.suspect(&description, self.place(Item::NAME), &mut marks);
            }
        }
        marks
    }

    fn suspect(&mut self, description: &str, place: Place, marks: &mut Marks<'_>) {
        (marks.has_others, marks.has_suspect) = (true, true);
        self.obstacle(description, place, Reach::Gaps);
    }

    /// The parts of an attribute macro, unless its `cfg_attr` rules it out.
    fn applied<'t>(&mut self, attr: &'t Attr) -> Option<(&'t Path, Written<'t>, Place)> {
        let AttrKind::Macro {
            path,
            input,
            path_anchor,
            input_anchor,
        } = &attr.kind
        else {
            return None;
        };
        let place = self.place(*path_anchor);

        match (attr.applies(self.options()), &attr.condition) {
            (Truth::No, _) => return None,
            (Truth::Unknown, Some(cfg)) => self.may_not_exist(&Gap::of_cfg(cfg, place)),
            _ => {}
        }
        Some((path, Written::new(input, *input_anchor), place))
    }

    fn meaning(&mut self, module: ModuleRef, path: &Path) -> Meaning {
        // Another crate's `#[scope]` must be found, or it would pass for a slip.
        let has_our_name = Attribute::from_name(path.last()).is_some();
        let mut resolve = |search| {
            self.semantics
                .resolver
                .resolve(module, path, Namespace::Macros, search)
        };
        let found = match resolve(Search::NearBeans) {
            Err(Miss::NotFound) if has_our_name => resolve(Search::Everywhere),
            found => found,
        };

        match found {
            Ok(Res::ProcMacro(krate, name)) if self.db.krate(krate).role == Role::Macros => {
                Attribute::from_name(&name).map_or(Meaning::Other, Meaning::Ours)
            }
            Ok(Res::ProcMacro(krate, _)) if writes_beans(self.db, krate) => {
                Meaning::Suspect(format!("the macro `{path}` is procedural"))
            }
            Err(miss) if has_our_name && miss != Miss::Unread => {
                Meaning::Suspect(format!("the attribute `#[{path}]` could not be resolved"))
            }
            _ => Meaning::Other,
        }
    }

    /// Our attributes on a member of an item that has one of ours. Its macro takes them by name.
    pub(super) fn member_marks<'t>(
        &mut self,
        attrs: &'t Attrs,
        position: Position,
    ) -> Vec<Mark<'t>> {
        let mut marks = Vec::new();

        for attr in attrs.all() {
            let Some((path, arguments, place)) = self.applied(attr) else {
                continue;
            };
            let Some(attribute) = Attribute::from_name(path.last()) else {
                continue;
            };
            if self.check(place, attribute.check_place(position)).is_none() {
                continue;
            }

            let mark = Mark {
                attribute,
                arguments,
                place,
            };
            if !attribute.takes_values(position) && attribute.keys(position).is_empty() {
                self.keys(mark, position, Item::EXTENT);
            }
            marks.push(mark);
        }
        marks
    }

    /// Reports our attributes on a member that no macro of ours takes them from.
    pub(super) fn stray_marks(&mut self, attrs: &Attrs) {
        for attr in attrs.all() {
            let Some((path, _, place)) = self.applied(attr) else {
                continue;
            };
            let attribute = match self.meaning(self.module, path) {
                Meaning::Ours(attribute) => Some(attribute),
                Meaning::Suspect(_) => Attribute::from_name(path.last()),
                Meaning::Other => None,
            };
            if let Some(attribute) = attribute
                && let Err(fault) = attribute.check_place(Position::Elsewhere)
            {
                self.stray(attribute, place, fault);
            }
        }
    }

    /// Whether `def`, of any crate, has `attribute`.
    pub(super) fn declared(&mut self, def: &Def, attribute: Attribute) -> Declared {
        let Some(item) = item_of(self.db, def) else {
            return Declared::Unsure;
        };
        let krate = self.db.krate(def.module.krate);
        let mut is_sure = krate.role == Role::User || krate.role == Role::Foreign;

        for attr in item.attrs.active(cfg_options(self.db, def.module.krate)) {
            if let AttrKind::Macro { path, input, .. } = attr {
                match self.meaning(def.module, path) {
                    Meaning::Ours(found) if found == attribute => {
                        return Declared::Yes(item.clone(), input.clone());
                    }
                    Meaning::Suspect(_) => is_sure = false,
                    _ => {}
                }
            }
        }
        if is_sure {
            Declared::No
        } else {
            Declared::Unsure
        }
    }

    /// Checks that `def`, which is named at `place`, has `attribute`.
    pub(super) fn require(
        &mut self,
        def: Option<&Def>,
        attribute: Attribute,
        written: Written<'_>,
    ) -> Declared {
        let declared = def.map_or(Declared::No, |def| self.declared(def, attribute));
        if let Declared::No = declared {
            let name = def.map_or(written.text(), |def| &def.name);
            let fault = Fault::new(format!("`{name}` is not marked `#[{}]`", attribute.name()));
            let help = format!("name a struct that has `#[{}]`", attribute.name());
            self.fault(self.place_of(written), fault.help(help));
        }
        declared
    }
}

pub(super) fn find<'t>(marks: &[Mark<'t>], attribute: Attribute) -> Option<Mark<'t>> {
    marks
        .iter()
        .find(|mark| mark.attribute == attribute)
        .copied()
}

pub(super) fn attributes_of(marks: &[Mark<'_>]) -> Vec<Attribute> {
    marks.iter().map(|mark| mark.attribute).collect()
}

/// Whether the procedural macros of `krate` might write beans, going by its source.
fn writes_beans(db: &dyn Db, krate: CrateId) -> bool {
    #[salsa::tracked]
    fn writes_beans(db: &dyn Db, generator: Generator, _: ()) -> bool {
        evidence(db, &generator).may_write_beans()
    }
    macros_of(db, krate).is_some_and(|generator| writes_beans(db, generator, ()))
}
