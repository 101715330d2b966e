//! Shifts the letters of a text.
//!
//! ```text
//! cargo run -p encoder -- --shift=3 Hello, world
//! ```
//!
//! The profiles in `beans.toml` swap the coder for an alternative, or decorate it.

mod coders;
mod options;

use std::process::ExitCode;

use cdi::prelude::*;

use crate::coders::Coder;
use crate::options::Text;

cdi::descriptor!();

#[injectable]
fn encode(coder: Arc<dyn Coder>, #[inject(Text)] text: String) {
    println!("{}: {}", coder.name(), coder.encode(&text));
}

fn run() -> Result<(), cdi::BoxError> {
    let container = Container::builder().boot_blocking()?;
    Ok(container.call(encode)?)
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error:#}");
            ExitCode::FAILURE
        }
    }
}
