//! Where a macro came from, by the text of its call and of the file around that.

/// The path at the start of `call`, an attribute or a macro call. There is none after `$crate`.
pub(crate) fn invoked_path(call: &str) -> Option<&str> {
    let call = call.trim_start_matches(['#', '[', ' ']);
    let end = call.find(|it| !is_in_path(it)).unwrap_or(call.len());
    (!call.starts_with('$')).then(|| &call[..end])
}

/// The module, with its `::`, from which some `use` in `source` imports `name` by name.
pub(crate) fn imported_from(source: &str, name: &str) -> Option<String> {
    source.match_indices("use ").find_map(|(start, keyword)| {
        let line = source[..start].rsplit('\n').next().unwrap_or_default();
        if line.contains("//") || line.ends_with(is_in_path) {
            return None;
        }
        let (tree, _) = source[start + keyword.len()..].split_once(';')?;
        module_of(tree, name)
    })
}

/// Nothing for a path that holds only in the module of the `use`, which may not be that of the call.
fn module_of(tree: &str, name: &str) -> Option<String> {
    let mut groups = Vec::new();

    for piece in tree.split_inclusive(['{', '}', ',']) {
        let leaf = piece.trim_end_matches(['{', '}', ',']).trim();
        if piece.ends_with('{') {
            groups.push(leaf);
            continue;
        }

        let (path, alias) = leaf.split_once(" as ").unzip();
        let path = groups.concat() + path.unwrap_or(leaf);
        if let Some((module, last)) = path.rsplit_once("::")
            && alias.unwrap_or(last) == name
            && module.chars().all(is_in_path)
            && !matches!(module.split("::").next(), Some("self" | "super"))
        {
            return Some(format!("{module}::"));
        }
        if piece.ends_with('}') {
            groups.pop();
        }
    }
    None
}

fn is_in_path(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | ':' | '#')
}
