//! Diagnostics, pushed and pulled.

use serde_json::{Value, json};

use crate::client::Client;
use crate::project::{DESCRIPTOR, DOMAIN, INFRA, Project};

const UNSATISFIED: &[&str] = &["unsatisfied-dependency"];
const MARKED: &str = "#[bean]\nimpl Payments for Card";
const UNMARKED: &str = "impl Payments for Card";

#[test]
fn an_unsaved_edit_is_reported_in_a_file_that_is_not_open() {
    let project = Project::shop();
    let related =
        json!({ "textDocument": { "publishDiagnostics": { "relatedInformation": true } } });
    let mut client = Client::start_with(&project.root, related);
    client.open(INFRA);

    client.edit(INFRA, MARKED, UNMARKED);
    client.expect_codes(DOMAIN, UNSATISFIED);
    let diagnostic = &client.published(DOMAIN)[0];
    assert_eq!(
        diagnostic["range"],
        client.find(DOMAIN, "Arc<dyn Payments>")
    );
    assert_eq!(
        (&diagnostic["severity"], &diagnostic["source"]),
        (&json!(1), &json!("cdi"))
    );
    assert_eq!(
        diagnostic["relatedInformation"][0]["location"]["uri"],
        client.uri(INFRA)
    );

    client.edit(INFRA, UNMARKED, MARKED);
    client.expect_codes(DOMAIN, &[]);

    // Closing without saving goes back to what is on disk.
    client.edit(INFRA, MARKED, UNMARKED);
    client.expect_codes(DOMAIN, UNSATISFIED);
    client.close(INFRA);
    client.expect_codes(DOMAIN, &[]);
}

#[test]
fn changes_on_disk_count_and_deleting_a_file_clears_it() {
    let project = Project::shop();
    project.replace(DESCRIPTOR, "Sandbox", "Sandpit");
    let mut client = Client::start(&project.root);
    client.expect_codes(DESCRIPTOR, &["invalid-descriptor"]);
    client.wait_until(|it| !it.all("client/registerCapability").is_empty());

    project.replace(DESCRIPTOR, "Sandpit", "Sandbox");
    client.saw(2, DESCRIPTOR);
    client.expect_codes(DESCRIPTOR, &[]);

    let extra = "infra/src/extra/mod.rs";
    project.replace(INFRA, "use cdi", "mod extra;\nuse cdi");
    project.write(extra, "#[cdi::bean] struct Lost { #[inject] count: u8 }");
    client.saw(2, INFRA);
    client.saw(1, extra);
    client.expect_codes(extra, UNSATISFIED);

    std::fs::remove_dir_all(project.root.join("infra/src/extra")).unwrap();
    client.saw(3, "infra/src/extra");
    client.expect_codes(extra, &[]);
}

#[test]
fn for_a_client_that_watches_nothing_a_save_looks_at_the_disk() {
    let project = Project::shop();
    let mut client = Client::start_with(&project.root, json!({}));
    client.open(DOMAIN);
    client.ask("hover", DOMAIN, "payments");

    project.replace(INFRA, MARKED, UNMARKED);
    client.save(DOMAIN);
    client.expect_codes(DOMAIN, UNSATISFIED);

    let message = client.published(DOMAIN)[0]["message"].as_str().unwrap();
    assert!(
        message.contains("\nnote: `infra::Card`"),
        "no near miss in {message}"
    );
}

#[test]
fn a_client_that_pulls_gets_nothing_pushed() {
    let project = Project::shop();
    project.replace(INFRA, MARKED, UNMARKED);
    let mut client = Client::start_with(
        &project.root,
        json!({ "textDocument": { "diagnostic": {} }, "workspace": { "diagnostics": { "refreshSupport": true } } }),
    );
    assert_eq!(
        client.offer["diagnosticProvider"]["workspaceDiagnostics"],
        true
    );

    let mut params = json!({ "textDocument": client.document(DOMAIN) });
    let first = client.request("textDocument/diagnostic", params.clone());
    assert_eq!(first["items"][0]["code"], UNSATISFIED[0]);
    params["previousResultId"] = first["resultId"].clone();
    assert_eq!(
        client.request("textDocument/diagnostic", params)["kind"],
        "unchanged"
    );

    let all = client.request("workspace/diagnostic", json!({ "previousResultIds": [] }));
    assert_eq!(
        (&all["items"][0]["uri"], &all["items"][0]["items"]),
        (&json!(client.uri(DOMAIN)), &first["items"])
    );

    client.open(INFRA);
    client.edit(INFRA, UNMARKED, MARKED);
    client.wait_until(|it| it.all("workspace/diagnostic/refresh").len() == 2);
    let known = json!([{ "uri": client.uri(DOMAIN), "value": first["resultId"] }]);
    let all = client.request(
        "workspace/diagnostic",
        json!({ "previousResultIds": known }),
    );
    assert_eq!(all["items"][0]["items"], json!([]));

    assert_eq!(
        client.all("textDocument/publishDiagnostics"),
        Vec::<&Value>::new()
    );
}

