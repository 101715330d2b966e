//! Reads the items of a text into a summary.

use std::collections::VecDeque;
use std::sync::Arc;

use ra_ap_parser::TopEntryPoint;
use ra_ap_syntax::SyntaxKind::*;
use ra_ap_syntax::{AstNode, T, TextRange, TextSize, ast};

use super::attributes::{Attrs, conditions_on};
use super::data::*;
use super::expressions::inside;
use super::members;
use super::signs::{Layout, Placer};
use super::types::{Name, Path, TypeRef, bounds, is_type, name};
use crate::cfg::Cfg;
use crate::files::Anchors;
use crate::syntax::{Node, Repaired, Sign, Tree, is_expression_macro, skim};

/// What a text is expected to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Context {
    Items,
    Statements,
}

/// A summary, and the ranges that its anchors stand for.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Summarized {
    pub(crate) summary: Arc<Summary>,
    pub(crate) ranges: Arc<[TextRange]>,
}

/// Summarizes `text`, however broken.
pub(crate) fn summarize(text: &str, context: Context) -> Summarized {
    let mut skimmed = skim(text);
    let repaired = skimmed.is_unbalanced.then(|| Repaired::new(text));
    let text = repaired.as_ref().map_or(text, |repaired| &repaired.text);
    if repaired.is_some() {
        skimmed = skim(text);
    }

    let entry = match context {
        Context::Items => TopEntryPoint::SourceFile,
        Context::Statements => TopEntryPoint::MacroStmts,
    };
    let tree = match Tree::parse(text, &skimmed.skipped, &entry) {
        Ok(tree) => tree,
        Err(limit) => {
            return Summarized {
                summary: Arc::new(Summary::empty(Some(limit))),
                ranges: Arc::default(),
            };
        }
    };

    let mut builder = Builder::default();
    builder.read_items(tree.root());
    // The more often typing adds one of a kind, the later that kind gets its anchors.
    builder.add_bodies(&skimmed.asks);
    builder.add_signs(tree.root(), text, &skimmed.signs);

    let in_source = |range| repaired.as_ref().map_or(range, |it| it.source_range(range));
    Summarized {
        summary: Arc::new(builder.summary),
        ranges: builder.anchors.into_ranges().map(in_source).collect(),
    }
}

