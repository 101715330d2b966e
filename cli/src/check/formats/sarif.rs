//! SARIF 2.1.0, for code scanning.

use std::io::{self, Write};
use std::path::Path;

use cdi_rules::{Code, Level};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use crate::check::report::{Finding, Report, Suggestion};
use crate::explain;
use crate::source::{Span, relative_name};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const BASE_ID: &str = "%SRCROOT%";
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'.')
    .remove(b'-')
    .remove(b'_');

/// Files are named from the folder `base`.
pub(super) fn write(out: &mut dyn Write, report: &Report, base: &Path) -> io::Result<()> {
    let rules: Value = Code::ALL.iter().copied().map(rule).collect();
    let results: Value = report.findings.iter().map(|it| result(it, base)).collect();

    let log = json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": {
                "driver": { "name": "cdi-lint", "version": env!("CARGO_PKG_VERSION"), "rules": rules },
            },
            "columnKind": "unicodeCodePoints",
            "originalUriBaseIds": { BASE_ID: { "uri": file_uri(&base.join("")) } },
            "results": results,
        }],
    });
    serde_json::to_writer_pretty(&mut *out, &log)?;
    writeln!(out)
}

fn rule(code: Code) -> Value {
    let page = explain::page(code);
    json!({
        "id": code.name(),
        "shortDescription": { "text": code.summary() },
        "fullDescription": { "text": code.summary() },
        "help": { "text": page, "markdown": page },
        "defaultConfiguration": {
            "level": code.severity().name(),
            "enabled": code.default_level() != Level::Allow,
        },
    })
}

fn result(finding: &Finding, base: &Path) -> Value {
    // GitHub shows only those related locations that the message links to.
    let numbered = (1..).zip(&finding.related);
    let links = (numbered.clone())
        .map(|(id, (span, text))| format!("{}: {}", link(&span.to_string(), id), plain(text)));
    let lines: Vec<_> = [plain(&finding.message)]
        .into_iter()
        .chain(links)
        .chain(finding.advice().map(|it| plain(&it)))
        .collect();
    let related = numbered.map(|(id, (span, text))| {
        json!({ "id": id, "physicalLocation": location(span, base), "message": message(text) })
    });
    // SARIF has no way to say that a fix creates a file.
    let suggestions = finding
        .suggestions
        .iter()
        .filter(|it| it.new_files.is_empty());

    json!({
        "ruleId": finding.code.name(),
        "ruleIndex": Code::ALL.iter().position(|&code| code == finding.code),
        "level": finding.severity.name(),
        "message": { "text": lines.join("\n") },
        "locations": [{ "physicalLocation": location(&finding.span, base) }],
        "relatedLocations": related.collect::<Value>(),
        "fixes": suggestions.map(|it| fix(it, base)).collect::<Value>(),
    })
}

fn fix(suggestion: &Suggestion, base: &Path) -> Value {
    let changes = suggestion.edits_by_file().map(|edits| {
        let replacements = edits.iter().map(|(span, text)| {
            json!({ "deletedRegion": region(span), "insertedContent": { "text": text } })
        });
        json!({
            "artifactLocation": artifact(&edits[0].0.file.path, base),
            "replacements": replacements.collect::<Value>(),
        })
    });
    json!({ "description": message(&suggestion.title), "artifactChanges": changes.collect::<Value>() })
}

fn message(text: &str) -> Value {
    json!({ "text": plain(text) })
}

/// Even a plain message may hold a link, `[text](target)`, which a user's text must not make.
fn plain(text: &str) -> String {
    let unlinked = match text.contains("](") {
        true => text.replace('\\', r"\\").replace("](", r"\]("),
        false => text.to_owned(),
    };
    without_placeholders(&unlinked)
}

fn link(text: &str, id: usize) -> String {
    let escaped = (text.replace('\\', r"\\").replace('[', r"\[")).replace(']', r"\]");
    format!("[{}]({id})", without_placeholders(&escaped))
}

fn without_placeholders(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}

fn location(span: &Span, base: &Path) -> Value {
    json!({ "artifactLocation": artifact(&span.file.path, base), "region": region(span) })
}

fn region(span: &Span) -> Value {
    let (start, end) = (span.start(), span.end());
    json!({
        "startLine": start.line,
        "startColumn": start.column,
        "endLine": end.line,
        "endColumn": end.column,
    })
}

fn artifact(path: &Path, base: &Path) -> Value {
    if !path.starts_with(base) {
        return json!({ "uri": file_uri(path) });
    }
    let uri = utf8_percent_encode(&relative_name(path, base), RESERVED).to_string();
    json!({ "uri": uri, "uriBaseId": BASE_ID })
}

fn file_uri(path: &Path) -> String {
    let path = path.to_string_lossy();
    uri_of(&path.replace(std::path::MAIN_SEPARATOR, "/"))
}

/// The URI of an absolute path, of any system, that has `/` between its parts.
fn uri_of(path: &str) -> String {
    // The colon of a Windows drive stays as it is.
    const IN_ABSOLUTE: &AsciiSet = &RESERVED.remove(b':');

    let verbatim = path.strip_prefix("//?/");
    let on_host = verbatim.map_or(path.strip_prefix("//"), |it| it.strip_prefix("UNC/"));
    let (root, rest) = match on_host {
        Some(host_and_path) => ("", host_and_path),
        None => ("/", verbatim.unwrap_or(path).trim_start_matches('/')),
    };
    format!("file://{root}{}", utf8_percent_encode(rest, IN_ABSOLUTE))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_of_any_system_becomes_a_uri() {
        for (path, uri) in [
            ("/srv/my shop/", "file:///srv/my%20shop/"),
            ("C:/shop/", "file:///C:/shop/"),
            ("//?/C:/shop/", "file:///C:/shop/"),
            ("//files/team/shop/", "file://files/team/shop/"),
            ("//?/UNC/files/team/shop/", "file://files/team/shop/"),
        ] {
            assert_eq!(uri_of(path), uri);
        }
    }

    #[test]
    fn a_users_text_makes_no_link_or_placeholder() {
        assert_eq!(
            plain("#[bean] Tier { n: {0} }"),
            "#[bean] Tier {{ n: {{0}} }}"
        );
        assert_eq!(plain(r"[a](1) [b\](2)"), r"[a\](1) [b\\\](2)");
        assert_eq!(link("[id]/{a}.rs:1:2", 3), r"[\[id\]/{{a}}.rs:1:2](3)");
    }
}
