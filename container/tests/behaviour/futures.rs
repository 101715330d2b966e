//! Methods of an interface that return `impl Future`.

use std::future::ready;

use cdi::prelude::*;

use crate::support::Log;

#[interceptor]
struct Trace(#[inject] Log);

#[bean]
impl Trace {
    #[around_invoke]
    async fn trace(&self, call: Invocation<'_>) -> Outcome {
        self.0.add(call.method());
        call.proceed().await
    }
}

#[interface]
trait Counter {
    fn length(&self, text: &str) -> impl Future<Output = usize> + Send;
    fn half(&self, number: u8) -> impl std::future::Future<Output = u8> + Send + '_;

    fn twice(&self, text: &str) -> impl Future<Output = usize> + Send {
        async move { self.length(text).await * 2 }
    }

    fn unboxed(&self) -> impl Future<Output = u8>
    where
        Self: Sized,
    {
        ready(1)
    }
}

#[bean(scope = ApplicationScoped, interceptors(Trace))]
struct Plain;

#[bean]
impl Counter for Plain {
    async fn length(&self, text: &str) -> usize {
        text.len()
    }

    fn half(&self, number: u8) -> impl Future<Output = u8> + Send {
        if number == 0 {
            return ready(u8::MAX);
        }
        ready(number / 2)
    }
}

#[tokio::test]
async fn they_are_proxied_and_intercepted_as_async_methods_are() {
    let (container, log) = boot!();
    let counter = container.get::<dyn Counter>().unwrap();

    assert_eq!(
        (counter.length("tea").await, counter.twice("tea").await),
        (3, 6)
    );
    assert_eq!((counter.half(8).await, counter.half(0).await), (4, u8::MAX));
    assert_eq!(log.take(), ["length", "twice", "half", "half"]);
    assert_eq!(Plain.unboxed().await, 1);
}
