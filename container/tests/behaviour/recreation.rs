//! `destroy` on an instance that boot made.

use cdi::prelude::*;

use crate::support::Log;

struct Pool;

#[produces(scope = ApplicationScoped)]
async fn connect(log: Log) -> Pool {
    tokio::task::yield_now().await;
    log.add("connected");
    Pool
}

#[disposes]
async fn close(_: &Pool, log: Log) {
    tokio::task::yield_now().await;
    log.add("closed");
}

#[tokio::test]
async fn an_async_bean_is_made_again_for_sync_code() {
    let log = Log::default();
    let container = builder!(log).boot().await.unwrap();
    let first = container.get::<Pool>().unwrap();

    container.destroy(&first).await;
    assert_eq!(log.take(), ["connected", "closed", "connected"]);
    assert!(!Arc::ptr_eq(&first, &container.get().unwrap()));
}
