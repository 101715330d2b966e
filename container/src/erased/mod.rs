//! Instances whose type only generated code knows, and the way back to it.

mod call;
mod cell;

use std::any::{Any, TypeId, type_name};
use std::sync::Arc;

use cdi_rules::model::SmolStr;

pub use self::call::{Call, Step, Subject, This, made};

pub(crate) use self::cell::TypedCell;

/// A value of any type that a bean can have.
pub(crate) type Value = dyn Any + Send + Sync;

/// An instance. One that came as an `Arc<T>` is kept as that `Arc`, since `T` may be unsized.
pub(crate) type Erased = Arc<Value>;

/// A [`Cast`] to some type.
pub(crate) type AnyCast = &'static dyn Caster;

/// What any [`Cast`] can do.
pub trait Caster: Any + Send + Sync {
    /// Where the `Arc` that it makes of `instance` points.
    fn address(&self, instance: &Value) -> usize;
}

impl<T: ?Sized + 'static> Caster for Cast<T> {
    fn address(&self, instance: &Value) -> usize {
        std::ptr::from_ref((self.borrowed)(instance)).addr()
    }
}

/// The identity and name of a type.
#[derive(Clone, Copy)]
pub struct TypeKey {
    pub(crate) id: TypeId,
    name: fn() -> &'static str,
}

impl TypeKey {
    /// The key of `T`.
    pub const fn of<T: ?Sized + 'static>() -> Self {
        Self {
            id: TypeId::of::<T>(),
            name: type_name::<T>,
        }
    }

    /// The key of a type that has no name, such as that of a function.
    pub const fn of_value<T: 'static>(_: &T) -> Self {
        Self::of::<T>()
    }

    pub(crate) fn name(self) -> &'static str {
        (self.name)()
    }

    /// Its name as users know it: the standard library is all `std`.
    pub(crate) fn spelling(self) -> SmolStr {
        let name = self.name();
        if !name.contains("alloc::") && !name.contains("core::") {
            return SmolStr::new_static(name);
        }

        let ends_a_path = |c: char| !c.is_alphanumeric() && c != '_' && c != ':';
        let respell = |path: &'static str| match path.split_once("::") {
            Some(("alloc" | "core", rest)) => ["std::", rest],
            _ => ["", path],
        };
        name.split_inclusive(ends_a_path)
            .flat_map(respell)
            .collect()
    }
}

/// Turns the instances of one bean into `T`, one of its types.
pub struct Cast<T: ?Sized> {
    /// Takes the instance.
    pub owned: fn(Erased) -> Arc<T>,
    /// Borrows it.
    pub borrowed: fn(&Value) -> &T,
}

impl<T: Any + Send + Sync> Cast<T> {
    /// From an instance that is a `T`.
    pub(crate) const SIZED: AnyCast = &Self {
        owned: own::<T>,
        borrowed: peek::<T>,
    };
}

impl<T: ?Sized + Send + Sync + 'static> Cast<T> {
    /// From an instance that is an `Arc<T>`.
    pub(crate) const SHARED: AnyCast = &Self {
        owned: |value| Arc::clone(shared(&*value)),
        borrowed: |value| shared::<T>(value),
    };
}

impl<T: ?Sized + 'static> Cast<T> {
    /// `cast`, if it is one to `T`.
    #[inline]
    pub(crate) fn try_of(cast: AnyCast) -> Option<&'static Self> {
        (cast as &dyn Any).downcast_ref()
    }

    #[inline]
    pub(crate) fn of(cast: AnyCast) -> &'static Self {
        match Self::try_of(cast) {
            Some(cast) => cast,
            None => mistyped(),
        }
    }
}

/// Makes an instance of a `T`.
pub fn erase<T: Any + Send + Sync>(value: Arc<T>) -> Erased {
    value
}

/// Borrows the instance of which a producer is a member.
#[inline]
pub fn receiver<T: Any>(instance: Option<&Value>) -> &T {
    peek(instance.unwrap_or_else(|| mistyped()))
}

/// Takes an instance that is a `T` or an `Arc<T>`.
#[inline]
pub fn own<T: Any + Send + Sync>(value: Erased) -> Arc<T> {
    match value.downcast() {
        Ok(value) => value,
        Err(value) => own_shared(value),
    }
}

#[cold]
#[inline(never)]
fn own_shared<T: 'static>(value: Erased) -> Arc<T> {
    Arc::clone(shared(&*value))
}

/// Borrows an instance that is a `T` or an `Arc<T>`.
#[inline]
pub fn peek<T: Any>(value: &Value) -> &T {
    match value.downcast_ref() {
        Some(value) => value,
        None => shared::<T>(value),
    }
}

/// The `Arc<T>` that an instance is, or has among its [`SeveralTypes`].
#[inline(never)]
pub(crate) fn shared<T: ?Sized + 'static>(value: &Value) -> &Arc<T> {
    match part_of_type(value, TypeId::of::<Arc<T>>()).downcast_ref() {
        Some(value) => value,
        None => mistyped(),
    }
}

fn part_of_type(value: &Value, ty: TypeId) -> &Value {
    let several = value.downcast_ref::<SeveralTypes>();
    let mut parts = several.into_iter().flat_map(|it| &it.0).map(|it| &*it.0);
    parts.find(|&it| it.type_id() == ty).unwrap_or(value)
}

/// An instance of a synthetic bean that has several types: an `Arc` of each, and where it points.
pub(crate) struct SeveralTypes(pub(crate) Vec<(Erased, usize)>);

impl SeveralTypes {
    pub(crate) fn part<T: ?Sized + Send + Sync + 'static>(value: Arc<T>) -> (Erased, usize) {
        let address = Arc::as_ptr(&value).addr();
        (Arc::new(value), address)
    }

    /// How many references `instance` has to what one of its types points to, at `address`.
    pub(crate) fn references(instance: &Value, address: usize) -> usize {
        let several = instance.downcast_ref::<Self>();
        several.map_or(1, |it| it.0.iter().filter(|it| it.1 == address).count())
    }
}

#[cold]
pub(crate) fn mistyped() -> ! {
    unreachable!("resolution pairs each instance with code for its type")
}

/// An instance with the cast to the type by which it was asked for.
#[derive(Clone)]
pub(crate) struct Typed {
    pub(crate) value: Erased,
    pub(crate) cast: AnyCast,
}

impl Typed {
    #[inline]
    pub(crate) fn into_arc<T: ?Sized + 'static>(self) -> Arc<T> {
        (Cast::of(self.cast).owned)(self.value)
    }
}
