//! The levels that `[workspace.metadata.cdi]` gives to codes.

use cdi_grammar::{Code, Fault, Level};
use serde_json::Value;

use super::{LoadError, Workspace};

pub(super) fn read(workspace: &Workspace) -> Result<Vec<(Code, Level)>, LoadError> {
    let mut levels = Vec::new();
    let mut tables = workspace.settings.iter();
    tables
        .try_for_each(|table| read_table(table, &mut levels))
        .map_err(|fault| LoadError::Configuration {
            manifest: workspace.manifest(),
            message: fault.to_string(),
        })?;
    Ok(levels)
}

/// Reads `code = "level"` entries, which may also be gathered in a table `lints`, as Cargo's are.
fn read_table(table: &Value, levels: &mut Vec<(Code, Level)>) -> Result<(), Fault> {
    let entries = match table {
        Value::Null => return Ok(()),
        Value::Object(entries) => entries,
        _ => return Err(Fault::new("expected a table of `code = \"level\"`")),
    };

    for (key, value) in entries {
        if key == "lints" {
            read_table(value, levels)?;
            continue;
        }

        let code = Code::parse(key)?;
        let no_level = || {
            Fault::new(format!(
                "write the level of `{key}` like `{key} = \"warn\"`"
            ))
        };
        levels.push((code, Level::parse(value.as_str().ok_or_else(no_level)?)?));
    }
    Ok(())
}
