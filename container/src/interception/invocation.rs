//! A call, as an interceptor gets it.

use std::any::Any;
use std::fmt::{self, Debug};
use std::sync::Arc;

use super::argument::Argument;
use super::chain::{Data, Interceptors};
use super::outcome::{Attempt, Ending, Outcome};
use super::site::{AsyncCallSite, CallSite, Returned, Saved, Site};
use super::takes::Place;
use crate::annotations::InterceptorBinding;
use crate::erased::{TypeKey, Value};
use crate::error::{Error, ErrorKind};
use crate::plan::BeanInfo;

/// A call that an interceptor can read, change, and then let proceed or refuse.
///
/// [`proceed`](Self::proceed) passes it on for good. To read the result or to proceed again, make
/// an [`attempt`](Self::attempt).
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[interceptor_binding(required)]
/// struct Limit(#[nonbinding] u64);
///
/// #[interceptor(bindings(Limit(0)), priority = 100)]
/// struct Guard;
///
/// #[bean]
/// impl Guard {
///     #[around_invoke]
///     fn check(&self, call: Invocation<'_>) -> Outcome {
///         let limit = call.binding::<Limit>().map_or(0, |limit| limit.0);
///         match call.argument("cents").and_then(|cents| cents.get::<u64>()) {
///             Some(&cents) if cents > limit => Outcome::refuse("over the limit"),
///             _ => call.proceed(),
///         }
///     }
/// }
///
/// #[interface]
/// trait Payments {
///     fn charge(&self, cents: u64) -> Result<(), String>;
/// }
///
/// #[bean(bindings(Limit(500)))]
/// struct Card;
///
/// #[bean]
/// impl Payments for Card {
///     fn charge(&self, _cents: u64) -> Result<(), String> {
///         Ok(())
///     }
/// }
///
/// let container = Container::builder().boot_blocking()?;
/// let payments = container.get::<dyn Payments>()?;
/// assert_eq!(payments.charge(20), Ok(()));
/// assert_eq!(payments.charge(900), Err("over the limit".to_owned()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Invocation<'a> {
    rest: Interceptors<'a>,
    site: &'a mut dyn CallSite,
    data: &'a mut Data,
    last: Last,
}

/// An [`Invocation`] of an async method.
///
/// In an `async fn` of an interceptor, a parameter that is written `Invocation<'_>` is one of
/// these. It differs only in that [`proceed`](Self::proceed), [`attempt`](Self::attempt) and
/// [`finish`](Self::finish) are awaited.
pub struct AsyncInvocation<'a> {
    rest: Interceptors<'a>,
    site: &'a mut dyn AsyncCallSite,
    data: &'a mut Data,
    last: Last,
}

/// Names the invocation that an `async fn` gets.
pub trait Twin {
    /// [`AsyncInvocation`].
    type Async;
}

/// The last attempt of one interceptor.
enum Last {
    None,
    /// It panicked, or was cancelled.
    Interrupted,
    Ended(Outcome),
}

impl Invocation<'_> {
    /// Passes the call to the next interceptor, or else to the decorators and the bean.
    ///
    /// After an [`attempt`](Self::attempt) that is once more, and fails the call where another
    /// attempt would be an error.
    pub fn proceed(self) -> Outcome {
        match self.check_repeatable() {
            Ok(()) => self.rest.proceed(self.site, self.data),
            Err(error) => Outcome::fail(error),
        }
    }

    /// Proceeds, and keeps the invocation: for its [`result`](Self::result), for another attempt,
    /// and to [`finish`](Self::finish). The arguments are cloned for that.
    ///
    /// If one is not `Clone`, the first attempt uses them up, and the next is an error of the kind
    /// [`Unrepeatable`](ErrorKind::Unrepeatable). So is one to construct a second instance.
    ///
    /// ```
    /// use cdi::{Attempt, Invocation, Outcome};
    ///
    /// fn retry(mut call: Invocation<'_>) -> Outcome {
    ///     for _ in 0..3 {
    ///         let Ok(Attempt::Failed) = call.attempt() else { break };
    ///     }
    ///     call.finish()
    /// }
    /// ```
    pub fn attempt(&mut self) -> Result<Attempt, Error> {
        self.check_repeatable()?;
        self.last = Last::Interrupted;
        let outcome = self.rest.proceed(Saved::new(self.site).0, self.data);
        Ok(self.keep(outcome))
    }

    /// The outcome of the last [`attempt`](Self::attempt), which is a failure if that panicked. If
    /// there has been none, this proceeds.
    pub fn finish(self) -> Outcome {
        match self.last {
            Last::None => self.proceed(),
            _ => self.into_last(),
        }
    }
}

