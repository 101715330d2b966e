//! Checks the parameters of handlers before the first request.

use std::any::type_name;
use std::fmt;
use std::marker::PhantomData;

use cdi::{Container, Selector};

use crate::inject::Inject;

/// Checks that each [`Inject`](enum@crate::Inject) parameter of these functions resolves to one
/// bean, as `cdi-lint` does. It creates no instance.
///
/// Boot does not know of handlers, so without this a bad parameter shows only as status 500. The
/// first argument is a `&Container`, and the result a `Result<(), HandlerError>`.
///
/// ```
/// use cdi_axum::{Inject, check_handlers};
///
/// async fn greet(name: Inject<String>, body: String) {}
///
/// let container = cdi::Container::builder().boot_blocking()?;
/// let error = check_handlers!(&container, greet).unwrap_err();
/// assert!(error.to_string().starts_with("error[unsatisfied-dependency]"));
/// assert_eq!(error.errors().len(), 1);
/// # Ok::<(), cdi::BootError>(())
/// ```
#[macro_export]
macro_rules! check_handlers {
    (@each $checker:ident $parameters:ident $($position:tt)*) => {
        $($parameters.$position.check(&mut $checker, $position);)*
    };
    ($container:expr, $($handler:expr),+ $(,)?) => {{
        use $crate::__private::OtherExtractor as _;

        let mut checker = $crate::__private::Checker::new($container);
        $(
            let parameters = $crate::__private::parameters(&mut checker, &$handler);
            $crate::check_handlers!(@each checker parameters 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
        )+
        checker.finish()
    }};
}

/// The parameters that [`check_handlers!`] found no bean for. It shows each as
/// `error[code]: message`, with the code that `cdi-lint` gives.
pub struct HandlerError(Vec<Fault>);

impl HandlerError {
    /// Why each of those parameters has no bean.
    pub fn errors(&self) -> impl ExactSizeIterator<Item = &cdi::Error> {
        self.0.iter().map(|fault| &fault.cause)
    }
}

struct Fault {
    handler: &'static str,
    position: usize,
    cause: cdi::Error,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = match self.cause.code() {
            Some(code) => format!("error[{code}]"),
            None => "error".to_owned(),
        };
        let (number, handler) = (self.position + 1, self.handler);
        write!(
            f,
            "{level}: parameter {number} of `{handler}`: {}",
            self.cause
        )
    }
}

impl fmt::Display for HandlerError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.0.iter().map(Fault::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

/// The same as `Display`, since this is what `main` prints.
impl fmt::Debug for HandlerError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for HandlerError {}

/// Collects the faults of one handler after another.
pub struct Checker<'a> {
    container: &'a Container,
    handler: &'static str,
    faults: Vec<Fault>,
}

impl<'a> Checker<'a> {
    /// One that has found nothing.
    pub fn new(container: &'a Container) -> Self {
        Self {
            container,
            handler: "",
            faults: Vec::new(),
        }
    }

    /// What it found.
    pub fn finish(self) -> Result<(), HandlerError> {
        if self.faults.is_empty() {
            return Ok(());
        }
        Err(HandlerError(self.faults))
    }
}

/// A parameter of type `P`. Where that is an `Inject`, the inherent `check` hides the trait's.
pub struct Parameter<P>(PhantomData<P>);

impl<T: ?Sized + Send + Sync + 'static, Q: Selector> Parameter<Inject<T, Q>> {
    /// Resolves it.
    pub fn check(self, checker: &mut Checker<'_>, position: usize) {
        let lookup = checker.container.instance::<T>().select(Q::qualifiers());
        if let Err(cause) = lookup.current() {
            checker.faults.push(Fault {
                handler: checker.handler,
                position,
                cause,
            });
        }
    }
}

/// Any parameter that is not an `Inject`.
pub trait OtherExtractor: Sized {
    /// There is nothing to resolve.
    fn check(self, _: &mut Checker<'_>, _: usize) {}
}

impl<P> OtherExtractor for Parameter<P> {}

/// A function of up to sixteen parameters, which is axum's limit.
pub trait Handler<Arguments> {
    /// A tuple of sixteen [`Parameter`]s, padded with those of type `()`.
    type Parameters;

    /// The one value of that type.
    const PARAMETERS: Self::Parameters;
}

/// Turns `checker` to a handler, and gives its parameters.
pub fn parameters<H: Handler<A>, A>(checker: &mut Checker<'_>, _: &H) -> H::Parameters {
    checker.handler = type_name::<H>();
    H::PARAMETERS
}

macro_rules! handlers {
    ([$($used:ident)*] [$($unused:ident)*]) => {
        impl<Function, Output, $($used),*> Handler<($($used,)*)> for Function
        where
            Function: FnOnce($($used),*) -> Output,
        {
            type Parameters = ($(Parameter<$used>,)* $(Parameter<handlers!(@unit $unused)>,)*);

            const PARAMETERS: Self::Parameters = (
                $(Parameter::<$used>(PhantomData),)*
                $(Parameter::<handlers!(@unit $unused)>(PhantomData),)*
            );
        }

        handlers!(@longer [$($used)*] $($unused)*);
    };
    (@unit $unused:ident) => { () };
    (@longer [$($used:ident)*]) => {};
    (@longer [$($used:ident)*] $next:ident $($unused:ident)*) => {
        handlers!([$($used)* $next] [$($unused)*]);
    };
}

handlers!([] [A B C D E F G H I J K L M N O P]);
