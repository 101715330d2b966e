//! Shows that the comparison can fail. A copy of the project gets a switch in each of some rules,
//! and with any one of them thrown the replay of the recorded verdicts must find differences.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, ensure};

use super::recording;
use super::sides::work_folder;
use crate::shell::{cargo, output_of, project_root, write};

/// The variable that names the rule to break.
const SWITCH: &str = "CDI_BROKEN_RULE";

struct Breakage {
    name: &'static str,
    /// Below `rules/src`.
    file: &'static str,
    /// An expression in the file, and one that replaces it.
    right: &'static str,
    wrong: &'static str,
    /// Whether it shows only in the order of a call, so that it takes the container to see it.
    needs_calls: bool,
}

const fn breakage(
    name: &'static str,
    file: &'static str,
    right: &'static str,
    wrong: &'static str,
) -> Breakage {
    Breakage {
        name,
        file,
        right,
        wrong,
        needs_calls: false,
    }
}

const fn in_calls(breakage: Breakage) -> Breakage {
    Breakage {
        needs_calls: true,
        ..breakage
    }
}

#[rustfmt::skip]
const BREAKAGES: &[Breakage] = &[
    breakage("the lowest priority wins", "wiring/resolution.rs",
        "priorities().max()", "priorities().min()"),
    breakage("an alternative without a priority loses to one with", "wiring/resolution.rs",
        "priorities().all(|it| it.is_some())", "true"),
    breakage("`typed` restricts nothing", "passes/linking.rs",
        "kept.contains(&ty)", "true"),
    breakage("a stereotype makes no alternative", "passes/attributes.rs",
        "stereotypes.iter().any(|it| it.alternative)", "false"),
    breakage("a specializing bean inherits no qualifiers", "passes/specialization.rs",
        "parent.qualifiers.clone()", "Default::default()"),
    breakage("a disposer ignores qualifiers", "passes/disposers.rs",
        "wiring.beans[it].has_qualifiers(&disposer.qualifiers)", "true"),
    breakage("no normal scope needs a proxy", "wiring/access.rs",
        "scope == ScopeId::APPLICATION", "true"),
    breakage("a producer does not need its bean", "wiring/needs.rs",
        "wiring.receiver(id)", "None"),
    breakage("one binding of an interceptor is enough", "passes/interception.rs",
        "required.iter().all(|it| bindings.contains(it))", "required.iter().any(|it| bindings.contains(it))"),
    in_calls(breakage("the highest priority is outermost", "passes/enablement.rs",
        "(wiring.beans[id].priority, &wiring.beans[id].label)",
        "(wiring.beans[id].priority.map(|it| -it), &wiring.beans[id].label)")),
    in_calls(breakage("an observer without a priority is first", "passes/observers.rs",
        "priority.unwrap_or(Observer::DEFAULT_PRIORITY)", "priority.unwrap_or(0)")),
];

pub(super) fn are_all_caught() -> anyhow::Result<bool> {
    let copy = work_folder().join("broken");
    copy_project(&copy)?;

    eprintln!("building a copy of the project in {}", copy.display());
    let target = copy.join("target");
    output_of(
        cargo(&copy, "build")
            .args(["--package", "xtask", "--target-dir"])
            .arg(&target),
    )?;
    let xtask = target.join("debug/xtask");

    ensure!(
        differences(&xtask, "", true)? == 0,
        "there are differences with no rule broken"
    );
    println!("{:>4} differences with no rule broken", 0);

    let mut are_all_caught = true;
    for breakage in BREAKAGES {
        let count = differences(&xtask, breakage.name, breakage.needs_calls)?;
        println!("{count:>4} differences when {}", breakage.name);
        are_all_caught &= count > 0;
    }
    Ok(are_all_caught)
}

fn differences(xtask: &Path, rule: &str, needs_calls: bool) -> anyhow::Result<usize> {
    let mut command = Command::new(xtask);
    command
        .args(["weld", "--show", "0", "--replay"])
        .arg(recording::committed());
    if needs_calls {
        command.args(["--count", "100"]);
    } else {
        command.arg("--no-container");
    }

    let output = command.env(SWITCH, rule).output()?;
    let stdout = String::from_utf8_lossy(&output.stdout);
    let count = stdout
        .lines()
        .last()
        .and_then(|line| line.split_once(" differences")?.0.parse().ok());
    let count = count.with_context(|| {
        format!(
            "the replay broke down: {}",
            String::from_utf8_lossy(&output.stderr)
        )
    })?;

    ensure!(
        output.status.success() == (count == 0),
        "{count} differences, but {}",
        output.status
    );
    Ok(count)
}

/// Copies what git does not ignore, and puts the switches in.
fn copy_project(copy: &Path) -> anyhow::Result<()> {
    let mut git = Command::new("git");
    git.args([
        "ls-files",
        "-z",
        "--cached",
        "--others",
        "--exclude-standard",
    ]);

    for file in output_of(git.current_dir(project_root()))?.split_terminator('\0') {
        // What is no text is not needed for the build.
        let Ok(mut text) = fs::read_to_string(project_root().join(file)) else {
            continue;
        };
        for breakage in BREAKAGES.iter().filter(|it| it.path() == file) {
            text = breakage.switch_into(&text)?;
        }
        write(&copy.join(file), &text)?;
    }
    Ok(())
}

impl Breakage {
    fn path(&self) -> String {
        format!("rules/src/{}", self.file)
    }

    fn switch_into(&self, source: &str) -> anyhow::Result<String> {
        let Self {
            name, right, wrong, ..
        } = self;
        ensure!(
            source.matches(right).count() == 1,
            "{} no longer has `{right}` just once; update xtask/src/weld/broken_rules.rs",
            self.path()
        );
        let is_broken = format!("std::env::var({SWITCH:?}).is_ok_and(|it| it == {name:?})");
        Ok(source.replace(
            right,
            &format!("(if {is_broken} {{ {wrong} }} else {{ {right} }})"),
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rule_to_break_is_still_there() {
        for breakage in BREAKAGES {
            let source = fs::read_to_string(project_root().join(breakage.path())).unwrap();
            assert_ne!(breakage.switch_into(&source).unwrap(), source);
        }
    }
}
