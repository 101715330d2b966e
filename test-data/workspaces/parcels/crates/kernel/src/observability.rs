use std::sync::Mutex;

use cdi::prelude::*;

pub mod order {
    pub const PLATFORM: i32 = 1000;
    pub const APPLICATION: i32 = PLATFORM * 2;
}

#[interceptor_binding]
pub struct Traced;

#[stereotype(scope = ApplicationScoped, bindings(Traced))]
pub struct UseCase;

#[stereotype(scope = Singleton)]
pub struct Adapter;

#[bean(stereotypes(Adapter))]
pub struct Journal(Mutex<Vec<String>>);

impl Journal {
    pub fn record(&self, line: impl Into<String>) {
        self.0.lock().unwrap().push(line.into());
    }

    pub fn lines(&self) -> Vec<String> {
        self.0.lock().unwrap().clone()
    }
}

#[interceptor(bindings(Traced), priority = order::PLATFORM)]
struct Tracer {
    #[inject]
    journal: Arc<Journal>,
}

#[bean]
impl Tracer {
    #[around_invoke]
    async fn trace(&self, call: Invocation<'_>) -> Outcome {
        self.journal.record(format!("call {}", call.method()));
        call.proceed().await
    }
}

#[async_trait::async_trait]
#[interface]
pub trait HealthCheck: Send + Sync {
    async fn is_healthy(&self) -> bool;
}