impl AsyncInvocation<'_> {
    /// See [`Invocation::proceed`].
    pub async fn proceed(self) -> Outcome {
        if let Err(error) = self.check_repeatable() {
            return Outcome::fail(error);
        }
        self.rest.proceed_async(self.site, self.data).await
    }

    /// See [`Invocation::attempt`]. One that is cancelled, as by a timeout, can be repeated too.
    pub async fn attempt(&mut self) -> Result<Attempt, Error> {
        self.check_repeatable()?;
        self.last = Last::Interrupted;
        let outcome = (self.rest)
            .proceed_async(Saved::new(self.site).0, self.data)
            .await;
        Ok(self.keep(outcome))
    }

    /// See [`Invocation::finish`]. An attempt that was cancelled is a failure.
    pub async fn finish(self) -> Outcome {
        match self.last {
            Last::None => self.proceed().await,
            _ => self.into_last(),
        }
    }
}

macro_rules! invocation {
    ($name:ident, $site:ident) => {
        impl<'a> $name<'a> {
            pub(super) fn new(
                rest: Interceptors<'a>,
                site: &'a mut dyn $site,
                data: &'a mut Data,
            ) -> Self {
                Self {
                    rest,
                    site,
                    data,
                    last: Last::None,
                }
            }

            /// The name of the method. In the lifecycle it is `new`, `post_construct` or
            /// `pre_destroy`.
            pub fn method(&self) -> &'static str {
                self.rest.chain.method
            }

            /// The bean.
            pub fn bean(&self) -> BeanInfo<'a> {
                BeanInfo::new(self.rest.plan, self.rest.chain.bean)
            }

            /// The binding of type `B` that is in force, with its nonbinding members as they are
            /// written on the method, or else on the bean.
            pub fn binding<B: InterceptorBinding>(&self) -> Option<&'a B> {
                self.rest.chain.bindings.iter().find_map(|it| it.get())
            }

            /// The arguments after `self`. An observer has one, `event`; a constructor shows none.
            pub fn arguments(&self) -> impl ExactSizeIterator<Item = Argument<'_>> {
                let names = self.rest.chain.parameters.iter();
                names.enumerate().map(|(position, &name)| {
                    let (content, debug) = self.site.argument(position);
                    Argument {
                        name,
                        content,
                        debug,
                    }
                })
            }

            /// The argument for the parameter that the interface calls `name`.
            pub fn argument(&self, name: &str) -> Option<Argument<'_>> {
                self.arguments().find(|argument| argument.name == name)
            }

            /// Replaces that argument, for all that comes after this interceptor.
            ///
            /// A parameter `T` or `&T` takes a `T`, `&str` a `String` or a literal, and `&[T]` a
            /// `Vec<T>`. Anything else is an error of the kind [`Argument`](ErrorKind::Argument),
            /// as is a parameter with `&mut` or any other lifetime, and the event of an observer.
            ///
            /// ```
            /// use cdi::{Invocation, Outcome};
            ///
            /// fn trim(mut call: Invocation<'_>) -> Outcome {
            ///     let name = call.argument("name").and_then(|it| it.as_str()).unwrap_or_default();
            ///     match call.set_argument("name", name.trim().to_owned()) {
            ///         Ok(()) => call.proceed(),
            ///         Err(error) => Outcome::fail(error),
            ///     }
            /// }
            /// ```
            pub fn set_argument<T>(&mut self, name: &str, value: T) -> Result<(), Error>
            where
                T: Any + Debug + Send + Sync,
            {
                self.check_repeatable()?;
                set_argument(self.rest, self.site, name, value)
            }

            /// The instance, if it is a `T` and has been constructed.
            pub fn target<T: Any>(&self) -> Option<&T> {
                self.site.target()?.downcast_ref()
            }

            /// What the last [`attempt`](Self::attempt) returned, if the method's return type is
            /// `R`, `Result` included. That may be the reply of another interceptor.
            ///
            /// ```
            /// use cdi::{Invocation, Outcome};
            ///
            /// fn double(mut call: Invocation<'_>) -> Outcome {
            ///     _ = call.attempt();
            ///     match call.result::<u32>() {
            ///         Some(number) => Outcome::reply(2 * number),
            ///         None => call.finish(),
            ///     }
            /// }
            /// ```
            pub fn result<R: Any>(&self) -> Option<&R> {
                self.last.returned(self.site).value?.downcast_ref()
            }

            /// The error of the last [`attempt`](Self::attempt), if it is an `E`: that in the
            /// method's `Err`, or the reason of a refusal. That of a constructor, a callback or an
            /// observer is a [`cdi::Error`](Error).
            ///
            /// ```
            /// use std::io;
            ///
            /// fn has_timed_out(call: &cdi::Invocation<'_>) -> bool {
            ///     call.error::<io::Error>().is_some_and(|it| it.kind() == io::ErrorKind::TimedOut)
            /// }
            /// ```
            pub fn error<E: Any>(&self) -> Option<&E> {
                self.last.returned(self.site).error?.downcast_ref()
            }

            /// Shares `value` with the other interceptors of this call, in place of any other of
            /// its type. One that comes earlier finds it after an [`attempt`](Self::attempt).
            ///
            /// ```
            /// use cdi::{Invocation, Outcome};
            ///
            /// struct Caller(&'static str);
            ///
            /// fn authenticate(mut call: Invocation<'_>) -> Outcome {
            ///     call.set_data(Caller("ada"));
            ///     call.proceed()
            /// }
            ///
            /// fn authorize(call: Invocation<'_>) -> Outcome {
            ///     match call.data::<Caller>() {
            ///         Some(Caller("ada")) => call.proceed(),
            ///         _ => Outcome::refuse("only for Ada"),
            ///     }
            /// }
            /// ```
            pub fn set_data<T: Any + Send>(&mut self, value: T) {
                self.data.retain(|it| !it.is::<T>());
                self.data.push(Box::new(value));
            }

            /// The value of type `T` that an interceptor of this call has
            /// [shared](Self::set_data).
            pub fn data<T: Any>(&self) -> Option<&T> {
                self.data.iter().find_map(|it| it.downcast_ref())
            }

            pub(crate) fn core(&self) -> &Value {
                self.rest.core
            }

            #[inline]
            fn check_repeatable(&self) -> Result<(), Error> {
                match self.last {
                    Last::None => Ok(()),
                    _ => check_repeatable(self.rest, self.site),
                }
            }

            fn keep(&mut self, outcome: Outcome) -> Attempt {
                let attempt = outcome.attempt();
                self.last = Last::Ended(outcome);
                attempt
            }

            fn into_last(self) -> Outcome {
                match self.last {
                    Last::Ended(outcome) => outcome,
                    _ => Outcome::refuse(format!("`{}` was interrupted", self.rest.call_name())),
                }
            }
        }

        impl<'a> Twin for $name<'a> {
            type Async = AsyncInvocation<'a>;
        }

        /// The call with its arguments, and with the result of the last attempt.
        impl Debug for $name<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let mut call = f.debug_tuple(&format!("{}::{}", self.bean(), self.method()));
                self.arguments()
                    .for_each(|argument| _ = call.field(&argument));
                call.finish()?;

                match (&self.last, self.last.returned(self.site).debug) {
                    (_, Some(result)) => write!(f, " -> {result:?}"),
                    (Last::Ended(outcome), None) => write!(f, " -> {outcome:?}"),
                    _ => Ok(()),
                }
            }
        }
    };
}

