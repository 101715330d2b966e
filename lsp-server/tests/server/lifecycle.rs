//! Starting, ending, and messages that are out of place.

use serde_json::{Value, json};

use crate::client::Client;
use crate::project::{DOMAIN, Project};

#[test]
fn exit_after_shutdown_ends_the_process_with_0() {
    let project = Project::empty("empty");
    let mut client = Client::start(&project.root);
    client.request("shutdown", Value::Null);

    let late = client.begin("workspace/symbol", json!({ "query": "" }));
    assert_eq!(client.response(&late)["error"]["code"], -32600);

    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(0));
}

#[test]
fn exit_without_shutdown_ends_the_process_with_1() {
    let project = Project::empty("empty");
    let mut client = Client::start(&project.root);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(1));
}

#[test]
fn the_process_ends_when_stdin_closes() {
    let project = Project::shop();
    let mut client = Client::start(&project.root);
    client.close_stdin();
    assert_eq!(client.exit_code(), Some(1));
}

#[test]
fn the_process_ends_with_the_one_that_started_it() {
    let project = Project::empty("empty");
    let editor = Client::spawn(&project.root, &[]);
    let mut client = Client::spawn(&project.root, &[]);
    client.initialize(json!({ "capabilities": {}, "processId": editor.process_id() }));
    client.request("workspace/symbol", json!({ "query": "" }));

    drop(editor);
    assert_eq!(client.exit_code(), Some(1));
}

#[test]
fn a_parent_that_was_never_in_sight_is_not_missed() {
    let project = Project::empty("empty");
    let mut client = Client::spawn(&project.root, &[]);
    client.initialize(json!({ "capabilities": {}, "processId": i32::MAX }));

    client.request("shutdown", Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(0));
}

#[test]
fn bad_messages_get_errors_and_the_server_goes_on() {
    let project = Project::empty("empty");
    let mut client = Client::spawn(&project.root, &[]);
    let code_of = |client: &mut Client, method, params| {
        let id = client.begin(method, params);
        client.response(&id)["error"]["code"].take()
    };

    assert_eq!(
        code_of(&mut client, "workspace/symbol", json!({ "query": "" })),
        -32002
    );
    client.initialize(json!({ "capabilities": {} }));

    client.send_bytes(b"{ not json \xff");
    assert_eq!(client.response(&Value::Null)["error"]["code"], -32700);
    client.send_bytes(b"[]");
    assert_eq!(client.response(&Value::Null)["error"]["code"], -32600);
    assert_eq!(code_of(&mut client, "no/such/method", json!({})), -32601);
    assert_eq!(code_of(&mut client, "$/optional", json!({})), -32601);
    assert_eq!(
        code_of(&mut client, "textDocument/hover", json!({})),
        -32602
    );

    client.configure(json!({ "features": 7 }));
    client.wait_until(|it| !it.all("window/showMessage").is_empty());
    assert_eq!(
        client.request("workspace/symbol", json!({ "query": "" })),
        Value::Null
    );
}

#[test]
fn loading_shows_progress_until_the_first_diagnostics() {
    let project = Project::shop();
    let mut client = Client::start_with(
        &project.root,
        json!({ "window": { "workDoneProgress": true } }),
    );
    client.wait_until(|it| it.all("$/progress").len() == 2);

    let token = &client.all("window/workDoneProgress/create")[0]["token"];
    let steps: Vec<_> = client
        .all("$/progress")
        .iter()
        .map(|it| json!([it["token"], it["value"]["kind"]]))
        .collect();
    assert_eq!(steps, [json!([token, "begin"]), json!([token, "end"])]);
}

#[cfg(unix)]
#[test]
fn a_request_that_waits_for_cargo_can_be_cancelled_and_exit_does_not_wait() {
    use std::os::unix::fs::PermissionsExt;

    let project = Project::shop();
    let cargo = project.root.join("stuck-cargo");
    project.write(
        "stuck-cargo",
        "#!/bin/sh\nwhile kill -0 $PPID 2>/dev/null; do sleep 0.1; done\n",
    );
    std::fs::set_permissions(&cargo, PermissionsExt::from_mode(0o755)).unwrap();

    let mut client = Client::spawn(&project.root, &[("CARGO", &cargo)]);
    client.initialize(json!({ "capabilities": {} }));
    let id = client.begin("textDocument/hover", client.at(DOMAIN, "payments"));
    client.notify("$/cancelRequest", json!({ "id": id }));
    assert_eq!(client.response(&id)["error"]["code"], -32800);

    client.request("shutdown", Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(0));
}
