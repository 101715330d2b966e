//! Each option that chooses what is checked changes the result.

use crate::project::Project;

const UNSATISFIED: [&str; 1] = ["unsatisfied-dependency"];
const NEEDY: &str = "#[cdi::bean] struct Needy(#[inject] u8);";

#[test]
fn features() {
    let project = Project::new(&format!(
        r#"//- app/src/main.rs features=default,extra
        #[cfg(any(feature = "extra", not(feature = "default")))] {NEEDY}"#
    ));

    assert!(project.codes("").is_empty());
    for option in [
        "--features extra",
        "--all-features",
        "--no-default-features",
    ] {
        assert_eq!(project.codes(option), UNSATISFIED, "{option}");
    }
}

#[test]
fn target() {
    let project = Project::new(&format!(r#"#[cfg(target_arch = "wasm32")] {NEEDY}"#));

    assert!(project.codes("").is_empty());
    assert_eq!(
        project.codes("--target wasm32-unknown-unknown"),
        UNSATISFIED
    );
}

#[test]
fn release() {
    let project = Project::new(&format!("#[cfg(not(debug_assertions))] {NEEDY}"));

    assert!(project.codes("").is_empty());
    assert_eq!(project.codes("--release"), UNSATISFIED);
}

#[test]
fn examples() {
    let project = Project::new(&format!(
        "//- app/src/main.rs\n//- app/examples/needy.rs\n{NEEDY}\n\
         fn main() {{ cdi::Container::builder().boot_blocking(); }}"
    ));

    assert_eq!(project.codes("--example needy"), UNSATISFIED);
    assert!(project.codes("--bin app").is_empty());
    assert_eq!(project.run("--example app").code, 2);
}

#[test]
fn packages_and_binaries() {
    let project = Project::new(&format!("{NEEDY}\n//- tool/src/main.rs"));

    for option in [
        "",
        "-p app",
        "--bin app",
        "app",
        "-p tool -p app",
        "tool --workspace",
    ] {
        assert_eq!(project.codes(option), UNSATISFIED, "{option}");
    }
    for option in [
        "-p tool",
        "--bin tool",
        "tool",
        "--manifest-path tool/Cargo.toml",
    ] {
        assert!(project.codes(option).is_empty(), "{option}");
    }
    assert_eq!(project.run("-p nothing").code, 2);
}

#[test]
fn tests() {
    let project = Project::new(&format!(
        "//- app/src/main.rs\n//- app/tests/boot/main.rs\n{NEEDY}"
    ));

    assert!(project.codes("").is_empty());
    assert_eq!(project.codes("--tests"), UNSATISFIED);
}

#[test]
fn profiles_and_descriptors() {
    let project = Project::new(&format!(
        "cdi::descriptor!(); {NEEDY} mod limits {{ #[cdi::produces] fn most() -> u8 {{ 1 }} }}"
    ));
    let exclusion = r#"exclude = ["app::limits::**"]"#;

    project.write(
        "app/beans.toml",
        format!("[profiles.full]\n[profiles.bare]\n{exclusion}"),
    );
    project.write("extra.toml", exclusion);

    assert_eq!(project.codes(""), UNSATISFIED);
    assert!(project.codes("--profile full").is_empty());
    assert_eq!(
        project.codes("--profile full --descriptor extra.toml"),
        UNSATISFIED
    );
    assert_eq!(project.run("graph --profile nothing").code, 2);
}

#[test]
fn locked() {
    let project = Project::new("");
    project.write("Cargo.lock", "version = 4\n");

    let refused = project.run("--locked --offline");
    assert_eq!(refused.code, 2);
    assert_eq!(project.read("Cargo.lock"), "version = 4\n");
}
