//! Whatever the rules refuse still compiles, and boot says why. The rules have their own tests;
//! these check that the macros describe declarations to them faithfully.

macro_rules! refused {
    ($name:ident: [$($code:literal),+] $(saying $text:literal)? { $($item:item)* }) => {
        mod $name {
            use cdi::prelude::*;

            $($item)*

            #[test]
            fn is_refused() {
                let booted = builder!().boot_blocking();
                $(assert!(format!("{booted:?}").contains($text), "{booted:?}");)?
                assert_eq!(crate::support::codes(booted), [$($code),+]);
            }
        }
    };
}

refused!(several_at_once: ["unsatisfied-dependency", "ambiguous-dependency"] saying "refusals.rs:" {
    trait Pay: Send + Sync {}
    #[bean] struct Card;
    #[bean] impl Pay for Card {}
    #[bean] struct Cash;
    #[bean] impl Pay for Cash {}
    #[bean] struct Till { #[inject] port: u16, #[inject] pay: Arc<dyn Pay> }
});

refused!(a_direct_cycle: ["circular-dependency"] {
    #[bean] struct Hen(#[inject] Arc<Egg>);
    #[bean(scope = Singleton)] struct Egg(#[inject] Arc<Hen>);
});

refused!(a_mutable_receiver: ["unproxyable-dependency"] saying "`clear` does not take `&self`" {
    #[interface] trait Cart { fn clear(&mut self); }
    #[bean(scope = RequestScoped)] struct Basket;
    #[bean] impl Cart for Basket { fn clear(&mut self) {} }
    #[bean] struct Shop(#[inject] Arc<dyn Cart>);
});

refused!(an_async_borrow: ["unproxyable-dependency"] saying "`name` returns a borrow" {
    #[interface] trait Cart { async fn name(&self) -> Option<&str>; }
    #[bean(scope = RequestScoped)] struct Basket;
    #[bean] impl Cart for Basket { async fn name(&self) -> Option<&str> { None } }
    #[bean] struct Shop(#[inject] Arc<dyn Cart>);
});

refused!(a_plain_supertrait: ["unproxyable-dependency"] saying "its supertrait" {
    trait Plain { fn plain(&self) {} }
    #[interface] trait Cart: Plain {}
    #[bean(scope = RequestScoped)] struct Basket;
    impl Plain for Basket {}
    #[bean] impl Cart for Basket {}
    #[bean] struct Shop(#[inject] Arc<dyn Cart>);
});

refused!(a_blanket_supertrait: ["unproxyable-dependency"] saying "its supertrait" {
    trait Everything {}
    impl<T> Everything for T {}
    #[interface] trait Cart where Self: Everything {}
    #[bean(scope = RequestScoped)] struct Basket;
    #[bean] impl Cart for Basket {}
    #[bean] struct Shop(#[inject] Arc<dyn Cart>);
});

refused!(a_sync_call_to_an_async_bean: ["async-dependency"] {
    #[interface] trait Cart { fn total(&self); }
    #[bean(scope = RequestScoped)] struct Basket;
    #[bean] impl Basket { #[post_construct] async fn load(&mut self) {} }
    #[bean] impl Cart for Basket { fn total(&self) {} }
    #[bean] struct Shop(#[inject] Arc<dyn Cart>);
});

refused!(a_missing_constructor: ["invalid-declaration"] {
    struct NoDefault;
    #[bean(constructor)] struct Shop(NoDefault);
});

refused!(an_impl_of_no_bean: ["invalid-declaration"] {
    trait Plain {}
    struct Stray;
    #[bean] impl Plain for Stray {}
});

refused!(a_missing_supply: ["unsatisfied-dependency"] saying "supply(value)" {
    #[bean(supplied)] struct Config(std::net::SocketAddr);
});

refused!(a_binding_on_an_inherent_method: ["invalid-interceptor"] {
    #[interceptor_binding] struct Secure;
    #[interceptor(bindings(Secure), priority = 1)] struct Guard;
    #[bean] impl Guard { #[around_invoke] fn check(&self, call: Invocation<'_>) -> Outcome { call.proceed() } }
    #[bean] struct Vault;
    #[bean] impl Vault { #[bindings(Secure)] fn open(&self) {} }
});

refused!(an_async_method_with_a_sync_interceptor: ["invalid-interceptor"] {
    #[interceptor_binding] struct Secure;
    #[interceptor(bindings(Secure), priority = 1)] struct Guard;
    #[bean] impl Guard { #[around_invoke] fn check(&self, call: Invocation<'_>) -> Outcome { call.proceed() } }
    #[interface] trait Vault { async fn open(&self); }
    #[bean(bindings(Secure))] struct Steel;
    #[bean] impl Vault for Steel { async fn open(&self) {} }
});

refused!(a_decorator_of_a_plain_trait: ["invalid-decorator"] {
    trait Plain: Send + Sync { fn plain(&self); }
    #[decorator(priority = 1)] struct Audit(#[delegate] Arc<dyn Plain>);
    #[bean] impl Plain for Audit { fn plain(&self) {} }
});

refused!(a_decorator_without_a_delegate: ["invalid-decorator"] {
    #[interface] trait Account { fn balance(&self); }
    #[decorator(priority = 1)] struct Audit;
    #[bean] impl Account for Audit { fn balance(&self) {} }
});

refused!(a_disposer_without_a_producer: ["invalid-disposer"] {
    #[disposes] fn close(_: &str) {}
});

refused!(misplaced_metadata: ["invalid-injection-point"] {
    #[bean] struct Shop(#[inject] EventMetadata);
});

refused!(a_session_bean_that_is_not_serializable: ["not-passivation-capable"] {
    #[bean(scope = SessionScoped)] struct Cart;
});

refused!(stereotypes_that_disagree: ["conflicting-scopes"] {
    #[stereotype(scope = Singleton)] struct Service;
    #[bean(stereotypes(Model, Service))] struct Torn;
});
