//! The argument of `descriptor!`.

/// The files that `descriptor!()` tries, in order.
pub const DESCRIPTOR_NAMES: [&str; 2] = ["beans.toml", "beans.xml"];

/// The first file of `descriptor!(given)` that `find` knows, or else what to tell the user.
pub fn find_descriptor<F>(
    given: Option<&str>,
    find: impl FnMut(&str) -> Option<F>,
) -> Result<F, String> {
    let names = given.map_or(DESCRIPTOR_NAMES.to_vec(), |path| vec![path]);
    let found = names.iter().copied().find_map(find);
    found.ok_or_else(|| format!("there is no `{}` beside Cargo.toml", names.join("` or `")))
}
