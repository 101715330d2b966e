//! Writes a wiring as Rust, as Java and as descriptors.

pub(super) mod descriptor;
pub(super) mod java;
pub(super) mod rust;
pub(super) mod translation;

/// The text of each of `items`, parted by `separator`.
fn joined<T>(
    items: impl IntoIterator<Item = T>,
    separator: &str,
    text: impl Fn(T) -> String,
) -> String {
    let texts: Vec<_> = items.into_iter().map(text).collect();
    texts.join(separator)
}

/// `head { .. }`, with each line of `members` indented.
fn block(head: &str, members: impl IntoIterator<Item = String>) -> String {
    let members: Vec<_> = members.into_iter().collect();
    if members.is_empty() {
        return format!("{head} {{}}");
    }
    let lines = members.iter().flat_map(|member| member.lines());
    format!(
        "{head} {{\n{}}}",
        joined(lines, "", |line| format!("    {line}\n"))
    )
}
