//! Positions, edits and the spellings of a path.

use serde_json::{Value, json};

use crate::client::Client;
use crate::project::{DOMAIN, INFRA, Project};

#[test]
fn columns_count_in_the_agreed_encoding_with_emoji_and_crlf() {
    let project = Project::shop();
    project.replace(DOMAIN, "    payments", "    /* 💳é */ payments");
    project.replace(INFRA, "pub struct Card", "/* 🦀🦀 */ pub struct Card");
    for path in [DOMAIN, INFRA] {
        project.write(path, &project.read(path).replace('\n', "\r\n"));
    }

    for (offered, agreed) in [
        (json!(["utf-16", "utf-8"]), "utf-8"),
        (json!(["utf-16"]), "utf-16"),
        (Value::Null, "utf-16"),
    ] {
        let mut client = Client::start_with(
            &project.root,
            json!({ "general": { "positionEncodings": offered } }),
        );
        assert_eq!(client.offer["positionEncoding"], agreed);
        assert_eq!(
            client.ask("definition", DOMAIN, "payments")[0],
            client.location(INFRA, "Card")
        );

        client.open(DOMAIN);
        client.edit(DOMAIN, "é", "👛\r\n🧾");
        client.edit(DOMAIN, "Arc<dyn Payments>", "Arc<u128>");
        client.expect_codes(DOMAIN, &["unsatisfied-dependency"]);
        assert_eq!(
            client.published(DOMAIN)[0]["range"],
            client.find(DOMAIN, "Arc<u128>")
        );
    }
}

#[test]
fn a_flood_of_edits_and_requests_is_taken_in_order() {
    let project = Project::shop();
    let mut client = Client::start(&project.root);
    client.open(DOMAIN);
    client.edit(DOMAIN, "payments", "f0_");

    // Each edit is right only after the one before, and each hover only between its two edits.
    let mut pending = Vec::new();
    for step in 0..300 {
        let name = format!("f{}_", step + 1);
        client.edit(DOMAIN, &format!("f{step}_"), &format!("\n{name}"));
        if step % 10 == 0 {
            let id = client.begin("textDocument/hover", client.at(DOMAIN, &name));
            pending.push((
                id,
                client.find(DOMAIN, &format!("{name}: Arc<dyn Payments>")),
            ));
        }
    }
    for (id, range) in pending {
        assert_eq!(client.response(&id)["result"]["range"], range);
    }
}

#[test]
fn one_notification_may_carry_a_whole_text_and_changes_beyond_its_end() {
    let project = Project::shop();
    let mut client = Client::start(&project.root);
    client.open(DOMAIN);

    let far = json!({ "line": 999, "character": 999 });
    let changes = json!([
        { "text": project.read(DOMAIN) + "#[bean] struct Late" },
        { "range": { "start": far, "end": far }, "text": "Comer;" },
    ]);
    let document = json!({ "uri": client.uri(DOMAIN), "version": 1 });
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": document, "contentChanges": changes }),
    );

    assert_eq!(
        client.request("workspace/symbol", json!({ "query": "late" }))[0]["name"],
        "LateComer"
    );
}

#[test]
fn an_open_file_goes_by_the_clients_own_percent_encoding() {
    let project = Project::shop_in("my shöp #1 @home");
    let mut client = Client::start(&project.root);
    assert_eq!(
        client.ask("definition", DOMAIN, "payments")[0],
        client.location(INFRA, "Card")
    );

    let uri = client.uri(DOMAIN).replace('@', "%40");
    let text = project.read(DOMAIN).replace("dyn Payments", "u128");
    let item = json!({ "uri": uri, "languageId": "rust", "version": 7, "text": text });
    client.notify("textDocument/didOpen", json!({ "textDocument": item }));

    let is_for_it =
        |it: &&Value| it["uri"] == uri && it["version"] == 7 && it["diagnostics"][0].is_object();
    client.wait_until(|it| {
        it.all("textDocument/publishDiagnostics")
            .iter()
            .any(is_for_it)
    });
}

#[cfg(unix)]
#[test]
fn paths_keep_the_symbolic_links_that_the_client_came_through() {
    use std::os::unix::fs::symlink;

    let project = Project::shop();
    let (link, moved) = (
        project.root.with_file_name("link"),
        project.root.with_file_name("moved.rs"),
    );
    symlink(&project.root, &link).unwrap();
    std::fs::rename(project.root.join(INFRA), &moved).unwrap();
    symlink(&moved, project.root.join(INFRA)).unwrap();

    let mut client = Client::start(&link);
    client.open(INFRA);
    assert_eq!(
        client.ask("definition", DOMAIN, "payments")[0],
        client.location(INFRA, "Card")
    );

    client.edit(INFRA, "#[bean]\nimpl Payments for Card {}", "");
    client.expect_codes(DOMAIN, &["unsatisfied-dependency"]);
}
