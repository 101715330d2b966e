//! The few keys of Cargo's configuration that bear on what is compiled.
//!
//! No other key is looked at, and a value of the wrong type is passed over: Cargo reads the same
//! files, and it is for Cargo to say what it accepts.

use std::collections::BTreeSet;
use std::env;
use std::path::{Path, PathBuf};

use cargo_platform::{Cfg, CfgExpr};
use toml::{Table, Value};

use super::LoadError;
use crate::files::normalize;

/// The files that configure a Cargo which runs in `folder`, and those that would if they existed.
pub fn cargo_configuration_files(folder: &Path) -> BTreeSet<PathBuf> {
    Reader::around(folder).looked_at
}

pub(super) struct Config {
    /// The one that takes precedence comes last.
    layers: Vec<Layer>,
}

struct Layer {
    file: PathBuf,
    table: Table,
}

impl Config {
    pub(super) fn read(folder: &Path) -> Result<Self, LoadError> {
        let Reader { layers, fault, .. } = Reader::around(folder);
        fault.map_or(Ok(Self { layers }), Err)
    }

    /// `build.target`, or the first of them.
    pub(super) fn target(&self) -> Option<String> {
        let of_layer = |layer: &Layer| {
            let target = match layer.get(&["build", "target"])? {
                Value::Array(all) => all.first()?.as_str()?,
                one => one.as_str()?,
            };
            if !target.ends_with(".json") {
                return Some(target.to_owned());
            }
            let above = layer.file.ancestors().nth(2)?;
            Some(above.join(target).to_str()?.to_owned())
        };
        variable(&["build", "target"]).or_else(|| self.layers.iter().rev().find_map(of_layer))
    }

    /// Whether a file names a program to run in place of rustc.
    pub(super) fn replaces_rustc(&self) -> bool {
        self.values(&["build", "rustc"]).next().is_some()
    }

    /// The flags for `triple`. Without `cfgs`, no `[target.'cfg(..)']` applies.
    pub(super) fn rustflags(&self, triple: &str, cfgs: Option<&[Cfg]>) -> Vec<String> {
        if let Ok(encoded) = env::var("CARGO_ENCODED_RUSTFLAGS") {
            return encoded.split_terminator('\x1f').map(Into::into).collect();
        }
        if let Ok(flags) = env::var("RUSTFLAGS") {
            return words(&flags);
        }

        let tables = self.values(&["target"]).filter_map(Value::as_table);
        let matching: BTreeSet<_> = (tables.flat_map(Table::keys))
            .filter(|key| cfgs.is_some_and(|cfgs| CfgExpr::matches_key(key, cfgs)))
            .map(String::as_str)
            .collect();
        let of_targets: Vec<_> = (std::iter::once(triple).chain(matching))
            .flat_map(|target| self.list(&["target", target, "rustflags"]))
            .collect();

        if of_targets.is_empty() {
            return self.list(&["build", "rustflags"]);
        }
        of_targets
    }

    /// Arrays add up and a string replaces. The variable of the key adds to either.
    fn list(&self, key: &[&str]) -> Vec<String> {
        let mut list = Vec::new();
        for value in self.values(key) {
            match value {
                Value::Array(more) => {
                    list.extend(more.iter().filter_map(Value::as_str).map(Into::into));
                }
                Value::String(all) => list = words(all),
                _ => {}
            }
        }
        list.extend(variable(key).iter().flat_map(|more| words(more)));
        list
    }

    fn values(&self, key: &[&str]) -> impl Iterator<Item = &Value> {
        self.layers.iter().filter_map(|layer| layer.get(key))
    }
}

impl Layer {
    fn get(&self, key: &[&str]) -> Option<&Value> {
        let (first, rest) = key.split_first()?;
        (rest.iter()).try_fold(self.table.get(*first)?, |value, part| value.get(part))
    }

    fn includes(&self) -> impl Iterator<Item = PathBuf> {
        let entries = self.get(&["include"]).and_then(Value::as_array);
        let paths = (entries.into_iter().flatten())
            .filter_map(|entry| entry.get("path").unwrap_or(entry).as_str());
        paths.map(|path| self.file.with_file_name(path))
    }
}

#[derive(Default)]
struct Reader {
    layers: Vec<Layer>,
    looked_at: BTreeSet<PathBuf>,
    /// The real paths of the files that are being read, each of which includes the next.
    including: Vec<PathBuf>,
    fault: Option<LoadError>,
}

impl Reader {
    fn around(folder: &Path) -> Self {
        let mut folders: Vec<_> = folder.ancestors().map(|it| it.join(".cargo")).collect();
        let home = home::cargo_home().and_then(dunce::canonicalize).ok();
        let is_home = |folder: &PathBuf| dunce::canonicalize(folder).ok() == home;
        if !folders.iter().any(is_home) {
            folders.extend(home);
        }

        let mut reader = Self::default();
        for folder in folders.iter().rev() {
            // The name from before Cargo 1.39 still wins.
            if !reader.read(&folder.join("config")) {
                reader.read(&folder.join("config.toml"));
            }
        }
        reader
    }

    /// Adds `file` above what it includes, and returns whether there is one.
    fn read(&mut self, file: &Path) -> bool {
        self.looked_at.insert(normalize(file));
        let Some(real) = dunce::canonicalize(file).ok().filter(|it| it.is_file()) else {
            return false;
        };
        if self.including.contains(&real) {
            return true;
        }

        match parse(file) {
            Ok(layer) => {
                self.including.push(real);
                layer.includes().for_each(|it| _ = self.read(&it));
                self.including.pop();
                self.layers.push(layer);
            }
            Err(fault) => self.fault = Some(fault),
        }
        true
    }
}

fn parse(file: &Path) -> Result<Layer, LoadError> {
    let fault = |message: String| LoadError::CargoConfiguration {
        file: file.to_owned(),
        message,
    };
    let text = std::fs::read_to_string(file).map_err(|it| fault(it.to_string()))?;
    Ok(Layer {
        table: toml::from_str(&text).map_err(|it| fault(it.to_string()))?,
        file: file.to_owned(),
    })
}

/// The value of the environment variable that stands for `key`.
fn variable(key: &[&str]) -> Option<String> {
    let name = key.join("_").to_uppercase().replace(['-', '.'], "_");
    env::var(format!("CARGO_{name}")).ok()
}

fn words(text: &str) -> Vec<String> {
    text.split_whitespace().map(Into::into).collect()
}
