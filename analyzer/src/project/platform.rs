//! The platform that Cargo would build for, and the `cfg`s that rustc would set for it.

use std::collections::BTreeSet;
use std::error::Error;
use std::path::Path;

use cargo_config2::Config;
use cargo_platform::Cfg;

use super::tools::{failed, run, tool};
use super::{LoadError, Options};
use crate::cfg::Atom;

pub(super) struct Platform {
    pub(super) triple: String,
    pub(super) cfgs: Vec<Cfg>,
}

/// What the options, the environment and `.cargo/config.toml` say about the platform.
pub(super) struct Settings {
    config: Config,
    target: Option<String>,
    is_release: bool,
}

impl Settings {
    /// Runs no program.
    pub(super) fn read(manifest: &Path, options: &Options) -> Result<Self, LoadError> {
        let read = || {
            let config = Config::load_with_cwd(manifest.parent().unwrap_or(manifest))?;
            let targets = config.build_target_for_cli(&options.target)?;
            let target = targets.into_iter().next();
            Ok(Self {
                config,
                target,
                is_release: options.release,
            })
        };
        read().map_err(|error| misconfigured(manifest, &error))
    }

    /// The target, unless it is the host.
    pub(super) fn target(&self) -> Option<&str> {
        self.target.as_deref()
    }

    pub(super) fn platform(&self, manifest: &Path) -> Result<Platform, LoadError> {
        // Each start of rustc counts, and most projects have no flag that could change this answer.
        let plain = ask_rustc(manifest, self.target(), &[])?;

        let flags = self.config.rustflags(plain.triple.as_str());
        let flags = flags.map_err(|error| misconfigured(manifest, &error))?;
        // As in Cargo, the configured flags come after those of the profile, and win.
        let of_profile = self.is_release.then_some("-Cdebug-assertions=off");
        let configured = flags.iter().flat_map(|it| bearing_on_cfg(&it.flags));
        let flags: Vec<_> = of_profile
            .into_iter()
            .chain(configured.map(String::as_str))
            .collect();
        if flags.is_empty() {
            return Ok(plain);
        }
        ask_rustc(manifest, self.target(), &flags)
    }
}

fn ask_rustc(manifest: &Path, target: Option<&str>, flags: &[&str]) -> Result<Platform, LoadError> {
    let mut command = tool("RUSTC", "rustc", manifest);
    command.args(["--print", "host-tuple", "--print", "cfg"]);
    command.args(target.iter().flat_map(|triple| ["--target", triple]));
    command.args(flags);

    let printed = run(&mut command, "rustc --print cfg", manifest)?;
    let mut lines = printed.lines();
    let host = lines.next().unwrap_or_default();
    Ok(Platform {
        triple: target.unwrap_or(host).to_owned(),
        cfgs: lines.filter_map(|line| line.parse().ok()).collect(),
    })
}

fn misconfigured(manifest: &Path, error: &cargo_config2::Error) -> LoadError {
    let causes = std::iter::successors(Some(error as &dyn Error), |&it| it.source());
    let causes: Vec<_> = causes.map(ToString::to_string).collect();
    failed("cargo config", manifest, causes.join(": "))
}

impl Platform {
    pub(super) fn atoms(&self) -> BTreeSet<Atom> {
        let atom = |cfg: &Cfg| match cfg {
            Cfg::Name(name) => (name.as_str().into(), None),
            Cfg::KeyPair(name, value) => (name.as_str().into(), Some(value.into())),
        };
        self.cfgs.iter().map(atom).collect()
    }
}

/// The `--cfg` and `-C` flags, with their values.
fn bearing_on_cfg(flags: &[String]) -> impl Iterator<Item = &String> {
    let mut is_value = false;
    flags.iter().filter(move |flag| {
        let was_value = std::mem::replace(&mut is_value, matches!(flag.as_str(), "--cfg" | "-C"));
        was_value || flag.starts_with("--cfg") || flag.starts_with("-C")
    })
}
