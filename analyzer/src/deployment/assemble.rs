//! Joins the fragments of the crates that a deployment links into one model.

use std::ops::Range;
use std::sync::Arc;

use cdi_rules::model::{Id, Model, Obstacle, ObstacleId, Reach, Table, TypeId};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::calls::is_scanned;
use super::hidden::{self, MaybeLinked};
use super::pieces::{Mark, Piece, Pieces};
use super::renumber::{self, Ids, Renumber};
use super::shapes::{self, Interfaces};
use crate::db::Db;
use crate::declarations::{
    BoundDefault, Fragment, Tables, declaring_files, fragments, lower, shared_fragments,
};
use crate::files::FileId;
use crate::names::{Def, module_tree};
use crate::project::{CrateId, Role};
use crate::types::Head;

/// One fragment for several crates, while rows can still be added to it.
pub(super) struct Assembler<'a> {
    pub(super) db: &'a dyn Db,
    pub(super) crates: &'a [CrateId],
    pub(super) tables: Tables,
    pub(super) interfaces: Interfaces<'a>,
    pub(super) bound_defaults: BoundDefaults,
    /// The crate that each obstacle lies in.
    pub(super) owners: Vec<(ObstacleId, CrateId)>,
    /// The types whose shapes may be open: these, and all from this id on.
    pub(super) unsettled: (Vec<TypeId>, TypeId),
}

/// Those of each interface that has any, as the whole model numbers them.
type BoundDefaults = FxHashMap<Def, Vec<BoundDefault>>;

/// Where the declarations are in a model that has all of its crates, and no others.
#[derive(Debug)]
pub(super) struct Layout {
    pub(super) crates: FxHashMap<CrateId, Pieces>,
    pub(super) end: Mark,
    /// As the fragments have them.
    pub(super) obstacles: Table<ObstacleId, Obstacle>,
    pub(super) owners: Vec<(ObstacleId, CrateId)>,
    pub(super) bound_defaults: BoundDefaults,
}

impl<'a> Assembler<'a> {
    /// What `crates` declare in the `scanned` modules, and in the crates that they may link.
    pub(super) fn of(
        db: &'a dyn Db,
        crates: &'a [CrateId],
        scanned: &[&SmolStr],
        maybe_linked: Vec<MaybeLinked>,
    ) -> (Self, Layout) {
        let mut this = Self {
            db,
            crates,
            tables: Tables::default(),
            interfaces: Interfaces::default(),
            bound_defaults: FxHashMap::default(),
            owners: Vec::new(),
            unsettled: (Vec::new(), TypeId::from_index(0)),
        };
        this.reserve(&Vec::from_iter(
            crates.iter().flat_map(|&it| fragments(db, it)),
        ));

        let mut pieces = FxHashMap::default();
        for &krate in crates {
            let first = this.model().obstacles.len();
            match scanned.is_empty() || db.krate(krate).role != Role::User {
                true => pieces.extend([(krate, this.add_crate(krate))]),
                false => this.add_scanned(krate, scanned),
            }

            let added = first..this.model().obstacles.len();
            this.owners
                .extend(added.map(|index| (ObstacleId::from_index(index), krate)));
        }

        let layout = Layout {
            crates: pieces,
            end: Mark::of(this.model()),
            obstacles: this.model().obstacles.clone(),
            owners: this.owners.clone(),
            bound_defaults: this.bound_defaults.clone(),
        };
        maybe_linked
            .into_iter()
            .for_each(|it| this.add_in_doubt(it));
        (this, layout)
    }

    pub(super) fn finish(mut self) -> Tables {
        shapes::complete(&mut self.tables, &self.interfaces, self.unsettled.clone());
        self.add_bound_defaults();
        for &krate in self.crates {
            self.add_hidden(krate);
        }

        let whole = &mut self.tables.fragment;
        if !whole.model.obstacles.is_empty() {
            narrow_vague(whole);
            narrow_gaps(self.db, whole, &self.owners, self.crates.last().copied());
            hidden::doubt_generated_traits(whole);
            doubt_stereotyped(whole);
        }
        drop_extension_impls(whole);
        self.tables
    }

    fn model(&mut self) -> &mut Model {
        &mut self.tables.fragment.model
    }

    fn reserve(&mut self, fragments: &[&Fragment]) {
        let total =
            |count: fn(&Fragment) -> usize| fragments.iter().copied().map(count).sum::<usize>();

        // A bean mostly brings its struct and one trait.
        self.tables
            .reserve_types(total(|it| it.model.beans.len() + it.model.impls.len()));
        self.model().beans.reserve(total(|it| it.model.beans.len()));
        self.model().impls.reserve(total(|it| it.model.impls.len()));
        self.model()
            .points
            .reserve(total(|it| it.model.points.len()));
    }

