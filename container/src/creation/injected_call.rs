//! A call of some of a bean's functions, through its interceptors if it has any.

use std::collections::VecDeque;
use std::sync::Arc;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;

use super::arguments::{Arguments, Prepared};
use super::program::InjectedFunction;
use crate::container::Core;
use crate::erased::{Call, Erased, Step, Subject, This, Value};
use crate::error::Error;
use crate::interception::{
    AsyncCallSite, CallSite, Chain, Content, Ending, Inspected, Returned, Site,
};
use crate::plan::Observers;

pub(crate) struct InjectedCall<'a> {
    core: &'a Arc<Core>,
    functions: &'a [InjectedFunction],
    call: Call<'a>,
    prepared: VecDeque<Prepared>,
    /// For each interceptor that may make another attempt.
    saved: Vec<VecDeque<Prepared>>,
    delivery: Option<&'a Arc<Observers>>,
    is_constructor: bool,
    result: Option<Result<Option<Erased>, Error>>,
}

impl<'a> InjectedCall<'a> {
    pub(crate) fn new(
        core: &'a Arc<Core>,
        functions: &'a [InjectedFunction],
        this: This<'a>,
    ) -> Self {
        Self {
            core,
            functions,
            call: Call { this, ..Call::NONE },
            prepared: VecDeque::new(),
            saved: Vec::new(),
            delivery: None,
            is_constructor: false,
            result: None,
        }
    }

    pub(crate) fn with(self, prepared: VecDeque<Prepared>) -> Self {
        Self { prepared, ..self }
    }

    pub(super) fn constructing(mut self) -> Self {
        self.is_constructor = true;
        self
    }

    pub(crate) fn about(
        mut self,
        subject: Subject<'a>,
        delivery: Option<&'a Arc<Observers>>,
    ) -> Self {
        (self.call.subject, self.delivery) = (subject, delivery);
        self
    }

    /// Calls each function in turn, and gives what the last one made. `interceptors` are the
    /// instances that `chain` refers to.
    pub(crate) async fn perform(
        mut self,
        chain: Option<&Chain>,
        interceptors: &[Erased],
    ) -> Result<Option<Erased>, Error> {
        let core = self.core;
        let outcome = match chain {
            None => return self.call_each().await,
            Some(chain) if chain.is_async => {
                core.interceptors(chain, interceptors)
                    .run_async(&mut self)
                    .await
            }
            Some(chain) => core.interceptors(chain, interceptors).run(&mut self),
        };

        match (outcome.into_ending(), self.result) {
            (Ending::Refused(refused), _) => Err(Error::of_program(refused)),
            // A reply stands in for the result of a callback, but cannot for an instance.
            (Ending::Replied(_), _) if !self.is_constructor => Ok(None),
            (_, result) => result.unwrap_or(Ok(None)),
        }
    }

    async fn call_each(&mut self) -> Result<Option<Erased>, Error> {
        let mut made = None;
        for function in self.functions {
            let call = Call {
                this: self.call.this.reborrow(),
                subject: self.call.subject,
            };
            let prepared = Some(&mut self.prepared);
            let mut arguments = Arguments::new(self.core, &function.edges, prepared, self.delivery);

            made = match function.code.call(call, &mut arguments)? {
                Step::Ready(made) => made,
                Step::Pending(made) => made.await?,
            };
        }
        Ok(made)
    }

    async fn keep_result(&mut self) -> bool {
        let result = self.call_each().await;
        self.result.insert(result).is_err()
    }
}

impl Site for InjectedCall<'_> {
    fn target(&self) -> Option<&Value> {
        self.call.this.value()
    }

    /// Only an observer has an argument to show: its event.
    fn argument(&self, _: usize) -> Inspected<'_> {
        (Content::Value(self.call.subject.value), None)
    }

    fn obstacle(&self) -> Option<&'static str> {
        let has_instance = self.is_constructor && matches!(self.result, Some(Ok(_)));
        has_instance.then_some("it has made its instance")
    }

    fn save(&mut self) {
        self.saved.push(self.prepared.clone());
    }

    fn restore(&mut self) {
        self.prepared = self.saved.pop().unwrap_or_default();
    }

    fn returned(&self) -> Returned<'_> {
        match &self.result {
            Some(Err(error)) => Returned {
                value: None,
                error: Some(error),
                debug: Some(error),
            },
            _ => Returned::default(),
        }
    }
}

impl CallSite for InjectedCall<'_> {
    fn call(&mut self) -> bool {
        let is_err = self.keep_result().now_or_never();
        is_err.expect("a sync chain goes around sync functions")
    }
}

impl AsyncCallSite for InjectedCall<'_> {
    fn call(&mut self) -> BoxFuture<'_, bool> {
        self.keep_result().boxed()
    }
}
