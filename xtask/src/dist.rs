//! The files of a release, for the machine that this runs on.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Context;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::shell::{cargo, output_of, project_root, write};

const NAME: &str = "cdi-lint";
const VERSION: &str = env!("CARGO_PKG_VERSION");
const DOCUMENTS: [&str; 3] = ["LICENSE-APACHE", "LICENSE-MIT", "cli/README.md"];

/// What rustc and VS Code call each platform.
const PLATFORMS: [(&str, &str); 8] = [
    ("aarch64-apple-darwin", "darwin-arm64"),
    ("aarch64-pc-windows-msvc", "win32-arm64"),
    ("aarch64-unknown-linux-gnu", "linux-arm64"),
    ("aarch64-unknown-linux-musl", "alpine-arm64"),
    ("x86_64-apple-darwin", "darwin-x64"),
    ("x86_64-pc-windows-msvc", "win32-x64"),
    ("x86_64-unknown-linux-gnu", "linux-x64"),
    ("x86_64-unknown-linux-musl", "alpine-x64"),
];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The Cargo profile to build with. `dev` is for trying the packaging.
    #[arg(long, default_value = "release")]
    profile: String,
    /// Where the files go.
    #[arg(long, default_value = "target/dist")]
    out: PathBuf,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let host = output_of(Command::new("rustc").args(["--print", "host-tuple"]))?;
    let host = host.trim();
    let (_, platform) = (PLATFORMS.iter().find(|(triple, _)| *triple == host))
        .with_context(|| format!("VS Code has no packages for `{host}`"))?;

    let out = std::path::absolute(&options.out)?;
    fs::create_dir_all(&out).with_context(|| format!("cannot create {}", out.display()))?;

    eprintln!("Building {NAME} {VERSION} for {host}");
    let binary = build(&options.profile)?;
    for file in [
        archive(&binary, host, &out)?,
        extension(&binary, platform, &out)?,
    ] {
        write_checksum(&file)?;
        println!("{}", file.display());
    }
    Ok(())
}

/// The flag reaches only the last crate, so the others are shared with ordinary builds.
fn build(profile: &str) -> anyhow::Result<PathBuf> {
    let mut command = cargo(project_root(), "rustc");
    command.args(["--locked", "--package", NAME, "--bin", NAME]);
    command.args([
        "--profile",
        profile,
        "--message-format=json-render-diagnostics",
    ]);
    let printed = output_of(command.args(["--", "-Cstrip=symbols"]))?;

    let mut messages = printed.lines().flat_map(serde_json::from_str::<Value>);
    (messages.find_map(|it| it["executable"].as_str().map(PathBuf::from)))
        .context("Cargo reported no executable")
}

/// The names are those of `[package.metadata.binstall]`.
fn archive(binary: &Path, host: &str, out: &Path) -> anyhow::Result<PathBuf> {
    let folder = format!("{NAME}-{host}-v{VERSION}");
    let path = out.join(format!("{folder}.tgz"));
    let file = File::create(&path).with_context(|| format!("cannot write {}", path.display()))?;

    let mut archive = tar::Builder::new(GzEncoder::new(file, Compression::default()));
    archive.mode(tar::HeaderMode::Deterministic);
    let documents = DOCUMENTS.map(|name| project_root().join(name));
    for source in [binary.to_owned()].iter().chain(&documents) {
        let name = Path::new(&folder).join(source.file_name().unwrap_or_default());
        (archive.append_path_with_name(source, name))
            .with_context(|| format!("cannot pack {}", source.display()))?;
    }

    archive.into_inner()?.finish()?;
    Ok(path)
}

fn extension(binary: &Path, platform: &str, out: &Path) -> anyhow::Result<PathBuf> {
    let npm = |arguments: &[&str]| {
        let mut command = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" });
        let folder = project_root().join("editors/vscode");
        output_of((command.args(arguments).current_dir(folder)).env("CDI_SERVER", binary))
    };

    let path = out.join(format!("cdi-{platform}-v{VERSION}.vsix"));
    let shown = path.to_string_lossy();
    npm(&["ci", "--ignore-scripts"])?;
    npm(&[
        "run", "package", "--", "--target", platform, "--out", &shown,
    ])?;
    Ok(path)
}

/// In the format of `sha256sum`.
fn write_checksum(file: &Path) -> anyhow::Result<()> {
    let digest = Sha256::digest(fs::read(file)?);
    let hex: String = digest.iter().map(|byte| format!("{byte:02x}")).collect();

    let name = file.file_name().unwrap_or_default().display();
    let line = format!("{hex}  {name}\n");
    write(&file.with_added_extension("sha256"), &line)
}

#[cfg(test)]
mod tests {
    use flate2::read::GzDecoder;

    use super::*;

    #[test]
    fn the_archive_is_where_the_manifest_tells_binstall_to_look() {
        const HOST: &str = "x86_64-unknown-linux-gnu";

        let folder = tempfile::tempdir().unwrap();
        let binary = folder.path().join(NAME);
        write(&binary, "program").unwrap();
        let path = archive(&binary, HOST, folder.path()).unwrap();

        let manifest = fs::read_to_string(project_root().join("cli/Cargo.toml")).unwrap();
        let values = [
            ("{ name }", NAME),
            ("{ bin }", NAME),
            ("{ binary-ext }", ""),
            ("{ target }", HOST),
            ("{ version }", VERSION),
        ];
        let manifest = (values.iter()).fold(manifest, |text, (key, it)| text.replace(key, it));

        let name = path.file_name().unwrap().display();
        assert!(manifest.contains(&format!("/v{VERSION}/{name}\"")));

        let mut packed = tar::Archive::new(GzDecoder::new(File::open(&path).unwrap()));
        let first = packed.entries().unwrap().next().unwrap().unwrap();
        let inside = first.path().unwrap().display().to_string();
        assert!(manifest.contains(&format!("bin-dir = \"{inside}\"")));
    }
}
