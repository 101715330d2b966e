//! Producers turn the command line into qualified values.

use cdi::prelude::*;

const SHIFT_OPTION: &str = "--shift=";

/// How far each letter moves.
#[qualifier]
pub(crate) struct Shift;

/// What to encode.
#[qualifier]
pub(crate) struct Text;

/// A singleton that can fail is made during boot, so a bad option stops the program there.
#[produces(scope = Singleton, qualifiers(Shift))]
fn shift(parameters: Parameters) -> Result<u8, String> {
    let given = parameters
        .iter()
        .find_map(|it| it.strip_prefix(SHIFT_OPTION));
    let given = given.unwrap_or("13");

    let shift = given.parse().ok().filter(|&shift| shift < 26);
    shift.ok_or_else(|| format!("the shift is a number from 0 to 25, not `{given}`"))
}

#[produces(qualifiers(Text))]
fn text(parameters: Parameters) -> String {
    let words = parameters.iter().filter(|it| !it.starts_with(SHIFT_OPTION));
    match words.map(String::as_str).collect::<Vec<_>>() {
        words if words.is_empty() => "Hello, world".to_owned(),
        words => words.join(" "),
    }
}
