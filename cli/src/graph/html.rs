//! One self-contained page for exploring the wiring.

use std::io::{self, Write};

use super::diagram::Diagram;

/// Users' text reaches the page only as JSON, which the script puts into text nodes.
pub(super) fn write(out: &mut dyn Write, diagrams: &[Diagram<'_>]) -> io::Result<()> {
    // No `<` may be left that could end the element which holds the data.
    let data = serde_json::to_string(diagrams)?.replace('<', "\\u003c");

    write!(
        out,
        include_str!("page.html"),
        style = include_str!("page.css"),
        script = include_str!("page.js"),
        data = data,
    )
}
