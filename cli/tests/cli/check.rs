//! The formats and exit codes of `check`.

use std::process::Stdio;

use insta::assert_snapshot;

use crate::project::{Project, Run, cdi_lint};

const BROKEN: &str = r#"
//- app/src/main.rs deps=domain,mail
use cdi::prelude::*;
use domain::{Clock, Payments};

cdi::descriptor!();

#[bean]
struct Wall;
impl Clock for Wall {}

#[bean]
struct Cash;
#[bean]
impl Payments for Cash {}

#[bean(scope = RequestScoped)]
struct Basket;

#[bean(scope = ApplicationScoped)]
struct Till {
    #[inject]
    clock: Arc<dyn Clock>,
    #[inject]
    payments: Arc<dyn Payments>,
    /* 🧺 */ #[inject] basket: Arc<Basket>,
}
//- app/beans.toml
alternative = []
//- domain/src/lib.rs
use cdi::prelude::*;

pub trait Clock: Send + Sync {}
pub trait Payments: Send + Sync {}

#[bean]
pub struct Card;
#[bean]
impl Payments for Card {}
//- mail/src/lib.rs
#[cdi::bean]
pub struct Outbox;
"#;

const ONLY_A_WARNING: &str = "//- app/src/main.rs\n//- app/beans.toml\nalternatives = []";

/// A file and a qualifier whose names mean something in every format.
const AWKWARD: &str = r#"
#[path = "50%,[a]#b.rs"]
mod awkward;
//- app/src/50%,[a]#b.rs
#[cdi::bean]
struct Report(#[inject(name = "100%0A\n::error::[x](y)\u{1b}[2J")] u8);
"#;

#[test]
fn human() {
    assert_snapshot!(Project::new(BROKEN).run("").transcript());
}

#[test]
fn concise() {
    assert_snapshot!(
        Project::new(BROKEN)
            .run("check --format concise")
            .transcript()
    );
}

#[test]
fn json() {
    assert_snapshot!(Project::new(BROKEN).run("check --format json").transcript());
}

#[test]
fn github() {
    assert_snapshot!(
        Project::new(BROKEN)
            .run("check --format github --quiet")
            .transcript()
    );
}

#[test]
fn sarif() {
    let log = Project::new(BROKEN).run("check --format sarif").json();
    let run = &log["runs"][0];
    assert_snapshot!(format!("{:#}", run["results"]));

    for result in run["results"].as_array().unwrap() {
        let rule = &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
        let code = result["ruleId"].as_str().unwrap();
        let explained = Run::of(&mut cdi_lint(&format!("explain {code}"))).stdout;
        assert_eq!(
            explained,
            format!("# {code}\n\n{}", rule["help"]["markdown"].as_str().unwrap())
        );
    }
}

#[test]
fn a_users_text_stays_text() {
    let project = Project::new(AWKWARD);
    let result = &project.run("--format sarif").json()["runs"][0]["results"][0];
    let uri = &result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"];

    let annotations = project.run("--format github").stdout;
    assert_snapshot!(format!("{annotations}{uri}\n{}", result["message"]["text"]));
}

#[test]
fn github_gets_paths_from_the_top_of_the_repository() {
    let project = Project::new(ONLY_A_WARNING);
    let mut command = project.command("--format github");
    let annotations =
        Run::of(command.env("GITHUB_WORKSPACE", project.root.parent().unwrap())).stdout;

    let folder = project.root.file_name().unwrap().display();
    assert!(
        annotations.starts_with(&format!("::warning file={folder}/app/")),
        "{annotations}"
    );
}

#[test]
fn a_clean_workspace() {
    assert_snapshot!(
        Project::new("#[cdi::bean] struct Wall;")
            .run("")
            .transcript()
    );
}

#[test]
fn a_warning_fails_only_when_denied() {
    let project = Project::new(ONLY_A_WARNING);
    assert_eq!(project.run("").code, 0);
    assert_snapshot!(project.run("--deny warnings").transcript());
}

#[test]
fn what_cannot_be_read_is_named() {
    let project = Project::new("mod latin;");
    project.write("app/src/latin.rs", b"// caf\xe9");
    let empty = tempfile::tempdir().unwrap();

    let refusals = [
        (project.run("--format json"), "latin.rs"),
        (project.run("graph"), "latin.rs"),
        (project.run("nowhere"), "nowhere"),
        (Run::of(cdi_lint("").arg(empty.path())), "Cargo.toml"),
    ];
    for (run, named) in refusals {
        assert_eq!((run.code, run.stdout.as_str()), (2, ""));
        assert!(run.stderr.contains(named), "{}", run.stderr);
    }
}

#[test]
fn colour_is_only_for_those_who_ask() {
    let project = Project::new(ONLY_A_WARNING);
    let is_coloured = |arguments, variables: &[&str]| {
        let variables = variables.iter().map(|name| (name, "1"));
        Run::of(project.command(arguments).envs(variables))
            .transcript()
            .contains('\x1b')
    };

    assert!(is_coloured("", &["CLICOLOR_FORCE"]));
    assert!(!is_coloured("", &["CLICOLOR_FORCE", "NO_COLOR"]));
    assert!(is_coloured("--color always", &["NO_COLOR"]));
    assert!(!is_coloured("check --color never", &["CLICOLOR_FORCE"]));
    assert!(!is_coloured("--format json --color always", &[]));
}

#[test]
fn a_closed_pipe_leaves_the_verdict() {
    let project = Project::new(BROKEN);
    for (arguments, code) in [
        ("check", 1),
        ("--format sarif", 1),
        ("graph", 0),
        ("completions bash", 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);

        let mut command = project.command(arguments);
        command
            .stdin(Stdio::null())
            .stdout(writer.try_clone().unwrap())
            .stderr(writer);
        assert_eq!(command.status().unwrap().code(), Some(code), "{arguments}");
    }
}

#[test]
fn timings_go_to_standard_error() {
    let run = Project::new("").run("--format json --timings");
    let names: Vec<_> = run
        .stderr
        .lines()
        .map(|line| line.split(':').next().unwrap())
        .collect();

    assert_eq!(
        names,
        [
            "cargo metadata",
            "analysis",
            "processor time",
            "of that, after reading",
            "peak memory"
        ]
    );
    assert_eq!(run.json()["version"], 1);
}

#[test]
fn a_path_that_names_a_folder_does_not_stop_the_check() {
    let project = Project::new(r#"#[path = ""] mod half; include!(""); cdi::descriptor!("src/");"#);
    assert_eq!(project.codes(""), ["invalid-descriptor"]);
}

#[test]
fn one_cause_is_one_diagnostic_in_the_terminal() {
    let project = Project::new(
        "use cdi::prelude::*;
        mod db { pub struct Config; }
        mod web { #[cdi::bean] pub struct Config; }
        #[bean] struct A(#[inject] Arc<db::Config>, #[inject] Arc<db::Config>);
        #[bean] struct B(#[inject] Arc<db::Config>);
        #[bean] struct C(#[inject] Arc<db::Config>, #[inject] Arc<db::Config>);
        struct TheRepositoryOfDatasetDependencies;
        #[bean] struct TheServiceThatSchedulesFlows(#[inject] Arc<TheRepositoryOfDatasetDependencies>);",
    );
    assert_snapshot!(project.run("").transcript());

    assert_eq!(
        project.run("--all-points").stdout.matches("error[").count(),
        6
    );
    assert_eq!(project.codes("").len(), 6);
}
