//! The files of this repository that other tools read.

use std::fs;
use std::path::{Path, PathBuf};

use crate::project::{Project, repository};

#[test]
fn the_hook_runs_on_any_commit_and_leaves_the_lock_file_alone() {
    let hook = fs::read_to_string(repository().join(".pre-commit-hooks.yaml")).unwrap();
    let value = |key| hook.lines().find_map(|it| it.trim().strip_prefix(key));
    assert_eq!(value("always_run: "), Some("true"));

    let project = Project::new("");
    let outdated = project.read("Cargo.lock");
    let command = value("entry: cdi-lint ").unwrap();
    let arguments = value("args: ").unwrap().trim_matches(['[', ']']);

    assert_eq!(project.run(&format!("{command} {arguments}")).code, 2);
    assert_eq!(project.read("Cargo.lock"), outdated);
}

/// On Windows, Git writes a link as a file that holds its target.
#[test]
fn no_crate_needs_a_symbolic_link_to_build() {
    let crates = ["analyzer", "cli", "container", "lsp-server", "rules"];
    let mut links: Vec<_> = (crates.iter())
        .flat_map(|it| links_in(&repository().join(it)))
        .collect();

    links.retain(|it| !it.ends_with("LICENSE-MIT") && !it.ends_with("LICENSE-APACHE"));
    assert_eq!(links, Vec::<PathBuf>::new());
}

fn links_in(path: &Path) -> Vec<PathBuf> {
    if path.is_symlink() {
        return vec![path.to_owned()];
    }
    let entries = fs::read_dir(path).into_iter().flatten().flatten();
    entries.flat_map(|it| links_in(&it.path())).collect()
}
