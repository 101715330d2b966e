//! One function, constant or static.

use cdi_grammar::Attribute;
use ra_ap_syntax::TextSize;
use smol_str::{SmolStr, format_smolstr};

use crate::body::{Body, Fields, Lowered, Parameter, Signature, Site, lower_function, read_fields};
use crate::cfg::Truth;
use crate::db::Db;
use crate::files::Place;
use crate::generators::cfg_options;
use crate::limits::Limit;
use crate::names::{Def, ModuleRef, Source, SourceId, has_foreign_macro, module_tree};
use crate::project::CrateId;
use crate::summary::{BodyRow, Item, ItemKind, Name, ScopeId};

/// It stands for the same function until an edit changes the summary of its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FunctionId {
    pub(crate) krate: CrateId,
    pub(super) source: SourceId,
    pub(super) row: u32,
}

/// A function that is compiled, with where it stands.
#[derive(Clone, Copy)]
pub(crate) struct Function<'db> {
    pub(crate) id: FunctionId,
    pub(crate) module: ModuleRef,
    /// Itself, or the impl or trait that has it.
    pub(crate) item: &'db Item,
    source: &'db Source,
    row: &'db BodyRow,
}

impl FunctionId {
    pub(crate) fn get(self, db: &dyn Db) -> Option<Function<'_>> {
        let tree = module_tree(db, self.krate);
        let source = tree.sources.get(&self.source)?;
        let summary = source.summary(db);
        let row = summary.bodies.get(self.row as usize)?;
        let id = *tree.scopes.get(&(self.source, row.scope))?;

        let (item, options) = (summary.item(row.item), cfg_options(db, self.krate));
        let is_off = item.attrs.rule_out(options)
            || row
                .conditions
                .iter()
                .any(|it| options.check(it) == Truth::No);
        (!is_off).then_some(Function {
            id: self,
            module: ModuleRef {
                krate: self.krate,
                id,
            },
            item,
            source,
            row,
        })
    }
}

