//! The interceptors around one method. A sync call passes through them without allocating: its
//! arguments and its result stay on the caller's stack.

use std::sync::Arc;

use cdi_rules::model::BeanId;
use futures_util::future::BoxFuture;

use super::invocation::{AsyncInvocation, Invocation};
use super::outcome::Outcome;
use super::site::{AsyncCallSite, CallSite};
use crate::annotations::Annotation;
use crate::container::Core;
use crate::erased::{Erased, Value, mistyped};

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

/// How far along a chain a call is.
#[derive(Clone, Copy)]
pub(crate) struct Progress<'a> {
    pub(crate) core: &'a Arc<Core>,
    pub(crate) chain: &'a Chain,
    interceptors: &'a [Erased],
    next: usize,
}

impl Chain {
    fn start<'a>(&'a self, core: &'a Arc<Core>, interceptors: &'a [Erased]) -> Progress<'a> {
        Progress {
            core,
            chain: self,
            interceptors,
            next: 0,
        }
    }

    pub(crate) fn run(
        &self,
        core: &Arc<Core>,
        interceptors: &[Erased],
        site: &mut dyn CallSite,
    ) -> Outcome {
        self.start(core, interceptors).proceed(site)
    }

    pub(crate) async fn run_async(
        &self,
        core: &Arc<Core>,
        interceptors: &[Erased],
        site: &mut dyn AsyncCallSite,
    ) -> Outcome {
        self.start(core, interceptors).proceed_async(site).await
    }
}

impl<'a> Progress<'a> {
    fn advance(&mut self) -> Option<(&'a Value, AroundBody)> {
        let link = self.chain.links.get(self.next)?;
        self.next += 1;
        Some((&*self.interceptors[link.instance], link.body))
    }

    pub(crate) fn proceed(mut self, site: &mut dyn CallSite) -> Outcome {
        match self.advance() {
            Some((this, AroundBody::Sync(around))) => around(this, Invocation::new(self, site)),
            Some((_, AroundBody::Async(_))) => mistyped(),
            None => Outcome::returned(site.call()),
        }
    }

    pub(crate) async fn proceed_async(mut self, site: &mut dyn AsyncCallSite) -> Outcome {
        match self.advance() {
            Some((this, AroundBody::Async(around))) => {
                around(this, AsyncInvocation::new(self, site)).await
            }
            Some((_, AroundBody::Sync(_))) => mistyped(),
            None => Outcome::returned(site.call().await),
        }
    }
}
