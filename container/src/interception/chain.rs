//! The interceptors around one method. A sync call passes through them without allocating: its
//! arguments and its result stay on the caller's stack.

use std::any::Any;

use cdi_rules::model::BeanId;
use futures_util::future::BoxFuture;

use super::invocation::{AsyncInvocation, Invocation};
use super::outcome::Outcome;
use super::site::{AsyncCallSite, CallSite};
use crate::annotations::Annotation;
use crate::erased::{Erased, Value, mistyped};
use crate::plan::Plan;

/// A method of an interceptor.
#[derive(Clone, Copy)]
pub enum AroundBody {
    /// A `fn`.
    Sync(fn(&Value, Invocation<'_>) -> Outcome),
    /// An `async fn`.
    Async(for<'a> fn(&'a Value, AsyncInvocation<'a>) -> BoxFuture<'a, Outcome>),
}

pub(crate) struct Chain {
    pub(crate) bean: BeanId,
    pub(crate) method: &'static str,
    pub(crate) parameters: &'static [&'static str],
    /// Whether the method and all links are async. Otherwise none is.
    pub(crate) is_async: bool,
    pub(crate) bindings: Box<[Annotation]>,
    pub(crate) links: Box<[Link]>,
}

pub(crate) struct Link {
    /// The position of the interceptor among those of the bean.
    pub(crate) instance: usize,
    pub(crate) body: AroundBody,
}

/// The interceptors of one instance that a call has yet to pass.
#[derive(Clone, Copy)]
pub(crate) struct Interceptors<'a> {
    /// The state of the container, which is of a later layer.
    pub(crate) core: &'a Value,
    pub(crate) plan: &'a Plan,
    pub(crate) chain: &'a Chain,
    /// The instances that the links refer to.
    pub(crate) instances: &'a [Erased],
    pub(crate) next: usize,
}

/// What the interceptors of one call share: a value of each type.
pub(super) type Data = Vec<Box<dyn Any + Send>>;

impl<'a> Interceptors<'a> {
    pub(crate) fn run(self, site: &mut dyn CallSite) -> Outcome {
        self.proceed(site, &mut Data::new())
    }

    pub(crate) async fn run_async(self, site: &mut dyn AsyncCallSite) -> Outcome {
        self.proceed_async(site, &mut Data::new()).await
    }

    pub(crate) fn call_name(self) -> String {
        format!(
            "{}::{}",
            self.plan.label(self.chain.bean),
            self.chain.method
        )
    }

    fn advance(&mut self) -> Option<(&'a Value, AroundBody)> {
        let link = self.chain.links.get(self.next)?;
        self.next += 1;
        Some((&*self.instances[link.instance], link.body))
    }

    pub(super) fn proceed(mut self, site: &mut dyn CallSite, data: &mut Data) -> Outcome {
        match self.advance() {
            Some((this, AroundBody::Sync(around))) => {
                around(this, Invocation::new(self, site, data))
            }
            Some((_, AroundBody::Async(_))) => mistyped(),
            None => Outcome::returned(site.call()),
        }
    }

    pub(super) async fn proceed_async(
        mut self,
        site: &mut dyn AsyncCallSite,
        data: &mut Data,
    ) -> Outcome {
        match self.advance() {
            Some((this, AroundBody::Async(around))) => {
                around(this, AsyncInvocation::new(self, site, data)).await
            }
            Some((_, AroundBody::Sync(_))) => mistyped(),
            None => Outcome::returned(site.call().await),
        }
    }
}
