//! Rust as people write it.

use std::borrow::Cow;
use std::fmt::Formatter;
use std::marker::PhantomData;

use cdi::bean as component;
use cdi::prelude::*;

#[component]
#[derive(Debug, Default)]
struct Unit;

#[cdi::bean]
struct Tuple(u8, #[inject] Arc<Unit>, #[cdi::init(2)] u8);

#[bean]
struct r#Raw {
    #[inject]
    r#type: Arc<Unit>,
}

#[bean]
struct Configured {
    #[cfg(any())]
    #[inject]
    missing: Arc<NoSuchType>,
    #[cfg_attr(all(), inject)]
    injected: Option<Arc<Unit>>,
    #[cfg_attr(any(), inject)]
    defaulted: Option<Arc<Unit>>,
    #[cfg_attr(all(), cfg_attr(all(), allow(unused), init(5)))]
    nested: u8,
}

#[bean]
impl Configured {
    #[cfg(any())]
    #[post_construct]
    fn never(&mut self) {
        self.nested = 0;
    }

    #[cfg_attr(all(), inject)]
    fn always(&mut self, #[cfg(any())] _: NoSuchType, _: Arc<Unit>) -> u8 {
        self.nested += 1;
        self.nested
    }
}

#[test]
fn structs_of_every_shape_are_beans() {
    let (container, _) = boot!();
    assert_eq!(container.get::<Tuple>().unwrap().2, 2);

    let raw = container.wiring().resolve::<Raw>(cdi::Qualifiers::new())[0];
    assert_eq!(
        raw.injection_points().next().unwrap().path(),
        "behaviour::shapes::Raw::type"
    );
}

#[test]
fn members_follow_their_cfg() {
    let (container, _) = boot!();
    let configured = container.get::<Configured>().unwrap();

    assert!(configured.injected.is_some() && configured.defaulted.is_none());
    assert_eq!(configured.nested, 6);
}

#[test]
fn items_in_a_function_belong_to_its_module() {
    #[interface]
    trait Local {
        fn answer(&self) -> u8;
    }

    #[bean(scope = ApplicationScoped)]
    struct Inner;

    #[bean]
    impl Local for Inner {
        fn answer(&self) -> u8 {
            42
        }
    }

    let (container, _) = boot!();
    assert_eq!(container.get::<dyn Local>().unwrap().answer(), 42);
    assert!(
        container
            .wiring()
            .beans()
            .any(|it| it.id() == "behaviour::shapes::Inner")
    );
}

struct User;
struct Order;

#[interface]
trait Repo<T> {
    fn table(&self) -> &'static str;
}

#[bean(scope = ApplicationScoped, each(T = [User, Order]))]
struct Sql<T: Send + Sync + 'static> {
    #[inject]
    audit: Arc<Audit<T>>,
}

#[bean(each(T = [User, Order]))]
impl<T: Send + Sync + 'static> Repo<T> for Sql<T> {
    fn table(&self) -> &'static str {
        std::any::type_name::<T>()
    }
}

struct Audit<T>(PhantomData<T>);

#[produces(each(T = [User, Order]))]
fn audit<T>() -> Audit<T> {
    Audit(PhantomData)
}

#[test]
fn each_names_the_instantiations() {
    let (container, _) = boot!();
    assert!(
        container
            .get::<dyn Repo<User>>()
            .unwrap()
            .table()
            .ends_with("User")
    );
    assert!(
        container
            .get::<dyn Repo<Order>>()
            .unwrap()
            .table()
            .ends_with("Order")
    );
    assert!(container.get::<dyn Repo<u8>>().is_err());
}

/// None of these may keep the macro from compiling.
#[interface]
trait Awkward {
    fn hidden_lifetimes(&self, text: Cow<str>, f: &mut Formatter) -> Cow<'static, str>;
    fn callbacks(&self, visit: &mut dyn FnMut(&str), owned: Box<dyn Fn(&u8) -> &u8>);
    fn patterns(&self, (a, _): (u8, u8), _: &[u8]) -> u8 {
        a
    }
    fn two<'a, 'b>(&self, a: &'a str, b: &mut Vec<&'b u8>) -> Result<&'a str, &'b u8>;
    async fn borrowing<'a>(&self, a: &'a str, b: &(dyn Send + Sync)) -> Option<&'a str>;
    fn never(&self) -> !;
    fn not_send(&self, rc: std::rc::Rc<u8>) -> Result<(), Box<dyn std::error::Error>>;
    fn make() -> Self
    where
        Self: Sized;
    #[cfg(any())]
    fn absent(&self) -> NoSuchType;
}

#[interface]
trait NoObject {
    const SIZE: usize;
    fn generic<T>(&self, value: T) -> Self;
}

#[interface]
trait Container2: Send + Sync + 'static {
    fn mutate(&mut self);
    fn consume(self: Arc<Self>);
}

mod shadowing {
    use cdi::prelude::*;

    /// Named like things in the prelude.
    #[interface]
    trait Event {}

    #[bean]
    struct Model;

    #[bean]
    impl Event for Model {}

    #[bean]
    impl std::fmt::Debug for Model {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("model")
        }
    }

    #[test]
    fn names_may_shadow_the_prelude() {
        let container = builder!().boot_blocking().unwrap();
        assert!(container.get::<dyn Event>().is_ok());
    }
}

mod fragments {
    use cdi::prelude::*;

    macro_rules! doubling {
        ($value:expr) => {
            #[bean]
            struct Doubled(#[init($value * 2)] u8);

            #[bean]
            impl Doubled {
                fn again(&self) -> u8 {
                    $value * 2
                }
            }
        };
    }

    doubling!(1 + 1);

    #[test]
    fn a_fragment_keeps_its_grouping() {
        let (container, _) = boot!();
        let doubled = container.get::<Doubled>().unwrap();
        assert_eq!((doubled.0, doubled.again()), (4, 4));
    }
}

mod blanket {
    use cdi::prelude::*;

    #[interface]
    trait Repo {
        fn count(&self) -> u8;
    }

    #[interface(blanket)]
    trait Health: Repo {
        fn is_up(&self) -> bool;
    }

    #[bean(each(T = [Orders]))]
    impl<T: Repo> Health for T {
        fn is_up(&self) -> bool {
            self.count() == 2
        }
    }

    #[bean(scope = RequestScoped)]
    struct Orders;

    #[bean]
    impl Repo for Orders {
        fn count(&self) -> u8 {
            1
        }
    }

    #[decorator(priority = 1)]
    struct OneMore(#[delegate] Arc<dyn Repo>);

    #[bean]
    impl Repo for OneMore {
        fn count(&self) -> u8 {
            self.0.count() + 1
        }
    }

    #[test]
    fn a_blanket_impl_calls_through_the_proxy() {
        let (container, _) = boot!();
        let health = container.get::<dyn Health>().unwrap();
        assert!(container.with_request(|| health.is_up()));
    }
}
