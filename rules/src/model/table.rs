//! Rows by id, which many tables can share.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Id;

/// Rows of `T`, addressed by `I`.
///
/// Once it is [shared](Self::share), a clone costs nothing, and keeps only how it differs.
#[derive(Clone, Debug)]
pub struct Table<I, T> {
    shared: Option<Box<Shared<T>>>,
    /// The rows after the shared ones.
    own: Vec<T>,
    id: PhantomData<fn(I)>,
}

#[derive(Clone, Debug)]
struct Shared<T> {
    rows: Arc<Vec<T>>,
    changed: FxHashMap<usize, T>,
    /// A row that is removed keeps its id, so that no other changes.
    removed: Arc<FxHashSet<usize>>,
    /// `T::clone`, which a table that is never shared does without.
    copy: fn(&T) -> T,
}

impl<I: Id, T> Table<I, T> {
    /// Adds a row.
    pub fn push(&mut self, row: T) -> I {
        let id = self.next_id();
        self.own.push(row);
        id
    }

    /// The id that the next row will get.
    pub fn next_id(&self) -> I {
        I::from_index(self.len())
    }

    /// Makes room for `additional` more rows.
    pub fn reserve(&mut self, additional: usize) {
        self.own.reserve(additional);
    }

    /// The number of ids, with those of the rows that were removed.
    pub fn len(&self) -> usize {
        self.shared_len() + self.own.len()
    }

    /// Whether it has never had a row.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The row, if the table has one with this id.
    #[inline]
    pub fn get(&self, id: I) -> Option<&T> {
        match &self.shared {
            None => self.own.get(id.index()),
            Some(shared) if shared.removed.contains(&id.index()) => None,
            Some(_) => (id.index() < self.len()).then(|| &self[id]),
        }
    }

    /// Every id, in order.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, T> {
        let removed = self.shared.as_ref().map(|it| it.removed.clone());
        let is_kept = move |index: &usize| removed.as_ref().is_none_or(|it| !it.contains(index));
        (0..self.len()).filter(is_kept).map(I::from_index)
    }

    /// Every row, in order.
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = &T> + Clone {
        self.ids().map(|id| &self[id])
    }

    /// Every row with its id, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (I, &T)> + Clone {
        self.ids().map(|id| (id, &self[id]))
    }

    /// A table with a row for each id, removed or not, that `make` derives from the row here.
    pub fn map<U>(&self, mut make: impl FnMut(I, &T) -> U) -> Table<I, U> {
        let ids = (0..self.len()).map(I::from_index);
        ids.map(|id| make(id, &self[id])).collect()
    }

    /// The ids whose rows were added, removed or written to since it was shared.
    pub fn edited(&self) -> impl Iterator<Item = I> {
        let old = self.shared.iter();
        let old = old.flat_map(|it| it.changed.keys().chain(&*it.removed).copied());
        (old.chain(self.shared_len()..self.len())).map(I::from_index)
    }

    /// Whether both are clones of one shared table.
    pub fn is_akin(&self, other: &Self) -> bool {
        let both = self.shared.as_ref().zip(other.shared.as_ref());
        both.is_some_and(|(own, others)| Arc::ptr_eq(&own.rows, &others.rows))
    }

    fn shared_len(&self) -> usize {
        self.shared.as_ref().map_or(0, |it| it.rows.len())
    }
}

impl<I: Id, T: Clone> Table<I, T> {
    /// Lets its clones share the rows that it has, unless it shares some already.
    pub fn share(&mut self) {
        let shared = self.shared.get_or_insert_with(Shared::empty);
        if shared.rows.is_empty() {
            shared.rows = Arc::new(std::mem::take(&mut self.own));
        }
    }

    /// Takes a row out of every listing. Indexing still gives it.
    pub fn remove(&mut self, id: I) {
        let shared = self.shared.get_or_insert_with(Shared::empty);
        Arc::make_mut(&mut shared.removed).insert(id.index());
    }

    /// Gives it the ids of `like`, with a row from `make` for the new ones and for `stale`.
    pub(crate) fn renew<U>(&mut self, like: &Table<I, U>, stale: &[I], make: impl Fn(&U) -> T) {
        let old = self.len();
        for &id in stale.iter().filter(|it| it.index() < old) {
            self[id] = make(&like[id]);
        }
        let new = (old..like.len()).map(I::from_index);
        self.own.extend(new.map(|id| make(&like[id])));

        if let Some(others) = like.shared.as_ref().filter(|it| !it.removed.is_empty()) {
            let shared = self.shared.get_or_insert_with(Shared::empty);
            shared.removed = others.removed.clone();
        }
    }
}

impl<T: Clone> Shared<T> {
    fn empty() -> Box<Self> {
        Box::new(Self {
            rows: Arc::default(),
            changed: FxHashMap::default(),
            removed: Arc::default(),
            copy: T::clone,
        })
    }
}

impl<I, T> Default for Table<I, T> {
    fn default() -> Self {
        Vec::new().into_iter().collect()
    }
}

impl<I: Id, T: PartialEq> PartialEq for Table<I, T> {
    fn eq(&self, other: &Self) -> bool {
        let ids = |it: &Self| it.ids().map(I::index);
        ids(self).eq(ids(other)) && self.rows().eq(other.rows())
    }
}

impl<I: Id, T: Eq> Eq for Table<I, T> {}

impl<I, T> FromIterator<T> for Table<I, T> {
    fn from_iter<Rows: IntoIterator<Item = T>>(rows: Rows) -> Self {
        Self {
            shared: None,
            own: rows.into_iter().collect(),
            id: PhantomData,
        }
    }
}

impl<I: Id, T> Index<I> for Table<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        let index = id.index();
        let Some(shared) = &self.shared else {
            return &self.own[index];
        };
        match shared.rows.get(index) {
            Some(row) => shared.changed.get(&index).unwrap_or(row),
            None => &self.own[index - shared.rows.len()],
        }
    }
}

impl<I: Id, T> IndexMut<I> for Table<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        let index = id.index();
        let Some(shared) = &mut self.shared else {
            return &mut self.own[index];
        };
        match shared.rows.get(index) {
            Some(row) => (shared.changed.entry(index)).or_insert_with(|| (shared.copy)(row)),
            None => &mut self.own[index - shared.rows.len()],
        }
    }
}
