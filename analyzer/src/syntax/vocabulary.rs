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

/// Whether a statement that starts with this word is an item.
pub(super) fn starts_item(word: &str) -> bool {
    matches!(
        word,
        "const"
            | "enum"
            | "extern"
            | "impl"
            | "macro_rules"
            | "mod"
            | "pub"
            | "static"
            | "struct"
            | "trait"
            | "type"
            | "use"
    )
}
