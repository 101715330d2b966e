//! What is not chosen, or not yet used, costs nothing.

use cdi::prelude::*;

use crate::support::{Log, codes};

struct Pool;

#[produces(scope = Singleton, lazy)]
async fn pool(log: Log) -> Result<Pool, String> {
    tokio::task::yield_now().await;
    log.add("opened");
    Ok(Pool)
}

#[interface]
trait Rows {
    async fn count(&self) -> usize;
}

#[bean(scope = ApplicationScoped)]
struct Table(#[inject] Arc<Pool>);

#[bean]
impl Rows for Table {
    async fn count(&self) -> usize {
        Arc::strong_count(&self.0)
    }
}

#[bean(scope = Singleton, eager, alternative)]
struct Migration(#[inject] Arc<Pool>);

#[produces(scope = Singleton, lazy)]
fn port() -> Result<u16, String> {
    Err("it is taken".to_owned())
}

#[tokio::test]
async fn a_lazy_bean_and_what_needs_it_are_made_at_their_first_use() {
    let log = Log::default();
    let container = builder!(log).boot().await.unwrap();
    let rows = container.get::<dyn Rows>().unwrap();
    assert!(log.take().is_empty());

    let (first, second) = tokio::join!(rows.count(), rows.count());
    assert_eq!(first, second);
    assert_eq!(log.take(), ["opened"]);

    let failure = container.get::<u16>().unwrap_err();
    assert!(format!("{failure:#}").ends_with("it is taken"));
}

#[tokio::test]
async fn an_eager_bean_has_the_lazy_one_that_it_needs_made_at_boot() {
    let log = Log::default();
    let container = builder!(log)
        .alternative::<Migration>()
        .boot()
        .await
        .unwrap();
    assert_eq!(log.take(), ["opened"]);

    let pool = container.get_async::<Pool>().await.unwrap();
    assert!(Arc::ptr_eq(&container.get::<Migration>().unwrap().0, &pool));
}

#[bean(supplied, alternative)]
struct Credentials;

#[test]
fn a_value_is_required_only_where_its_bean_is_enabled() {
    let builder = || builder!(Log::default());
    assert!(builder().boot_blocking().is_ok());
    assert!(builder().supply(Credentials).boot_blocking().is_ok());

    let selected = builder().alternative::<Credentials>().boot_blocking();
    assert_eq!(codes(selected), ["unsatisfied-dependency"]);
}
