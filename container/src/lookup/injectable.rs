//! Injection into structs and functions that the container does not own.

use std::any::{Any, TypeId, type_name};
use std::fmt;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use crate::container::Container;
use crate::contexts::Destruction;
use crate::creation::{Creation, Creator, Dependents, Mode};
use crate::erased::{mistyped, own};
use crate::error::{Error, ErrorKind};

/// An `#[injectable]` struct with its fields filled. Its dependents are destroyed when this is
/// dropped. See [`Container::inject`] for an example.
pub struct Injected<T> {
    value: T,
    dependents: Dependents,
}

impl<T> Injected<T> {
    /// Drops the struct and destroys its dependents, for a caller that wants to wait for that.
    pub fn destroy(self) -> Destruction {
        drop(self.value);
        self.dependents.destroy()
    }
}

impl<T> Deref for Injected<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Injected<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<T: fmt::Debug> fmt::Debug for Injected<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}

/// A function of up to twelve parameters, whose types are the tuple `Arguments`. It is sealed.
pub trait Callable<Arguments>: sealed::Function<Arguments> + 'static {
    /// What it returns.
    type Output;

    #[doc(hidden)]
    fn call_with(self, arguments: Arguments) -> Self::Output;
}

mod sealed {
    pub trait Function<Arguments> {}
}

macro_rules! callables {
    ($($name:ident $position:tt)*) => { callables!(@next [] $($name $position)*); };
    (@next [$($name:ident $position:tt)*] $($next:ident $at:tt $($rest:tt)*)?) => {
        impl<Function, Output, $($name),*> sealed::Function<($($name,)*)> for Function
        where
            Function: FnOnce($($name),*) -> Output,
        {
        }

        impl<Function, Output, $($name),*> Callable<($($name,)*)> for Function
        where
            Function: FnOnce($($name),*) -> Output + 'static,
        {
            type Output = Output;

            fn call_with(self, _arguments: ($($name,)*)) -> Output {
                self($(_arguments.$position),*)
            }
        }

        callables!(@more [$($name $position)*] $($next $at $($rest)*)?);
    };
    (@more [$($done:tt)*]) => {};
    (@more [$($done:tt)*] $next:ident $at:tt $($rest:tt)*) => {
        callables!(@next [$($done)* $next $at] $($rest)*);
    };
}

callables!(A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11);

impl Container {
    /// Makes a struct marked [`#[injectable]`](macro@crate::injectable), whose injection points
    /// were checked at boot.
    ///
    /// ```standalone_crate
    /// use cdi::prelude::*;
    ///
    /// #[produces]
    /// const RETRIES: u8 = 3;
    ///
    /// #[injectable]
    /// struct Job {
    ///     #[inject]
    ///     retries: u8,
    ///     title: String,
    /// }
    ///
    /// #[injectable]
    /// fn attempts(retries: u8) -> u8 {
    ///     retries + 1
    /// }
    ///
    /// let container = Container::builder().boot_blocking()?;
    /// let mut job = container.inject::<Job>()?;
    /// job.title.push_str("nightly");
    ///
    /// assert_eq!(job.retries, 3);
    /// assert_eq!(container.call(attempts)?, 4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn inject<T: Any + Send + Sync>(&self) -> Result<Injected<T>, Error> {
        inject_assisted(self, |whole: T| whole)
    }

    /// Calls a function marked [`#[injectable]`](macro@crate::injectable) with every parameter
    /// injected. Dependent arguments are destroyed when it returns.
    pub fn call<F, P>(&self, function: F) -> Result<F::Output, Error>
    where
        F: Callable<P>,
        P: Any + Send + Sync,
    {
        self.call_as::<F, _, _>(|arguments| function.call_with(arguments))
    }

    /// Like [`call`](Self::call), for an `async fn`, whose arguments may be async to create.
    pub async fn call_async<F, P>(
        &self,
        function: F,
    ) -> Result<<F::Output as Future>::Output, Error>
    where
        F: Callable<P, Output: Future>,
        P: Any + Send + Sync,
    {
        (self.call_async_as::<F, _, _>(|arguments| function.call_with(arguments))).await
    }

    /// Gives `call` the injected arguments of the function `F`.
    fn call_as<F: 'static, P: Any + Send + Sync, R>(
        &self,
        call: impl FnOnce(P) -> R,
    ) -> Result<R, Error> {
        let creation = Creation::new(self.core(), Mode::Sync);
        let arguments = creation.finish(self.fill::<F, P>(&creation))?;
        Ok(call(arguments.value))
    }

    async fn call_async_as<F: 'static, P: Any + Send + Sync, R: Future>(
        &self,
        call: impl FnOnce(P) -> R,
    ) -> Result<R::Output, Error> {
        let creation = Creation::new(self.core(), Mode::Async);
        let arguments = Box::pin(creation.drive(self.fill::<F, P>(&creation))).await?;

        let output = call(arguments.value).await;
        arguments.dependents.destroy().await;
        Ok(output)
    }

    /// Makes the `Value` for the struct or function `Target`.
    async fn fill<Target: 'static, Value: Any + Send + Sync>(
        &self,
        creation: &Arc<Creation>,
    ) -> Result<Injected<Value>, Error> {
        if self.core().instances.is_closed() {
            return Err(Error::shut_down());
        }
        let Some(function) = self.core().program.targets.get(&TypeId::of::<Target>()) else {
            let name = type_name::<Target>();
            let message =
                format!("`{name}` is not marked `#[injectable]`, or is left out of this boot");
            return Err(Error::new(ErrorKind::Unsatisfied, message));
        };

        let mut dependents = Dependents::new(self.core());
        let value = Creator::new(creation)
            .inject(function, &mut dependents)
            .await?;
        if !value.is::<Value>() {
            let name = type_name::<Target>();
            let message = format!(
                "`{name}` takes `#[assisted]` arguments; pass them to its own `inject` or `call`"
            );
            return Err(Error::new(ErrorKind::Unsatisfied, message));
        }
        let value = Arc::into_inner(own(value)).unwrap_or_else(|| mistyped());
        Ok(Injected { value, dependents })
    }
}

/// The struct `T`, which `make` puts together from what the container makes for it.
pub fn inject_assisted<T: 'static, P: Any + Send + Sync>(
    container: &Container,
    make: impl FnOnce(P) -> T,
) -> Result<Injected<T>, Error> {
    let creation = Creation::new(container.core(), Mode::Sync);
    let Injected { value, dependents } = creation.finish(container.fill::<T, P>(&creation))?;
    let value = make(value);
    Ok(Injected { value, dependents })
}

/// Gives `call` the injected arguments of a function.
pub fn call_assisted<F: 'static, P: Any + Send + Sync, R>(
    container: &Container,
    _function: F,
    call: impl FnOnce(P) -> R,
) -> Result<R, Error> {
    container.call_as::<F, _, _>(call)
}

/// Likewise for an async function.
pub async fn call_assisted_async<F: 'static, P: Any + Send + Sync, R: Future>(
    container: &Container,
    _function: F,
    call: impl FnOnce(P) -> R,
) -> Result<R::Output, Error> {
    container.call_async_as::<F, _, _>(call).await
}
