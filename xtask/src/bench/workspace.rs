//! What the generated Cargo workspaces have in common.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Context;
use serde_json::Value;

use crate::shell::{cargo, output_of, project_root, write};

/// Where generated code and its builds are kept from one run to the next.
pub(super) fn work_folder() -> PathBuf {
    project_root().join("target/bench")
}

/// What every build of the benchmarks shares.
pub(super) fn target_folder() -> PathBuf {
    work_folder().join("build")
}

/// The manifest line that depends on this project's container.
pub(super) fn container_dependency() -> String {
    format!(
        "cdi = {{ path = {:?} }}\n",
        project_root().join("container")
    )
}

pub(super) fn package_manifest(name: &str, dependencies: &str) -> String {
    format!(
        "[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n\n\
         [dependencies]\n{dependencies}"
    )
}

/// Starts a new workspace on the library versions of the `lock` file.
pub(super) fn seed_lock_file(folder: &Path, lock: &Path) -> anyhow::Result<()> {
    let own = folder.join("Cargo.lock");
    if own.exists() {
        return Ok(());
    }
    write(&own, &fs::read_to_string(lock)?)
}

/// The command that builds a package of the generated workspace at `root`.
pub(super) fn build(root: &Path, package: &str) -> Command {
    let mut command = cargo(root, "build");
    command
        .args(["--package", package, "--target-dir"])
        .arg(target_folder());
    command
}

/// Makes a build fit to be timed: a compiler cache would have seen the same code before.
pub(super) fn without_cache(build: &mut Command) -> &mut Command {
    build.env("RUSTC_WRAPPER", "")
}

/// Runs a `cargo build`, and returns the program that it made.
pub(super) fn executable(build: &mut Command) -> anyhow::Result<PathBuf> {
    let output = output_of(build.arg("--message-format=json-render-diagnostics"))?;

    let mut messages = output
        .lines()
        .filter_map(|line| serde_json::from_str::<Value>(line).ok());
    let program = messages.find_map(|message| message["executable"].as_str().map(PathBuf::from));
    program.context("cargo built no program")
}
