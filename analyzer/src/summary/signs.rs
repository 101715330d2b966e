//! Gives each sign that the skim found its scope and its conditions.

use ra_ap_syntax::SyntaxKind::*;
use ra_ap_syntax::{TextRange, TextSize};
use rustc_hash::FxHashMap;

use super::attributes::{conditions_on, predicates};
use super::data::{ItemId, Mark, Scope, ScopeId, Setting, Summary};
use super::types::name;
use crate::cfg::Cfg;
use crate::files::{Anchor, Anchors};
use crate::syntax::{Node, Scanner, Sign};

/// The signs of a text, on their way into its summary.
#[derive(Default)]
pub(super) struct Signs {
    all: Vec<(usize, Sign)>,
    /// By the offset of the sign.
    anchors: FxHashMap<usize, Anchor>,
    /// The scope that each node with one opens.
    pub(super) opened: FxHashMap<u32, ScopeId>,
    /// The item that each macro call with one is.
    pub(super) calls: FxHashMap<u32, ItemId>,
}

impl Signs {
    pub(super) fn new(all: Vec<(usize, Sign)>) -> Self {
        Self {
            all,
            ..Self::default()
        }
    }

    /// Gives each sign that passes `test` an anchor on its token in `text`.
    pub(super) fn anchor(&mut self, text: &str, anchors: &mut Anchors, test: fn(&Sign) -> bool) {
        for &(offset, _) in self.all.iter().filter(|(_, sign)| test(sign)) {
            let length = Scanner::new(&text[offset..]).next().map_or(0, |it| it.end);
            let range = TextRange::at(TextSize::new(offset as u32), TextSize::new(length as u32));
            self.anchors
                .insert(offset, anchors.start_item(range, range));
        }
    }

    /// Adds them to `scopes`.
    pub(super) fn place(&self, root: Node<'_>, scopes: &mut [Scope]) {
        let mut placer = Placer {
            signs: self,
            scopes,
            conditions: Vec::new(),
        };
        placer.descend(root, &self.all, Summary::TOP);

        for scope in scopes {
            scope.marks.sort_unstable();
            scope.marks.dedup();
            scope.marks.shrink_to_fit();
        }
    }
}

struct Placer<'a> {
    signs: &'a Signs,
    scopes: &'a mut [Scope],
    conditions: Vec<Cfg>,
}

impl Placer<'_> {
    fn descend(&mut self, node: Node<'_>, signs: &[(usize, Sign)], scope: ScopeId) {
        let outer_conditions = self.conditions.len();
        self.conditions.extend(conditions_on(node));
        if node.kind() == CFG_ATTR_META {
            self.conditions.extend(predicates(node).next());
        }

        let scope = self.signs.opened.get(&node.id()).copied().unwrap_or(scope);
        match (node.kind(), self.signs.calls.get(&node.id())) {
            (_, Some(&call)) => self.call(node, signs, scope, call),
            (MACRO_RULES, _) => {
                let name = node.child(NAME).map(name).unwrap_or_default();
                self.add(signs, scope, &Setting::Rules(name));
            }
            // Nothing below these has attributes or items.
            (PATH | USE_TREE, _) => self.add(signs, scope, &Setting::Code),
            _ => self.children(node, signs, scope),
        }
        self.conditions.truncate(outer_conditions);
    }

    fn children(&mut self, node: Node<'_>, mut signs: &[(usize, Sign)], scope: ScopeId) {
        for child in node.children() {
            let range = child.range();
            let (start, end) = (before(signs, range.start()), before(signs, range.end()));

            self.add(&signs[..start], scope, &Setting::Code);
            if start < end {
                self.descend(child, &signs[start..end], scope);
            }
            signs = &signs[end..];
            if signs.is_empty() {
                break;
            }
        }
        self.add(signs, scope, &Setting::Code);
    }

    /// The crate in the path of a call is named whatever the call expands to.
    fn call(&mut self, node: Node<'_>, signs: &[(usize, Sign)], scope: ScopeId, call: ItemId) {
        let name = node.child(PATH).and_then(|path| path.child(PATH_SEGMENT));
        let (path, rest) = signs.split_at(name.map_or(0, |it| before(signs, it.range().start())));
        self.add(path, scope, &Setting::Code);
        self.add(rest, scope, &Setting::Input(call));
    }

    fn add(&mut self, signs: &[(usize, Sign)], scope: ScopeId, setting: &Setting) {
        let marks = signs.iter().map(|(offset, sign)| Mark {
            sign: sign.clone(),
            conditions: self.conditions.clone(),
            setting: setting.clone(),
            anchor: self.signs.anchors.get(offset).copied(),
        });
        self.scopes[scope.0 as usize].marks.extend(marks);
    }
}

/// How many of `signs` start before `offset`.
fn before(signs: &[(usize, Sign)], offset: TextSize) -> usize {
    signs.partition_point(|&(at, _)| at < offset.into())
}
