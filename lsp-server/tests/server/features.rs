//! Each request once. What the answers say is tested in `cdi-analyzer`.

use serde_json::{Value, json};

use crate::client::Client;
use crate::project::{DESCRIPTOR, DOMAIN, INFRA, MAIN, Project};

/// The values at `pointer` in each element of a list.
fn each(list: &Value, pointer: &str) -> Value {
    list.as_array()
        .unwrap()
        .iter()
        .map(|it| it.pointer(pointer).cloned())
        .collect()
}

#[test]
fn from_an_injection_point_to_its_bean_in_another_crate_and_back() {
    let project = Project::shop();
    let mut client = Client::start(&project.root);
    let (card, sandbox) = (
        client.location(INFRA, "Card"),
        client.location(INFRA, "Sandbox"),
    );

    assert_eq!(
        client.ask("definition", DOMAIN, "payments"),
        json!([card, sandbox])
    );
    assert_eq!(
        client.ask("implementation", DOMAIN, "dyn Payments"),
        json!([card, sandbox])
    );
    assert_eq!(
        client.ask("definition", DESCRIPTOR, "Sandbox"),
        json!([sandbox])
    );

    let mut params = client.at(INFRA, "Sandbox");
    params["context"] = json!({ "includeDeclaration": false });
    let users = [
        client.location(DESCRIPTOR, "\"infra::Sandbox\""),
        client.location(DOMAIN, "Arc<dyn Payments>"),
    ];
    assert_eq!(
        client.request("textDocument/references", params),
        json!(users)
    );
}

#[test]
fn outside_wiring_there_is_no_answer() {
    let project = Project::shop();
    let mut client = Client::start(&project.root);

    for method in [
        "definition",
        "implementation",
        "hover",
        "completion",
        "prepareCallHierarchy",
    ] {
        assert_eq!(client.ask(method, MAIN, "builder"), Value::Null, "{method}");
        assert_eq!(
            client.ask(method, "Cargo.toml", "members"),
            Value::Null,
            "{method}"
        );

        let elsewhere = json!({ "textDocument": { "uri": "untitled:1" }, "position": { "line": 9, "character": 9 } });
        assert_eq!(
            client.request(&format!("textDocument/{method}"), elsewhere),
            Value::Null
        );
    }
}

#[test]
fn links_hovers_hints_and_lenses() {
    let project = Project::shop();
    let abilities = json!({ "definition": { "linkSupport": true }, "hover": { "contentFormat": ["markdown"] } });
    let mut client = Client::start_with(&project.root, json!({ "textDocument": abilities }));

    let point = client.find(DOMAIN, "payments: Arc<dyn Payments>");
    assert_eq!(
        client.ask("definition", DOMAIN, "payments")[0]["originSelectionRange"],
        point
    );

    let hover = client.ask("hover", DOMAIN, "payments");
    assert_eq!(
        (&hover["range"], &hover["contents"]["kind"]),
        (&point, &json!("markdown"))
    );
    assert!(
        hover["contents"]["value"]
            .as_str()
            .unwrap()
            .contains("Gets `infra::Card`, through a client proxy")
    );

    let mut params = json!({ "textDocument": client.document(DOMAIN), "range": point });
    let hints = client.request("textDocument/inlayHint", params.clone());
    assert_eq!(
        hints,
        json!([{ "position": point["end"], "label": "→ Card | Sandbox", "paddingLeft": true }])
    );
    params["range"] = client.find(DOMAIN, "use cdi");
    assert_eq!(
        client.request("textDocument/inlayHint", params),
        Value::Null
    );

    let params = json!({ "textDocument": client.document(INFRA) });
    let lenses = client.request("textDocument/codeLens", params.clone());
    assert_eq!(
        each(&lenses, "/command/title"),
        json!(["1 injection point", "1 injection point, 1 descriptor entry"])
    );
    client.configure(json!({ "codeLens": false }));
    assert_eq!(client.request("textDocument/codeLens", params), Value::Null);
}

