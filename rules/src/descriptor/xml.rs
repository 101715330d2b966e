//! The reader of `beans.xml`.

use roxmltree::{Document, Error, Node, ParsingOptions, TextPos};

use super::content::{
    Condition, Descriptor, Entry, EntryKind, Exclusion, Problem, Span, read_path,
};

const NAMESPACES: &[&str] = &[
    "https://jakarta.ee/xml/ns/jakartaee",
    "http://xmlns.jcp.org/xml/ns/javaee",
    "http://java.sun.com/xml/ns/javaee",
];

pub(super) fn read(text: &str, descriptor: &mut Descriptor) {
    // Java reads an empty beans.xml as a marker that says nothing, and a blank line before the
    // declaration, which XML forbids, is a common slip.
    let body = text.trim_start();
    let mut reader = Reader {
        descriptor,
        offset: text.len() - body.len(),
    };

    // Without a resolver, an external entity is an error and is never opened.
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    match Document::parse_with_options(body, options) {
        Ok(document) => reader.root(document.root_element()),
        // A file that is cut off inside its first tag has no root either, but is not empty.
        Err(Error::NoRootNode) if Document::parse(&format!("{body}<beans/>")).is_ok() => {}
        Err(error) => {
            let start = offset_of(body, error.pos());
            let span = reader.span(start..start);
            reader.report(Problem::new(span, format!("invalid XML: {error}")));
        }
    }
}

struct Reader<'a> {
    descriptor: &'a mut Descriptor,
    /// Where in the file the parsed text starts.
    offset: usize,
}

