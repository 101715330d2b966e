//! The rows that a difference from a base reaches.

use rustc_hash::FxHashSet;

use super::links::Links;
use super::rows::{Row, Tie};
use crate::model::{BeanId, BeanKind, Model, TypeId};
use crate::passes::{Course, Enablement, Filter};
use crate::settings::Selection;
use crate::wiring::{Focus, Wiring, declared_types};

pub(super) struct Reached<'a> {
    base: &'a Wiring,
    links: &'a Links,
    /// With those that are gone.
    rows: FxHashSet<Row>,
    followed: FxHashSet<(Tie, TypeId)>,
    /// The rows whose companions are not yet among them.
    pending: Vec<Row>,
}

impl<'a> Reached<'a> {
    /// What the edits that made `model` reach before anything is worked out.
    pub(super) fn new(base: &'a Wiring, links: &'a Links, model: &Model) -> Self {
        let mut this = Self {
            base,
            links,
            rows: FxHashSet::default(),
            followed: FxHashSet::default(),
            pending: Vec::new(),
        };
        let holders = model
            .points
            .edited()
            .filter_map(|it| base.points.get(it)?.holder);
        this.extend(links.restless.iter().copied());
        this.extend(Row::edited(model).chain(holders.map(Row::from)));

        for id in model
            .beans
            .edited()
            .filter(|&it| base.beans.get(it).is_some())
        {
            this.users(base, id);
        }
        for ty in model.types.edited() {
            if (base.model.types.get(ty)).is_some_and(|old| old.shape != model.types[ty].shape) {
                for tie in [Tie::Kin, Tie::Implements, Tie::Asks] {
                    this.follow(tie, ty);
                }
            }
        }
        this
    }

    /// Takes in the beans that `requests` name.
    pub(super) fn request<'r>(
        &mut self,
        model: &Model,
        requests: impl Iterator<Item = &'r Selection>,
    ) {
        for request in requests {
            let path = match request {
                Selection::Path(path) => Some(path),
                Selection::Type(ty) => {
                    let stereotype = model.stereotypes.iter().find(|it| it.ty == *ty);
                    let bean = self
                        .base
                        .bean_of_struct(*ty)
                        .map(|it| &self.base.beans[it].path);
                    bean.or(stereotype.map(|it| &it.path))
                }
            };
            let beans = path.and_then(|it| self.links.paths.get(it));
            self.extend(beans.into_iter().flatten().copied().map(Row::Bean));
        }
    }

    /// The rows so far that `model` has, with their companions.
    pub(super) fn focus(&mut self, model: &Model) -> Focus {
        while let Some(row) = self.pending.pop() {
            let having = [&self.base.model, model].into_iter();
            for model in having.filter(|it| row.location(it).is_some()) {
                row.companions(model)
                    .into_iter()
                    .for_each(|(tie, ty)| self.follow(tie, ty));
            }
        }

        let mut rows = Vec::from_iter(self.rows.iter().filter(|it| it.location(model).is_some()));
        rows.sort_unstable();
        let mut focus = Focus::default();
        for row in rows {
            row.add_to(&mut focus);
            focus.points.extend(row.points(model));
        }
        focus.points.sort_unstable();
        focus
    }

    /// Takes in the rows on which the outcome of the passes bears, and tells whether there are any.
    pub(super) fn widen(&mut self, wiring: &Wiring, old: &Course, new: &Course) -> bool {
        let base = self.base;
        for &id in &wiring.focus.beans {
            if base.beans.get(id) != Some(&wiring.beans[id]) {
                self.users(wiring, id);
                if base.beans.get(id).is_some() {
                    self.users(base, id);
                }
            }
        }

        let (before, after) = (&old.enabled, &new.enabled);
        let reordered = (reordered(&before.interceptors, &after.interceptors))
            .chain(reordered(&before.decorators, &after.decorators));
        for wrapper in reordered.filter(|&it| wiring.beans.get(it).is_some()) {
            self.users(wiring, wrapper);
        }

        let filters = differing(&old.filters, &new.filters);
        filters.for_each(|it| self.excluded(it));
        self.extend(new.cyclic.iter().copied().map(Row::Bean));
        !self.pending.is_empty()
    }

    fn extend(&mut self, rows: impl Iterator<Item = Row>) {
        self.pending.extend(rows.filter(|&it| self.rows.insert(it)));
    }

    fn follow(&mut self, tie: Tie, ty: TypeId) {
        if self.followed.insert((tie, ty)) {
            self.extend(self.links.tied(tie, ty));
        }
    }

    /// Takes in the rows that can get `bean`, or be wrapped by it, as it is in `wiring`.
    fn users(&mut self, wiring: &Wiring, bean: BeanId) {
        declared_types(&wiring.model, bean, &wiring.beans[bean])
            .for_each(|ty| self.follow(Tie::Asks, ty));

        if let Some(delegate) = wiring.delegate_of(bean) {
            let ty = wiring.model.points[delegate].ty;
            self.follow(Tie::Kin, ty);
            self.follow(Tie::Implements, ty);
        } else if wiring.model.beans[bean].kind == BeanKind::Interceptor {
            let bound = self.links.bound.iter().copied();
            self.extend(bound.filter(|&it| wiring.may_wrap(bean, it)).map(Row::Bean));
        }
    }

    fn excluded(&mut self, filter: &Filter) {
        let base = self.base;
        let is_excluded = |row: &Row| match *row {
            Row::Bean(id) => filter.removes(&base.beans[id].path),
            Row::Observer(id) => filter.removes(&base.observers[id].label),
            Row::Target(id) => filter.removes(&base.model.targets[id].path),
            Row::Disposer(id) => {
                let it = &base.model.disposers[id];
                filter.removes(&base.member_label(&it.module, it.home, &it.ident))
            }
            _ => false,
        };
        self.extend(Row::all(&base.model).filter(is_excluded));
    }
}

/// Those that only one of the lists has.
fn differing<'a, T: PartialEq>(old: &'a [T], new: &'a [T]) -> impl Iterator<Item = &'a T> {
    (old.iter().filter(|it| !new.contains(it))).chain(new.iter().filter(|it| !old.contains(it)))
}

/// The wrappers that come or go, and all if the others change places.
fn reordered<'a>(old: &'a [Enablement], new: &'a [Enablement]) -> impl Iterator<Item = BeanId> {
    let kept =
        |own: &'a [Enablement], other: &'a [Enablement]| own.iter().filter(|it| other.contains(it));
    let is_shuffled = !kept(old, new).eq(kept(new, old));
    (differing(old, new).chain(new.iter().filter(move |_| is_shuffled))).map(|it| it.bean)
}
