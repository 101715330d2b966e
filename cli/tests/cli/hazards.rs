//! `--fix` where the obvious edit would break this build, or one with other features.

use crate::project::Project;

const NEEDS_INFRA: &str = "
//- app/src/main.rs
#[cdi::bean] struct Quota { #[inject] _bytes: u64 }
//- infra/src/lib.rs features=tls
#[cdi::produces] fn bytes() -> u64 { 512 }";

/// Adds `tables` to the manifest of `app`, which ends in `[features]`.
fn with_tables(text: &str, tables: &str) -> Project {
    let project = Project::new(text);
    project.write("app/Cargo.toml", project.read("app/Cargo.toml") + tables);
    project
}

/// The safety of each fix that is offered, after making sure that `--fix` changes no source.
#[track_caller]
fn declined(project: &Project) -> Vec<(String, bool)> {
    let before = project.read("app/src/main.rs");
    let report = project.run("--format json").json();
    assert_eq!(project.run("--fix").code, 1);
    assert_eq!(project.read("app/src/main.rs"), before);

    let diagnostics = report["diagnostics"].as_array().unwrap().iter();
    let errors = diagnostics.filter(|it| it["severity"] == "error");
    let fixes = errors.flat_map(|it| it["fixes"].as_array().unwrap());
    fixes
        .map(|it| (it["title"].as_str().unwrap().into(), it["safe"] == true))
        .collect()
}

#[track_caller]
fn assert_only_offered(project: &Project, title: &str) {
    let fixes = declined(project);
    let is_it = |(it, is_safe): &(String, bool)| it.starts_with(title) && !is_safe;
    assert!(fixes.iter().any(is_it), "{fixes:?}");
}

#[test]
fn a_link_carries_the_conditions_of_its_dependency() {
    let project = with_tables(
        NEEDS_INFRA,
        "default = ['disk']
         disk = ['dep:infra']
         secure = ['infra/tls']
         careful = ['infra?/tls']
         [target.'cfg(not(target_os = \"none\"))'.dependencies]
         infra = { path = '../infra', optional = true }",
    );
    assert_eq!(project.run("--fix").code, 0);

    let condition = r#"all(not(target_os = "none"), any(feature = "disk", feature = "secure"))"#;
    let fixed = project.read("app/src/main.rs");
    assert!(
        fixed.starts_with(&format!("#[cfg({condition})]\nuse infra as _;\n")),
        "{fixed}"
    );
    let bare = project.cargo("build --package app --no-default-features");
    assert_eq!(bare.code, 0, "{}", bare.stderr);
}

#[test]
fn a_link_for_unit_tests_is_only_theirs() {
    let project = with_tables(
        "
//- app/src/lib.rs
#[cdi::bean] struct Quota { #[inject] _bytes: u64 }
#[test] fn boots() { cdi::Container::builder().boot_blocking().unwrap(); }
//- fakes/src/lib.rs
#[cdi::produces] fn bytes() -> u64 { 1 }",
        "[dev-dependencies]\nfakes.path = '../fakes'",
    );
    assert_eq!(project.run("--fix --tests").code, 0);
    assert!((project.read("app/src/lib.rs")).starts_with("#[cfg(test)]\nuse fakes as _;\n"));
}

#[test]
fn a_link_that_no_cfg_can_guard_is_not_applied() {
    let tables = "[target.wasm32-wasip1.dependencies]\ninfra.path = '../infra'";
    let project = with_tables(NEEDS_INFRA, tables);
    project.write(".cargo/config.toml", "build.target = 'wasm32-wasip1'");
    assert_only_offered(&project, "Link the crate");
}

#[test]
fn a_fix_names_nothing_that_another_build_lacks() {
    const POINT: &str = "#[cdi::bean] struct Quota { #[inject] _bytes: u64 }";
    const QUALIFIED: &str = "#[cdi::qualifier] pub struct Soft;
        #[cdi::produces(qualifiers(Soft))] fn bytes() -> u64 { 1 }";
    const ALTERNATIVE: &str = "#[cdi::produces(alternative)] fn bytes() -> u64 { 1 }";

    for (beans, title) in [(QUALIFIED, "Add the qualifier"), (ALTERNATIVE, "Select")] {
        let in_module =
            format!("{POINT}\n#[cfg(feature = \"x\")] mod x;\n//- app/src/x.rs\n{beans}");
        let project = with_tables(&in_module, "default = ['x']\nx = []");
        assert_only_offered(&project, title);

        let in_crate =
            format!("{POINT}\n#[cfg(feature = \"x\")] use x as _;\n//- x/src/lib.rs\n{beans}");
        let optional = "default = ['x']\n[dependencies.x]\npath = '../x'\noptional = true";
        assert_only_offered(&with_tables(&in_crate, optional), title);
    }
}

#[test]
fn nothing_is_marked_where_cdi_itself_is_optional() {
    let project = with_tables(
        "struct Plain;
         #[cfg(feature = \"cdi\")] #[cdi::bean] struct User { #[inject] _it: std::sync::Arc<Plain> }",
        "default = ['cdi']",
    );
    let manifest = project.read("app/Cargo.toml");
    project.write(
        "app/Cargo.toml",
        manifest.replace("cdi = {", "cdi = { optional = true,"),
    );
    assert_only_offered(&project, "Put `#[bean]`");
}

/// A program that lacks only `#[interface]` on a trait with these members.
fn lacking_interface(members: &str, rest: &str) -> Project {
    Project::new(&format!(
        "//- app/src/main.rs deps=derives
use cdi::prelude::*;
pub trait Feed: Send + Sync {{ {members} }}
#[bean(scope = RequestScoped)] struct Wire;
#[bean] impl Feed for Wire {{}}
#[bean] struct Desk {{ #[inject] _feed: Arc<dyn Feed> }}
{rest}
//- derives/src/lib.rs
#[macro_export] macro_rules! Feed {{ () => {{}}; }}"
    ))
}

#[test]
fn no_interface_is_offered_that_cannot_compile() {
    for (members, rest) in [
        (
            "fn top(&self) -> Option<Line> { None }",
            "type Line<'a> = &'a str;",
        ),
        ("derives::Feed!();", ""),
    ] {
        let fixes = declined(&lacking_interface(members, rest));
        assert!(
            !fixes.iter().any(|it| it.0.contains("interface")),
            "{members}"
        );
    }
}

#[test]
fn an_interface_that_may_not_compile_is_left_to_the_user() {
    for (members, rest) in [
        ("fn all(&self) -> std::str::Lines { \"\".lines() }", ""),
        (
            "",
            "mod any { use crate::Feed as F; impl<T: Copy + Send + Sync> F for T {} }",
        ),
        ("", "mod user { use crate::Feed; use derives::Feed; }"),
    ] {
        assert_only_offered(&lacking_interface(members, rest), "Put `#[interface]`");
    }
}

#[test]
fn an_interface_with_owned_results_is_applied() {
    let project = lacking_interface(
        "fn read(&self, _: Line) -> std::io::Result<Vec<Line<'static>>> { Ok(vec![]) }
         fn filter(&self) -> Option<Box<dyn Fn(Line) -> Line>> { None }",
        "type Line<'a> = &'a str;
         impl<T: Feed + ?Sized> Feed for Box<T> {}",
    );
    assert_eq!(project.run("--fix").code, 0);
    project.assert_compiles();
}
