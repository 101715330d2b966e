//! Folders, manifests and settings.

use serde_json::{Value, json};

use crate::client::Client;
use crate::project::{DOMAIN, INFRA, MAIN, Project};

const AMBIGUOUS: &[&str] = &["ambiguous-dependency"];

#[test]
fn a_workspace_without_cdi_is_left_alone_until_it_has_it() {
    let (project, shop) = (Project::empty("plain"), Project::shop());
    project.write(
        "Cargo.toml",
        "[package]\nname = \"plain\"\nedition = \"2024\"\n",
    );
    project.write("src/lib.rs", "#[cdi::bean] struct Lonely;");

    let mut client = Client::start_with(
        &project.root,
        json!({ "window": { "workDoneProgress": true } }),
    );
    client.open("src/lib.rs");
    assert_eq!(client.ask("hover", "src/lib.rs", "Lonely"), Value::Null);
    assert_eq!(client.heard, Vec::<Value>::new());
    assert!(!project.root.join("Cargo.lock").exists(), "Cargo was run");

    project.write("Cargo.toml", &shop.read("domain/Cargo.toml"));
    project.write("Cargo.lock", &shop.read("Cargo.lock"));
    client.saw(2, "Cargo.toml");
    assert!(client.ask("hover", "src/lib.rs", "Lonely").is_object());
}

#[test]
fn the_profile_and_the_features_change_without_a_restart() {
    let project = Project::shop();
    let mut client = Client::spawn(&project.root, &[]);
    client.initialize(
        json!({ "capabilities": {}, "initializationOptions": { "profile": "staging" } }),
    );
    assert_eq!(
        client.ask("definition", DOMAIN, "payments"),
        json!([client.location(INFRA, "Sandbox")])
    );

    client.configure(json!({ "features": ["cash"] }));
    client.expect_codes(DOMAIN, AMBIGUOUS);
    assert_eq!(
        client
            .ask("definition", DOMAIN, "payments")
            .as_array()
            .unwrap()
            .len(),
        3
    );

    client.configure(json!({ "features": ["cash"], "profile": "staging" }));
    client.expect_codes(DOMAIN, &[]);

    client.configure(json!({ "features": ["cash"], "profile": "stagnig" }));
    client.wait_until(|it| !it.all("window/showMessage").is_empty());
    assert_eq!(
        client.all("window/showMessage")[0]["message"],
        "cdi: no descriptor defines the profile `stagnig`"
    );
}

#[test]
fn settings_are_pulled_from_a_client_that_keeps_them() {
    let project = Project::shop();
    let mut client = Client::start_with(
        &project.root,
        json!({ "workspace": { "configuration": true } }),
    );
    client.settings = json!({ "allFeatures": true });
    client.expect_codes(DOMAIN, AMBIGUOUS);

    client.settings = json!({ "allFeatures": false });
    client.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": null }),
    );
    client.expect_codes(DOMAIN, &[]);
}

#[test]
fn a_broken_manifest_keeps_the_last_good_state_and_a_mended_one_is_loaded() {
    let project = Project::shop();
    let mut client = Client::start(&project.root);
    client.open(INFRA);
    client.edit(INFRA, "pub struct Card", "\npub struct Card");
    let before = client.ask("definition", DOMAIN, "payments");

    project.replace("Cargo.toml", "resolver =", "resolver");
    client.saw(2, "Cargo.toml");
    client.wait_until(|it| it.published("Cargo.toml").len() == 1);
    assert_eq!(client.ask("definition", DOMAIN, "payments"), before);

    project.replace("Cargo.toml", "resolver", "resolver =");
    project.replace(
        "infra/Cargo.toml",
        "cash = []",
        "default = [\"cash\"]\ncash = []",
    );
    client.saw(2, "Cargo.toml");
    client.saw(2, "infra/Cargo.toml");
    client.expect_codes(DOMAIN, AMBIGUOUS);
    client.expect_codes("Cargo.toml", &[]);
    assert_eq!(
        client.ask("definition", DOMAIN, "payments")[0],
        before[0],
        "the buffer was lost"
    );
}

#[test]
fn a_new_binary_is_a_new_deployment() {
    let project = Project::shop();
    let mut client = Client::start(&project.root);
    assert_eq!(
        client
            .request("cdi/tree", json!({ "path": [] }))
            .as_array()
            .unwrap()
            .len(),
        1
    );

    project.write("app/src/bin/tool.rs", &project.read(MAIN));
    client.saw(1, "app/src/bin/tool.rs");
    assert_eq!(
        client.request("cdi/tree", json!({ "path": [] }))[1]["label"],
        "tool"
    );
}

#[test]
fn a_member_opened_alone_shows_the_wiring_of_its_whole_workspace() {
    let project = Project::shop();
    let mut client = Client::start(&project.root.join("domain"));
    let target = client.ask("definition", "src/lib.rs", "payments")[0]["uri"].take();
    assert!(target.as_str().unwrap().ends_with(INFRA));
}

#[test]
fn folders_come_and_go() {
    let (first, second) = (Project::shop(), Project::shop());
    second.replace(DOMAIN, "dyn Payments", "u128");
    let faulty = second.root.join(DOMAIN);
    let faulty = faulty.to_str().unwrap();

    let mut client = Client::spawn(&first.root, &[]);
    client
        .initialize(json!({ "capabilities": {}, "initializationOptions": { "extensions": true } }));
    let is_ready_with = |count| {
        move |client: &Client| {
            let last = client.all("cdi/status").pop();
            last.is_some_and(|it| {
                it["state"] == "ready" && it["workspaces"].as_array().unwrap().len() == count
            })
        }
    };
    client.wait_until(is_ready_with(1));
    assert_eq!(
        client.all("cdi/status").pop().unwrap()["workspaces"][0]["profiles"],
        json!(["staging"])
    );

    // This folder is no Cargo workspace, but holds one.
    let folder = json!([{ "uri": client.uri(second.root.parent().unwrap().to_str().unwrap()), "name": "second" }]);
    client.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({ "event": { "added": folder, "removed": [] } }),
    );
    client.expect_codes(faulty, &["unsatisfied-dependency"]);
    client.wait_until(is_ready_with(2));
    assert_eq!(
        client.ask("definition", DOMAIN, "payments")[0],
        client.location(INFRA, "Card")
    );

    client.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({ "event": { "added": [], "removed": folder } }),
    );
    client.expect_codes(faulty, &[]);
}

#[test]
fn the_last_folder_takes_its_diagnostics_with_it() {
    let project = Project::shop();
    project.replace(DOMAIN, "dyn Payments", "u128");
    let mut client = Client::start(&project.root);
    client.open(DOMAIN);
    client.expect_codes(DOMAIN, &["unsatisfied-dependency"]);

    let folder = json!([{ "uri": client.uri(""), "name": "root" }]);
    client.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({ "event": { "added": [], "removed": folder } }),
    );
    client.expect_codes(DOMAIN, &[]);
}

#[test]
fn the_options_of_rust_analyzer_are_not_taken_for_ours() {
    let project = Project::shop();
    let theirs = json!({ "cargo": { "features": "all" }, "inlayHints": { "maxLength": 9 } });
    let mut mixed = theirs.clone();
    mixed["profile"] = json!("staging");

    let mut client = Client::spawn(&project.root, &[]);
    client.initialize(json!({ "capabilities": {}, "initializationOptions": mixed }));
    client.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": theirs }),
    );

    assert_eq!(
        client.ask("definition", DOMAIN, "payments"),
        json!([client.location(INFRA, "Sandbox")])
    );
    assert_eq!(client.all("window/showMessage"), Vec::<&Value>::new());
}
