//! Lowers blocks, branches, loops and closures.

use ra_ap_syntax::SyntaxKind::*;
use ra_ap_syntax::T;

use super::data::*;
use super::expressions::up_to;
use super::lower::{Lowering, operands};
use crate::summary::read::{conditions_on, is_expr, type_child};
use crate::summary::{Literal, Name, TypeRef};
use crate::syntax::Node;

impl Lowering<'_> {
    pub(super) fn control(&mut self, node: Node<'_>) -> Option<ExprId> {
        let expr = match node.kind() {
            BLOCK_EXPR => {
                let block = self.block(node.child(STMT_LIST)?, label(node));
                if !node.has(T![async]) {
                    return Some(block);
                }
                Expr::Unary(Unary::Async, block)
            }
            IF_EXPR => {
                let (condition, then) = (operands(node).next()?, operands(node).nth(1)?);
                let otherwise = operands(node).nth(2).map(|it| self.expr(it));
                self.conditional(node, condition, then, otherwise)
            }
            LET_EXPR => {
                let value = self.operand(node)?;
                Expr::Let(self.pattern_in(node), value)
            }
            MATCH_EXPR => {
                let arms = node.child(MATCH_ARM_LIST)?.children_of(MATCH_ARM);
                let scrutinee = self.operand(node)?;
                Expr::Match(scrutinee, arms.map(|it| self.arm(it)).collect())
            }
            LOOP_EXPR | WHILE_EXPR | FOR_EXPR => self.repetition(node)?,
            CLOSURE_EXPR => self.closure(node)?,
            RETURN_EXPR => Expr::Jump(Jump::Return, self.operand(node)),
            BREAK_EXPR => Expr::Jump(Jump::Break(label(node)), self.operand(node)),
            CONTINUE_EXPR => Expr::Jump(Jump::Continue(label(node)), None),
            _ => return None,
        };
        Some(self.add(expr))
    }

    pub(super) fn block(&mut self, list: Node<'_>, label: Option<Name>) -> ExprId {
        let block = Block {
            label,
            scope: (self.scopes)(list.range().start() + self.offset),
            statements: (list.children().filter_map(|it| self.statement(it))).collect(),
        };
        self.add(Expr::Block(Box::new(block)))
    }

    fn statement(&mut self, node: Node<'_>) -> Option<Statement> {
        let expr = match node.kind() {
            LET_STMT => {
                return Some(Statement::Let(Let {
                    conditions: conditions_on(node).collect(),
                    pattern: self.pattern_in(node),
                    ty: type_child(node).map(TypeRef::read),
                    value: self.operand(node),
                    otherwise: node.child(LET_ELSE).and_then(|it| self.operand(it)),
                }));
            }
            EXPR_STMT => {
                let expr = self.operand(node)?;
                self.configured(node, expr)
            }
            _ if is_expr(node) => self.expr(node),
            _ => return None,
        };

        let has_semicolon = node.kind() == EXPR_STMT && node.has(T![;]);
        Some(Statement::Expr {
            expr,
            has_semicolon,
        })
    }

    /// The `if` or `while` at `node` as a match.
    fn conditional(
        &mut self,
        node: Node<'_>,
        condition: Node<'_>,
        then: Node<'_>,
        otherwise: Option<ExprId>,
    ) -> Expr {
        let tested = operands(condition).next();
        let (scrutinee, pattern) = match tested.filter(|_| condition.kind() == LET_EXPR) {
            Some(value) => (self.expr(value), self.pattern_in(condition)),
            None => {
                let holds = self.add_pattern(Pattern::Literal(Literal::Bool(true)));
                (self.expr(condition), holds)
            }
        };

        let head = up_to(node, condition);
        let taken = Arm {
            conditions: Box::default(),
            pattern,
            guard: None,
            body: Some(self.expr(then)),
            site: self.site(head),
        };
        let skipped = Arm {
            conditions: Box::default(),
            pattern: PatternId::ANY,
            guard: None,
            body: otherwise,
            site: self.site(node.child(T![else]).map_or(head, Node::range)),
        };
        Expr::Match(scrutinee, [taken, skipped].into())
    }

    fn arm(&mut self, node: Node<'_>) -> Arm {
        let head = node.children().take_while(|it| it.kind() != T![=>]).last();
        Arm {
            conditions: conditions_on(node).collect(),
            pattern: self.pattern_in(node),
            guard: node.child(MATCH_GUARD).and_then(|it| self.operand(it)),
            body: self.operand(node),
            site: self.site(up_to(node, head.unwrap_or(node))),
        }
    }

    fn repetition(&mut self, node: Node<'_>) -> Option<Expr> {
        let (first, second) = (operands(node).next()?, operands(node).nth(1));
        let (over, body) = match node.kind() {
            FOR_EXPR => {
                let body = self.expr(second?);
                (Some((self.pattern_in(node), self.expr(first))), body)
            }
            WHILE_EXPR => {
                let (body, leave) = (second?, self.add(Expr::Jump(Jump::Break(None), None)));
                let test = self.conditional(node, first, body, Some(leave));
                (None, self.add(test))
            }
            _ => (None, self.expr(first)),
        };

        let keyword = node.children().find(|it| it.kind() != LABEL);
        Some(Expr::Loop(Box::new(Loop {
            label: label(node),
            over,
            body,
            site: self.site(keyword.unwrap_or(node).range()),
        })))
    }

    fn closure(&mut self, node: Node<'_>) -> Option<Expr> {
        let (list, body) = (node.child(PARAM_LIST)?, self.operand(node)?);
        let parameter = |it: Node<'_>| (self.pattern_in(it), type_child(it).map(TypeRef::read));

        Some(Expr::Closure(Box::new(Closure {
            parameters: list.children_of(PARAM).map(parameter).collect(),
            returns: node.child(RET_TYPE).map(TypeRef::within),
            body,
        })))
    }
}

/// The label that `node` has or jumps to.
fn label(node: Node<'_>) -> Option<Name> {
    let lifetime = node.child(LABEL).unwrap_or(node).child(LIFETIME)?;
    Some(lifetime.text().into())
}