impl<'db> Function<'db> {
    pub(crate) fn name(self) -> &'db Name {
        &self.row.name
    }

    /// Whether the skim saw something in it that may be a boot, a lookup or a firing.
    pub(crate) fn may_ask(self) -> bool {
        self.row.may_ask
    }

    pub(crate) fn is_member(self) -> bool {
        matches!(self.item.kind, ItemKind::Impl(_) | ItemKind::Trait(_))
    }

    /// The name of the type or trait that it is a member of, as that is written.
    pub(crate) fn owner_name(self) -> Option<&'db str> {
        match &self.item.kind {
            ItemKind::Impl(written) => Some(written.self_type.as_path()?.last()),
            ItemKind::Trait(_) => Some(&self.item.name),
            _ => None,
        }
    }

    /// The name of the trait whose impl has it.
    pub(crate) fn trait_name(self) -> Option<&'db str> {
        match &self.item.kind {
            ItemKind::Impl(written) => Some(written.trait_path.as_ref()?.last()),
            _ => None,
        }
    }

    /// Whether it is a member of an impl that another crate's macro rewrites.
    pub(crate) fn has_marked_owner(self, db: &dyn Db) -> bool {
        self.is_member() && has_foreign_macro(self.item, cfg_options(db, self.id.krate))
    }

    /// Whether one of our attributes, on it or on a parameter, makes the container call it.
    pub(crate) fn is_declared(self, db: &'db dyn Db) -> bool {
        let own = match self.is_member() {
            true => self.member().map(|it| &it.attrs),
            false => Some(&self.item.attrs),
        };
        let parameters = self
            .item
            .function(self.name())
            .into_iter()
            .flat_map(|it| &it.parameters);

        let options = cfg_options(db, self.id.krate);
        (own.into_iter().chain(parameters.map(|it| &it.attrs)))
            .flat_map(|attrs| attrs.active(options))
            .filter_map(|attr| Attribute::from_name(attr.macro_name()?))
            .any(|it| {
                !matches!(
                    it,
                    Attribute::Injectable | Attribute::Inject | Attribute::Assisted
                )
            })
    }

    /// Sorts it among the functions of all crates, by the order of their text.
    pub(crate) fn position(self, db: &dyn Db) -> impl Ord + use<> {
        let source = module_tree(db, self.id.krate)
            .sources
            .get_index_of(&self.id.source);
        (self.id.krate, source, self.id.row)
    }

    pub(crate) fn path(self, db: &dyn Db) -> SmolStr {
        let module = &module_tree(db, self.id.krate)[self.module.id].path;
        match self.owner_name() {
            Some(owner) => format_smolstr!("{module}::{owner}::{}", self.name()),
            None => format_smolstr!("{module}::{}", self.name()),
        }
    }

    /// Where its name is.
    pub(crate) fn place(self) -> Place {
        self.source.place(self.row.anchor + Item::NAME)
    }

    /// Where the name of its declaration is, as the model has that.
    pub(crate) fn declared_place(self, db: &'db dyn Db) -> Place {
        let base = self.source.summary(db).base(self.row.item);
        let anchor = self.member().map_or(Item::NAME, |it| it.name_anchor);
        self.source.place(base + anchor)
    }

    /// Where the type of a parameter is, if the container may fill that.
    pub(crate) fn parameter_place(self, db: &'db dyn Db, position: usize) -> Option<Place> {
        let parameter = self.item.function(self.name())?.parameters.get(position)?;
        let base = self.source.summary(db).base(self.row.item);
        Some(self.source.place(base + parameter.type_anchor))
    }

    pub(crate) fn place_of(self, db: &dyn Db, site: Site) -> Place {
        let range = || Some(*self.lower(db).ok()?.sites.get(usize::from(site.0))?);
        self.source.site(self.row.anchor, site.0, range)
    }

    /// The module that has the items of one of its blocks.
    pub(crate) fn block(self, db: &dyn Db, scope: ScopeId) -> Option<ModuleRef> {
        let scopes = &module_tree(db, self.id.krate).scopes;
        let id = *scopes.get(&(self.id.source, scope))?;
        Some(ModuleRef { id, ..self.module })
    }

    pub(crate) fn signature(self, db: &'db dyn Db) -> &'db Signature {
        // The body of one that may ask is read in any case, and one parse then gives both.
        match self.may_ask().then(|| lowered(db, self.id, ())) {
            Some(Ok((signature, _))) => signature,
            _ => signature(db, self.id, ()),
        }
    }

    /// The parameters that are compiled, each with its position among all.
    pub(crate) fn parameters(
        self,
        db: &'db dyn Db,
    ) -> impl Iterator<Item = (usize, &'db Parameter)> {
        let options = cfg_options(db, self.id.krate);
        let all = self.signature(db).parameters.iter().enumerate();
        all.filter(|(_, it)| {
            it.conditions
                .iter()
                .all(|it| options.check(it) != Truth::No)
        })
    }

    /// How many arguments it takes, `self` included.
    pub(crate) fn arity(self, db: &'db dyn Db) -> usize {
        self.parameters(db).count() + usize::from(self.signature(db).has_receiver())
    }

    pub(crate) fn body(self, db: &'db dyn Db) -> Result<&'db Body, Limit> {
        match lowered(db, self.id, ()) {
            Ok((_, body)) => Ok(body),
            Err(limit) => Err(*limit),
        }
    }

    pub(crate) fn text(self, db: &'db dyn Db) -> &'db str {
        self.source.text_at(db, self.row.anchor)
    }

    fn member(self) -> Option<&'db crate::summary::Member> {
        self.item
            .members()
            .iter()
            .find(|it| it.name == *self.name())
    }

    fn lower(self, db: &dyn Db) -> Result<Lowered, Limit> {
        let ranges = self.source.ranges(db);
        let start =
            (ranges.get(self.row.anchor.0 as usize)).map_or(TextSize::new(0), |it| it.start());
        let summary = self.source.summary(db);
        lower_function(self.text(db), &|at| summary.block_at(ranges, start + at))
    }
}

#[salsa::tracked(returns(ref))]
fn lowered(db: &dyn Db, id: FunctionId, _: ()) -> Result<(Signature, Body), Limit> {
    match id.get(db) {
        Some(function) => function.lower(db).map(|it| (it.signature, it.body)),
        None => Ok(Default::default()),
    }
}

#[salsa::tracked(returns(ref))]
fn signature(db: &dyn Db, id: FunctionId, _: ()) -> Signature {
    let read = |function: Function<'_>| Signature::read(function.text(db));
    id.get(db).map(read).unwrap_or_default()
}

/// What a struct, or each variant of an enum, holds.
pub(crate) fn fields<'db>(db: &'db dyn Db, def: &Def) -> &'db [Fields] {
    #[salsa::tracked(returns(ref))]
    fn fields(db: &dyn Db, def: Def, _: ()) -> Vec<Fields> {
        let at = module_tree(db, def.module.krate).item_of(&def);
        at.map(|at| read_fields(at.text(db))).unwrap_or_default()
    }
    fields(db, def.clone(), ())
}
