//! From the text of a function to its [`Body`].

use ra_ap_parser::TopEntryPoint;
use ra_ap_syntax::SyntaxKind::*;
use ra_ap_syntax::{TextRange, TextSize};

use super::data::*;
use super::signature::Signature;
use crate::limits::{self, Limit};
use crate::summary::ScopeId;
use crate::summary::read::is_expr;
use crate::syntax::{Node, Repaired, Tree};

/// A function, and the ranges of its sites within its text.
pub(crate) struct Lowered {
    pub(crate) signature: Signature,
    pub(crate) body: Body,
    pub(crate) sites: Vec<TextRange>,
}

/// Finds the scope of the block with items that starts at an offset of the text.
type Scopes<'a> = &'a dyn Fn(TextSize) -> Option<ScopeId>;

/// Lowers a function, constant or static, however broken.
pub(crate) fn lower_function(text: &str, scopes: Scopes<'_>) -> Result<Lowered, Limit> {
    let tree = Tree::parse(text, &[], &TopEntryPoint::SourceFile)?;
    if !tree.has_errors() {
        return lower_item(&tree, scopes);
    }

    let repaired = Repaired::new(text);
    let in_source = |range| repaired.source_range(range);
    let tree = Tree::parse(&repaired.text, &[], &TopEntryPoint::SourceFile)?;
    let mut lowered = lower_item(&tree, &|at| scopes(in_source(TextRange::empty(at)).start()))?;
    for site in &mut lowered.sites {
        *site = in_source(*site);
    }
    Ok(lowered)
}

/// Lowers the statements or the expression that a macro call expands to.
pub(crate) fn lower_expansion(text: &str) -> Result<Body, Limit> {
    let tree = Tree::parse(text, &[], &TopEntryPoint::MacroStmts)?;
    let mut lowering = Lowering::new(&|_| None);
    lowering.body.root = Some(lowering.block(tree.root(), None));
    lowering.exceeded.map_or(Ok(lowering.body), Err)
}

fn lower_item(tree: &Tree<'_>, scopes: Scopes<'_>) -> Result<Lowered, Limit> {
    let item = tree.root().children().next().unwrap_or(tree.root());
    let mut lowering = Lowering::new(scopes);

    let parameters = item.child(PARAM_LIST).into_iter();
    for parameter in parameters.flat_map(|list| list.children_of(PARAM)) {
        let pattern = lowering.pattern_in(parameter);
        lowering.body.parameters.push(pattern);

        let given = lowering.given(parameter);
        lowering.body.given.push(given);
    }
    lowering.body.cases = lowering.cases(item);
    let root = item.children().find(|&child| is_expr(child));
    lowering.body.root = root.map(|node| lowering.expr(node));

    match lowering.exceeded {
        Some(limit) => Err(limit),
        None => Ok(Lowered {
            signature: Signature::of(item),
            body: lowering.body,
            sites: lowering.sites,
        }),
    }
}

pub(super) struct Lowering<'a> {
    pub(super) scopes: Scopes<'a>,
    body: Body,
    sites: Vec<TextRange>,
    /// Where the text of the tree that is being read starts. The input of a macro has its own.
    pub(super) offset: TextSize,
    depth: usize,
    pub(super) exceeded: Option<Limit>,
}

impl<'a> Lowering<'a> {
    fn new(scopes: Scopes<'a>) -> Self {
        Self {
            scopes,
            body: Body::default(),
            sites: Vec::new(),
            offset: TextSize::default(),
            depth: 0,
            exceeded: None,
        }
    }

    pub(super) fn add(&mut self, expr: Expr) -> ExprId {
        self.body.exprs.push(expr);
        ExprId(self.body.exprs.len() as u32 - 1)
    }

    pub(super) fn add_pattern(&mut self, pattern: Pattern) -> PatternId {
        self.body.patterns.push(pattern);
        PatternId(self.body.patterns.len() as u32 - 1)
    }

    pub(super) fn site(&mut self, range: TextRange) -> Site {
        let Ok(position) = u16::try_from(self.sites.len()) else {
            self.exceeded = Some(Limit::BodySize);
            return Site(0);
        };
        self.sites.push(range + self.offset);
        Site(position)
    }

    /// Lowers what lies one level deeper, unless that is too deep.
    pub(super) fn nested<T>(&mut self, lower: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth >= limits::EXPRESSION_DEPTH {
            self.exceeded = Some(Limit::ExpressionDepth);
            return None;
        }

        self.depth += 1;
        let lowered = lower(self);
        self.depth -= 1;
        lowered
    }
}

/// The expressions among the children of `node`.
pub(super) fn operands(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.children().filter(|&child| is_expr(child))
}
