//! What rustc links, as the container finds it and as `cdi-lint` tells it.

use std::path::Path;

use serde_json::Value;

use crate::project::{Project, repository};

fn extend(project: &Project, file: &str, old: &str, new: &str) {
    project.write(file, project.read(file).replacen(old, new, 1));
}

fn diagnostics(project: &Project, options: &str) -> Vec<Value> {
    let mut report = project.run(&format!("--format json {options}")).json();
    serde_json::from_value(report["diagnostics"].take()).unwrap()
}

#[test]
fn a_program_may_have_a_registry_of_its_own() {
    let project = Project::new(
        "#[linkme::distributed_slice] static REGISTRY: [u8];
         #[linkme::distributed_slice(REGISTRY)] static ONE: u8 = 1;
         #[cdi::observes] fn count(_: &cdi::Startup) { print!(\"{}\", REGISTRY.len()); }",
    );
    extend(&project, "app/Cargo.toml", "cdi =", "linkme = '0.3'\ncdi =");
    assert_eq!(project.boot().transcript(), "1--- stderr\n--- exit 0");
}

#[test]
fn each_copy_of_cdi_has_its_own_beans() {
    let project = Project::new(
        "
//- app/src/main.rs deps=legacy
use legacy as _;
#[cdi::produces] fn retries() -> u8 { 3 }
#[cdi::observes] fn show(_: &cdi::Startup, retries: u8) { print!(\"{retries}\"); }
//- legacy/src/lib.rs
#[cdi::produces] fn retries() -> u8 { 9 }",
    );
    let container = repository().join("container");
    let old = project.root.with_extension("old");
    write_old_container(&container, &old);
    let [container, old] = [container, old].map(|it| format!("{it:?}"));
    extend(&project, "legacy/Cargo.toml", &container, &old);

    assert_eq!(project.boot().transcript(), "3--- stderr\n--- exit 0");
    let [warning] = &diagnostics(&project, "")[..] else {
        panic!("{}", project.run("").transcript());
    };
    assert_eq!(warning["code"], "duplicate-crate");
    assert_eq!(warning["message"], "2 copies of `cdi` are linked");
}

/// A package with the sources of `container`, and an earlier version.
fn write_old_container(container: &Path, folder: &Path) {
    let read = |path: &Path| -> toml::Table {
        let text = std::fs::read_to_string(path.join("Cargo.toml"));
        text.unwrap().parse().unwrap()
    };
    let (own, shared) = (read(container), read(repository()));

    let mut workspace = shared["workspace"]["dependencies"].clone();
    for (_, dependency) in workspace.as_table_mut().unwrap() {
        if let Some(path) = dependency.get_mut("path") {
            let absolute = repository().join(path.as_str().unwrap());
            *path = absolute.to_str().unwrap().into();
        }
    }

    let (features, dependencies) = (own["features"].clone(), own["dependencies"].clone());
    let library = container.join("src/lib.rs").display().to_string();
    let manifest = toml::toml! {
        features = features
        dependencies = dependencies
        package = { name = "cdi", version = "0.0.1", edition = "2024" }
        lib = { path = library }
        workspace = { dependencies = workspace }
    };
    std::fs::create_dir_all(folder).unwrap();
    std::fs::write(folder.join("Cargo.toml"), manifest.to_string()).unwrap();
}

#[test]
fn a_cycle_of_development_dependencies_is_named_as_the_cause() {
    let project = Project::new(
        "
//- shop/src/lib.rs
#[cdi::produces] fn limit() -> u8 { 5 }
#[cdi::bean] pub struct Cart { #[inject] pub limit: u8 }
#[test] fn boots() { helpers::prepare(); cdi::Container::builder().boot_blocking().unwrap(); }
//- helpers/src/lib.rs deps=shop
pub fn prepare() -> Option<shop::Cart> { None }",
    );
    let cycle = "[dev-dependencies]\nhelpers.path = '../helpers'\n[features]";
    extend(&project, "shop/Cargo.toml", "[features]", cycle);

    let found = diagnostics(&project, "--tests");
    let [warning, error] = &found[..] else {
        panic!("{found:#?}");
    };
    assert_eq!(warning["code"], "duplicate-crate");
    assert_eq!(
        (&warning["file"], &warning["line"]),
        (&"shop/Cargo.toml".into(), &7.into())
    );

    let help = error["help"].as_str().unwrap();
    assert!(help.starts_with("two copies of one crate"), "{help}");
    assert_eq!(error["fixes"], Value::Array(Vec::new()));

    let tested = project.cargo("test --package shop --lib");
    assert!(tested.stdout.contains(help), "{}", tested.transcript());
}

#[test]
fn the_attributes_work_through_a_facade() {
    let project = Project::new(
        "
//- app/src/main.rs deps=kit
#![allow(dead_code)]
use kit::cdi;
kit::descriptor!();

mod by_glob {
    use kit::prelude::*;

    #[interface] pub trait Tone { async fn pitch(&self) -> u8; fn name(&self) -> String; }
    #[decorator(priority = 1)] struct Echo { #[delegate] inner: Arc<dyn Tone> }
    #[bean] impl Tone for Echo { fn name(&self) -> String { self.inner.name().repeat(2) } }
}
mod by_path {
    #[kit::bean(alternative)] pub struct Bell;
    #[kit::cdi::bean] impl crate::by_glob::Tone for Bell {
        async fn pitch(&self) -> u8 { 1 }
        fn name(&self) -> String { \"ding\".into() }
    }
}
mod by_name {
    // use cdi::observes as on;
    use kit::{prelude::{Arc, Startup}, observes as on};

    #[on] fn ring(_: &Startup, tone: Arc<dyn crate::by_glob::Tone>) { print!(\"{}\", tone.name()); }
}
//- app/beans.toml
alternatives = ['app::by_path::Bell']
//- kit/src/lib.rs
pub use cdi::{self, *};",
    );
    extend(&project, "app/Cargo.toml", "cdi =", "# cdi =");

    assert_eq!(
        project.boot().transcript(),
        "dingding--- stderr\n--- exit 0"
    );
    assert_eq!(project.codes(""), [""; 0]);
    let graph = project.run("graph").json();
    assert_eq!(
        graph["deployments"][0]["injections"]
            .as_array()
            .unwrap()
            .len(),
        2
    );

    project.write("app/beans.toml", "");
    assert!(project.codes("").contains(&"unsatisfied-dependency".into()));
}