#[derive(Default)]
struct Builder<'t> {
    summary: Summary,
    anchors: Anchors,
    layout: Layout,
    /// The items that are functions or constants, or have them as members.
    with_bodies: Vec<(Node<'t>, ItemId, ScopeId)>,
    /// Nodes that may have blocks in them. They are read last, so that what a body holds never
    /// renumbers what is outside it.
    unvisited: VecDeque<(Node<'t>, ScopeId)>,
}

impl<'t> Builder<'t> {
    fn read_items(&mut self, root: Node<'t>) {
        self.summary.attrs = Attrs::read([root], &mut self.anchors);
        let top = self.open_scope(root);
        self.fill_scope(root, top);

        while let Some((node, scope)) = self.unvisited.pop_front() {
            self.find_blocks(node, scope, &mut Vec::new());
        }
    }

    fn add_bodies(&mut self, asks: &[usize]) {
        for (owner, item, scope) in std::mem::take(&mut self.with_bodies) {
            let members = owner
                .child(ASSOC_ITEM_LIST)
                .into_iter()
                .flat_map(Node::children);
            for node in members
                .chain([owner])
                .filter(|it| matches!(it.kind(), FN | CONST | STATIC))
            {
                let Some(ident) = node.child(NAME) else {
                    continue;
                };
                let (is_member, range) = (node.id() != owner.id(), node.range());
                let next_ask = asks.partition_point(|&at| at < range.start().into());

                self.summary.bodies.push(BodyRow {
                    item,
                    scope,
                    name: name(ident),
                    anchor: match is_member {
                        true => self.anchors.start_item(range, ident.range()),
                        false => self.summary.base(item),
                    },
                    conditions: conditions_on(node).filter(|_| is_member).collect(),
                    is_member,
                    may_ask: asks
                        .get(next_ask)
                        .is_some_and(|&at| at < range.end().into()),
                });
            }
        }
        self.summary.bodies.shrink_to_fit();
    }

    fn add_signs(&mut self, root: Node<'t>, text: &str, signs: &[(usize, Sign)]) {
        let placer = Placer {
            text,
            layout: &self.layout,
            scopes: &mut self.summary.scopes,
            anchors: &mut self.anchors,
            conditions: Vec::new(),
        };
        placer.place(root, signs);
    }

    fn open_scope(&mut self, list: Node<'t>) -> ScopeId {
        let scope = ScopeId(self.summary.scopes.len() as u32);
        self.summary.scopes.push(Scope::default());
        self.layout.opened.insert(list.id(), scope);
        scope
    }

    fn fill_scope(&mut self, list: Node<'t>, scope: ScopeId) {
        for child in list.children() {
            if let Some(item) = as_item(child) {
                self.add_item(item, child, scope);
            }
            if child.kind() != MODULE && child.descendants().any(has_items) {
                self.unvisited.push_back((child, scope));
            }
        }
    }

    fn find_blocks(&mut self, node: Node<'t>, scope: ScopeId, conditions: &mut Vec<Cfg>) {
        let outer = conditions.len();
        conditions.extend(conditions_on(node));

        if has_items(node) {
            let base = self.anchors.start_item(node.range(), node.range());
            let inner = self.open_scope(node);
            let item = Item {
                name: Name::default(),
                visibility: Visibility::Private,
                attrs: Attrs::of_conditions(conditions),
                generics: Generics::default(),
                kind: ItemKind::Block(inner),
                is_broken: false,
            };
            self.push(
                Row {
                    item: Arc::new(item),
                    base,
                },
                scope,
            );
            self.fill_scope(node, inner);
        } else {
            for child in node.children() {
                self.find_blocks(child, scope, conditions);
            }
        }
        conditions.truncate(outer);
    }

    fn push(&mut self, row: Row, scope: ScopeId) {
        let id = ItemId(self.summary.items.len() as u32);
        self.summary.items.push(row);
        self.summary.scopes[scope.0 as usize].items.push(id);
    }

    /// Adds `node`, which is `statement` or the macro call in it.
    fn add_item(&mut self, node: Node<'t>, statement: Node<'t>, scope: ScopeId) {
        let ident = match node.kind() {
            IMPL => node.children().filter(|&child| is_type(child)).last(),
            MACRO_CALL => node.child(PATH),
            EXTERN_CRATE => node
                .child(RENAME)
                .and_then(renamed)
                .or(node.child(NAME_REF)),
            _ => node.child(NAME),
        };
        let base = self
            .anchors
            .start_item(node.range(), ident.unwrap_or(node).range());
        if node.kind() == MACRO_CALL {
            self.anchors.add(input_range(node));
        }

        // The attributes of a macro call in a block may sit on the statement or expression around it.
        let around = [Some(statement), statement.child(MACRO_EXPR)]
            .into_iter()
            .flatten();
        let around = around.filter(|it| it.id() != node.id());
        let inner = node.child(ITEM_LIST).or(node.child(ASSOC_ITEM_LIST));
        let attrs = Attrs::read(around.chain([node]).chain(inner), &mut self.anchors);

        let Some(kind) = self.kind_of(node, attrs.has_macro()) else {
            return;
        };
        let id = ItemId(self.summary.items.len() as u32);
        match node.kind() {
            MACRO_CALL => drop(self.layout.calls.insert(node.id())),
            FN | CONST | STATIC | IMPL | TRAIT => self.with_bodies.push((node, id, scope)),
            _ => {}
        }

        let is_named = !matches!(node.kind(), IMPL | MACRO_CALL);
        let item = Item {
            name: ident.filter(|_| is_named).map(name).unwrap_or_default(),
            visibility: visibility(node),
            attrs,
            generics: members::generics(node),
            kind,
            is_broken: node.is_broken(),
        };
        self.push(
            Row {
                item: Arc::new(item),
                base,
            },
            scope,
        );
    }

    fn kind_of(&mut self, node: Node<'t>, is_marked: bool) -> Option<ItemKind> {
        let anchors = &mut self.anchors;

        Some(match node.kind() {
            STRUCT => ItemKind::Struct(members::fields(node, is_marked, anchors)),
            UNION => ItemKind::Union,
            ENUM => ItemKind::Enum(members::variants(node)),
            TRAIT => ItemKind::Trait(Trait {
                supertraits: bounds(node)
                    .into_iter()
                    .chain(members::bounds_on(node, "Self"))
                    .collect(),
                members: members::of_trait(node, is_marked, anchors),
            }),
            IMPL => ItemKind::Impl(read_impl(node, anchors)?),
            TYPE_ALIAS => ItemKind::Alias(TypeRef::within(node)),
            FN => ItemKind::Function(members::function(node, is_marked, anchors)),
            CONST | STATIC => ItemKind::Constant(members::constant(node)),
            MODULE => ItemKind::Module(node.child(ITEM_LIST).map(|list| {
                let scope = self.open_scope(list);
                self.fill_scope(list, scope);
                scope
            })),
            USE => {
                let mut imports = Vec::new();
                flatten_use(node.child(USE_TREE)?, &Path::default(), &mut imports);
                ItemKind::Use(imports.into())
            }
            EXTERN_CRATE => ItemKind::ExternCrate(name(node.child(NAME_REF)?)),
            MACRO_RULES => ItemKind::MacroRules(inside(node.child(TOKEN_TREE)?).into()),
            MACRO_CALL => ItemKind::MacroCall(MacroCall {
                path: Path::read(node.child(PATH)?)?,
                input: inside(node.child(TOKEN_TREE)?).into(),
            }),
            _ => return None,
        })
    }
}

/// The item that a member of a list of items or statements is, or may expand to.
fn as_item(node: Node<'_>) -> Option<Node<'_>> {
    let expression = match node.kind() {
        EXPR_STMT => node.child(MACRO_EXPR)?,
        MACRO_EXPR => node,
        kind => return ast::Item::can_cast(kind).then_some(node),
    };

    let call = expression.child(MACRO_CALL)?;
    let called = call.child(PATH)?.child(PATH_SEGMENT)?.child(NAME_REF)?;
    (!is_expression_macro(called.text())).then_some(call)
}

fn has_items(node: Node<'_>) -> bool {
    node.kind() == STMT_LIST && node.children().any(|child| as_item(child).is_some())
}

fn input_range(call: Node<'_>) -> TextRange {
    match call.child(TOKEN_TREE) {
        Some(tokens) => TextRange::at(
            tokens.range().start() + TextSize::new(1),
            TextSize::of(inside(tokens)),
        ),
        None => call.range(),
    }
}

fn renamed(rename: Node<'_>) -> Option<Node<'_>> {
    rename.child(NAME).or(rename.child(T![_]))
}

fn visibility(item: Node<'_>) -> Visibility {
    let Some(node) = item.child(VISIBILITY) else {
        return Visibility::Private;
    };
    match node
        .descendants()
        .find(|it| it.kind() == PATH)
        .and_then(Path::read)
    {
        Some(path) => Visibility::Within(path.segments),
        None => Visibility::Public,
    }
}

fn read_impl(node: Node<'_>, anchors: &mut Anchors) -> Option<Impl> {
    let mut types = node
        .children()
        .filter(|&child| is_type(child))
        .map(TypeRef::read);
    let (trait_path, self_type) = match (types.next()?, types.next()) {
        (TypeRef::Path(path), Some(self_type)) => (Some(path), self_type),
        (self_type, None) if !node.has(T![for]) => (None, self_type),
        _ => return None,
    };

    Some(Impl {
        self_type,
        trait_path,
        members: members::of_impl(node, anchors),
    })
}

fn flatten_use(tree: Node<'_>, prefix: &Path, imports: &mut Vec<Import>) {
    let own = tree.child(PATH).and_then(Path::read).unwrap_or_default();
    let is_self = own.as_name().is_some_and(|it| it == "self") && !prefix.segments.is_empty();
    let is_prefix = tree.has(T![*]) || tree.has(USE_TREE_LIST);

    let added = own.segments.iter().filter(|_| !is_self);
    let mut path = Path::plain(prefix.segments.iter().chain(added).cloned());
    path.is_global =
        prefix.is_global || own.is_global || (is_prefix && !tree.has(PATH) && tree.has(T![::]));

    if let Some(list) = tree.child(USE_TREE_LIST) {
        for subtree in list.children_of(USE_TREE) {
            flatten_use(subtree, &path, imports);
        }
        return;
    }

    let bound = tree
        .child(RENAME)
        .and_then(renamed)
        .map_or_else(|| path.last().into(), name);
    let kind = match (is_prefix, is_self) {
        (true, _) => ImportKind::Glob,
        (false, true) => ImportKind::Module(bound),
        (false, false) => ImportKind::Named(bound),
    };
    imports.push(Import { path, kind });
}
