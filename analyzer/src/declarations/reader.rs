//! The state that lowering one item takes.

use std::sync::Arc;

use cdi_grammar::Fault;
use cdi_rules::Remedy;
use cdi_rules::model::{Location, Model, Obstacle, ObstacleId, Reach, TypeId};
use smol_str::SmolStr;

use super::rows::Tables;
use crate::cfg::{CfgOptions, Truth};
use crate::db::Db;
use crate::files::{Anchor, Place};
use crate::finding::Finding;
use crate::generators::cfg_options;
use crate::names::{Def, Gap, ModuleRef, Placed, Refusal};
use crate::project::{CrateId, Origin, Role};
use crate::summary::{Attrs, Expr, Item, Name, Snippet, TypeRef};
use crate::types::{Cause, Env, Semantics, Ty, Unknown, Value};

/// Lowers one item.
///
/// Nothing stops it. What is malformed or out of sight is recorded, and casts a doubt on the
/// declaration that is being read, so that one mistake gives one error.
pub(super) struct Reader<'r, 'a> {
    pub(super) db: &'a dyn Db,
    pub(super) semantics: &'r mut Semantics<'a>,
    pub(super) tables: &'r mut Tables,
    pub(super) placed: &'r Placed,
    pub(super) item: &'r Item,
    pub(super) module: ModuleRef,
    /// The generic parameters of the instantiation that is being read, and `Self`.
    pub(super) parameters: Vec<(Name, Ty)>,
    /// Why the declaration that is being read may not be what it seems.
    pub(super) doubt: Option<ObstacleId>,
    /// Whether the code that is being read is sure to be compiled as it stands.
    is_settled: bool,
}

/// A stretch of the arguments of an attribute or macro.
#[derive(Clone, Copy)]
pub(super) struct Written<'t> {
    pub(super) snippet: Snippet<'t>,
    /// The anchor of all the arguments.
    pub(super) anchor: Anchor,
}

impl<'t> Written<'t> {
    pub(super) fn new(text: &'t str, anchor: Anchor) -> Self {
        Self {
            snippet: Snippet::new(text),
            anchor,
        }
    }

    pub(super) fn text(self) -> &'t str {
        self.snippet.text
    }

    pub(super) fn with(self, snippet: Snippet<'t>) -> Self {
        Self { snippet, ..self }
    }

    pub(super) fn split(self) -> impl ExactSizeIterator<Item = Self> {
        self.snippet
            .split()
            .into_iter()
            .map(move |entry| self.with(entry))
    }
}

