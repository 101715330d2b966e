//! Random histories of several processes on one store, in simulated time.
//!
//! A seed decides what the browsers ask for, when they disconnect, which calls of the store are
//! slow, fail or hang, and when a process is restarted or killed. `model` then judges the answers.
//! `CDI_HISTORIES=10000` runs more seeds than the default, `CDI_FIRST_SEED` others, and
//! `CDI_SEED=7` prints one history.

mod application;
mod faults;
mod model;
mod world;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::time::Duration;

use tokio::time::Instant;

use self::faults::Sabotage;
use self::model::History;

/// The simulated clock starts so late that a store which reads the real one expires nothing.
const START: Duration = Duration::from_hours(500 * 365 * 24);

thread_local! {
    static ORIGIN: Cell<Option<Instant>> = const { Cell::new(None) };
}

pub(super) fn now() -> Duration {
    START + ORIGIN.get().map(|it| it.elapsed()).unwrap_or_default()
}

fn simulate(seed: u64, sabotage: Option<Sabotage>) -> History {
    in_simulated_time(world::run(seed, sabotage))
}

fn in_simulated_time<F: Future>(work: F) -> F::Output {
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    let runtime = runtime.enable_time().start_paused(true).build().unwrap();

    runtime.block_on(async {
        ORIGIN.set(Some(Instant::now()));
        work.await
    })
}

fn setting(name: &str) -> Option<u64> {
    Some(std::env::var(name).ok()?.parse().expect("it is a number"))
}

#[test]
fn no_history_breaks_a_guarantee() {
    if let Some(seed) = setting("CDI_SEED") {
        let history = simulate(seed, None);
        println!("{history}");
        return history.judge().unwrap();
    }

    let mut answers = BTreeMap::new();
    let first = setting("CDI_FIRST_SEED").unwrap_or(0);
    for seed in first..first + setting("CDI_HISTORIES").unwrap_or(300) {
        let history = simulate(seed, None);
        if let Err(violation) = history.judge() {
            panic!("CDI_SEED={seed}: {violation}");
        }
        for answer in history.answers() {
            *answers.entry(answer).or_insert(0) += 1;
        }
    }

    // To refuse everything would break no guarantee.
    println!("{answers:#?}");
    assert!(2 * answers["Success"] > answers.values().sum());
}

#[test]
fn the_old_id_outlives_a_killed_login_until_the_new_one_is_used() {
    let found = in_simulated_time(world::kill_a_login(1));
    assert_eq!(found, [true, true, false]);
}

fn assert_caught(sabotage: Sabotage, violation: &str) {
    let mut found = (0..2000).filter_map(|seed| simulate(seed, Some(sabotage)).judge().err());
    assert!(found.any(|it| it.contains(violation)));
}

#[test]
fn a_store_that_ignores_versions_is_caught() {
    assert_caught(Sabotage::IgnoresVersions, "lost");
}

#[test]
fn a_store_that_drops_tombstones_is_caught() {
    assert_caught(Sabotage::DropsTombstones, "after a logout");
}
