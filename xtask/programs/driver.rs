//! Runs one of the programs in this binary, as if the others were not linked.
//!
//! `PROGRAM` is its number, and `SKIP` lists the steps to leave out. Each step that is entered, and
//! the wiring of each container, is a line of the output.

use std::env;
use std::sync::atomic::{AtomicBool, Ordering};

use cdi::{Builder, Container};

/// Whether the builder that is under way has a `scan` of its own. There is one at a time.
static HAS_SCAN: AtomicBool = AtomicBool::new(false);

pub fn program() -> u32 {
    env::var("PROGRAM").unwrap().parse().unwrap()
}

pub fn scanned(module: &str) -> &str {
    HAS_SCAN.store(true, Ordering::Relaxed);
    module
}

/// Scans add up, so one of the whole program would undo any of its own, which isolate it anyway.
pub fn isolated(builder: Builder) -> Builder {
    if HAS_SCAN.swap(false, Ordering::Relaxed) {
        return builder;
    }
    builder.scan(format!("{}::p{}", env!("CARGO_CRATE_NAME"), program()))
}

pub fn enters(step: u32) -> bool {
    let skipped = env::var("SKIP").unwrap();
    let is_entered = skipped.split(',').all(|it| it != step.to_string());
    if is_entered {
        println!("step {step}");
    }
    is_entered
}

pub fn show(container: &Container) {
    println!("wiring {}", container.wiring().to_json().replace('\n', ""));
}
