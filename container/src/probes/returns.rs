//! What a function returns.

use std::any::{Any, TypeId, type_name};
use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::BuildHasher;
use std::marker::PhantomData;
use std::mem::discriminant;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use crate::declared::BeanType;
use crate::erased::{Erased, erase};
use crate::error::{BoxError, Error, Report};
use crate::interception::{ErrorType, Failure, Hold, Refused};

/// Whether `T` is a `Result`.
pub struct Fallible<T>(PhantomData<T>);

impl<T, E> Fallible<Result<T, E>> {
    pub const CAN_FAIL: bool = true;

    pub fn split(returned: Result<T, E>) -> Result<T, E> {
        returned
    }

    pub fn is_err(returned: &Result<T, E>) -> bool {
        returned.is_err()
    }
}

pub trait Infallible<T> {
    const CAN_FAIL: bool = false;

    fn split(returned: T) -> Result<T, std::convert::Infallible> {
        Ok(returned)
    }

    /// `T` may be a type parameter or an associated type, behind which no probe sees a `Result`.
    /// Its name still shows one, and its discriminant which variant it is.
    fn is_err(returned: &T) -> bool {
        let result = type_name::<Result<(), ()>>().trim_end_matches("(), ()>");
        type_name::<T>().starts_with(result) && variant(returned) == variant(&Err::<(), ()>(()))
    }
}

impl<T> Infallible<T> for Fallible<T> {}

/// The discriminants of two types can be compared only by their hashes.
fn variant<T>(value: &T) -> u64 {
    FxBuildHasher.hash_one(discriminant(value))
}

/// The `T` of a `Result<T, E>`, or else the type itself.
pub trait Yields<const CAN_FAIL: bool> {
    type Value;
}

impl<T> Yields<false> for T {
    type Value = T;
}

impl<T, E> Yields<true> for Result<T, E> {
    type Value = T;
}

/// The bean type of a value `T`.
pub struct Product<T>(PhantomData<T>);

impl<T: ?Sized + Send + Sync + 'static> Product<Arc<T>> {
    pub const TYPE: BeanType = BeanType::shared::<T>();
    pub const ERASE: fn(Arc<T>) -> Erased = |product| Arc::new(product);

    #[inline]
    pub fn share(product: Arc<T>) -> Arc<T> {
        product
    }
}

pub trait OwnedProduct<T: Send + Sync + 'static> {
    const TYPE: BeanType = BeanType::of::<T>();
    const ERASE: fn(Arc<T>) -> Erased = erase;

    #[inline]
    fn share(product: T) -> Arc<T> {
        Arc::new(product)
    }
}

impl<T: Send + Sync + 'static> OwnedProduct<T> for Product<T> {}

/// Keeps as much of an error `E` as its traits allow.
///
/// This takes more than two answers, so it goes by method lookup: the impl with the most `&`s
/// that applies is found first.
pub struct Cause<E>(PhantomData<E>);

impl<E> Cause<E> {
    pub fn of(_: &E) -> Self {
        Self(PhantomData)
    }
}

macro_rules! converters {
    ($($name:ident for $receiver:ty where [$($bound:tt)*] => $convert:expr;)*) => {$(
        pub trait $name<E> {
            fn converter(&self) -> fn(E) -> Error;
        }

        impl<E: $($bound)*> $name<E> for $receiver {
            fn converter(&self) -> fn(E) -> Error {
                $convert
            }
        }
    )*};
}

converters! {
    ByReport for &&&&&Cause<E> where [Report] => Error::of_report;
    ByError for &&&&Cause<E> where [StdError + Send + Sync + 'static] => Error::of_error;
    ByConversion for &&&Cause<E> where [Into<BoxError>] => Error::of_program;
    ByDisplay for &&Cause<E> where [Display] => |error| Error::of_program(error.to_string());
    ByDebug for &Cause<E> where [Debug] => |error| Error::of_program(format!("{error:?}"));
    ByName for Cause<E> where [Sized] => |_| Error::of_program(type_name::<E>());
}

/// Whether any refusal converts into the return type `R`.
pub struct Refusable<R>(PhantomData<R>);

impl<T, E: From<Refused>> Refusable<Result<T, E>> {
    pub const CONVERT: Option<fn(Refused) -> Result<T, E>> = Some(|refused| Err(refused.into()));
}

pub trait NotRefusable<R> {
    const CONVERT: Option<fn(Refused) -> R> = None;
}

impl<R> NotRefusable<R> for Refusable<R> {}

/// Whether the return type `R` has an error type, which a refusal may happen to be of.
pub struct Rejectable<R>(PhantomData<R>);

impl<T: Any, E: Any> Rejectable<Result<T, E>> {
    pub const ERROR: Option<ErrorType<Result<T, E>>> = Some(ErrorType {
        ty: TypeId::of::<AsError<E>>(),
        wrap: |error| Some(Err(*error.downcast().ok()?)),
        reject: |refused| refused.into_reason().map(Err),
        find: |result| Some(result.downcast_ref::<Result<T, E>>()?.as_ref().err()?),
    });
}

pub trait NotRejectable<R> {
    const ERROR: Option<ErrorType<R>> = None;
}

impl<R> NotRejectable<R> for Rejectable<R> {}

/// Stands for `E` as the error of a `Result`. A method that returns a bare `E` cannot fail.
struct AsError<E>(PhantomData<E>);

/// Whether a refusal can become an `X`, which is an argument of an interface.
pub struct Fails<X: ?Sized>(PhantomData<X>);

impl<T: Any + Send, E: Any + Send> Fails<Result<T, E>> {
    pub const BY_REASON: Option<Failure> = Some(Failure {
        ty: TypeId::of::<Result<T, E>>(),
        make: |refused| Ok(Box::new(Err::<T, E>(refused.into_reason()?))),
    });
}

impl<T: Any + Send, E: Any + Send + From<Refused>> Fails<Result<T, E>> {
    pub const BY_CONVERSION: Option<Failure> = Some(Failure {
        ty: TypeId::of::<Result<T, E>>(),
        make: |refused| Ok(Box::new(Err::<T, E>(refused.into()))),
    });
}

impl<E: Any + Send + From<Refused>> Fails<E> {
    pub const AS_ERROR: Option<Failure> = Some(Failure {
        ty: TypeId::of::<AsError<E>>(),
        make: |refused| Ok(Box::new(E::from(refused))),
    });
}

pub trait NotFailing {
    const BY_REASON: Option<Failure> = None;
    const BY_CONVERSION: Option<Failure> = None;
    const AS_ERROR: Option<Failure> = None;
}

impl<X: ?Sized> NotFailing for Fails<X> {}

/// Whether a result `R` can be kept while an async interceptor awaits.
pub struct Holdable<R>(PhantomData<R>);

impl<R: Send> Holdable<R> {
    pub fn hold<'a>() -> Option<Hold<'a, R>>
    where
        R: 'a,
    {
        Some(|result| Box::new(result))
    }
}

pub trait NotHoldable<R> {
    fn hold<'a>() -> Option<Hold<'a, R>> {
        None
    }
}

impl<R> NotHoldable<R> for Holdable<R> {}
