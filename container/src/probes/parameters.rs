//! What an interceptor can do with the arguments of a method.

use std::any::Any;
use std::marker::PhantomData;

use crate::erased::TypeKey;
use crate::interception::{Content, Place, Replacements};

/// Whether the `T` of `fn(T)` is free of lifetimes, so that an interceptor can downcast to it.
pub struct Readable<F>(PhantomData<F>);

impl<T: Any> Readable<fn(T)> {
    pub fn content(value: &T) -> Content<'_> {
        Content::Value(value)
    }
}

impl Readable<fn(str)> {
    pub fn content(value: &str) -> Content<'_> {
        Content::Text(value)
    }
}

pub trait NotReadable {
    fn content<T: ?Sized>(_: &T) -> Content<'static> {
        Content::Opaque
    }
}

impl<F> NotReadable for Readable<F> {}

/// Whether that `T` can be overwritten, for the same reason.
pub struct Writable<F>(PhantomData<F>);

impl<T: Any> Writable<fn(T)> {
    pub fn place(value: &mut T) -> Place<'_> {
        Place::Owned(value, TypeKey::of::<T>())
    }
}

pub trait NotWritable {
    fn place<T>(_: &mut T) -> Place<'static> {
        Place::Fixed
    }
}

impl<F> NotWritable for Writable<F> {}

/// Whether a parameter `&T` can borrow from a replacement.
pub struct Borrowable<F>(PhantomData<F>);

macro_rules! borrowables {
    ($([$($parameters:tt)*] $ty:ty, from $owner:ty: $borrow:expr;)*) => {$(
        impl<$($parameters)*> Borrowable<fn($ty)> {
            fn borrow(owner: &dyn Any) -> Option<&$ty> {
                let borrow: fn(&dyn Any) -> Option<&$ty> = $borrow;
                borrow(owner)
            }

            pub fn borrowed() -> Place<'static> {
                Place::Borrowed(|it| Self::borrow(it).is_some(), TypeKey::of::<$owner>())
            }

            #[inline]
            pub fn replacing<'a>(
                own: &'a $ty,
                replaced: Option<&'a Replacements>,
                position: usize,
            ) -> &'a $ty {
                match replaced {
                    Some(all) => all.get(position).and_then(Self::borrow).unwrap_or(own),
                    None => own,
                }
            }
        }
    )*};
}

borrowables! {
    [T: Any] T, from T: |it| it.downcast_ref();
    [T: Any] [T], from Vec<T>: |it| Some(it.downcast_ref::<Vec<T>>()?);
    [] str, from String: |it| match it.downcast_ref::<String>() {
        Some(text) => Some(text),
        None => it.downcast_ref::<&str>().copied(),
    };
}

pub trait NotBorrowable {
    fn borrowed() -> Place<'static> {
        Place::Fixed
    }

    #[inline]
    fn replacing<T>(own: T, _: Option<&Replacements>, _: usize) -> T {
        own
    }
}

impl<F> NotBorrowable for Borrowable<F> {}

/// Whether the tuple of arguments `A` is `Clone`.
pub struct Repeatable<A>(PhantomData<A>);

impl<A: Clone> Repeatable<A> {
    pub const COPY: Option<fn(&A) -> A> = Some(A::clone);
}

pub trait NotRepeatable<A> {
    const COPY: Option<fn(&A) -> A> = None;
}

impl<A> NotRepeatable<A> for Repeatable<A> {}