    fn add_crate(&mut self, krate: CrateId) -> Pieces {
        let fragments = shared_fragments(self.db, krate);
        let files = declaring_files(self.db, krate).iter().zip(&**fragments);
        Pieces {
            all: files.map(|(&file, it)| self.add_piece(file, it)).collect(),
            fragments: fragments.clone(),
        }
    }

    pub(super) fn add_piece(&mut self, file: FileId, fragment: &'a Arc<Fragment>) -> Piece {
        let start = Mark::of(self.model());
        let ids = self.add(fragment);
        Piece {
            rows: Range {
                start,
                end: Mark::of(self.model()),
            },
            fragment: fragment.clone(),
            annotations: ids.annotations,
            first_obstacle: ids.first_obstacle,
            file,
        }
    }

    fn add(&mut self, fragment: &'a Fragment) -> Ids {
        let ids = self.add_types(fragment);
        self.add_rows(fragment, &ids);
        self.add_interfaces(fragment, &ids);
        ids
    }

    /// A bean in sight can still have a type, scope or stereotype of any other module.
    fn add_scanned(&mut self, krate: CrateId, scanned: &[&SmolStr]) {
        for fragment in fragments(self.db, krate) {
            let ids = self.add_types(fragment);
            renumber::append_definitions(&fragment.model, &ids, self.model());
            self.add_interfaces(fragment, &ids);
        }

        let tree = module_tree(self.db, krate);
        let items = tree.declarations.values().flatten();
        let items: Vec<_> = items
            .filter(|it| is_scanned(scanned, &tree[it.module].path))
            .cloned()
            .collect();

        let mut found = lower(self.db, krate, &items);
        (found.model.stereotypes, found.model.binding_types) = Default::default();
        let ids = self.add_types(&found);
        self.add_rows(&found, &ids);
    }

    fn add_types(&mut self, fragment: &Fragment) -> Ids {
        let from = &fragment.model;
        let mut ids = Ids {
            first_point: self.model().points.next_id(),
            first_obstacle: self.model().obstacles.next_id(),
            types: fragment
                .types
                .map(|id, ty| self.tables.copy_type(ty, &from.types[id])),
            scopes: from.scopes.map(|id, _| id),
            annotations: Table::default(),
        };
        for (id, def) in &fragment.scopes {
            ids.scopes[*id] = self.tables.scope(def, from.scopes[*id].clone());
        }
        ids.annotations = (from.annotations).map(|id, row| {
            self.tables
                .annotation(row.renumbered(&ids), fragment.annotations[id].clone())
        });
        ids
    }

    fn add_rows(&mut self, fragment: &Fragment, ids: &Ids) {
        renumber::append(&fragment.model, ids, self.model());

        let whole = &mut self.tables.fragment;
        whole.extensions.extend(fragment.extensions.renumbered(ids));
        for (obstacle, ty) in &fragment.vague {
            whole.vague.push((obstacle.renumbered(ids), ty.clone()));
        }
        for (ty, doubt) in &fragment.doubtful_stereotypes {
            whole
                .doubtful_stereotypes
                .push((ty.renumbered(ids), doubt.renumbered(ids)));
        }
    }

    fn add_interfaces(&mut self, fragment: &'a Fragment, ids: &Ids) {
        self.interfaces.add(fragment, ids.first_obstacle);
        for it in &fragment.interfaces {
            if !it.bound_defaults.is_empty() {
                (self.bound_defaults).insert(it.def.clone(), it.bound_defaults.renumbered(ids));
            }
        }
    }

    /// Gives each new trait object the bound default methods of its interface.
    fn add_bound_defaults(&mut self) {
        if self.bound_defaults.is_empty() {
            return;
        }
        let Fragment { model, types, .. } = &mut self.tables.fragment;
        let objects = (types.iter().skip(self.unsettled.1.index()))
            .filter(|(_, ty)| *ty.head() == Head::Dyn && ty.args().len() == 1);

        for (id, object) in objects {
            let defaults = object.def().and_then(|it| self.bound_defaults.get(it));
            for default in defaults.into_iter().flatten() {
                model.bound_methods.push(default.of(id));
            }
        }
    }