invocation!(Invocation, CallSite);
invocation!(AsyncInvocation, AsyncCallSite);

impl Last {
    fn returned<'a>(&'a self, site: &'a dyn Site) -> Returned<'a> {
        let Self::Ended(outcome) = self else {
            return Returned::default();
        };
        match outcome.ending() {
            Ending::Returned => site.returned(),
            Ending::Replied(reply) => Returned {
                value: Some(&**reply),
                error: site.error_in(&**reply),
                debug: None,
            },
            Ending::Refused(refused) => Returned {
                error: Some(refused.any_reason()),
                ..Returned::default()
            },
        }
    }
}

fn check_repeatable(rest: Interceptors<'_>, site: &dyn Site) -> Result<(), Error> {
    site.obstacle().map_or(Ok(()), |reason| {
        let message = format!("`{}` cannot be called again: {reason}", rest.call_name());
        Err(Error::new(ErrorKind::Unrepeatable, message))
    })
}

fn set_argument<T: Any + Debug + Send + Sync>(
    rest: Interceptors<'_>,
    site: &mut dyn Site,
    name: &str,
    value: T,
) -> Result<(), Error> {
    let refuse = |predicate: String| {
        let message = format!("`{}` {predicate}", rest.call_name());
        Err(Error::new(ErrorKind::Argument, message))
    };
    let Some(position) = rest.chain.parameters.iter().position(|&it| it == name) else {
        return refuse(format!("has no parameter `{name}`"));
    };

    let wanted = match site.place(position) {
        Place::Owned(place, wanted) => match place.downcast_mut() {
            Some(place) => {
                *place = value;
                return Ok(());
            }
            None => wanted,
        },
        Place::Borrowed(accepts, _) if accepts(&value) => {
            site.replace(position, Arc::new(value));
            return Ok(());
        }
        Place::Borrowed(_, wanted) => wanted,
        Place::Fixed => return refuse(format!("does not let `{name}` be replaced")),
    };
    let (wanted, given) = (wanted.spelling(), TypeKey::of::<T>().spelling());
    refuse(format!("takes `{wanted}` for `{name}`, not `{given}`"))
}
