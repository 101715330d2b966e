//! Times operations in short batches, by turns, so that noise falls on all of them alike, or runs
//! one batch of each for callgrind.

use std::hint::black_box;
use std::time::Instant;

const ROUNDS: usize = 1_501;
const BATCH: u32 = 4_000;

pub struct Stopwatch<'a> {
    only: Option<String>,
    operations: Vec<Operation<'a>>,
}

struct Operation<'a> {
    name: &'static str,
    batch: Box<dyn Fn() + 'a>,
    nanoseconds: Vec<f64>,
}

impl<'a> Stopwatch<'a> {
    /// With `only`, it leaves out the operations of other names, for the sake of a profiler.
    pub fn new(only: Option<String>) -> Self {
        Self {
            only,
            operations: Vec::new(),
        }
    }

    /// Hides `subject` and the result from the optimizer. Dropping the result is part of the time.
    pub fn add<S: 'a, R>(&mut self, name: &'static str, subject: S, work: impl Fn(&S) -> R + 'a) {
        if self.only.as_ref().is_some_and(|only| only != name) {
            return;
        }
        let batch = Box::new(move || {
            for _ in 0..BATCH {
                black_box(work(black_box(&subject)));
            }
        });
        self.operations.push(Operation {
            name,
            batch,
            nanoseconds: Vec::new(),
        });
    }

    /// Runs each operation in one [`counted_batch`], and prints how often that repeats it.
    pub fn count(mut self) {
        self.operations.sort_by_key(|it| it.name);
        for operation in self.operations {
            (operation.batch)();
            counted_batch(&operation.batch);
            println!("{}\t{BATCH}", operation.name);
        }
    }

    /// Prints the median nanoseconds of each operation.
    pub fn run(mut self) {
        for _ in 0..ROUNDS {
            for operation in &mut self.operations {
                let started = Instant::now();
                (operation.batch)();
                operation
                    .nanoseconds
                    .push(started.elapsed().as_secs_f64() * 1e9 / f64::from(BATCH));
            }
        }

        self.operations.sort_by_key(|it| it.name);
        for mut operation in self.operations {
            operation.nanoseconds.sort_by(f64::total_cmp);
            println!("{}\t{}", operation.name, operation.nanoseconds[ROUNDS / 2]);
        }
    }
}

/// Callgrind is given this name, and writes the instructions of each call to a file.
#[unsafe(no_mangle)]
#[inline(never)]
fn counted_batch(batch: &dyn Fn()) {
    batch();
    // Callgrind would not see a tail call return.
    black_box(());
}
