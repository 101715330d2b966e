//! The arguments that rstest and test-case give a test, which stand in its attributes.

use ra_ap_syntax::SyntaxKind::{ATTR, PATH, TOKEN_TREE};

use super::data::ExprId;
use super::lower::Lowering;
use crate::summary::Name;
use crate::syntax::Node;

/// One `#[case(..)]` or `#[test_case(..)]`.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Case {
    pub(crate) arguments: Box<[ExprId]>,
    /// Whether they are for all parameters in order, rather than for those marked `#[case]`.
    pub(crate) is_for_all: bool,
    pub(crate) expectation: Expectation,
}

/// What makes a test pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expectation {
    Success,
    Panic,
    /// `=> true` or `=> false`.
    Truth(bool),
    /// Its result is compared with something else.
    Other,
}

/// What the attributes of a parameter say.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Given {
    pub(crate) is_of_case: bool,
    /// `#[values(..)]`, or the one of `#[default(..)]`.
    pub(crate) values: Box<[ExprId]>,
    /// `#[from(..)]`.
    pub(crate) fixture: Option<Box<[Name]>>,
    /// `#[with(..)]`: the first arguments of the fixture.
    pub(crate) with: Box<[ExprId]>,
}

/// The path and the input of each attribute of `node`.
pub(super) fn attributes(node: Node<'_>) -> impl Iterator<Item = (&str, Option<Node<'_>>)> + Clone {
    node.children_of(ATTR).filter_map(|attr| {
        let meta = attr.children().find(|it| it.has(PATH))?;
        Some((meta.child(PATH)?.text(), meta.child(TOKEN_TREE)))
    })
}

/// rstest lets a case have a name, as in `#[case::empty(..)]`.
pub(super) fn is_case(path: &str) -> bool {
    path.split("::").next() == Some("case")
}

impl Lowering<'_> {
    pub(super) fn cases(&mut self, function: Node<'_>) -> Vec<Case> {
        let (mut cases, mut expectation) = (Vec::new(), Expectation::Success);
        for (path, input) in attributes(function) {
            match input {
                Some(input) if is_case(path) => cases.push(Case {
                    arguments: self.arguments_in(input.text(), input.range().start()),
                    is_for_all: false,
                    expectation: std::mem::replace(&mut expectation, Expectation::Success),
                }),
                Some(input) if path.rsplit("::").next() == Some("test_case") => {
                    cases.push(self.test_case(input))
                }
                _ if path == "should_panic" => expectation = Expectation::Panic,
                _ => {}
            }
        }
        cases
    }

    /// `(arguments => expected ; "name")`, of which only the arguments must be there.
    fn test_case(&mut self, input: Node<'_>) -> Case {
        let (text, start) = (input.text(), input.range().start());
        let mut offsets = (input.children()).map(|it| usize::from(it.range().start() - start));
        let end = offsets.find(|&at| text[at..].starts_with("=>") || text[at..].starts_with(';'));

        let (arguments, rest) = text.split_at(end.unwrap_or(text.len()));
        let expected = rest
            .strip_prefix("=>")
            .map(|it| it.split([';', ')']).next().unwrap_or(it).trim());
        let closed = format!("{arguments}{}", if end.is_some() { ")" } else { "" });
        Case {
            arguments: self.arguments_in(&closed, start),
            is_for_all: true,
            expectation: match expected {
                None => Expectation::Success,
                Some(it) if it.starts_with("panics") => Expectation::Panic,
                Some(it) => it.parse().map_or(Expectation::Other, Expectation::Truth),
            },
        }
    }

    pub(super) fn given(&mut self, parameter: Node<'_>) -> Given {
        let mut given = Given::default();
        for (path, input) in attributes(parameter) {
            let mut arguments =
                |input: Node<'_>| self.arguments_in(input.text(), input.range().start());
            match (path, input) {
                ("case", _) => given.is_of_case = true,
                ("values" | "default", Some(input)) => given.values = arguments(input),
                ("with", Some(input)) => given.with = arguments(input),
                ("from", Some(input)) => {
                    let segments = input.text().trim_matches(['(', ')']).split("::");
                    given.fixture = Some(segments.map(|it| it.trim().into()).collect());
                }
                _ => {}
            }
        }
        given
    }
}
