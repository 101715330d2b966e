//! Runs Cargo and rustc.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::LoadError;

/// A command that runs beside `manifest`, so that the project's toolchain and settings apply.
pub(super) fn tool(variable: &str, name: &str, manifest: &Path) -> Command {
    let mut command = Command::new(program(variable, name));
    command
        .current_dir(manifest.parent().unwrap_or(manifest))
        .envs(path_with_cargo().map(|path| ("PATH", path)))
        .stdin(Stdio::null());
    command
}

pub(super) fn program(variable: &str, name: &str) -> OsString {
    env::var_os(variable).unwrap_or_else(|| name.into())
}

/// `PATH` and then Cargo's own folder, if it lacks that. An editor that is started from the desktop
/// has not read the shell's profile, which is where rustup adds it.
fn path_with_cargo() -> Option<OsString> {
    let own = home::cargo_home().ok()?.join("bin");
    let path = env::var_os("PATH");
    let mut folders: Vec<_> = path.iter().flat_map(env::split_paths).collect();
    if folders.contains(&own) {
        return None;
    }

    folders.push(own);
    env::join_paths(folders).ok()
}

/// Where Cargo keeps the sources that it has downloaded, which do not change.
pub fn download_folders() -> Vec<PathBuf> {
    let home = home::cargo_home().and_then(dunce::canonicalize);
    (home.iter())
        .flat_map(|home| [home.join("registry"), home.join("git")])
        .collect()
}

pub(super) fn run(
    command: &mut Command,
    title: &'static str,
    manifest: &Path,
) -> Result<String, LoadError> {
    let output = command.output().map_err(|source| LoadError::NotStarted {
        program: command.get_program().to_string_lossy().into_owned(),
        source,
    })?;

    if !output.status.success() {
        return Err(failed(
            title,
            manifest,
            String::from_utf8_lossy(&output.stderr).trim(),
        ));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

pub(super) fn failed(command: &'static str, manifest: &Path, message: impl ToString) -> LoadError {
    LoadError::Failed {
        command,
        manifest: manifest.to_owned(),
        message: message.to_string(),
    }
}
