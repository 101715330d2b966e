//! beans.xml, which both sides read, and beans.toml.

use super::joined;
use crate::weld::wiring::{Item, Wiring};

/// The name and the text of the descriptor that the Rust side reads.
pub(in crate::weld) fn for_rust(wiring: &Wiring) -> (&'static str, String) {
    if wiring.descriptor.is_xml {
        ("beans.xml", xml(wiring))
    } else {
        ("beans.toml", toml(wiring))
    }
}

fn toml(wiring: &Wiring) -> String {
    let (descriptor, module) = (&wiring.descriptor, wiring.path("::"));
    let lists = [
        ("alternatives", &descriptor.alternatives),
        ("interceptors", &descriptor.interceptors),
        ("decorators", &descriptor.decorators),
        ("exclude", &descriptor.exclude),
    ];

    let lists = lists.into_iter().filter(|(_, items)| !items.is_empty());
    joined(lists, "", |(key, items)| {
        let entries = joined(items, ", ", |item| format!("\"{module}::{item}\""));
        format!("{key} = [{entries}]\n")
    })
}

pub(in crate::weld) fn xml(wiring: &Wiring) -> String {
    let (descriptor, package) = (&wiring.descriptor, wiring.path("."));
    let class = |item: &Item| format!("<class>{package}.{item}</class>");
    let alternative = |item: &Item| match item {
        Item::Stereotype(_) => format!("<stereotype>{package}.{item}</stereotype>"),
        _ => class(item),
    };
    let exclusion = |item: &Item| format!("<exclude name=\"{package}.{item}\"/>");

    let sections = [
        (
            "alternatives",
            joined(&descriptor.alternatives, "", alternative),
        ),
        ("interceptors", joined(&descriptor.interceptors, "", class)),
        ("decorators", joined(&descriptor.decorators, "", class)),
        ("scan", joined(&descriptor.exclude, "", exclusion)),
    ];
    let sections = sections
        .into_iter()
        .filter(|(_, entries)| !entries.is_empty());
    let body = joined(sections, "", |(tag, entries)| {
        format!("  <{tag}>{entries}</{tag}>\n")
    });

    format!(
        "<beans xmlns=\"https://jakarta.ee/xml/ns/jakartaee\" version=\"4.0\" \
         bean-discovery-mode=\"all\">\n{body}</beans>\n"
    )
}
