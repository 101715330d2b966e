//! Graphviz's DOT.

use std::io::{self, Write};

use super::diagram::{Diagram, Link, Role};

/// Writes one graph, in which each deployment is a cluster.
pub(super) fn write(out: &mut dyn Write, diagrams: &[Diagram<'_>]) -> io::Result<()> {
    writeln!(out, "digraph wiring {{")?;
    writeln!(out, "  graph [rankdir=LR, fontname=\"sans-serif\"];")?;
    writeln!(
        out,
        "  node [shape=box, fontname=\"sans-serif\", fontsize=11];"
    )?;
    writeln!(out, "  edge [fontname=\"sans-serif\", fontsize=9];")?;
    for (number, diagram) in diagrams.iter().enumerate() {
        write_cluster(out, number, diagram)?;
    }
    writeln!(out, "}}")
}

fn write_cluster(out: &mut dyn Write, number: usize, diagram: &Diagram<'_>) -> io::Result<()> {
    writeln!(out, "  subgraph cluster_{number} {{")?;
    writeln!(out, "    label=\"{}\";", escape(diagram.name))?;

    for (index, node) in diagram.nodes.iter().enumerate() {
        let style = match node.role {
            Role::Bean => "",
            Role::Client => ", style=dashed",
            Role::Event => ", shape=ellipse",
            Role::Missing => ", style=dashed, color=red",
        };
        let (label, caption) = (escape(node.label), escape(&node.caption()));
        writeln!(
            out,
            "    d{number}n{index} [label=\"{label}\\n{caption}\"{style}];"
        )?;
    }

    for edge in &diagram.edges {
        let style = match edge.link {
            Link::Direct => "",
            Link::Lazy => ", style=dashed",
            Link::Structural => ", style=dotted",
            Link::Faulty => ", color=red, fontcolor=red",
        };
        let (from, to, label) = (edge.from.0, edge.to.0, escape(edge.label));
        writeln!(
            out,
            "    d{number}n{from} -> d{number}n{to} [label=\"{label}\"{style}];"
        )?;
    }
    writeln!(out, "  }}")
}

/// Graphviz reads backslash escapes and HTML entities even in a quoted label.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
        .replace(char::is_control, " ")
}
