//! A call, as an interceptor gets it.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use super::argument::Argument;
use super::chain::Progress;
use super::outcome::Outcome;
use super::site::{AsyncCallSite, CallSite};
use crate::annotations::InterceptorBinding;
use crate::container::Core;
use crate::plan::BeanInfo;

/// A call that an interceptor can read, and then let proceed or refuse.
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
    progress: Progress<'a>,
    site: &'a mut dyn CallSite,
}

/// An [`Invocation`] of an async method.
///
/// In an `async fn` of an interceptor, a parameter that is written `Invocation<'_>` is one of
/// these. It differs only in that [`proceed`](Self::proceed) is awaited.
pub struct AsyncInvocation<'a> {
    progress: Progress<'a>,
    site: &'a mut dyn AsyncCallSite,
}

/// Names the invocation that an `async fn` gets.
pub trait Twin {
    /// [`AsyncInvocation`].
    type Async;
}

impl Invocation<'_> {
    /// Passes the call to the next interceptor, or else to the decorators and the bean.
    pub fn proceed(self) -> Outcome {
        self.progress.proceed(self.site)
    }
}

impl AsyncInvocation<'_> {
    /// Passes the call to the next interceptor, or else to the decorators and the bean.
    pub async fn proceed(self) -> Outcome {
        self.progress.proceed_async(self.site).await
    }
}

macro_rules! invocation {
    ($name:ident, $site:ident) => {
        impl<'a> $name<'a> {
            pub(crate) fn new(progress: Progress<'a>, site: &'a mut dyn $site) -> Self {
                Self { progress, site }
            }

            /// The name of the method. In the lifecycle it is `new`, `post_construct` or
            /// `pre_destroy`.
            pub fn method(&self) -> &'static str {
                self.progress.chain.method
            }

            /// The bean.
            pub fn bean(&self) -> BeanInfo<'a> {
                BeanInfo::new(&self.progress.core.plan, self.progress.chain.bean)
            }

            /// The binding of type `B` that is in force, with its nonbinding members as they are
            /// written on the method, or else on the bean.
            pub fn binding<B: InterceptorBinding>(&self) -> Option<&'a B> {
                self.progress.chain.bindings.iter().find_map(|it| it.get())
            }

            /// The arguments after `self`. An observer has one, `event`; a constructor shows none.
            pub fn arguments(&self) -> impl ExactSizeIterator<Item = Argument<'_>> {
                let names = self.progress.chain.parameters.iter();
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

            /// The instance, if it is a `T` and has been constructed.
            pub fn target<T: Any>(&self) -> Option<&T> {
                self.site.target()?.downcast_ref()
            }

            pub(crate) fn core(&self) -> &Arc<Core> {
                self.progress.core
            }
        }

        impl<'a> Twin for $name<'a> {
            type Async = AsyncInvocation<'a>;
        }

        impl fmt::Debug for $name<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let mut call = f.debug_tuple(&format!("{}::{}", self.bean(), self.method()));
                self.arguments()
                    .for_each(|argument| _ = call.field(&argument));
                call.finish()
            }
        }
    };
}

invocation!(Invocation, CallSite);
invocation!(AsyncInvocation, AsyncCallSite);
