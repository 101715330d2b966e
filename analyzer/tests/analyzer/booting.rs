//! What marks in a case cannot tell about booting.

use cdi_analyzer::{Fixture, Options};

use crate::marks::check;

#[test]
fn a_unit_test_boots_through_the_functions_of_its_library() {
    let text = r#"
//- app/src/lib.rs
#[cdi::bean] struct User {
    #[inject] missing: u8, //~ error unsatisfied-dependency
}
pub fn app() { cdi::Container::builder().boot_blocking(); }
#[cfg(test)] mod tests;
//- app/src/tests.rs
#[test] fn shared() { super::app(); }
//- idle/src/lib.rs
#[cdi::bean] struct User {
    #[inject] missing: u8, //~ note open-dependency
}
pub fn app() { cdi::Container::builder().boot_blocking(); }
#[test] fn adds() {}
"#;
    let options = Options {
        tests: true,
        ..Options::default()
    };
    let fixture = Fixture::with_options(text, &options);

    let deployments = fixture.host.analysis().deployments().unwrap();
    let names: Vec<_> = deployments.iter().map(|it| it.name.as_str()).collect();
    assert_eq!(names, ["app (unit tests)", "app", "idle"]);
    check(&fixture);
}

#[test]
fn a_warning_points_at_the_call_on_the_builder() {
    let fixture = Fixture::new(
        "#[cdi::bean] struct User(#[inject] u8);
        fn main() { cdi::Container::builder().mock(port()).boot_blocking(); }",
    );
    let analysis = fixture.host.analysis();

    let call = analysis.check(None).unwrap().diagnostics[0].related[0].range;
    assert_eq!(
        &analysis.text(call.file).unwrap()[call.range],
        "mock(port())"
    );
}

#[test]
fn a_test_target_boots_only_through_the_helpers_that_it_calls() {
    let text = "
//- app/src/lib.rs
//- app/tests/plain.rs
mod common;
#[test] fn adds() { common::numbers(); }
//- app/tests/wired.rs
mod common;
#[tokio::test] async fn boots() { common::boot(); }
//- app/tests/common/mod.rs
pub fn numbers() {}
pub fn boot() { cdi::Container::builder().boot_blocking(); }
";
    let options = Options {
        tests: true,
        ..Options::default()
    };
    let fixture = Fixture::with_options(text, &options);

    let deployments = fixture.host.analysis().deployments().unwrap();
    let has = |name| deployments.iter().any(|it| it.name == name);
    assert!(has("wired") && !has("plain"), "{deployments:?}");
}

#[test]
fn many_callers_of_a_global_container_leave_no_doubt() {
    let callers: String = (0..100)
        .map(|index| format!("pub fn handler_{index}() {{ container(); }}\n"))
        .collect();
    check(&Fixture::new(&format!(
        "
//- app/src/lib.rs
#[cdi::bean] struct User(#[inject] u8); //~ error unsatisfied-dependency
fn container() {{ cdi::Container::builder().boot_blocking(); }}
{callers}
pub fn run() {{ handler_1() }}
//- app/src/main.rs
fn main() {{ app::run() }}
"
    )));
}

#[test]
fn each_boot_is_a_deployment_with_its_own_wiring() {
    let text = "
//- app/src/main.rs tested
#[cdi::produces] fn live() -> u8 { 1 }
#[cdi::produces(alternative)] fn fake() -> u8 { 1 }
#[cdi::bean] struct User(#[inject] u8);
fn start() { cdi::Container::builder().boot_blocking(); }
fn main() {
    start();
    cdi::Container::builder().alternative_path(\"app::fake\").boot_blocking();
}
#[test] fn first() { start() }
#[test] fn shares_the_first() { start() }
#[test] fn own() { cdi::Container::builder().mock(std::sync::Arc::new(1_u8)).boot_blocking(); }
";
    let graph = Fixture::new(text).host.analysis().graph(None).unwrap();
    let described = graph.deployments.iter().map(|it| {
        let line = it.boot.as_ref().unwrap().line;
        format!("{} at {line}: {}", it.name, it.injections[0].resolved[0])
    });

    let expected = [
        "app at 4: app::live",
        "app (boot 2) at 7: app::fake",
        "app (unit tests) at 4: app::live",
        "app (own) at 11: mock::u8",
    ];
    assert_eq!(described.collect::<Vec<_>>(), expected);
}
