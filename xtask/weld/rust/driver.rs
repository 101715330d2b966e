//! Boots one of the wirings in this binary: `app MODULE DESCRIPTOR..`.
//!
//! It prints the trace of the calls on one line and then the wiring, or fails with the boot error.

use std::process::exit;
use std::time::Duration;

use crate::vocabulary::{Container, SessionScoped, take_trace};

const PATIENCE: Duration = Duration::from_secs(60);

pub fn main(wirings: &[(&str, fn(&Container))]) {
    std::thread::spawn(|| {
        std::thread::sleep(PATIENCE);
        eprintln!("no end after {PATIENCE:?}");
        exit(2);
    });

    let mut arguments = std::env::args().skip(1);
    let module = arguments.next().unwrap();
    let (_, run) = wirings.iter().find(|(name, _)| *name == module).unwrap();
    let builder = arguments.fold(Container::builder(), |builder, file| builder.descriptor_file(file));

    match builder.boot_blocking() {
        Ok(container) => {
            let session = container.new_store::<SessionScoped>();
            session.enter(|| container.with_request(|| run(&container)));
            println!("{}\n{}", take_trace(), container.wiring().to_json());
        }
        Err(problems) => {
            eprintln!("{problems}");
            exit(1);
        }
    }
}