#[test]
fn a_client_that_cannot_be_told_to_pull_again_gets_all_pushed() {
    let project = Project::shop();
    project.replace(INFRA, MARKED, UNMARKED);
    let mut client = Client::start_with(&project.root, pulling(false));
    assert_eq!(client.offer["diagnosticProvider"], Value::Null);
    client.expect_codes(DOMAIN, UNSATISFIED);

    client.open(DOMAIN);
    client.open(INFRA);
    client.edit(INFRA, UNMARKED, MARKED);
    client.expect_codes(DOMAIN, &[]);
}

#[test]
fn unopened_files_are_pushed_until_the_client_pulls_them_too() {
    let project = Project::shop();
    project.replace(INFRA, MARKED, UNMARKED);
    let mut client = Client::start_with(&project.root, pulling(true));
    client.expect_codes(DOMAIN, UNSATISFIED);

    // The client never holds a fault twice.
    client.open(DOMAIN);
    let params = json!({ "textDocument": client.document(DOMAIN) });
    let pulled = client.request("textDocument/diagnostic", params);
    assert_eq!(pulled["items"][0]["code"], UNSATISFIED[0]);
    assert!(client.published(DOMAIN).is_empty());

    client.close(DOMAIN);
    client.expect_codes(DOMAIN, UNSATISFIED);

    let all = client.request("workspace/diagnostic", json!({ "previousResultIds": [] }));
    assert_eq!(all["items"][0]["items"], pulled["items"]);
    assert!(client.published(DOMAIN).is_empty());
}

fn pulling(refreshes: bool) -> Value {
    json!({
        "textDocument": { "diagnostic": {}, "publishDiagnostics": {} },
        "workspace": { "diagnostics": { "refreshSupport": refreshes } },
    })
}

#[test]
fn half_a_surrogate_pair_keeps_a_buffer_in_step() {
    let project = Project::shop();
    let mut client = Client::start(&project.root);
    client.open(DOMAIN);
    client.edit(DOMAIN, "payments:", "/*🦀*/ payments:");

    let change = |client: &mut Client, range: Value, text: &str| {
        let params = json!({
            "textDocument": { "uri": client.uri(DOMAIN), "version": 9 },
            "contentChanges": [{ "range": range, "text": "TEXT" }],
        });
        let message =
            json!({ "jsonrpc": "2.0", "method": "textDocument/didChange", "params": params });
        client.send_bytes(message.to_string().replace("TEXT", text).as_bytes());
    };

    // Neither change moves anything.
    let mut half = client.find(DOMAIN, "🦀");
    half["end"]["character"] = json!(half["start"]["character"].as_u64().unwrap() + 1);
    change(&mut client, half, "x");
    let ty = client.find(DOMAIN, "Arc<dyn Payments>");
    let argument = client.find(DOMAIN, "dyn Payments");
    change(&mut client, argument, r"/*\ud83e*/ String");

    client.expect_codes(DOMAIN, UNSATISFIED);
    assert_eq!(client.published(DOMAIN)[0]["range"], ty);
}

#[test]
fn a_body_edit_moves_diagnostics_and_refreshes_no_hints() {
    let project = Project::shop();
    project.replace(INFRA, MARKED, UNMARKED);
    project.replace(DOMAIN, "#[bean]", "fn total() { }\n\n#[bean]");
    let mut client = Client::start_with(
        &project.root,
        json!({ "workspace": { "inlayHint": { "refreshSupport": true } } }),
    );
    client.open(DOMAIN);
    client.wait_until(|it| it.all("workspace/inlayHint/refresh").len() == 1);

    client.edit(DOMAIN, "{ }", "{\n    1 + 1;\n}");
    let moved = client.find(DOMAIN, "Arc<dyn Payments>");
    client.wait_until(|it| {
        it.published(DOMAIN)
            .first()
            .is_some_and(|it| it["range"] == moved)
    });
    client.ask("hover", DOMAIN, "payments");
    assert_eq!(client.all("workspace/inlayHint/refresh").len(), 1);

    client.edit(DOMAIN, "#[inject]", "#[inject(any)]");
    client.wait_until(|it| it.all("workspace/inlayHint/refresh").len() == 2);
}
