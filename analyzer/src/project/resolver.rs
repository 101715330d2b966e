//! Cargo's first resolver, under which a dependency enables features on every platform.

use std::path::Path;

use cargo_metadata::{Edition, Metadata};
use rustc_hash::FxHashSet;
use toml::{Table, Value};

/// `cargo metadata` does not tell the resolver's version.
pub(super) fn is_first(metadata: &Metadata) -> bool {
    let manifest = read(metadata, "Cargo.toml");
    let stated = ["workspace", "package"]
        .into_iter()
        .find_map(|table| manifest.get(table)?.get("resolver")?.as_str());

    let mut packages = metadata.packages.iter();
    match stated {
        Some(version) => version == "1",
        None => (packages.find(|it| is_at_root(metadata, it)))
            .is_none_or(|package| package.edition < Edition::E2021),
    }
}

pub(super) fn is_at_root(metadata: &Metadata, package: &cargo_metadata::Package) -> bool {
    package.manifest_path.parent() == Some(&metadata.workspace_root)
}

/// Whether `metadata`, which is for one platform, lacks a package that could enable a feature of
/// a crate with beans. Only then is it worth downloading the packages of all platforms.
pub(super) fn lacks_a_user_of_cdi(metadata: &Metadata) -> bool {
    let lock_file = read(metadata, "Cargo.lock");
    let locked = lock_file.get("package").and_then(Value::as_array);

    let mut users = FxHashSet::default();
    let mut unvisited = vec!["cdi"];
    while let Some(used) = unvisited.pop() {
        let all = locked.into_iter().flatten();
        let direct = all.filter(|it| depends_on(it, used));
        for name in direct.filter_map(|it| it.get("name")?.as_str()) {
            if users.insert(name) {
                unvisited.push(name);
            }
        }
    }
    (users.iter()).any(|name| metadata.packages.iter().all(|it| it.name != *name))
}

/// An entry is a name, and then a version and a source where those are needed.
fn depends_on(locked: &Value, name: &str) -> bool {
    let entries = locked.get("dependencies").and_then(Value::as_array);
    let mut entries = entries.into_iter().flatten().filter_map(Value::as_str);
    entries.any(|entry| entry.split(' ').next() == Some(name))
}

/// Cargo has just read the file, and would have refused a faulty one.
fn read(metadata: &Metadata, name: &str) -> Table {
    let text = std::fs::read_to_string(Path::new(&metadata.workspace_root).join(name));
    text.unwrap_or_default().parse().unwrap_or_default()
}
