//! Joins the fragments of the crates that a deployment links into one model.

use cdi_rules::model::{Id, Model, ObstacleId, Reach, Table, TypeId};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::calls::is_scanned;
use super::hidden::{self, MaybeLinked};
use super::renumber::{self, Ids, Renumber};
use super::shapes;
use crate::db::Db;
use crate::declarations::{BoundDefault, Fragment, Interface, Tables, fragments, lower};
use crate::names::{Def, module_tree};
use crate::project::{CrateId, Role};
use crate::types::Head;

/// One fragment for several crates, while rows can still be added to it.
pub(super) struct Assembler<'a> {
    db: &'a dyn Db,
    crates: &'a [CrateId],
    pub(super) tables: Tables,
    /// With their doubts as the whole model numbers them.
    interfaces: Vec<(&'a Interface, Option<ObstacleId>)>,
    /// Those of each interface that has any, likewise.
    bound_defaults: FxHashMap<&'a Def, Vec<BoundDefault>>,
    /// The crate that each obstacle lies in.
    owners: Vec<(ObstacleId, CrateId)>,
}

impl<'a> Assembler<'a> {
    /// What `crates` declare in the `scanned` modules.
    pub(super) fn of(db: &'a dyn Db, crates: &'a [CrateId], scanned: &[&SmolStr]) -> Self {
        let mut this = Self {
            db,
            crates,
            tables: Tables::default(),
            interfaces: Vec::new(),
            bound_defaults: FxHashMap::default(),
            owners: Vec::new(),
        };
        let parts: Vec<Vec<_>> = crates
            .iter()
            .map(|&krate| fragments(db, krate).collect())
            .collect();
        this.reserve(parts.iter().flatten().copied());

        for (&krate, fragments) in crates.iter().zip(parts) {
            let first = this.model().obstacles.len();
            match scanned.is_empty() || db.krate(krate).role != Role::User {
                true => fragments.into_iter().for_each(|it| this.add(it)),
                false => this.add_scanned(krate, &fragments, scanned),
            }

            let added = first..this.model().obstacles.len();
            this.owners
                .extend(added.map(|index| (ObstacleId::from_index(index), krate)));
        }

        for maybe in hidden::maybe_linked(db, crates) {
            this.add_in_doubt(maybe);
        }
        this
    }

    pub(super) fn finish(mut self) -> Fragment {
        shapes::complete(self.db, &mut self.tables, &self.interfaces);
        self.add_bound_defaults();
        for &krate in self.crates {
            self.add_hidden(krate);
        }

        let mut whole = self.tables.finish();
        narrow_vague(&mut whole);
        narrow_gaps(
            self.db,
            &mut whole,
            &self.owners,
            self.crates.last().copied(),
        );
        hidden::doubt_generated_traits(&mut whole);
        doubt_stereotyped(&mut whole);
        drop_extension_impls(&mut whole);
        whole
    }

    fn model(&mut self) -> &mut Model {
        &mut self.tables.fragment.model
    }

    fn reserve(&mut self, fragments: impl Iterator<Item = &'a Fragment> + Clone) {
        let total = |count: fn(&Fragment) -> usize| fragments.clone().map(count).sum::<usize>();

        // A bean mostly brings its struct and one trait.
        self.tables
            .reserve_types(total(|it| it.model.beans.len() + it.model.impls.len()));
        self.interfaces.reserve(total(|it| it.interfaces.len()));
        self.model().beans.reserve(total(|it| it.model.beans.len()));
        self.model().impls.reserve(total(|it| it.model.impls.len()));
        self.model()
            .points
            .reserve(total(|it| it.model.points.len()));
    }

    fn add(&mut self, fragment: &'a Fragment) {
        let ids = self.add_types(fragment);
        self.add_rows(fragment, &ids);
        self.add_interfaces(fragment, &ids);
    }

    /// A bean in sight can still have a type, scope or stereotype of any other module.
    fn add_scanned(&mut self, krate: CrateId, fragments: &[&'a Fragment], scanned: &[&SmolStr]) {
        for fragment in fragments {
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
        for interface in &fragment.interfaces {
            self.interfaces
                .push((interface, interface.doubt.renumbered(ids)));
            if !interface.bound_defaults.is_empty() {
                (self.bound_defaults)
                    .insert(&interface.def, interface.bound_defaults.renumbered(ids));
            }
        }
    }

    /// Gives each trait object the bound default methods of its interface.
    fn add_bound_defaults(&mut self) {
        let Fragment { model, types, .. } = &mut self.tables.fragment;
        let objects = (types.iter().filter(|_| !self.bound_defaults.is_empty()))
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
        fragments(self.db, maybe.krate).for_each(|fragment| self.add(fragment));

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
        let bean = &mut whole.model.beans[id];
        bean.doubt = bean.doubt.or_else(|| {
            bean.attributes
                .stereotypes
                .iter()
                .find_map(|it| doubts.get(it).copied())
        });
    }
}

/// The impls of an extension are its own business, unless it is a bean too.
fn drop_extension_impls(whole: &mut Fragment) {
    let model = &mut whole.model;
    whole
        .extensions
        .retain(|&ty| model.beans.rows().all(|bean| bean.ty != ty));

    if !whole.extensions.is_empty() {
        let kept = model
            .impls
            .rows()
            .filter(|it| !whole.extensions.contains(&it.owner));
        model.impls = kept.cloned().collect();
    }
}
