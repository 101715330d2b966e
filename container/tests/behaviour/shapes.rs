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

mod parameters {
    use std::borrow::Cow;
    use std::fmt::{Display, Write};
    use std::path::Path;

    use cdi::prelude::*;

    struct Borrowing<'a>(&'a str);

    #[interceptor]
    struct Attempts;

    #[bean]
    impl Attempts {
        #[around_invoke]
        fn once(&self, mut call: Invocation<'_>) -> Outcome {
            call.attempt().unwrap();
            call.finish()
        }

        #[around_invoke]
        async fn once_async(&self, mut call: Invocation<'_>) -> Outcome {
            call.attempt().await.unwrap();
            call.finish().await
        }
    }

    #[interface]
    trait Printer<T: Display> {
        fn references(
            &self,
            a: &[&str],
            b: &dyn Display,
            c: &Path,
            d: &&u8,
            e: &T,
            f: &[T],
        ) -> String;
        fn borrowers(&self, a: Option<&str>, b: Cow<'_, str>, c: &Borrowing<'_>, d: T) -> String;
        fn callers(&self, a: &mut dyn Write, b: Box<dyn FnOnce() -> u8 + '_>, c: fn(&str) -> &str);
        async fn awaited(&self, a: &[&str], b: &'_ Path, c: Borrowing<'_>, d: &T) -> String;
    }

    #[bean(interceptors(Attempts))]
    struct Press;

    #[bean]
    impl Printer<u8> for Press {
        fn references(
            &self,
            a: &[&str],
            b: &dyn Display,
            c: &Path,
            d: &&u8,
            e: &u8,
            f: &[u8],
        ) -> String {
            format!("{}{b}{}{d}{e}{}", a[0], c.display(), f[0])
        }

        fn borrowers(&self, a: Option<&str>, b: Cow<'_, str>, c: &Borrowing<'_>, d: u8) -> String {
            format!("{}{b}{}{d}", a.unwrap(), c.0)
        }

        fn callers(&self, a: &mut dyn Write, b: Box<dyn FnOnce() -> u8 + '_>, c: fn(&str) -> &str) {
            write!(a, "{}{}", b(), c(" 2")).unwrap();
        }

        async fn awaited(&self, a: &[&str], b: &'_ Path, c: Borrowing<'_>, d: &u8) -> String {
            format!("{}{}{}{d}", a[0], b.display(), c.0)
        }
    }

    #[tokio::test]
    async fn of_every_shape_pass_an_interceptor() {
        let (container, _) = boot!();
        let (printer, mut text) = (container.get::<dyn Printer<u8>>().unwrap(), String::new());
        let (path, borrowing) = (Path::new("3"), Borrowing("3"));

        assert_eq!(
            printer.references(&["1"], &2, path, &&4, &5, &[6]),
            "123456"
        );
        assert_eq!(
            printer.borrowers(Some("1"), "2".into(), &borrowing, 4),
            "1234"
        );
        printer.callers(&mut text, Box::new(|| 1), str::trim);
        assert_eq!(text, "12");
        assert_eq!(printer.awaited(&["1"], path, borrowing, &4).await, "1334");
    }
}
