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

impl Platform {
    pub(super) fn ask(manifest: &Path, options: &Options) -> Result<Self, LoadError> {
        let (triple, flags) = configured(manifest, options).map_err(|error| {
            let causes = std::iter::successors(Some(&error as &dyn Error), |&it| it.source());
            let causes: Vec<_> = causes.map(ToString::to_string).collect();
            failed("cargo config", manifest, causes.join(": "))
        })?;

        let mut command = tool("RUSTC", "rustc", manifest);
        command
            .args(["--print", "cfg", "--target", &triple])
            .args(bearing_on_cfg(&flags));

        let printed = run(&mut command, "rustc --print cfg", manifest)?;
        let cfgs = printed
            .lines()
            .filter_map(|line| line.parse().ok())
            .collect();
        Ok(Self { triple, cfgs })
    }

    pub(super) fn atoms(&self) -> BTreeSet<Atom> {
        let atom = |cfg: &Cfg| match cfg {
            Cfg::Name(name) => (name.as_str().into(), None),
            Cfg::KeyPair(name, value) => (name.as_str().into(), Some(value.into())),
        };
        self.cfgs.iter().map(atom).collect()
    }
}

/// The target and the flags for rustc, from the options, the environment and `.cargo/config.toml`.
fn configured(
    manifest: &Path,
    options: &Options,
) -> Result<(String, Vec<String>), cargo_config2::Error> {
    let config = Config::load_with_cwd(manifest.parent().unwrap_or(manifest))?;
    let triple = match config
        .build_target_for_cli(&options.target)?
        .into_iter()
        .next()
    {
        Some(target) => target,
        None => config.host_triple()?.to_owned(),
    };

    let flags = config.rustflags(triple.as_str())?.map(|it| it.flags);
    Ok((triple, flags.unwrap_or_default()))
}

/// The `--cfg` and `-C` flags, with their values.
fn bearing_on_cfg(flags: &[String]) -> impl Iterator<Item = &String> {
    let mut is_value = false;
    flags.iter().filter(move |flag| {
        let was_value = std::mem::replace(&mut is_value, matches!(flag.as_str(), "--cfg" | "-C"));
        was_value || flag.starts_with("--cfg") || flag.starts_with("-C")
    })
}