impl Reader<'_> {
    fn root(&mut self, root: Node<'_, '_>) {
        if root.tag_name().name() != "beans" {
            return self.report(self.unknown_element(root, &["beans"]));
        }
        if let Some(namespace) = root.tag_name().namespace().filter(|it| !it.is_empty())
            && !NAMESPACES.contains(&namespace)
        {
            self.report(Problem::unknown(
                self.name_span(root),
                "namespace",
                namespace,
                NAMESPACES,
            ));
        }
        self.root_attributes(root);

        for child in root.children().filter(Node::is_element) {
            match child.tag_name().name() {
                "alternatives" => {
                    let entries = self.entries(child, &["class", "stereotype"]);
                    self.descriptor.base.alternatives.extend(entries);
                }
                "interceptors" => {
                    let entries = self.entries(child, &["class"]);
                    self.descriptor.base.interceptors.extend(entries);
                }
                "decorators" => {
                    let entries = self.entries(child, &["class"]);
                    self.descriptor.base.decorators.extend(entries);
                }
                "scan" => self.scan(child),
                // It drops classes that lack a bean-defining annotation. Here none is a bean.
                "trim" => {}
                _ => {
                    let known = ["alternatives", "interceptors", "decorators", "scan", "trim"];
                    self.report(self.unknown_element(child, &known));
                }
            }
        }
    }

    fn root_attributes(&mut self, root: Node<'_, '_>) {
        const MODE: &str = "bean-discovery-mode";

        for attribute in root.attributes().filter(|it| it.namespace().is_none()) {
            let span = self.span(attribute.range());
            match (attribute.name(), attribute.value().trim()) {
                ("version", _) | (MODE, "all" | "annotated") => {}
                (MODE, "none") => self.descriptor.hides_crate = Some(span),
                (MODE, mode) => {
                    self.report(Problem::unknown(
                        span,
                        "mode",
                        mode,
                        &["all", "annotated", "none"],
                    ));
                }
                (name, _) => {
                    self.report(Problem::unknown(
                        span,
                        "attribute",
                        name,
                        &[MODE, "version"],
                    ));
                }
            }
        }
    }

    fn entries(&mut self, list: Node<'_, '_>, known: &[&str]) -> Vec<Entry> {
        self.children(list, |reader, child| {
            let kind = match child.tag_name().name() {
                name if !known.contains(&name) => return Err(reader.unknown_element(child, known)),
                "stereotype" => EntryKind::Stereotype,
                _ => EntryKind::Class,
            };
            let pieces = || child.children().filter(Node::is_text);
            let written: String = pieces().filter_map(|piece| piece.text()).collect();
            let span = pieces()
                .find_map(trimmed_range)
                .unwrap_or_else(|| child.range());
            Entry::parse(&written, reader.span(span), kind)
        })
    }

    fn scan(&mut self, scan: Node<'_, '_>) {
        let exclusions = self.children(scan, |reader, child| {
            if child.tag_name().name() != "exclude" {
                return Err(reader.unknown_element(child, &["exclude"]));
            }
            let (pattern, span) = reader.name_attribute(child, &["name"])?;
            let conditions = child.children().filter(Node::is_element);
            let conditions = conditions
                .map(|it| reader.condition(it))
                .collect::<Result<_, _>>()?;
            Ok(Exclusion {
                conditions,
                ..Exclusion::parse(pattern, span)?
            })
        });
        self.descriptor.base.exclude.extend(exclusions);
    }

    fn condition(&self, node: Node<'_, '_>) -> Result<Condition, Problem> {
        let path = || {
            let (written, span) = self.name_attribute(node, &["name"])?;
            read_path(written, span)
        };
        match node.tag_name().name() {
            "if-class-available" => path().map(Condition::Available),
            "if-class-not-available" => path().map(Condition::NotAvailable),
            "if-system-property" => Ok(Condition::Variable {
                name: self.name_attribute(node, &["name", "value"])?.0.into(),
                value: node.attribute("value").map(Into::into),
            }),
            _ => Err(self.unknown_element(
                node,
                &[
                    "if-class-available",
                    "if-class-not-available",
                    "if-system-property",
                ],
            )),
        }
    }

    /// Reads each child element, and keeps those that are sound.
    fn children<T>(
        &mut self,
        parent: Node<'_, '_>,
        read: impl Fn(&Self, Node<'_, '_>) -> Result<T, Problem>,
    ) -> Vec<T> {
        let mut sound = Vec::new();
        for child in parent.children() {
            if child.is_element() {
                match read(self, child) {
                    Ok(value) => sound.push(value),
                    Err(problem) => self.report(problem),
                }
            } else if let Some(text) = trimmed_range(child).filter(|_| child.is_text()) {
                let message = format!("`<{}>` holds elements, not text", parent.tag_name().name());
                self.report(Problem::new(self.span(text), message));
            }
        }
        sound
    }

    /// The `name` of an element that has no attributes but the `known`.
    fn name_attribute<'a>(
        &self,
        node: Node<'a, '_>,
        known: &[&str],
    ) -> Result<(&'a str, Span), Problem> {
        if let Some(other) = node.attributes().find(|it| !known.contains(&it.name())) {
            return Err(Problem::unknown(
                self.span(other.range()),
                "attribute",
                other.name(),
                known,
            ));
        }
        match node.attribute_node("name") {
            Some(name) => Ok((name.value(), self.span(name.range_value()))),
            None => {
                let message = format!("`<{}>` needs a `name` attribute", node.tag_name().name());
                Err(Problem::new(self.name_span(node), message))
            }
        }
    }

    fn unknown_element(&self, node: Node<'_, '_>, known: &[&str]) -> Problem {
        Problem::unknown(
            self.name_span(node),
            "element",
            node.tag_name().name(),
            known,
        )
    }

    /// The name in an element's start tag.
    fn name_span(&self, node: Node<'_, '_>) -> Span {
        let start = node.range().start + 1;
        let tag = node
            .document()
            .input_text()
            .get(start..)
            .unwrap_or_default();
        let length = tag.find(|c: char| c.is_whitespace() || c == '/' || c == '>');
        self.span(start..start + length.unwrap_or(0))
    }

    fn span(&self, range: Span) -> Span {
        range.start + self.offset..range.end + self.offset
    }

    fn report(&mut self, problem: Problem) {
        self.descriptor.problems.push(problem);
    }
}

/// The range of a node without the white space around it, unless it is all white space.
fn trimmed_range(node: Node<'_, '_>) -> Option<Span> {
    let written = node.document().input_text().get(node.range())?;
    let start = node.range().end - written.trim_start().len();
    Some(start..start + written.trim().len()).filter(|range| !range.is_empty())
}

fn offset_of(text: &str, position: TextPos) -> usize {
    let lines_before = text
        .split_inclusive('\n')
        .take(position.row.saturating_sub(1) as usize);
    let line_start: usize = lines_before.map(str::len).sum();
    let before = text[line_start..]
        .chars()
        .take(position.col.saturating_sub(1) as usize);
    line_start + before.map(char::len_utf8).sum::<usize>()
}
