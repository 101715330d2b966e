//! What makes a repeated lookup without qualifiers about as cheap as cloning an `Arc`.

use std::any::TypeId;
use std::hash::BuildHasher;

use cdi_rules::model::BeanId;
use parking_lot::Mutex;
use rustc_hash::FxBuildHasher;

use crate::erased::TypedCell;

/// A program looks up few of its types. Any that finds no room here is looked up in the plan.
const CELLS: usize = 256;

/// How many cells a type may use, from its own on.
const PROBES: usize = 4;

/// A hash table of a fixed size, so that the first cell of a type is known at compile time.
pub(crate) struct LookupCache {
    cells: [TypedCell; CELLS + PROBES - 1],
    /// The cells that are taken, each with the type that was looked up and the bean that it got.
    taken: Mutex<Vec<(usize, TypeId, BeanId)>>,
}

#[inline]
fn position_of(ty: TypeId) -> usize {
    FxBuildHasher.hash_one(ty) as usize % CELLS
}

impl LookupCache {
    pub(super) fn new() -> Self {
        Self {
            cells: std::array::from_fn(|_| TypedCell::default()),
            taken: Mutex::default(),
        }
    }

    /// The cells in which the lookup of `T` may be, the most likely first.
    #[inline]
    pub(crate) fn cells<T: ?Sized + 'static>(&self) -> &[TypedCell] {
        &self.cells[position_of(TypeId::of::<T>())..][..PROBES]
    }

    /// Has `fill` set a cell for the lookup of `ty`, which gets `bean`, unless that has one or
    /// there is no room. Nothing is revoked meanwhile.
    pub(crate) fn insert(&self, ty: TypeId, bean: BeanId, fill: &dyn Fn(&TypedCell)) {
        let mut positions = (position_of(ty)..).take(PROBES);
        if !positions.clone().any(|it| self.cells[it].is_vacant()) {
            return;
        }

        let mut taken = self.taken.lock();
        if !taken.iter().any(|it| it.1 == ty)
            && let Some(position) = positions.find(|&it| self.cells[it].is_vacant())
        {
            fill(&self.cells[position]);
            taken.push((position, ty, bean));
        }
    }

    /// Forgets the lookups that get `bean`.
    pub(super) fn revoke(&self, bean: BeanId) {
        for &(position, ..) in self.taken.lock().iter().filter(|it| it.2 == bean) {
            self.cells[position].revoke();
        }
    }

    /// Forgets every lookup, and takes no more.
    pub(super) fn close(&self) {
        self.cells.iter().for_each(TypedCell::revoke);
    }
}
