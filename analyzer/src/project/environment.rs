//! The environment variables at the time of loading, which the conditions of exclusions read.

use std::ffi::OsString;

use rustc_hash::FxHashMap;

#[derive(Debug)]
pub(crate) struct Environment {
    values: FxHashMap<String, String>,
    /// Whether `Path` and `PATH` are one variable, as on Windows.
    ignores_case: bool,
}

impl Environment {
    pub(super) fn of_process() -> Self {
        Self::new(std::env::vars_os(), cfg!(windows))
    }

    fn new(variables: impl IntoIterator<Item = (OsString, OsString)>, ignores_case: bool) -> Self {
        let entry = |(name, value): (OsString, OsString)| {
            let key = key(name.to_str()?, ignores_case);
            Some((key, value.to_string_lossy().into_owned()))
        };
        Self {
            values: variables.into_iter().filter_map(entry).collect(),
            ignores_case,
        }
    }

    /// The value that the container would read.
    pub(crate) fn get(&self, name: &str) -> Option<String> {
        self.values.get(&key(name, self.ignores_case)).cloned()
    }
}

fn key(name: &str, ignores_case: bool) -> String {
    match ignores_case {
        true => name.to_uppercase(),
        false => name.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_case_of_a_name_counts_where_the_system_says_so() {
        let stage = |ignores_case| {
            Environment::new([("Stage".into(), "Test".into())], ignores_case).get("STAGE")
        };
        assert_eq!(stage(true).as_deref(), Some("Test"));
        assert_eq!(stage(false), None);
    }
}
