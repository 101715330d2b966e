//! Gives each sign that the skim found its scope and its conditions.

use ra_ap_syntax::SyntaxKind::*;
use ra_ap_syntax::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use super::attributes::{conditions_on, predicates};
use super::data::{Mark, Scope, ScopeId, Summary};
use crate::cfg::Cfg;
use crate::files::Anchors;
use crate::syntax::{Node, Scanner, Sign};

/// What the items of a text mean for the signs in them, by the ids of nodes.
#[derive(Default)]
pub(super) struct Layout {
    /// The scope that each node with one opens.
    pub(super) opened: FxHashMap<u32, ScopeId>,
    /// The macro calls that are items, whose input is read with them.
    pub(super) calls: FxHashSet<u32>,
}

pub(super) struct Placer<'a> {
    pub(super) text: &'a str,
    pub(super) layout: &'a Layout,
    pub(super) scopes: &'a mut [Scope],
    pub(super) anchors: &'a mut Anchors,
    pub(super) conditions: Vec<Cfg>,
}

impl Placer<'_> {
    pub(super) fn place(mut self, root: Node<'_>, signs: &[(usize, Sign)]) {
        self.descend(root, signs, Summary::TOP);
    }

    fn descend(&mut self, node: Node<'_>, signs: &[(usize, Sign)], scope: ScopeId) {
        if node.kind() == MACRO_RULES || self.layout.calls.contains(&node.id()) {
            return;
        }

        let outer_conditions = self.conditions.len();
        self.conditions.extend(conditions_on(node));
        if node.kind() == CFG_ATTR_META {
            self.conditions.extend(predicates(node).next());
        }

        let scope = self.layout.opened.get(&node.id()).copied().unwrap_or(scope);
        self.children(node, signs, scope);
        self.conditions.truncate(outer_conditions);
    }

    fn children(&mut self, node: Node<'_>, mut signs: &[(usize, Sign)], scope: ScopeId) {
        for child in node.children() {
            let range = child.range();
            let (start, end) = (before(signs, range.start()), before(signs, range.end()));

            self.add(&signs[..start], scope);
            if start < end {
                self.descend(child, &signs[start..end], scope);
            }
            signs = &signs[end..];
            if signs.is_empty() {
                break;
            }
        }
        self.add(signs, scope);
    }

    fn add(&mut self, signs: &[(usize, Sign)], scope: ScopeId) {
        for (offset, sign) in signs {
            let length = Scanner::new(&self.text[*offset..])
                .next()
                .map_or(0, |it| it.end);
            let token = TextRange::at(TextSize::new(*offset as u32), TextSize::new(length as u32));

            self.scopes[scope.0 as usize].marks.push(Mark {
                sign: sign.clone(),
                conditions: self.conditions.clone(),
                anchor: self.anchors.start_item(token, token),
            });
        }
    }
}

/// How many of `signs` start before `offset`.
fn before(signs: &[(usize, Sign)], offset: TextSize) -> usize {
    signs.partition_point(|&(at, _)| at < offset.into())
}
