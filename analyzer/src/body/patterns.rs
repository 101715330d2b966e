//! Lowers patterns.

use ra_ap_syntax::SyntaxKind::*;
use ra_ap_syntax::{AstNode, T, ast};
use smol_str::ToSmolStr;

use super::data::{Pattern, PatternId};
use super::expressions::value_path;
use super::lower::Lowering;
use crate::summary::read::name;
use crate::summary::{Literal, Name};
use crate::syntax::Node;

impl Lowering<'_> {
    /// The first pattern among the children of `parent`.
    pub(super) fn pattern_in(&mut self, parent: Node<'_>) -> PatternId {
        let first = patterns(parent).next();
        first.map_or(PatternId::ANY, |node| self.pattern(node))
    }

    fn pattern(&mut self, node: Node<'_>) -> PatternId {
        let lowered = self.nested(|this| match node.kind() {
            // A reference counts as what it refers to.
            PAREN_PAT | REF_PAT => Some(this.pattern_in(node)),
            _ => {
                let known = this.known_pattern(node);
                let pattern = known.unwrap_or_else(|| Pattern::Other(this.parts(node)));
                Some(this.add_pattern(pattern))
            }
        });
        lowered.unwrap_or(PatternId::ANY)
    }

    fn parts(&mut self, node: Node<'_>) -> Box<[PatternId]> {
        patterns(node).map(|it| self.pattern(it)).collect()
    }

    fn known_pattern(&mut self, node: Node<'_>) -> Option<Pattern> {
        Some(match node.kind() {
            WILDCARD_PAT | REST_PAT => Pattern::Any,
            IDENT_PAT => Pattern::Name {
                name: name(node.child(NAME)?),
                is_mutable: node.has(T![mut]),
                inner: patterns(node).next().map(|it| self.pattern(it)),
            },
            LITERAL_PAT if !node.has(T![-]) => {
                Pattern::Literal(Literal::read(node.child(LITERAL)?.children().next()?)?)
            }
            OR_PAT => Pattern::Or(self.parts(node)),
            TUPLE_PAT => Pattern::Record {
                path: None,
                fields: self.positional(node),
            },
            PATH_PAT | TUPLE_STRUCT_PAT | RECORD_PAT => Pattern::Record {
                path: Some(value_path(node.child(PATH)?)?),
                fields: match node.child(RECORD_PAT_FIELD_LIST) {
                    Some(list) => self.named(list),
                    None => self.positional(node),
                },
            },
            _ => return None,
        })
    }

    /// What follows a `..` has a position that only the type can tell, and so gets no name.
    fn positional(&mut self, node: Node<'_>) -> Box<[(Name, PatternId)]> {
        let rest = patterns(node).position(|it| it.kind() == REST_PAT);
        let field = |(position, part): (usize, Node<'_>)| match rest {
            Some(rest) if position >= rest => (Name::default(), self.pattern(part)),
            _ => (position.to_smolstr(), self.pattern(part)),
        };
        patterns(node).enumerate().map(field).collect()
    }

    fn named(&mut self, list: Node<'_>) -> Box<[(Name, PatternId)]> {
        let field = |field: Node<'_>| {
            let shorthand = || field.child(IDENT_PAT)?.child(NAME);
            let label = field.child(NAME_REF).or_else(shorthand)?;
            Some((name(label), self.pattern_in(field)))
        };
        list.children_of(RECORD_PAT_FIELD)
            .filter_map(field)
            .collect()
    }
}

fn patterns(parent: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    parent.children().filter(|it| ast::Pat::can_cast(it.kind()))
}