impl<'r, 'a: 'r> Reader<'r, 'a> {
    pub(super) fn new(
        db: &'a dyn Db,
        krate: CrateId,
        semantics: &'r mut Semantics<'a>,
        tables: &'r mut Tables,
        placed: &'r Placed,
    ) -> Self {
        let item = placed.at.item(db);
        let mut reader = Self {
            db,
            semantics,
            tables,
            placed,
            item,
            module: ModuleRef {
                krate,
                id: placed.module,
            },
            parameters: Vec::new(),
            doubt: None,
            is_settled: !item.is_broken,
        };

        if let Some(gap) = placed.existence.doubt() {
            reader.may_not_exist(gap);
        }
        reader
    }

    pub(super) fn options(&self) -> &'a CfgOptions {
        cfg_options(self.db, self.module.krate)
    }

    pub(super) fn model(&mut self) -> &mut Model {
        &mut self.tables.fragment.model
    }

    pub(super) fn module_path(&self) -> SmolStr {
        self.semantics.resolver.tree()[self.module.id].path.clone()
    }

    /// The definition that the item makes.
    pub(super) fn def(&self) -> Option<&'a Def> {
        self.semantics
            .resolver
            .tree()
            .def_of(self.placed, &self.item.name)
    }

    /// Whether `def` comes from the crate with this role.
    pub(super) fn is_from(&self, role: Role, def: &Def) -> bool {
        self.db.krate(def.module.krate).role == role
    }

    pub(super) fn place(&self, anchor: Anchor) -> Place {
        self.placed.at.place(anchor)
    }

    pub(super) fn location(&self, anchor: Anchor) -> Location {
        self.place(anchor).into()
    }

    pub(super) fn place_of(&self, written: Written<'_>) -> Place {
        self.placed.at.part(written.anchor, written.snippet.range())
    }

    /// Reads a part of the item, whose doubts stay its own.
    pub(super) fn part<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.doubt, self.is_settled, self.parameters.len());
        let result = read(self);
        (self.doubt, self.is_settled) = (outer.0, outer.1);
        self.parameters.truncate(outer.2);
        result
    }

    /// Reads a [part](Self::part) that has `attrs`, unless they rule it out.
    pub(super) fn member<T>(
        &mut self,
        attrs: &Attrs,
        anchor: Anchor,
        read: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        let unmet = attrs.unmet(self.options());
        if let Some((Truth::No, _)) = unmet {
            return None;
        }

        Some(self.part(|this| {
            if let Some((_, cfg)) = unmet {
                this.may_not_exist(&Gap::of_cfg(cfg, this.place(anchor)));
            }
            read(this)
        }))
    }

    pub(super) fn may_not_exist(&mut self, gap: &Arc<Gap>) {
        self.is_settled = false;
        self.cast_doubt(&gap.description, gap.place);
    }

    pub(super) fn obstacle(&mut self, description: &str, place: Place, reach: Reach) -> ObstacleId {
        self.model().obstacles.push(Obstacle {
            description: description.into(),
            location: Some(place.into()),
            reach,
        })
    }

    pub(super) fn cast_doubt(&mut self, description: &str, place: Place) {
        if self.doubt.is_none() {
            self.doubt = Some(self.obstacle(description, place, Reach::Types(Vec::new())));
        }
    }

    /// Lets the current doubt, if there is one, reach whatever needs `ty`.
    pub(super) fn extend_doubt_to(&mut self, ty: TypeId) {
        if let Some(doubt) = self.doubt
            && let Reach::Types(types) = &mut self.model().obstacles[doubt].reach
        {
            types.push(ty);
        }
    }

    pub(super) fn fault(&mut self, place: Place, fault: Fault) {
        self.curable_fault(place, fault, None);
    }

    pub(super) fn curable_fault(&mut self, place: Place, fault: Fault, remedy: Option<Remedy>) {
        self.cast_doubt("a declaration is malformed", place);

        let finding = Finding::of_fault(place, fault, remedy);
        let faults = &mut self.tables.fragment.faults;
        if self.is_settled && !faults.iter().rev().take(64).any(|it| *it == finding) {
            faults.push(finding);
        }
    }

    /// The value of `verdict`, or else nothing and a fault at `place`.
    pub(super) fn check<T>(&mut self, place: Place, verdict: Result<T, Fault>) -> Option<T> {
        verdict.map_err(|fault| self.fault(place, fault)).ok()
    }

    pub(super) fn refuse(&mut self, place: Place, reason: impl ToString) {
        if self.db.project().package_of(self.module.krate).origin == Origin::Member {
            self.tables
                .fragment
                .refusals
                .push(Refusal::at(place, reason));
        }
    }

    /// Runs `work` on the names that are in scope here.
    pub(super) fn in_scope<T>(&mut self, work: impl FnOnce(&mut Semantics<'a>, Env<'_>) -> T) -> T {
        let env = Env {
            parameters: &self.parameters,
            ..Env::within(self.item, self.module)
        };
        work(self.semantics, env)
    }

    /// A type that the declaration depends on.
    pub(super) fn ty(&mut self, written: &TypeRef, place: Place) -> Ty {
        let ty = self.in_scope(|semantics, env| semantics.ty(written, env));
        self.doubt_unknown(&ty, place);
        ty
    }

    /// Casts a doubt if it is open which type `ty` is.
    pub(super) fn doubt_unknown(&mut self, ty: &Ty, place: Place) {
        self.doubt_part(ty.first_doubtful(), place);
    }

    /// Casts a doubt unless `ty` is in sight, as it must be where its declaration matters.
    pub(super) fn doubt_unseen(&mut self, ty: &Ty, place: Place) {
        self.doubt_part(ty.first_unknown(), place);
    }

    fn doubt_part(&mut self, unknown: Option<&Unknown>, place: Place) {
        let Some(unknown) = unknown else {
            return;
        };
        let cause = match &unknown.cause {
            Cause::Hidden(gap) => gap.place,
            Cause::Exceeded(limit) => {
                self.refuse(place, limit);
                place
            }
            Cause::Unresolved | Cause::Generated(_) | Cause::Opaque | Cause::Unread => place,
        };
        self.cast_doubt(&unknown.to_string(), cause);
    }

    /// Enters a type that a bean has. With an unknown part, it may be any type that fits the rest.
    pub(super) fn bean_type(&mut self, ty: &Ty, place: Place) -> TypeId {
        if let Some(unknown) = ty.first_doubtful().or(ty.first_unknown()) {
            let obstacle = self.obstacle(&unknown.to_string(), place, Reach::Gaps);
            self.tables.fragment.vague.push((obstacle, ty.clone()));
        }
        self.tables.ty(ty)
    }

    pub(super) fn written_type(&mut self, written: Written<'_>) -> Option<Ty> {
        let place = self.place_of(written);
        let parsed = TypeRef::parse(written.text()).ok_or_else(|| Fault::new("expected a type"));
        let parsed = self.check(place, parsed)?;
        Some(self.ty(&parsed, place))
    }

    pub(super) fn written_value(&mut self, written: Written<'_>) -> Option<Value> {
        let parsed =
            Expr::parse(written.text()).ok_or_else(|| Fault::new("expected an expression"));
        let parsed = self.check(self.place_of(written), parsed)?;
        Some(self.in_scope(|semantics, env| semantics.value(&parsed, env)))
    }
}
