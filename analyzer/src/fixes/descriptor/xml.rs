//! Adding an alternative to a `beans.xml`, leaving the rest as it is.

use roxmltree::{Document, Error, Node, ParsingOptions};

use crate::fixes::layout::{Splice, indentation, separator};

const INDENT: &str = "    ";

pub(super) fn add_alternative(text: &str, path: &str) -> Option<Splice> {
    let body = text.trim_start();
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };

    let splice = match Document::parse_with_options(body, options) {
        Ok(document) => add_to_root(body, document.root_element(), path),
        Err(Error::NoRootNode) => {
            let newline = if body.is_empty() || body.ends_with('\n') {
                ""
            } else {
                "\n"
            };
            let root = element("beans", &list("", path, INDENT), INDENT);
            Splice::insert(body.len(), format!("{newline}{root}\n"))
        }
        Err(_) => return None,
    };

    let skipped = text.len() - body.len();
    Some(Splice::replace(
        splice.range.start + skipped..splice.range.end + skipped,
        splice.text,
    ))
}

fn add_to_root(text: &str, root: Node<'_, '_>, path: &str) -> Splice {
    let name = written_name(text, root);
    let prefix = name
        .strip_suffix(root.tag_name().name())
        .unwrap_or_default();
    let first = root.first_element_child();
    let step = first
        .and_then(|it| indentation(text, it.range().start))
        .unwrap_or(INDENT);

    match root
        .children()
        .find(|it| it.tag_name().name() == "alternatives")
    {
        Some(existing) => add_child(text, existing, &entry(prefix, path), step),
        None => add_child(text, root, &list(prefix, path, step), step),
    }
}

/// Makes `child` the last thing in `parent`. `step` is one level of indentation.
fn add_child(text: &str, parent: Node<'_, '_>, child: &str, step: &str) -> Splice {
    let range = parent.range();
    let outer = separator(text, range.start, "\n");
    let child = format!("\n{child}").replace('\n', &format!("{outer}{step}"));

    let written = &text[range.clone()];
    if let Some(open) = written.strip_suffix("/>") {
        let name = written_name(text, parent);
        let end = range.start + open.trim_end().len();
        return Splice::replace(end..range.end, format!(">{child}{outer}</{name}>"));
    }

    let close = range.start + written.rfind("</").unwrap_or_default();
    match indentation(text, close) {
        Some(_) => Splice::insert(text[..close].trim_end().len(), child),
        None => Splice::insert(close, format!("{child}{outer}")),
    }
}

/// The name of an element, with its prefix.
fn written_name<'t>(text: &'t str, element: Node<'_, '_>) -> &'t str {
    let mut words =
        text[element.range().start + 1..].split(|c: char| c.is_whitespace() || "/>".contains(c));
    words.next().unwrap_or_default()
}

fn entry(prefix: &str, path: &str) -> String {
    format!("<{prefix}class>{path}</{prefix}class>")
}

fn list(prefix: &str, path: &str, step: &str) -> String {
    element(&format!("{prefix}alternatives"), &entry(prefix, path), step)
}

fn element(name: &str, content: &str, step: &str) -> String {
    let content = content.replace('\n', &format!("\n{step}"));
    format!("<{name}>\n{step}{content}\n</{name}>")
}
