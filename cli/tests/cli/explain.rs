//! `explain`, the page of diagnostics that is made from it, and the other commands that read no
//! workspace.

use std::fs;

use cdi_rules::Code;

use crate::project::{Run, cdi_lint, repository};

const INTRODUCTION: &str = "\
# Diagnostics

<!-- Generated from rules/grammar/codes by `UPDATE_DOCS=1 cargo test -p cdi-lint`. -->

`cdi-lint`, the language server and `BootError` use the same codes. An error is something that the
container refuses to boot with, or a lookup that fails. `cdi-lint explain CODE` prints a section of
this page, and [levels](command-line.md#levels) can be changed for a workspace or for one item.

| Code | Meaning |
|---|---|
";

fn run(arguments: &str) -> Run {
    Run::of(&mut cdi_lint(arguments))
}

#[test]
fn the_page_of_diagnostics_is_what_explain_prints() {
    let rows = Code::ALL
        .iter()
        .map(|code| format!("| [`{code}`](#{code}) | {} |\n", code.summary()));
    let sections = Code::ALL
        .iter()
        .map(|code| format!("\n#{}", run(&format!("explain {code}")).stdout));
    let page: String = [INTRODUCTION.to_owned()]
        .into_iter()
        .chain(rows)
        .chain(sections)
        .collect();

    let path = repository().join("docs/diagnostics.md");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        fs::write(&path, &page).unwrap();
    }
    let is_current = fs::read_to_string(path).unwrap() == page;
    assert!(
        is_current,
        "run `UPDATE_DOCS=1 cargo test -p cdi-lint` to update docs/diagnostics.md"
    );
}

#[test]
fn explain_alone_lists_every_code() {
    let listing = run("explain").stdout;
    let listed = listing.lines().map(|line| line.split(' ').next().unwrap());
    assert!(
        listed.eq(Code::ALL.iter().map(|code| code.name())),
        "{listing}"
    );
}

#[test]
fn a_mistyped_code_gets_a_suggestion() {
    insta::assert_snapshot!(run("explain unused-beans").transcript());
}

#[test]
fn help() {
    insta::assert_snapshot!(run("-h").stdout);
}

#[test]
fn completions_know_the_options_and_the_codes() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(
            run(&format!("completions {shell}"))
                .stdout
                .contains("no-default-features"),
            "{shell}"
        );
    }
    assert!(run("completions zsh").stdout.contains("scope-promotion"));
}

#[test]
fn an_option_before_the_command_is_not_ignored() {
    let refused = run("--fix graph");
    assert_eq!(refused.code, 2);
    assert!(
        refused.stderr.contains("go after the command"),
        "{}",
        refused.stderr
    );
}
