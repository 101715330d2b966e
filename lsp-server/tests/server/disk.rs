//! Changes on disk that the client reports, and those that it does not.

use serde_json::json;

use crate::client::Client;
use crate::project::{DOMAIN, INFRA, MAIN, Project};

const AMBIGUOUS: &[&str] = &["ambiguous-dependency"];
const UNSATISFIED: &[&str] = &["unsatisfied-dependency"];

/// A client that has heard all there is of `project`.
fn settled(project: &Project) -> Client {
    let mut client = Client::start(&project.root);
    client.open(DOMAIN);
    client.ask("hover", DOMAIN, "payments");
    client
}

#[test]
fn a_save_finds_what_a_client_that_offers_to_watch_does_not_report() {
    let project = Project::shop();
    let mut client = settled(&project);

    let tool = "app/src/bin/tool.rs";
    let bean = "#[cdi::bean] struct Lost { #[inject] count: u8 }";
    project.write(tool, &(project.read(MAIN) + bean));
    client.save(DOMAIN);
    client.expect_codes(tool, UNSATISFIED);

    project.replace(INFRA, "#[cfg(feature = \"cash\")]", "");
    client.save(DOMAIN);
    client.expect_codes(DOMAIN, AMBIGUOUS);
}

#[test]
fn a_save_looks_at_path_dependencies_outside_the_folder() {
    let project = Project::shop();
    let (manifest, source) = ("../rates/Cargo.toml", "../rates/src/lib.rs");
    project.write(manifest, &project.read("domain/Cargo.toml"));
    project.replace(manifest, "domain", "rates");
    project.write(source, "");
    project.replace(
        "domain/Cargo.toml",
        "cdi.path",
        "rates.path = '../../rates'\ncdi.path",
    );
    let needy = "use rates as _;\n#[bean] struct Tax { #[inject] rate: u8 }\n#[interface]";
    project.replace(DOMAIN, "#[interface]", needy);

    let mut client = settled(&project);
    client.expect_codes(DOMAIN, UNSATISFIED);

    let producer = "#[cfg(not(feature = \"none\"))] #[cdi::produces] fn rate() -> u8 { 7 }";
    project.write(source, producer);
    client.save(DOMAIN);
    client.expect_codes(DOMAIN, &[]);

    let features = "[features]\ndefault = ['none']\nnone = []\n[dependencies]";
    project.replace(manifest, "[dependencies]", features);
    client.save(DOMAIN);
    client.expect_codes(DOMAIN, UNSATISFIED);
}

#[test]
fn a_change_to_cargos_configuration_loads_the_workspace_again() {
    let project = Project::shop();
    project.replace(INFRA, "feature = \"cash\"", "cash");
    project.write(".cargo/config", "");
    let mut client = settled(&project);

    project.write(".cargo/config", "include = ['../flags.toml']");
    project.write("flags.toml", "build.rustflags = '--cfg cash'");
    client.saw(2, ".cargo/config");
    client.expect_codes(DOMAIN, AMBIGUOUS);

    project.write("flags.toml", "");
    client.saw(2, "flags.toml");
    client.expect_codes(DOMAIN, &[]);
}

#[test]
fn with_locked_the_lock_file_is_left_alone() {
    let project = Project::shop();
    let outdated = project.read("Cargo.lock");
    let mut client = Client::spawn(&project.root, &[]);
    client.initialize(json!({ "capabilities": {}, "initializationOptions": { "locked": true } }));

    client.wait_until(|it| !it.published("Cargo.toml").is_empty());
    let message = client.published("Cargo.toml")[0]["message"].to_string();
    assert!(message.contains("`cdi.locked`"), "{message}");
    assert_eq!(project.read("Cargo.lock"), outdated);
}

#[cfg(unix)]
#[test]
fn a_linked_module_can_be_edited_under_its_real_path() {
    let project = Project::shop();
    let real = "shared/beans.rs";
    project.write(real, &project.read(INFRA));
    std::fs::remove_file(project.root.join(INFRA)).unwrap();
    std::os::unix::fs::symlink(project.root.join(real), project.root.join(INFRA)).unwrap();

    // The edit comes before the workspace is loaded.
    let mut client = Client::start(&project.root);
    client.open(real);
    client.edit(
        real,
        "#[bean]\nimpl Payments for Card",
        "impl Payments for Card",
    );
    client.expect_codes(DOMAIN, UNSATISFIED);

    client.edit(
        real,
        "impl Payments for Card",
        "#[bean]\nimpl Payments for Card",
    );
    client.expect_codes(DOMAIN, &[]);
    assert_eq!(
        client.ask("definition", DOMAIN, "payments")[0],
        client.location(real, "Card")
    );

    client.edit(real, "struct Card;", "struct Card(#[inject] u8);");
    client.expect_codes(real, UNSATISFIED);
}
