//! Decorators.

use cdi::prelude::*;

mod api {
    #[cdi::interface]
    pub(super) trait Named {
        fn name(&self) -> String;
    }

    #[cdi::interface]
    pub(super) trait Account<C>: Named {
        fn statement(&self) -> String;
        fn convert(&self, cents: C, note: &str) -> Vec<C>;
        async fn fetch(&self, key: &str) -> String;

        fn kind(&self) -> &'static str {
            "unknown"
        }
    }
}

use api::{Account, Named};

#[qualifier]
struct Business;

macro_rules! accounts {
    ($($name:ident($($keys:tt)*))*) => {$(
        #[bean($($keys)*)]
        struct $name;

        #[bean]
        impl Named for $name {
            fn name(&self) -> String {
                stringify!($name).to_owned()
            }
        }

        #[bean]
        impl Account<u32> for $name {
            fn statement(&self) -> String {
                self.name()
            }

            fn convert(&self, cents: u32, note: &str) -> Vec<u32> {
                vec![cents; note.len()]
            }

            async fn fetch(&self, key: &str) -> String {
                key.to_owned()
            }

            fn kind(&self) -> &'static str {
                "account"
            }
        }
    )*};
}

accounts! {
    Savings(scope = ApplicationScoped)
    Company(qualifiers(Business), interceptors(Stop))
}

#[interceptor]
struct Stop;

#[bean]
impl Stop {
    #[around_invoke]
    fn stop(&self, call: Invocation<'_>) -> Outcome {
        match call.method() {
            "name" => Outcome::reply("intercepted".to_owned()),
            _ => call.proceed(),
        }
    }

    #[around_invoke]
    async fn pass(&self, call: Invocation<'_>) -> Outcome {
        call.proceed().await
    }
}

#[decorator(priority = 1)]
struct Audit {
    #[delegate(any)]
    inner: Arc<dyn Account<u32>>,
}

#[bean]
impl Named for Audit {}

#[bean]
impl Account<u32> for Audit {
    fn statement(&self) -> String {
        format!(
            "audit({}) {:?}",
            self.inner.statement(),
            self.convert(1, "x")
        )
    }
}

#[decorator(priority = 2, constructor)]
struct Tax(Arc<dyn Account<u32>>);

#[bean]
impl Tax {
    #[inject]
    fn new(#[delegate(Business)] inner: Arc<dyn Account<u32>>) -> Self {
        Self(inner)
    }
}

impl Named for Tax {
    fn name(&self) -> String {
        self.0.name()
    }
}

#[bean]
impl Account<u32> for Tax {
    fn statement(&self) -> String {
        format!("tax({})", self.0.statement())
    }

    fn convert(&self, cents: u32, note: &str) -> Vec<u32> {
        self.0.convert(cents * 2, note)
    }

    async fn fetch(&self, key: &str) -> String {
        format!("tax({})", self.0.fetch(key).await)
    }
}

#[decorator(priority = 3)]
struct Shout(#[delegate(any)] Arc<dyn Named>);

#[bean]
impl Named for Shout {
    fn name(&self) -> String {
        self.0.name().to_uppercase()
    }
}

#[test]
fn decorators_nest_by_priority_where_their_delegates_match() {
    let (container, _) = boot!();
    let savings = container.get::<dyn Account<u32>>().unwrap();
    let company = container
        .get_qualified::<dyn Account<u32>>(Business)
        .unwrap();

    assert_eq!(savings.statement(), "audit(Savings) [1]");
    assert_eq!(company.statement(), "audit(tax(Company)) [2]");
}

#[tokio::test]
async fn what_a_decorator_leaves_out_goes_to_its_delegate() {
    let (container, _) = boot!();
    let company = container
        .get_qualified::<dyn Account<u32>>(Business)
        .unwrap();

    assert_eq!(company.convert(4, "ab"), [8, 8]);
    assert_eq!(company.fetch("key").await, "tax(key)");
    assert_eq!(company.kind(), "account");
}

#[test]
fn a_supertrait_is_decorated_through_its_subtrait_too() {
    let (container, _) = boot!();
    assert_eq!(container.get::<dyn Named>().unwrap().name(), "SAVINGS");
    assert_eq!(
        container.get::<dyn Account<u32>>().unwrap().name(),
        "SAVINGS"
    );
}

#[test]
fn interceptors_come_before_decorators() {
    let (container, _) = boot!();
    assert_eq!(
        container
            .get_qualified::<dyn Named>(Business)
            .unwrap()
            .name(),
        "intercepted"
    );
}
