//! The intercepted call of a method. Methods with the same types share its code.

use std::any::Any;
use std::sync::Arc;

use futures_util::future::BoxFuture;

use super::chain::Interceptors;
use super::returns::{NoResult, Returns};
use super::site::{AsyncCallSite, CallSite, Inspected, Returned, Site};
use super::takes::{Passed, Place, Replacement, Replacements, Takes};
use crate::erased::Value;

/// Puts away a result that is `Send`, for code that cannot say that it is.
pub(crate) type Hold<'a, R> = fn(R) -> AnyHeld<'a, R>;
type AnyHeld<'a, R> = Box<dyn Held<R> + Send + 'a>;

/// A result, as a call keeps it while its interceptors finish.
pub trait Held<R> {
    /// Borrows it.
    fn get(&self) -> &R;
    /// Takes it.
    fn take(self: Box<Self>) -> R;
}

impl<R> Held<R> for R {
    fn get(&self) -> &R {
        self
    }

    fn take(self: Box<Self>) -> R {
        *self
    }
}

/// Makes a sync call.
pub(crate) type Callee<'a, A, R> = &'a dyn Fn(A, Option<&Replacements>) -> R;

/// Makes an async call, whose arguments last for `'a`.
pub(crate) trait AsyncCallee<'a, A, R>: Sync {
    fn start<'t>(&'t self, arguments: A, replaced: Option<&'t Replacements>) -> BoxFuture<'t, R>
    where
        'a: 't;
}

/// A method of the instance `target`, that takes `A` and returns `R`.
pub(crate) struct Method<'a, A, R> {
    pub(crate) target: &'a Value,
    pub(crate) takes: &'a Takes<A>,
    pub(crate) returns: &'a Returns<R>,
}

struct MethodCall<'a, A, R, Callee, Kept> {
    method: Method<'a, A, R>,
    callee: Callee,
    passed: Passed<A>,
    result: Option<Kept>,
    borrow: fn(&Kept) -> &R,
}

impl<A, R> Method<'_, A, R> {
    /// Its arguments and its result stay on the stack.
    pub(crate) fn call(
        self,
        around: Interceptors<'_>,
        callee: Callee<'_, A, R>,
        arguments: A,
    ) -> Result<R, NoResult> {
        let mut call = MethodCall {
            method: self,
            callee,
            passed: Passed::new(arguments),
            result: None,
            borrow: |result: &R| result,
        };
        let outcome = around.run(&mut call);
        call.method
            .returns
            .conclude(outcome, call.result, around.plan)
    }

    pub(crate) async fn call_async<'a>(
        self,
        around: Interceptors<'_>,
        callee: &dyn AsyncCallee<'a, A, R>,
        hold: Hold<'a, R>,
        arguments: A,
    ) -> Result<R, NoResult>
    where
        A: Send,
    {
        let mut call = MethodCall {
            method: self,
            callee: (callee, hold),
            passed: Passed::new(arguments),
            result: None,
            borrow: |held: &AnyHeld<'a, R>| Held::<R>::get(&**held),
        };
        let outcome = around.run_async(&mut call).await;
        let result = call.result.map(Held::<R>::take);
        call.method.returns.conclude(outcome, result, around.plan)
    }
}

impl<A, R, Callee, Kept> Site for MethodCall<'_, A, R, Callee, Kept> {
    fn target(&self) -> Option<&Value> {
        Some(self.method.target)
    }

    fn argument(&self, position: usize) -> Inspected<'_> {
        self.passed.inspect(self.method.takes, position)
    }

    fn place(&mut self, position: usize) -> Place<'_> {
        self.passed.place(self.method.takes, position)
    }

    fn replace(&mut self, position: usize, value: Arc<dyn Replacement>) {
        self.passed.replace(position, value);
    }

    fn obstacle(&self) -> Option<&'static str> {
        (self.passed.values.is_none()).then_some("not all of its arguments are `Clone`")
    }

    fn save(&mut self) {
        self.passed.save(self.method.takes);
    }

    fn restore(&mut self) {
        self.passed.restore();
    }

    fn returned(&self) -> Returned<'_> {
        match &self.result {
            Some(kept) => self.method.returns.inspect((self.borrow)(kept)),
            None => Returned::default(),
        }
    }

    fn error_in<'a>(&self, reply: &'a dyn Any) -> Option<&'a dyn Any> {
        self.method.returns.error_in(reply)
    }
}

impl<A, R> CallSite for MethodCall<'_, A, R, Callee<'_, A, R>, R> {
    fn call(&mut self) -> bool {
        let result = (self.callee)(self.passed.take(), Some(&self.passed.replacements));
        (self.method.returns.is_err)(self.result.insert(result))
    }
}

type AsyncParts<'a, 'c, A, R> = (&'c dyn AsyncCallee<'a, A, R>, Hold<'a, R>);

impl<'a, A: Send, R> AsyncCallSite
    for MethodCall<'_, A, R, AsyncParts<'a, '_, A, R>, AnyHeld<'a, R>>
{
    fn call(&mut self) -> BoxFuture<'_, bool> {
        let ((callee, hold), is_err) = (self.callee, self.method.returns.is_err);
        let call = callee.start(self.passed.take(), Some(&self.passed.replacements));
        let kept = &mut self.result;

        Box::pin(async move {
            let result = call.await;
            let is_err = is_err(&result);
            *kept = Some(hold(result));
            is_err
        })
    }
}