#[test]
fn symbols_the_call_hierarchy_and_the_tree() {
    let project = Project::shop();
    let mut client = Client::start(&project.root);

    let symbols = client.request("workspace/symbol", json!({ "query": "chko" }));
    assert_eq!(
        each(&symbols, "/location"),
        json!([client.location(DOMAIN, "Checkout")])
    );

    let item = client.ask("prepareCallHierarchy", DOMAIN, "Checkout")[0].take();
    let used = client.request("callHierarchy/outgoingCalls", json!({ "item": item }));
    assert_eq!(each(&used, "/to/name"), json!(["Card", "Sandbox"]));
    let users = client.request(
        "callHierarchy/incomingCalls",
        json!({ "item": used[0]["to"] }),
    );
    assert_eq!(
        users,
        json!([{ "from": item, "fromRanges": [client.find(DOMAIN, "Arc<dyn Payments>")] }])
    );

    let mut path = json!([]);
    for label in ["app", "domain", "Checkout", "payments", "Card"] {
        let mut first = client.request("cdi/tree", json!({ "path": path }))[0].take();
        assert_eq!(first["label"], label);
        path = first["path"].take();
    }
}

#[test]
fn completion_uses_snippets_only_for_a_client_that_expands_them() {
    let project = Project::shop();
    let snippets = json!({ "textDocument": { "completion": { "completionItem": { "snippetSupport": true } } } });

    for (abilities, expected) in [(snippets, "qualifiers($0)"), (json!({}), "qualifiers()")] {
        let mut client = Client::start_with(&project.root, abilities);
        let items = client.ask("completion", INFRA, "alternative");
        let item = items
            .as_array()
            .unwrap()
            .iter()
            .find(|it| it["label"] == "qualifiers")
            .unwrap();
        assert_eq!(
            item["textEdit"],
            json!({ "range": client.find(INFRA, "alternative"), "newText": expected })
        );
    }
}

fn quick_fixes(client: &mut Client) -> Value {
    let params = json!({
        "textDocument": client.document(DOMAIN),
        "range": client.find(DOMAIN, "payments"),
        "context": { "diagnostics": [] },
    });
    client.request("textDocument/codeAction", params)
}

#[test]
fn a_quick_fix_edits_another_file_at_its_version() {
    let project = Project::shop();
    project.replace(
        INFRA,
        "#[bean]\nimpl Payments for Card",
        "impl Payments for Card",
    );
    let mut client = Client::start_with(
        &project.root,
        json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } }),
    );
    client.open(INFRA);

    let actions = quick_fixes(&mut client);
    let is_in_infra = |action: &&Value| {
        action["edit"]["documentChanges"][0]["textDocument"]["uri"] == client.uri(INFRA)
    };
    let action = actions
        .as_array()
        .unwrap()
        .iter()
        .find(is_in_infra)
        .unwrap();
    let change = &action["edit"]["documentChanges"][0];

    assert_eq!(action["diagnostics"][0]["code"], "unsatisfied-dependency");
    assert_eq!(change["textDocument"]["version"], 0);
    assert_eq!(change["edits"][0]["newText"], "#[bean]\n");
    assert_eq!(
        change["edits"][0]["range"]["start"],
        client.find(INFRA, "impl Payments for Card")["start"]
    );
}

#[test]
fn a_fix_that_creates_the_descriptor_is_only_for_a_client_that_can() {
    let project = Project::shop();
    project.replace(INFRA, "#[bean]\nimpl Payments for Card {}", "");
    project.replace(MAIN, "cdi::descriptor!();", "");
    std::fs::remove_file(project.root.join(DESCRIPTOR)).unwrap();
    assert_eq!(quick_fixes(&mut Client::start(&project.root)), Value::Null);

    let edits = json!({ "documentChanges": true, "resourceOperations": ["create"] });
    let mut client = Client::start_with(
        &project.root,
        json!({ "workspace": { "workspaceEdit": edits } }),
    );
    let changes = quick_fixes(&mut client)[0]["edit"]["documentChanges"].take();
    assert_eq!(
        changes[0],
        json!({ "kind": "create", "uri": client.uri(DESCRIPTOR) })
    );
    assert!(
        changes[1]["edits"][0]["newText"]
            .as_str()
            .unwrap()
            .contains("infra::Sandbox")
    );
}
