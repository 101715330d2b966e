//! A Mermaid flowchart.

use std::io::{self, Write};

use super::diagram::{Diagram, Link, Role};

/// Writes one flowchart, in which each deployment is a subgraph.
pub(super) fn write(out: &mut dyn Write, diagrams: &[Diagram<'_>]) -> io::Result<()> {
    writeln!(out, "flowchart LR")?;
    for (number, diagram) in diagrams.iter().enumerate() {
        write_subgraph(out, number, diagram)?;
    }
    writeln!(out, "  classDef missing stroke:#d00,stroke-dasharray:4")
}

fn write_subgraph(out: &mut dyn Write, number: usize, diagram: &Diagram<'_>) -> io::Result<()> {
    writeln!(out, "  subgraph d{number}[\"{}\"]", escape(diagram.name))?;

    for (index, node) in diagram.nodes.iter().enumerate() {
        let (open, close) = match node.role {
            Role::Bean => ("[", "]"),
            Role::Client => ("(", ")"),
            Role::Event => ("([", "])"),
            Role::Missing => ("[", "]:::missing"),
        };
        let (label, caption) = (escape(node.label), escape(&node.caption()));
        writeln!(
            out,
            "    d{number}n{index}{open}\"{label}<br>{caption}\"{close}"
        )?;
    }

    for edge in &diagram.edges {
        let arrow = match edge.link {
            Link::Direct => "-->",
            Link::Lazy | Link::Structural => "-.->",
            Link::Faulty => "--x",
        };
        let (from, to, label) = (edge.from.0, edge.to.0, escape(edge.label));
        writeln!(
            out,
            "    d{number}n{from} {arrow}|\"{label}\"| d{number}n{to}"
        )?;
    }
    writeln!(out, "  end")
}

/// A label may hold HTML, Markdown, formulas and directives, so only what means nothing in any of
/// them is written as it is.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for (offset, character) in text.char_indices() {
        let (before, after) = (&text[..offset], &text[offset + character.len_utf8()..]);
        let is_plain = match character {
            '_' => {
                before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric)
            }
            ':' => before.ends_with(':') || after.starts_with(':'),
            _ => character.is_alphanumeric() || " ,=()".contains(character),
        };

        if is_plain {
            escaped.push(character);
        } else {
            escaped.push_str(&format!("#{};", u32::from(character)));
        }
    }
    // Mermaid looks for the `$$` of a formula after it has decoded the label.
    escaped.replace("#36;", "#36;#8203;")
}
