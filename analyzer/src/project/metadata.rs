//! `[package.metadata.cdi]`.

use cdi_grammar::{Code, Fault};
use serde_json::Value;
use smol_str::SmolStr;

use super::package::{Package, TargetKind};

const GENERATED_BEANS: &str = "generated-beans";
const LINKED_WHOLE: &str = "linked-whole";
const BOOTS: &str = "boots";

/// Enters `table` into `package`. At the root of a workspace it may also set levels.
pub(crate) fn apply(package: &mut Package, table: &Value, is_root: bool) -> Result<(), Fault> {
    let entries = match table {
        Value::Null => return Ok(()),
        Value::Object(entries) => entries,
        _ => return Err(Fault::new("expected a table")),
    };

    for (key, value) in entries {
        match key.as_str() {
            GENERATED_BEANS => package.has_generated_beans = flag(key, value)?,
            LINKED_WHOLE => package.is_linked_whole = flag(key, value)?,
            BOOTS => package.boots = Some(names(value)?),
            _ if is_level(key) && is_root => {}
            _ => return Err(unknown_key(key, is_root)),
        }
    }

    let mut booting = package.boots.iter().flatten();
    booting.try_for_each(|name| check_target(package, name))
}

/// The entries of `table` that set levels.
pub(super) fn levels(table: &Value) -> Value {
    let entries = table.as_object().into_iter().flatten();
    let levels = entries.filter(|(key, _)| is_level(key));
    levels.map(|(key, it)| (key.clone(), it.clone())).collect()
}

fn is_level(key: &str) -> bool {
    key == "lints" || Code::parse(key).is_ok()
}

fn unknown_key(key: &str, is_root: bool) -> Fault {
    let fault = Fault::new(format!("unknown key `{key}`"));
    if is_level(key) {
        return fault.help("levels belong in `[workspace.metadata.cdi]`");
    }

    let codes = Code::ALL.iter().filter(|_| is_root).map(|code| code.name());
    match cdi_grammar::closest(key, codes) {
        Some(code) => fault.suggest(key, &[code]),
        None => fault.suggest(key, &[GENERATED_BEANS, LINKED_WHOLE, BOOTS]),
    }
}

fn flag(key: &str, value: &Value) -> Result<bool, Fault> {
    let fault = || Fault::new(format!("`{key}` must be `true` or `false`"));
    value.as_bool().ok_or_else(fault)
}

fn names(value: &Value) -> Result<Vec<SmolStr>, Fault> {
    let name = |entry: &Value| entry.as_str().map(SmolStr::from);
    let names = value
        .as_array()
        .and_then(|list| list.iter().map(name).collect());

    names.ok_or_else(|| {
        Fault::new(format!("`{BOOTS}` must be a list of the names of targets"))
            .help(format!("write it like `{BOOTS} = [\"server\"]`"))
    })
}

fn check_target(package: &Package, name: &str) -> Result<(), Fault> {
    let targets = package.targets.iter();
    let known: Vec<_> = targets
        .filter(|target| target.kind != TargetKind::ProcMacro)
        .map(|target| target.name.as_str())
        .collect();
    if known.contains(&name) {
        return Ok(());
    }

    let fault = Fault::new(format!(
        "`{BOOTS}` names `{name}`, which is no binary, example, test or library of `{}`",
        package.name
    ));
    match known.is_empty() {
        true => Err(fault),
        false => Err(fault.suggest(name, &known)),
    }
}
