//! Whole programs: the examples, and the workspaces in `workspaces/`.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use cdi_analyzer::{Analysis, AnalysisHost, Options};
use serde_json::Value;

use crate::container::wiring_differences;
use crate::workspace::{project, shared_target};

fn parcels() -> PathBuf {
    project().join("test-data/workspaces/parcels")
}

fn cargo(folder: &Path, arguments: &[&str], profile: Option<&str>) -> Output {
    Command::new(env!("CARGO"))
        .args(arguments)
        .args(["--quiet", "--locked"])
        .current_dir(folder)
        .env("CARGO_TARGET_DIR", shared_target())
        .env_remove("CDI_PROFILE")
        .envs(profile.map(|name| ("CDI_PROFILE", name)))
        .output()
        .unwrap()
}

#[track_caller]
fn stdout_of(output: Output) -> String {
    let stdout = String::from_utf8(output.stdout).unwrap();
    assert!(
        output.status.success(),
        "{stdout}{}",
        String::from_utf8_lossy(&output.stderr)
    );
    stdout
}

#[track_caller]
fn silent_analysis(folder: &Path, options: &Options) -> Analysis {
    let analysis = AnalysisHost::load(folder, options).unwrap().analysis();
    let report = analysis.check(None).unwrap();
    assert_eq!(
        (report.diagnostics, report.refusals),
        (Vec::new(), Vec::new())
    );
    analysis
}

#[test]
fn the_examples_are_clean() {
    for example in ["shop", "encoder", "billpayment"] {
        let analysis = silent_analysis(
            &project().join("examples").join(example),
            &Options::default(),
        );
        let graph = analysis.graph(None).unwrap();
        assert!(
            graph
                .deployments
                .iter()
                .any(|it| it.name == example && !it.injections.is_empty())
        );
    }
}

#[test]
fn the_broken_example_is_refused_for_what_the_analyzer_finds() {
    let folder = project().join("examples/broken");
    let analysis = AnalysisHost::load(&folder, &Options::default())
        .unwrap()
        .analysis();
    let diagnostics = analysis.check(None).unwrap().diagnostics;
    assert_eq!(diagnostics.len(), 6, "{diagnostics:#?}");

    let refusal = String::from_utf8(cargo(&folder, &["run"], None).stderr).unwrap();
    assert_eq!(refusal.matches("error[").count(), 6, "{refusal}");
    for diagnostic in diagnostics {
        let start = format!("error[{}]: ", diagnostic.code);
        assert!(refusal.contains(&start), "{start}\n{refusal}");
    }
    assert!(refusal.contains("no bean for `dyn Clock`, required by `Loans::clock`"));
}

#[test]
fn a_production_style_service_is_wired_alike_in_each_configuration() {
    let other_features = Options {
        no_default_features: true,
        features: vec!["push".into()],
        ..Options::default()
    };
    let configurations: [(&[&str], _); 2] = [
        (&["run"], Options::default()),
        (
            &["run", "--no-default-features", "--features=push"],
            other_features,
        ),
    ];

    let server = parcels().join("server");
    for (run, options) in configurations {
        let analysis = silent_analysis(&server, &options);
        for profile in [None, Some("staging"), Some("tax-free")] {
            let analyzed =
                serde_json::to_value(&analysis.graph(profile).unwrap().deployments[0]).unwrap();
            let booted: Value =
                serde_json::from_str(&stdout_of(cargo(&server, run, profile))).unwrap();

            assert!(analyzed["beans"].as_array().unwrap().len() >= 60);
            assert_eq!(
                wiring_differences(&analyzed, &booted["deployments"][0]),
                [""; 0]
            );
        }
    }
}

#[test]
fn its_tests_with_mocks_have_no_fault_and_pass() {
    let options = Options {
        tests: true,
        ..Options::default()
    };
    let analysis = AnalysisHost::load(&parcels(), &options).unwrap().analysis();

    assert_eq!(analysis.check(None).unwrap().diagnostics, []);

    let results = stdout_of(cargo(
        &parcels().join("server"),
        &["test", "--test=booking"],
        None,
    ));
    assert!(results.contains("2 passed"), "{results}");
}
