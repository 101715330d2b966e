//! Runs the files in `tests/cases`. In each, `=== name` starts a fixture with marks.

use cdi_analyzer::Fixture;

use crate::marks::mismatches;

/// The name and text of each case in a file.
pub(crate) fn split(file: &str) -> impl Iterator<Item = (&str, &str)> {
    file.split("\n=== ")
        .skip(1)
        .filter_map(|case| case.split_once('\n'))
}

fn run(file: &str) {
    let mut failures = Vec::new();
    for (name, text) in split(file) {
        failures.extend(
            mismatches(&Fixture::new(text))
                .iter()
                .map(|it| format!("{name}: {it}")),
        );
    }

    assert!(split(file).next().is_some(), "the file has no case");
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

macro_rules! files {
    ($($name:ident)*) => {
        /// The text of every file.
        pub(crate) const FILES: &[&str] = &[$(include_str!(concat!("../cases/", stringify!($name), ".txt"))),*];

        $(#[test]
        fn $name() {
            run(include_str!(concat!("../cases/", stringify!($name), ".txt")));
        })*
    };
}

files!(names types macros values language declarations deployments booting builders lookups obstacles generated profiles warnings groups tests handlers);
