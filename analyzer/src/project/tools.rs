//! Runs Cargo and rustc.

use std::path::Path;
use std::process::{Command, Stdio};

use super::LoadError;

/// A command that runs beside `manifest`, so that the project's toolchain and settings apply.
pub(super) fn tool(variable: &str, name: &str, manifest: &Path) -> Command {
    let mut command = Command::new(std::env::var_os(variable).unwrap_or_else(|| name.into()));
    command
        .current_dir(manifest.parent().unwrap_or(manifest))
        .stdin(Stdio::null());
    command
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
