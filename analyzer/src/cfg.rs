//! Conditional compilation.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use smol_str::SmolStr;

/// `name` or `name = "value"`.
pub(crate) type Atom = (SmolStr, Option<SmolStr>);

/// The predicate of a `cfg` or `cfg_attr`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Cfg {
    Atom(Atom),
    All(Box<[Cfg]>),
    Any(Box<[Cfg]>),
    Not(Box<Cfg>),
}

/// Whether a predicate holds. The order makes `min` a conjunction and `max` a disjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Truth {
    No,
    /// It depends on a name that a build script may set.
    Unknown,
    Yes,
}

/// What one crate is compiled with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CfgOptions {
    /// What rustc sets for the target platform.
    pub(crate) platform: Arc<BTreeSet<Atom>>,
    pub(crate) features: BTreeSet<SmolStr>,
    pub(crate) is_test: bool,
    pub(crate) settable: Settable,
}

/// The names that a build script may yet set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Settable {
    pub(crate) names: BTreeSet<SmolStr>,
    /// Any name that starts with one of these.
    pub(crate) prefixes: BTreeSet<SmolStr>,
}

impl Settable {
    pub(crate) fn any() -> Self {
        Self {
            names: BTreeSet::new(),
            prefixes: [SmolStr::default()].into(),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.names.is_empty() && self.prefixes.is_empty()
    }

    fn contains(&self, name: &str) -> bool {
        self.names.contains(name) || self.prefixes.iter().any(|it| name.starts_with(it.as_str()))
    }
}

impl From<bool> for Truth {
    fn from(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }
}

impl Cfg {
    pub(crate) fn flag(name: &str) -> Self {
        Self::Atom((name.into(), None))
    }

    /// Whether it holds only in a test build.
    pub(crate) fn needs_test(&self) -> bool {
        match self {
            Self::Atom((name, _)) => name == "test",
            Self::All(parts) => parts.iter().any(Self::needs_test),
            Self::Any(parts) => !parts.is_empty() && parts.iter().all(Self::needs_test),
            Self::Not(_) => false,
        }
    }
}

impl CfgOptions {
    pub(crate) fn check(&self, cfg: &Cfg) -> Truth {
        match cfg {
            Cfg::Atom(atom) => self.check_atom(atom),
            Cfg::All(parts) => parts
                .iter()
                .map(|it| self.check(it))
                .min()
                .unwrap_or(Truth::Yes),
            Cfg::Any(parts) => parts
                .iter()
                .map(|it| self.check(it))
                .max()
                .unwrap_or(Truth::No),
            Cfg::Not(inner) => match self.check(inner) {
                Truth::No => Truth::Yes,
                Truth::Unknown => Truth::Unknown,
                Truth::Yes => Truth::No,
            },
        }
    }

    fn check_atom(&self, atom: &Atom) -> Truth {
        let holds = match (atom.0.as_str(), &atom.1) {
            ("feature", Some(feature)) => self.features.contains(feature),
            ("test", None) => self.is_test,
            ("true", None) => true,
            _ => self.platform.contains(atom),
        };

        match holds {
            true => Truth::Yes,
            false if self.settable.contains(&atom.0) && !is_well_known(&atom.0) => Truth::Unknown,
            false => Truth::No,
        }
    }
}

/// Whether rustc, Cargo or a common tool owns the name, so that no build script sets it.
fn is_well_known(name: &str) -> bool {
    const NAMES: &[&str] = &[
        "clippy",
        "coverage",
        "debug_assertions",
        "doc",
        "docsrs",
        "doctest",
        "false",
        "feature",
        "fuzzing",
        "kani",
        "loom",
        "miri",
        "overflow_checks",
        "panic",
        "proc_macro",
        "rustfmt",
        "tarpaulin",
        "test",
        "unix",
        "windows",
    ];
    name.starts_with("target_") || NAMES.contains(&name)
}

impl fmt::Display for Cfg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |parts: &[Self]| {
            parts
                .iter()
                .map(Self::to_string)
                .collect::<Vec<_>>()
                .join(", ")
        };
        match self {
            Self::Atom((name, None)) => f.write_str(name),
            Self::Atom((name, Some(value))) => write!(f, "{name} = {value:?}"),
            Self::All(parts) => write!(f, "all({})", list(parts)),
            Self::Any(parts) => write!(f, "any({})", list(parts)),
            Self::Not(inner) => write!(f, "not({inner})"),
        }
    }
}
