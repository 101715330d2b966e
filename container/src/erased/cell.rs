//! A typed value in a place that cannot name its type.
//!
//! `OnceLock<Box<dyn Any>>` would do, but it takes an allocation to fill, and a virtual call to
//! read. A lookup or a call through a proxy does little else.

#![expect(unsafe_code, reason = "this is `Any`, without the vtable")]

use std::any::TypeId;
use std::cell::UnsafeCell;
use std::mem::MaybeUninit;
use std::ptr;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering};

/// Is set once, to a value of any type that is no larger than an `Arc<dyn Trait>`.
///
/// It can be revoked. The value stays until the cell is dropped, since it may still be borrowed.
#[derive(Default)]
pub(crate) struct TypedCell {
    /// Null, [`REVOKED`], or else the `ty` of the content, which is then set.
    key: AtomicPtr<TypeId>,
    content: OnceLock<Content>,
}

const REVOKED: *mut TypeId = ptr::dangling_mut();

/// Holds a value of the type `ty`, which is `Send` and `Sync`.
struct Content {
    ty: &'static TypeId,
    drop: unsafe fn(*mut Space),
    space: UnsafeCell<Space>,
}

type Space = MaybeUninit<[usize; 2]>;

// SAFETY: the value is `Sync`, and until it is dropped there are only shared references to it.
unsafe impl Sync for Content {}

/// Two types never have one address, although one type may have several.
#[inline]
fn key_of<T: 'static>() -> &'static TypeId {
    const { &TypeId::of::<T>() }
}

impl TypedCell {
    /// Does nothing if it has been set or revoked.
    pub(crate) fn set<T: Send + Sync + 'static>(&self, value: T) {
        self.fill(Content::new(value));
    }

    fn fill(&self, content: Content) {
        let key = ptr::from_ref(content.ty).cast_mut();
        if self.is_vacant() && self.content.set(content).is_ok() {
            let vacant = ptr::null_mut();
            _ = (self.key).compare_exchange(vacant, key, Ordering::Release, Ordering::Relaxed);
        }
    }

    #[inline]
    pub(crate) fn is_vacant(&self) -> bool {
        self.key.load(Ordering::Relaxed).is_null()
    }

    /// Hides the value, and any that is set later.
    pub(crate) fn revoke(&self) {
        self.key.store(REVOKED, Ordering::Release);
    }

    /// The value, if it is a `T`.
    #[inline]
    pub(crate) fn get<T: 'static>(&self) -> Option<&T> {
        let content = self.content_of(TypeId::of::<T>())?;

        // SAFETY: the content has a value of the type `ty`.
        Some(unsafe { &*content.space.get().cast() })
    }

    #[inline]
    fn content_of(&self, ty: TypeId) -> Option<&Content> {
        let key = self.key.load(Ordering::Acquire);
        (self.content.get()).filter(|it| ptr::eq(key, it.ty) && *it.ty == ty)
    }

    /// Like [`Self::get`], with one comparison. It misses the value if the linker has kept several
    /// copies of the id of `T`, so its caller goes on to `get`.
    #[inline]
    pub(crate) fn get_quickly<T: 'static>(&self) -> Option<&T> {
        let content = self.content_at(key_of::<T>())?;

        // SAFETY: a key is the address of the id of the content's type.
        Some(unsafe { &*content.space.get().cast() })
    }

    #[inline]
    fn content_at(&self, key: &TypeId) -> Option<&Content> {
        // SAFETY: a key is released only after the content is set.
        let content = || unsafe { self.content.get().unwrap_unchecked() };
        ptr::eq(self.key.load(Ordering::Acquire), key).then(content)
    }
}

impl Content {
    fn new<T: Send + Sync + 'static>(value: T) -> Self {
        const {
            assert!(size_of::<T>() <= size_of::<Space>() && align_of::<T>() <= align_of::<Space>());
        }

        let mut space = Space::uninit();
        // SAFETY: a `T` fits, as was just asserted.
        unsafe { space.as_mut_ptr().cast::<T>().write(value) };
        Self {
            ty: key_of::<T>(),
            // SAFETY: it is called once, with that space.
            drop: |space| unsafe { space.cast::<T>().drop_in_place() },
            space: UnsafeCell::new(space),
        }
    }
}

impl Drop for Content {
    fn drop(&mut self) {
        // SAFETY: the function is for the type of the value, which is not used again.
        unsafe { (self.drop)(self.space.get()) }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    #[test]
    fn gives_only_the_first_value_and_only_by_its_type() {
        let cell = TypedCell::default();
        assert_eq!(cell.get::<u8>(), None);

        cell.set(1_u8);
        cell.set(2_u8);
        cell.set(3_i8);
        assert_eq!(cell.get::<u8>(), Some(&1));
        assert_eq!((cell.get::<i8>(), cell.get_quickly::<i8>()), (None, None));
    }

    #[test]
    fn a_revoked_value_stays_for_its_borrowers_and_is_dropped_once() {
        let (cell, text) = (TypedCell::default(), Arc::<str>::from("kept"));
        cell.set(Arc::clone(&text));
        let borrowed = cell.get::<Arc<str>>().unwrap();

        cell.revoke();
        assert!(cell.get::<Arc<str>>().is_none() && cell.get_quickly::<Arc<str>>().is_none());
        assert_eq!((&**borrowed, Arc::strong_count(&text)), ("kept", 2));

        drop(cell);
        assert_eq!(Arc::strong_count(&text), 1);
    }

    #[test]
    fn a_revoked_cell_takes_no_value() {
        let cell = TypedCell::default();
        cell.revoke();
        cell.set(1_u8);
        assert_eq!(cell.get::<u8>(), None);
    }
}
