//! Compiles many wirings into one binary, and boots our container on each with the rest excluded.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use anyhow::Context;

use super::{graph, package};
use crate::shell::{cargo, output_of, write};
use crate::weld::text::{descriptor, rust};
use crate::weld::verdict::{Names, Verdict};
use crate::weld::wiring::Wiring;

const DRIVER: &str = include_str!("../../../weld/rust/driver.rs");

pub(in crate::weld) struct Container {
    package: PathBuf,
}

impl Container {
    /// What is built in `folder` serves later runs too.
    pub(in crate::weld) fn new(folder: &Path) -> anyhow::Result<Self> {
        let package = package::create(folder)?;
        write(&package.join("src/driver.rs"), DRIVER)?;
        Ok(Self { package })
    }

    /// `wirings` are in the order of their numbers.
    pub(in crate::weld) fn verdicts(&self, wirings: &[Wiring]) -> anyhow::Result<Vec<Verdict>> {
        write(&self.package.join("src/main.rs"), &main(wirings))?;
        let target = self.package.join("target");
        output_of(
            cargo(&self.package, "build")
                .arg("--target-dir")
                .arg(&target),
        )
        .with_context(|| format!("the wirings in {} do not compile", self.package.display()))?;

        let boot = |wiring| self.boot(&target.join("debug/app"), wiring, wirings);
        wirings.iter().map(boot).collect()
    }

    fn boot(&self, binary: &Path, wiring: &Wiring, all: &[Wiring]) -> anyhow::Result<Verdict> {
        let (name, text) = descriptor::for_rust(wiring);
        let folder = self.package.join("descriptors");
        let (own, others) = (folder.join(name), folder.join("others.toml"));
        write(&own, &text)?;
        write(
            &others,
            &format!(
                "exclude = {:?}\n",
                Vec::from_iter(other_modules(wiring, all))
            ),
        )?;

        let mut command = Command::new(binary);
        command
            .arg(wiring.module().1)
            .args([own, others])
            .env_remove("CDI_PROFILE");
        let output = command
            .output()
            .context("cannot run the compiled wirings")?;
        verdict(wiring, &output)
    }
}

fn main(wirings: &[Wiring]) -> String {
    let mut text = "#![allow(warnings)]\nmod driver;\nmod vocabulary;\n".to_owned();
    let mut table = String::new();

    for members in wirings.chunk_by(|a, b| a.module().0 == b.module().0) {
        text += &format!("mod {} {{\n", members[0].module().0);
        for wiring in members {
            let (group, module) = wiring.module();
            text += &format!(
                "pub mod {module} {{\n{}\n}}\n",
                rust::items(wiring).join("\n")
            );
            table += &format!("({module:?}, {group}::{module}::run),\n");
        }
        text += "}\n";
    }
    text + &format!("fn main() {{ driver::main(&[\n{table}]) }}\n")
}

fn other_modules(wiring: &Wiring, all: &[Wiring]) -> BTreeSet<String> {
    let others = all.iter().filter(|it| it.number != wiring.number);
    let patterns = others.map(|other| match other.module() {
        (group, _) if group != wiring.module().0 => format!("app::{group}::**"),
        _ => other.path("::") + "::**",
    });
    patterns.collect()
}

fn verdict(wiring: &Wiring, output: &Output) -> anyhow::Result<Verdict> {
    if output.status.success() {
        let stdout = String::from_utf8_lossy(&output.stdout);
        let (calls, json) = stdout.split_once('\n').unwrap_or_default();
        return Ok(Verdict {
            problems: Names::new(),
            resolution: Some(graph::resolution(wiring, json, &Names::new())?),
            calls: Some(calls.to_owned()),
        });
    }

    let stderr = String::from_utf8_lossy(&output.stderr);
    let codes = stderr
        .split("error[")
        .skip(1)
        .filter_map(|it| Some(it.split_once(']')?.0));
    let mut problems: Names = codes.map(str::to_owned).collect();
    if problems.is_empty() {
        problems.insert(format!("crash ({})\n{}", output.status, stderr.trim()));
    }
    Ok(Verdict {
        problems,
        ..Verdict::default()
    })
}
