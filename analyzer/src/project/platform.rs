//! The platform that Cargo would build for, and the `cfg`s that rustc would set for it.

use std::collections::BTreeSet;
use std::path::Path;

use cargo_platform::Cfg;

use super::config::Config;
use super::tools::{run, tool};
use super::{LoadError, Options};
use crate::cfg::Atom;

/// Stands for the host's triple. An old Cargo rejects it by name.
pub(super) const HOST: &str = "host-tuple";

#[derive(Clone)]
pub(super) struct Platform {
    pub(super) triple: String,
    pub(super) cfgs: Vec<Cfg>,
}

/// What the options, the environment and Cargo's configuration say about the platform.
pub(super) struct Settings {
    pub(super) config: Config,
    target: Option<String>,
    is_release: bool,
}

impl Settings {
    /// Runs no program.
    pub(super) fn read(manifest: &Path, options: &Options) -> Result<Self, LoadError> {
        let config = Config::read(manifest.parent().unwrap_or(manifest))?;
        let target = options.target.clone().or_else(|| config.target());
        Ok(Self {
            config,
            target: target.filter(|it| it != HOST),
            is_release: options.release,
        })
    }

    /// The target, unless it is the host.
    pub(super) fn target(&self) -> Option<&str> {
        self.target.as_deref()
    }

    pub(super) fn platform(&self, manifest: &Path) -> Result<Platform, LoadError> {
        // Each start of rustc counts, and most projects have no flag that could change this answer.
        let plain = ask_rustc(manifest, self.target(), &[])?;
        let with = |flags: &[String]| match flags {
            [] => Ok(plain.clone()),
            _ => ask_rustc(manifest, self.target(), flags),
        };
        let configured = |cfgs| bearing_on_cfg(self.config.rustflags(&plain.triple, cfgs));

        // Flags set `cfg`s, and `cfg`s choose flags. Cargo goes round once.
        let first = configured(None);
        let platform = with(&first)?;

        // As in Cargo, the configured flags come after those of the profile, and win.
        let of_profile = self.is_release.then(|| "-Cdebug-assertions=off".into());
        let second: Vec<_> = (of_profile.into_iter())
            .chain(configured(Some(&platform.cfgs)))
            .collect();
        if second == first {
            return Ok(platform);
        }
        with(&second)
    }
}

fn ask_rustc(
    manifest: &Path,
    target: Option<&str>,
    flags: &[String],
) -> Result<Platform, LoadError> {
    let mut command = tool("RUSTC", "rustc", manifest);
    command.args(["--print", "host-tuple", "--print", "cfg"]);
    command.args(target.iter().flat_map(|triple| ["--target", triple]));
    command.args(flags);

    let printed = run(&mut command, "rustc --print cfg", manifest)?;
    let mut lines = printed.lines();
    let host = lines.next().unwrap_or_default();
    Ok(Platform {
        triple: target.map_or(host, short_name).to_owned(),
        cfgs: lines.filter_map(|line| line.parse().ok()).collect(),
    })
}

/// A target that a file specifies has the name of that file.
fn short_name(target: &str) -> &str {
    let file = target.strip_suffix(".json").map(Path::new);
    file.and_then(|it| it.file_name()?.to_str())
        .unwrap_or(target)
}

impl Platform {
    pub(super) fn atoms(&self) -> BTreeSet<Atom> {
        self.cfgs.iter().map(atom).collect()
    }
}

pub(super) fn atom(cfg: &Cfg) -> Atom {
    match cfg {
        Cfg::Name(name) => (name.as_str().into(), None),
        Cfg::KeyPair(name, value) => (name.as_str().into(), Some(value.into())),
    }
}

/// The flags that set a `cfg` or an option of code generation, with their values.
fn bearing_on_cfg(mut flags: Vec<String>) -> Vec<String> {
    const WITH_VALUE: [&str; 3] = ["--cfg", "-C", "--codegen"];

    let mut is_value = false;
    flags.retain(|flag| {
        let was_value = std::mem::replace(&mut is_value, WITH_VALUE.contains(&flag.as_str()));
        was_value || flag == "-O" || WITH_VALUE.iter().any(|it| flag.starts_with(it))
    });
    flags
}
