//! A generated program: the files of a package `app`, and the inputs that steer it.

use std::collections::BTreeMap;
use std::path::Path;

use crate::package::{manifest, write_workspace};
use crate::shell::write;

pub(super) struct Program {
    pub(super) number: u32,
    /// By path. What is between `/*` and `*/` is for the driver, and no part of the program.
    pub(super) files: BTreeMap<String, String>,
    /// For each branch, the input that leads to each of its arms.
    pub(super) switches: Vec<Vec<Input>>,
    /// Whether it has a single boot, with the same calls on every way to it.
    pub(super) has_one_wiring: bool,
}

#[derive(Clone)]
pub(super) enum Input {
    Nothing,
    Argument(String),
    Variable(String, String),
}

/// What a line of a program is for, as the comment at its end says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// A lookup that must succeed, and the number of the step that runs it.
    Lookup(u32),
    /// A lookup whose failure is handled.
    Question,
    /// A lookup in a function that nothing calls.
    Unreached,
}

impl Role {
    pub(super) fn comment(self) -> String {
        match self {
            Self::Lookup(step) => format!("// step {step}"),
            Self::Question => "// question".to_owned(),
            Self::Unreached => "// unreached".to_owned(),
        }
    }

    pub(super) fn of(line: &str) -> Option<Self> {
        match line.rsplit_once("// ")?.1 {
            "question" => Some(Self::Question),
            "unreached" => Some(Self::Unreached),
            other => other.strip_prefix("step ")?.parse().ok().map(Self::Lookup),
        }
    }
}

impl Program {
    pub(super) fn has_library(&self) -> bool {
        self.files.contains_key("src/lib.rs")
    }

    /// Each combination of one input for every switch.
    pub(super) fn combinations(&self) -> Vec<Vec<Input>> {
        self.switches.iter().fold(vec![Vec::new()], |all, switch| {
            let with = |input| all.iter().map(move |it| [it.as_slice(), input].concat());
            switch.chunks(1).flat_map(with).collect()
        })
    }

    /// Writes it as its author would have it: a workspace of its own, with nothing of the driver.
    pub(super) fn write(&self, folder: &Path) -> anyhow::Result<()> {
        write_workspace(folder, &(manifest("app") + "\n[workspace]\n"))?;
        for (path, text) in &self.files {
            let pieces = text.split("/*");
            let own: String = pieces.filter_map(|it| it.rsplit("*/").next()).collect();
            write(&folder.join(path), &indented(&own))?;
        }
        Ok(())
    }
}

/// Rustfmt would be slow, and would part a lookup from the comment with its role.
fn indented(text: &str) -> String {
    let (mut result, mut depth) = (String::new(), 0);
    for line in text.lines().map(str::trim).filter(|it| !it.is_empty()) {
        depth -= usize::from(line.starts_with('}'));
        result += &format!("{}{line}\n", "    ".repeat(depth));
        depth += usize::from(line.ends_with('{'));

        if depth == 0 && line.starts_with('}') {
            result.push('\n');
        }
    }
    result
}
