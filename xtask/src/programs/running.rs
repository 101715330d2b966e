//! Compiles many programs into each binary, and runs each program on every way through it.

use std::collections::BTreeSet;
use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, ensure};
use rayon::prelude::*;

use super::judge::{Run, targets};
use super::program::{Input, Program};
use crate::package::{manifest, write_workspace};
use crate::shell::{cargo, output_of, project_root, write};

const DRIVER: &str = include_str!("../../programs/driver.rs");

/// How many programs share a binary.
const BATCH: usize = 100;

/// The runs of each of `programs`. What is built serves later calls with the same `label`.
pub(super) fn run_all(label: &str, programs: &[Program]) -> anyhow::Result<Vec<Vec<Run>>> {
    let workspace = project_root().join("target/programs").join(label);
    let batches = programs.chunks(BATCH);
    let batches: Vec<_> = batches
        .map(|it| Batch::new(&workspace, label, it))
        .collect();
    batches.iter().try_for_each(Batch::write)?;

    let members: Vec<_> = batches.iter().map(|it| &it.name).collect();
    let manifest = format!("[workspace]\nresolver = \"3\"\nmembers = {members:?}\n");
    write_workspace(&workspace, &manifest)?;
    output_of(cargo(&workspace, "build").env("CARGO_TARGET_DIR", target()))
        .with_context(|| format!("the programs in {} do not compile", workspace.display()))?;

    let runs = batches.par_iter().flat_map(|batch| {
        let programs = batch.programs.par_iter();
        programs.map(|program| batch.runs(program))
    });
    runs.collect()
}

/// That of the tests which compile programs, so that `cdi` is built once.
fn target() -> PathBuf {
    project_root().join("target/cases")
}

/// A package with a module for each program, in its binary and perhaps in its library.
struct Batch<'a> {
    name: String,
    folder: PathBuf,
    programs: &'a [Program],
}

impl<'a> Batch<'a> {
    fn new(workspace: &Path, label: &str, programs: &'a [Program]) -> Self {
        let name = format!("{label}_{}_{}", programs[0].number, programs.len());
        Self {
            folder: workspace.join(&name),
            name,
            programs,
        }
    }

    fn write(&self) -> anyhow::Result<()> {
        let mut library = "#![allow(warnings)]\npub mod driver;\n".to_owned();
        let mut binary = format!("#![allow(warnings)]\nuse {}::driver;\n", self.name);
        let mut arms = String::new();

        for program @ Program { number, .. } in self.programs {
            for (path, text) in &program.files {
                let path = self.folder.join(format!("p{number}/{path}"));
                write(&path, &self.nested(text, *number))?;
            }

            let module =
                |root| format!("#[path = \"../p{number}/src/{root}\"]\npub mod p{number};\n");
            binary += &module("main.rs");
            library.extend(program.has_library().then(|| module("lib.rs")));
            arms += &format!("{number} => std::process::Termination::report(p{number}::main()),\n");
        }
        binary += &format!(
            "fn main() -> std::process::ExitCode {{\n\
             match driver::program() {{\n{arms}_ => unreachable!(),\n}}\n}}\n"
        );

        write(&self.folder.join("Cargo.toml"), &manifest(&self.name))?;
        write(&self.folder.join("src/driver.rs"), DRIVER)?;
        write(&self.folder.join("src/lib.rs"), &library)?;
        write(&self.folder.join("src/main.rs"), &binary)
    }

    /// Moves the text of a crate into a module, and wakes the driver's part of it.
    fn nested(&self, text: &str, number: u32) -> String {
        let module = format!("{}::p{number}", self.name);
        text.replace("crate::", &format!("crate::p{number}::"))
            .replace("app::", &format!("{module}::"))
            .replace("\"app\"", &format!("{module:?}"))
            .replace(
                "descriptor!()",
                &format!("descriptor!(\"p{number}/beans.toml\")"),
            )
            .replace("env!(\"CARGO_MANIFEST_DIR\")", "\".\"")
            .replace("driver::", "crate::driver::")
            .replace("/*", "")
            .replace("*/", "")
    }

    /// After a step has failed, the same way is run again without it.
    fn runs(&self, program: &Program) -> anyhow::Result<Vec<Run>> {
        let mut runs = Vec::new();
        for inputs in program.combinations() {
            let mut skipped = Vec::new();
            loop {
                let run = self.run(program.number, &inputs, &skipped);
                let run = run.with_context(|| format!("in program {}", program.number))?;
                let failed = run.failed_step();
                runs.push(run);

                let Some(step) = failed else { break };
                skipped.push(step.to_string());
            }
        }
        Ok(runs)
    }

    fn run(&self, number: u32, inputs: &[Input], skipped: &[String]) -> anyhow::Result<Run> {
        let mut command = Command::new(target().join(format!("debug/{}{EXE_SUFFIX}", self.name)));
        command
            .current_dir(self.folder.join(format!("p{number}")))
            .env_clear()
            .envs([("PROGRAM", number.to_string()), ("SKIP", skipped.join(","))]);
        for input in inputs {
            match input {
                Input::Nothing => &mut command,
                Input::Argument(word) => command.arg(word),
                Input::Variable(name, value) => command.env(name, value),
            };
        }

        let output = command.output().context("cannot run the binary")?;
        let [stdout, stderr] =
            [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
        let codes = codes(&stderr);
        ensure!(
            output.status.success() == codes.is_empty(),
            "{command:?} ended with {} and the codes {codes:?}:\n{stderr}",
            output.status
        );

        let stdout = stdout.replace(&format!("{}::p{number}::", self.name), "app::");
        let lines = |word| stdout.lines().filter_map(move |it| it.strip_prefix(word));
        Ok(Run {
            inputs: inputs.to_vec(),
            is_repeat: !skipped.is_empty(),
            steps: lines("step ").map(str::parse).collect::<Result<_, _>>()?,
            targets: lines("wiring ").next().map(targets).transpose()?,
            codes,
        })
    }
}

fn codes(stderr: &str) -> BTreeSet<String> {
    let printed = stderr.split("error[").skip(1);
    let printed = printed.filter_map(|it| Some(it.split_once(']')?.0));
    printed.map(str::to_owned).collect()
}
