//! `Transactional` where it cannot be served.

use cdi::prelude::*;
use cdi_axum::transaction::Transactional;

use crate::support::boot;

#[interface]
trait Job {
    async fn run(&self) -> Result<(), String>;
}

#[bean(bindings(Transactional))]
struct Nightly;

#[bean]
impl Job for Nightly {
    async fn run(&self) -> Result<(), String> {
        Ok(())
    }
}

#[tokio::test]
async fn without_a_manager_boot_warns_and_the_call_is_refused() {
    let container = boot(module_path!()).await;
    let warnings = container.wiring().warnings();
    let codes: Vec<_> = warnings.iter().map(|it| it.code()).collect();
    assert_eq!(codes, ["missing-transaction-manager"]);

    let outcome = container.get::<dyn Job>().unwrap().run().await;
    assert!(outcome.unwrap_err().contains("`dyn TransactionManager`"));
}
