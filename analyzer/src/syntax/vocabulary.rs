//! Names that are recognised by spelling alone, before anything is resolved.

/// Whether an attribute that starts with this word is built into Rust, or belongs to one of its
/// tools, and changes nothing about which items exist.
pub(crate) fn is_inert_attribute(word: &str) -> bool {
    matches!(
        word,
        "allow"
            | "automatically_derived"
            | "clippy"
            | "cold"
            | "default"
            | "deny"
            | "deprecated"
            | "diagnostic"
            | "doc"
            | "expect"
            | "export_name"
            | "feature"
            | "forbid"
            | "global_allocator"
            | "ignore"
            | "inline"
            | "link"
            | "link_name"
            | "link_section"
            | "must_use"
            | "no_mangle"
            | "no_std"
            | "non_exhaustive"
            | "recursion_limit"
            | "repr"
            | "rustfmt"
            | "should_panic"
            | "target_feature"
            | "track_caller"
            | "unsafe"
            | "used"
            | "warn"
    )
}

/// Whether one of our attributes of this name adds to the wiring by itself.
pub(crate) fn is_declaring_attribute(name: &str) -> bool {
    matches!(
        name,
        "bean" | "produces" | "observes" | "interceptor" | "decorator" | "extension"
    )
}

/// Whether a macro of this name, called as a statement, is taken to declare nothing.
pub(crate) fn is_expression_macro(name: &str) -> bool {
    name.starts_with("assert")
        || name.starts_with("debug_assert")
        || matches!(
            name,
            "anyhow"
                | "bail"
                | "dbg"
                | "debug"
                | "ensure"
                | "eprint"
                | "eprintln"
                | "error"
                | "format"
                | "format_args"
                | "info"
                | "join"
                | "json"
                | "matches"
                | "panic"
                | "pin"
                | "print"
                | "println"
                | "quote"
                | "ready"
                | "select"
                | "todo"
                | "trace"
                | "try_join"
                | "unimplemented"
                | "unreachable"
                | "vec"
                | "warn"
                | "write"
                | "writeln"
        )
}

/// Whether a method of this name may ask the container for a bean.
pub(super) fn is_lookup_method(name: &str) -> bool {
    name.starts_with("get") || matches!(name, "try_get" | "instance" | "current" | "select")
}

/// Whether a type of this name may be the container's builder, renamed or not.
#[inline]
pub(super) fn is_builder_type(name: &str) -> bool {
    name.ends_with("Builder")
}

/// A method of the container's builder that bears on what is checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum BuilderCall {
    /// `Container::builder`, `boot` or `boot_blocking`.
    Boot,
    /// Adds a descriptor that is not known before the program runs.
    DescriptorFile,
    /// Selects an alternative.
    Select,
    /// Replaces a bean by a value.
    Override,
    /// Boots only some modules, or what one bean needs.
    Only,
    /// Chooses a profile.
    Profile,
    /// Hands a value over.
    Supply,
}

impl BuilderCall {
    /// What a call of the builder's method `name` is.
    #[inline]
    pub(super) fn of_method(name: &str) -> Option<Self> {
        match name {
            "boot" | "boot_blocking" => Some(Self::Boot),
            "descriptor_file" => Some(Self::DescriptorFile),
            "alternative" | "alternative_path" => Some(Self::Select),
            "mock" | "mock_qualified" => Some(Self::Override),
            "only" | "only_qualified" | "scan" => Some(Self::Only),
            "profile" => Some(Self::Profile),
            "supply" | "supply_qualified" => Some(Self::Supply),
            _ => None,
        }
    }

    pub(super) fn is_boot(name: &str) -> bool {
        Self::of_method(name) == Some(Self::Boot)
    }
}
