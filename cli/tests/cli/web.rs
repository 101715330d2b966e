//! Applications on the real `cdi-axum`.

use std::fs;

use crate::project::{Project, Run, cdi_lint, repository};

fn web_project(source: &str, features: &[&str]) -> Project {
    let project = Project::new(source);
    let web = repository().join("container/axum");
    let dependencies = format!(
        "[dependencies]\n\
         axum = {{ version = \"0.8\", default-features = false }}\n\
         cdi-axum = {{ path = {web:?}, features = {features:?} }}"
    );

    let manifest = project.read("app/Cargo.toml");
    project.write(
        "app/Cargo.toml",
        manifest.replace("[dependencies]", &dependencies),
    );
    project
}

#[test]
fn the_web_examples_are_clean_and_their_handlers_are_seen() {
    let run = |arguments| Run::of(cdi_lint(arguments).current_dir(repository()));

    let report = run("check --format json -p numberguess -p orders").json();
    assert_eq!(report["diagnostics"], serde_json::json!([]));

    let graph = run("graph --format json -p numberguess -p orders").stdout;
    for point in [
        "numberguess::pages::guess::game",
        "orders::pages::place::book",
    ] {
        assert!(graph.contains(point), "{point}\n{graph}");
    }
}

#[test]
fn the_parameters_of_handlers_are_checked() {
    let file = repository().join("container/axum/tests/web/handlers/miswired.rs");
    let source = fs::read_to_string(file).unwrap();
    let marked: Vec<_> = (source.lines().zip(1..))
        .filter_map(|(text, line)| Some(format!("{line} {:?}", text.split_once(" // ")?.1)))
        .collect();

    let report = web_project(&source, &[]).run("check --format json").json();
    let found: Vec<_> = (report["diagnostics"].as_array().unwrap().iter())
        .map(|it| format!("{} {}", it["line"], it["code"]))
        .collect();
    assert_eq!(found, marked);
    assert_eq!(found.len(), 3);
}

#[test]
fn features_that_go_unused_cause_no_diagnostic() {
    let project = web_project("use cdi_axum as _;", &["minijinja", "queue", "sqlx"]);
    assert_eq!(project.codes(""), [""; 0]);
}

#[test]
fn a_transactional_method_must_be_async() {
    let source = "
        use cdi::prelude::*;

        #[interface]
        trait Job {
            fn run(&self) {}
        }

        #[bean(bindings(cdi_axum::transaction::Transactional))]
        struct Nightly;

        #[bean]
        impl Job for Nightly {}
    ";
    let codes = web_project(source, &["transactions"]).codes("");
    assert!(codes.contains(&"invalid-interceptor".into()), "{codes:?}");
}

#[test]
fn a_transactional_bean_needs_a_manager() {
    let source = "
        use cdi::prelude::*;
        use cdi_axum::transaction::{TransactionManager, Transactional};

        #[interface]
        trait Job {
            async fn run(&self) {}
        }

        #[bean(bindings(Transactional))]
        struct Nightly;

        #[bean]
        impl Job for Nightly {}
    ";
    let codes = |source: &str| web_project(source, &["transactions"]).codes("");
    assert_eq!(codes(source), ["missing-transaction-manager"]);

    let manager = "#[produces] fn manager() -> Arc<dyn TransactionManager> { todo!() }";
    assert_eq!(codes(&format!("{source}{manager}")), [""; 0]);
}

#[test]
fn the_handlers_of_a_library_are_checked_only_where_they_are_served() {
    let project = web_project("use app as _;", &[]);
    project.write(
        "app/src/lib.rs",
        "pub async fn home(_: cdi_axum::Inject<String>) {}
        pub fn serve(container: &cdi::Container) { cdi_axum::CdiLayer::new(container); }",
    );
    assert_eq!(project.codes(""), [""; 0]);

    project.write(
        "app/src/bin/server.rs",
        "fn main() { app::serve(&cdi::Container::builder().boot_blocking().unwrap()) }",
    );
    assert_eq!(project.codes(""), ["unsatisfied-dependency"]);
}