    /// Adds a crate that may not be linked.
    fn add_in_doubt(&mut self, maybe: MaybeLinked) {
        let model = self.model();
        let doubt = model.obstacles.push(maybe.obstacle);
        let (beans, impls) = (model.beans.len(), model.impls.len());
        let (observers, targets) = (model.observers.len(), model.targets.len());
        fragments(self.db, maybe.krate).for_each(|fragment| drop(self.add(fragment)));

        let model = self.model();
        for id in model.beans.ids().skip(beans) {
            model.beans[id].doubt.get_or_insert(doubt);
        }
        for id in model.impls.ids().skip(impls) {
            model.impls[id].doubt.get_or_insert(doubt);
        }

        // These have no doubt of their own for their points to share.
        let of_observers = model.observers.rows().skip(observers).map(|it| &it.points);
        let of_targets = model.targets.rows().skip(targets).map(|it| &it.points);
        for &point in of_observers.chain(of_targets).flatten() {
            model.points[point].doubt.get_or_insert(doubt);
        }
    }

    fn add_hidden(&mut self, krate: CrateId) {
        for obstacle in hidden::obstacles(self.db, krate, &self.tables.fragment.types) {
            let id = self.model().obstacles.push(obstacle);
            self.owners.push((id, krate));
        }
    }
}

/// A bean type of which something is known can only be the types that fit it.
fn narrow_vague(whole: &mut Fragment) {
    for (obstacle, vague) in &whole.vague {
        let is_anything = match vague.principal().head() {
            Head::Unknown(unknown) => unknown.may_be_anything(),
            _ => false,
        };
        if is_anything {
            continue;
        }

        let fitting = whole.types.iter().filter(|(_, ty)| vague.may_be(ty));
        whole.model.obstacles[*obstacle].reach = match vague.first_doubtful() {
            Some(_) => Reach::Types(fitting.map(|(id, _)| id).collect()),
            // A generated type is one type, which at most has other paths.
            None => {
                let others: Vec<_> = fitting
                    .filter(|(_, ty)| *ty != vague)
                    .map(|(id, _)| id)
                    .collect();
                match others.is_empty() {
                    true => Reach::Types(others),
                    false => Reach::GapsIn(others),
                }
            }
        };
    }
}

/// Unseen code can only provide the types that its crate can name.
fn narrow_gaps(
    db: &dyn Db,
    whole: &mut Fragment,
    owners: &[(ObstacleId, CrateId)],
    root: Option<CrateId>,
) {
    let mut is_narrowed = FxHashSet::default();

    for &(id, krate) in owners.iter().filter(|&&(_, krate)| Some(krate) != root) {
        let obstacle = &mut whole.model.obstacles[id];
        if obstacle.reach != Reach::Gaps {
            continue;
        }

        // One obstacle of a crate says all that the others would.
        if !is_narrowed.insert(krate) {
            obstacle.reach = Reach::Types(Vec::new());
            continue;
        }
        let can_name = hidden::nameable(db, krate);
        let nameable = whole.types.iter().filter(|(_, ty)| can_name(ty));
        obstacle.reach = Reach::GapsIn(nameable.map(|(id, _)| id).collect());
    }
}

/// A doubt on a stereotype is one on every stereotype and bean that has it.
fn doubt_stereotyped(whole: &mut Fragment) {
    let mut doubts: FxHashMap<TypeId, ObstacleId> =
        whole.doubtful_stereotypes.iter().copied().collect();
    let mut known = 0;

    while known < doubts.len() {
        known = doubts.len();
        for stereotype in &whole.model.stereotypes {
            if let Some(&doubt) = stereotype
                .stereotypes
                .iter()
                .find_map(|inner| doubts.get(inner))
            {
                doubts.entry(stereotype.ty).or_insert(doubt);
            }
        }
    }

    for id in whole.model.beans.ids().filter(|_| !doubts.is_empty()) {
        let bean = &whole.model.beans[id];
        let doubt = bean
            .attributes
            .stereotypes
            .iter()
            .find_map(|it| doubts.get(it));
        if let Some(&doubt) = doubt.filter(|_| bean.doubt.is_none()) {
            whole.model.beans[id].doubt = Some(doubt);
        }
    }
}

/// The impls of an extension are its own business, unless it is a bean too.
fn drop_extension_impls(whole: &mut Fragment) {
    let model = &mut whole.model;
    for &extension in &whole.extensions {
        if model.beans.rows().all(|bean| bean.ty != extension) {
            let own = model.impls.iter().filter(|(_, it)| it.owner == extension);
            let own: Vec<_> = own.map(|(id, _)| id).collect();
            own.into_iter().for_each(|id| model.impls.remove(id));
        }
    }
}
