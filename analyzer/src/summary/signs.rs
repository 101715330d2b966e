//! Gives each sign that the skim found its scope and its conditions.

use ra_ap_syntax::SyntaxKind::*;
use rustc_hash::FxHashMap;

use super::attributes::conditions_on;
use super::data::{Mark, Scope, ScopeId, Summary};
use crate::cfg::Cfg;
use crate::syntax::{Node, Sign};

/// Adds `signs` to `scopes`. `opened` has the scope that each node with one opens.
pub(super) fn place(
    root: Node<'_>,
    signs: &[(usize, Sign)],
    opened: &FxHashMap<u32, ScopeId>,
    scopes: &mut [Scope],
) {
    let mut placer = Placer {
        opened,
        scopes,
        conditions: Vec::new(),
    };
    placer.descend(root, signs, Summary::TOP, false);

    for scope in scopes {
        scope.marks.sort_unstable();
        scope.marks.dedup();
        scope.marks.shrink_to_fit();
    }
}

struct Placer<'a> {
    opened: &'a FxHashMap<u32, ScopeId>,
    scopes: &'a mut [Scope],
    conditions: Vec<Cfg>,
}

impl Placer<'_> {
    fn descend(
        &mut self,
        node: Node<'_>,
        mut signs: &[(usize, Sign)],
        scope: ScopeId,
        is_in_body: bool,
    ) {
        let outer_conditions = self.conditions.len();
        self.conditions.extend(conditions_on(node));

        let scope = self.opened.get(&node.id()).copied().unwrap_or(scope);
        let is_in_body =
            is_in_body || !matches!(node.kind(), SOURCE_FILE | MODULE | ITEM_LIST | MACRO_CALL);
        let is_macro_input = node.kind() == MACRO_CALL && !is_in_body;

        // Nothing below these has attributes or items.
        let is_leaf = matches!(node.kind(), PATH | USE_TREE | MACRO_RULES) || is_macro_input;
        for child in node.children().take_while(|_| !is_leaf) {
            let before = |offset: u32| signs.partition_point(|&(at, _)| at < offset as usize);
            let (start, end) = (
                before(child.range().start().into()),
                before(child.range().end().into()),
            );

            self.add(&signs[..start], scope, false);
            if start < end {
                self.descend(child, &signs[start..end], scope, is_in_body);
            }
            signs = &signs[end..];
            if signs.is_empty() {
                break;
            }
        }

        self.add(signs, scope, is_macro_input);
        self.conditions.truncate(outer_conditions);
    }

    fn add(&mut self, signs: &[(usize, Sign)], scope: ScopeId, is_in_macro_input: bool) {
        let marks = signs.iter().map(|(_, sign)| Mark {
            sign: sign.clone(),
            conditions: self.conditions.clone(),
            is_in_macro_input,
        });
        self.scopes[scope.0 as usize].marks.extend(marks);
    }
}
