//! Beans that an extension adds.

use std::cell::Cell;

use cdi::extension::{Discovery, Extension, SyntheticBean};
use cdi::prelude::*;
use cdi::{BootError, Qualifiers};

use crate::support::{Log, codes};

thread_local! {
    static BEANS: Cell<Vec<SyntheticBean>> = const { Cell::new(Vec::new()) };
}

#[extension]
struct Adds;

impl Extension for Adds {
    fn discover(&mut self, discovery: &mut Discovery<'_>) {
        BEANS
            .take()
            .into_iter()
            .for_each(|it| discovery.add_bean(it));
    }
}

fn boot_with(log: &Log, beans: impl Into<Vec<SyntheticBean>>) -> Result<Container, BootError> {
    BEANS.set(beans.into());
    builder!(log).boot_blocking()
}

#[bean]
struct Socket(#[inject] Log);

#[bean]
impl Socket {
    #[pre_destroy]
    fn close(&self) {
        self.0.add("socket closed");
    }
}

#[interface]
trait Cache {
    fn name(&self) -> &'static str;
}

struct Redis(&'static str, Option<Arc<Socket>>);

impl Cache for Redis {
    fn name(&self) -> &'static str {
        self.0
    }
}

fn redis(name: &'static str) -> SyntheticBean {
    let bean = SyntheticBean::fallible(move |it| Ok(Arc::new(Redis(name, Some(it.get()?)))));
    bean.also::<Redis, dyn Cache>(|it| it)
        .interface::<dyn Cache>()
}

fn with_disposer(bean: SyntheticBean) -> SyntheticBean {
    bean.disposer(|redis: &Redis, container| {
        container
            .get::<Socket>()?
            .0
            .add(format!("{} disposed", redis.0));
        Ok(())
    })
}

#[test]
fn what_it_looks_up_dies_after_it() {
    let log = Log::default();
    let bean = with_disposer(redis("hot")).scope::<RequestScoped>();
    let container = boot_with(&log, [bean]).unwrap();

    let cache = container.get::<dyn Cache>().unwrap();
    container.with_request(|| assert_eq!((cache.name(), log.take().len()), ("hot", 0)));
    assert_eq!(
        log.take(),
        ["hot disposed", "socket closed", "socket closed"]
    );
}

#[test]
fn what_it_has_looked_up_dies_if_it_fails() {
    let log = Log::default();
    let bean = SyntheticBean::fallible::<Redis>(|it| {
        let _socket = it.get::<Socket>()?;
        Err("no answer".into())
    });
    let container = boot_with(&log, [bean]).unwrap();

    assert!(container.get::<Redis>().is_err());
    assert_eq!(log.take(), ["socket closed"]);
}

#[test]
fn its_types_are_of_one_instance() {
    let container = boot_with(&Log::default(), [redis("hot").scope::<Singleton>()]).unwrap();
    let (redis, cache) = (container.get::<Redis>(), container.get::<dyn Cache>());
    assert!(std::ptr::addr_eq(&*redis.unwrap(), &*cache.unwrap()));
}

#[test]
fn dependent_instances_do_not_pile_up() {
    let log = Log::default();
    let shared = Arc::<str>::from("shared");
    let constant = SyntheticBean::new(move |_| Arc::clone(&shared));
    let container = boot_with(&log, [with_disposer(redis("hot")), constant]).unwrap();

    container.get::<dyn Cache>().unwrap();
    container.get::<dyn Cache>().unwrap();
    assert_eq!(
        log.take(),
        ["hot disposed", "socket closed", "socket closed"]
    );

    let look_up = || (0..100).for_each(|_| drop(container.get::<str>().unwrap()));
    look_up();
    assert_eq!(allocation_counter::measure(look_up).bytes_current, 0);
}

#[test]
fn a_priority_orders_it_and_selects_an_alternative() {
    let names = |beans: [SyntheticBean; 3]| {
        let container = boot_with(&Log::default(), beans).unwrap();
        let caches = container.instance::<dyn Cache>().iter();
        caches.map(|it| it.unwrap().name()).collect::<Vec<_>>()
    };

    let ordered = [
        redis("a").priority(1),
        redis("b").priority(2),
        redis("c").alternative(),
    ];
    assert_eq!(names(ordered), ["b", "a"]);
    let selected = [redis("a"), redis("b"), redis("c").alternative().priority(1)];
    assert_eq!(names(selected), ["c"]);
}

struct Pool;

#[test]
fn a_declared_dependency_is_made_before_it_and_destroyed_after() {
    let log = Log::default();
    let pool = SyntheticBean::new_async(async |_| Ok(Arc::new(Pool)))
        .scope::<Singleton>()
        .async_disposer(async |_: Arc<Pool>, container| {
            container.get::<Log>()?.add("pool disposed");
            Ok(())
        });
    // Boot goes by name, in which this comes first.
    let user = SyntheticBean::fallible(|it| Ok(it.get::<Pool>().map(|_| Arc::new(true))?))
        .depends_on::<Pool>(Qualifiers::new())
        .depends_on::<Socket>(Qualifiers::new())
        .scope::<Singleton>()
        .disposer(|_: &bool, container| {
            container.get::<Log>()?.add("user disposed");
            Ok(())
        });

    boot_with(&log, [user, pool]).unwrap().shutdown_blocking();
    assert_eq!(log.take(), ["user disposed", "pool disposed"]);
}

#[test]
fn boot_checks_a_declared_dependency() {
    let refused = |bean| codes(boot_with(&Log::default(), [bean]));
    let named = Qualifiers::named("spare");

    let missing = redis("a").depends_on::<Socket>(named);
    assert_eq!(refused(missing), ["unsatisfied-dependency"]);
    let itself = redis("a").depends_on::<dyn Cache>(Qualifiers::new());
    assert_eq!(refused(itself), ["circular-dependency"]);
}

#[test]
fn boot_refuses_code_for_another_type() {
    let pool = || SyntheticBean::new(|_| Arc::new(Pool));

    for bean in [
        with_disposer(pool()),
        pool().also::<Redis, dyn Cache>(|it| it),
        pool().also::<Pool, Pool>(|it| it),
    ] {
        assert_eq!(
            codes(boot_with(&Log::default(), [bean])),
            ["invalid-declaration"]
        );
    }
}
