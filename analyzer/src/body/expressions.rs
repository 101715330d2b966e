//! Lowers the expressions that give values.

use ra_ap_parser::TopEntryPoint;
use ra_ap_syntax::SyntaxKind::*;
use ra_ap_syntax::{T, TextRange, TextSize};

use super::data::*;
use super::lower::{Lowering, operands};
use crate::limits::Limit;
use crate::summary::read::{conditions_on, inside, is_expr, name, type_child};
use crate::summary::{Literal, Name, Path, TypeRef};
use crate::syntax::{Node, Tree};

impl Lowering<'_> {
    pub(super) fn expr(&mut self, node: Node<'_>) -> ExprId {
        let expr = self.nested(|this| Some(this.known(node).unwrap_or_else(|| this.other(node))));
        let id = expr.unwrap_or_else(|| self.add(Expr::Other(Box::default())));
        self.configured(node, id)
    }

    /// `expr` under the `cfg` attributes of `node`.
    pub(super) fn configured(&mut self, node: Node<'_>, expr: ExprId) -> ExprId {
        match Box::from_iter(conditions_on(node)) {
            conditions if conditions.is_empty() => expr,
            conditions => self.add(Expr::Configured(conditions, expr)),
        }
    }

    /// The first expression in `node`.
    pub(super) fn operand(&mut self, node: Node<'_>) -> Option<ExprId> {
        operands(node).next().map(|it| self.expr(it))
    }

    fn list(&mut self, node: Node<'_>) -> Box<[ExprId]> {
        operands(node).map(|it| self.expr(it)).collect()
    }

    fn other(&mut self, node: Node<'_>) -> ExprId {
        let parts = self.list(node);
        self.add(Expr::Other(parts))
    }

    /// Nothing for what is half typed. It then has lowered no part of `node`.
    fn known(&mut self, node: Node<'_>) -> Option<ExprId> {
        let expr = match node.kind() {
            LITERAL => literal(node.children().last()?)?,
            PATH_EXPR => Expr::Path(value_path(node.child(PATH)?)?, self.site(node.range())),
            PAREN_EXPR => return self.operand(node),
            CALL_EXPR => self.call(node)?,
            METHOD_CALL_EXPR => self.method_call(node)?,
            MACRO_EXPR => self.macro_call(node.child(MACRO_CALL)?)?,
            FIELD_EXPR => self.field(node)?,
            RECORD_EXPR => self.record(node)?,
            TUPLE_EXPR => Expr::Tuple(self.list(node)),
            ARRAY_EXPR if !node.has(T![;]) => Expr::Array(self.list(node)),
            REF_EXPR | PREFIX_EXPR | AWAIT_EXPR | TRY_EXPR => {
                Expr::Unary(unary(node), self.operand(node)?)
            }
            BIN_EXPR | INDEX_EXPR => self.binary(node)?,
            CAST_EXPR => Expr::Cast(self.operand(node)?, Box::new(TypeRef::within(node))),
            _ => return self.control(node),
        };
        Some(self.add(expr))
    }

    fn call(&mut self, node: Node<'_>) -> Option<Expr> {
        let list = node.child(ARG_LIST)?;
        Some(Expr::Call {
            callee: self.operand(node)?,
            arguments: self.list(list),
            site: self.site(node.range()),
        })
    }

    fn method_call(&mut self, node: Node<'_>) -> Option<Expr> {
        let (ident, list) = (node.child(NAME_REF)?, node.child(ARG_LIST)?);
        Some(Expr::Method(Box::new(MethodCall {
            receiver: self.operand(node)?,
            name: name(ident),
            generics: generics(node),
            arguments: self.list(list),
            site: self.site(ident.range().cover(list.range())),
        })))
    }

    /// In `a.0.1` the parser leaves `0.1` in the inner expression, and the outer without a name.
    fn field(&mut self, node: Node<'_>) -> Option<Expr> {
        let owner = operands(node).next()?;
        let label = match (label_of(node), label_of(owner)) {
            (Some(own), _) => own.split('.').next()?,
            (None, inner) => inner?.split_once('.')?.1,
        };
        let label = label.trim_start_matches("r#").into();
        Some(Expr::Field(self.expr(owner), label))
    }

    fn record(&mut self, node: Node<'_>) -> Option<Expr> {
        let path = value_path(node.child(PATH)?)?;
        let list = node.child(RECORD_EXPR_FIELD_LIST)?;
        let field = |field: Node<'_>| {
            let label = field.child(NAME_REF).or(field.child(PATH_EXPR))?;
            let value = self.operand(field)?;
            Some((name(label), self.configured(field, value)))
        };

        let fields = list
            .children_of(RECORD_EXPR_FIELD)
            .filter_map(field)
            .collect();
        let rest = self.operand(list);
        Some(Expr::Record { path, fields, rest })
    }

    fn binary(&mut self, node: Node<'_>) -> Option<Expr> {
        let (left, right) = (operands(node).next()?, operands(node).nth(1)?);
        let operator = node.children().find(|it| it.kind().is_punct())?.kind();
        let (left, right) = (self.expr(left), self.expr(right));

        Some(match operator {
            T!['['] => Expr::Index(left, right),
            T![=] => Expr::Assign(left, right),
            T![&&] => Expr::Binary(Binary::And, left, right),
            T![||] => Expr::Binary(Binary::Or, left, right),
            T![==] => Expr::Binary(Binary::Equal, left, right),
            T![!=] => Expr::Unary(
                Unary::Not,
                self.add(Expr::Binary(Binary::Equal, left, right)),
            ),
            T![+=]
            | T![-=]
            | T![*=]
            | T![/=]
            | T![%=]
            | T![|=]
            | T![&=]
            | T![^=]
            | T![<<=]
            | T![>>=] => Expr::Binary(Binary::Update, left, right),
            T![+] | T![-] | T![*] | T![/] | T![%] => Expr::Binary(Binary::Arithmetic, left, right),
            _ => Expr::Other([left, right].into()),
        })
    }

    pub(super) fn macro_call(&mut self, call: Node<'_>) -> Option<Expr> {
        let (name, tokens) = (call.child(PATH)?, call.child(TOKEN_TREE)?);
        let path = Path::read(name)?;

        let arguments = self.arguments_in(tokens.text(), tokens.range().start());
        Some(Expr::Macro(Box::new(MacroCall {
            path,
            input: inside(tokens).into(),
            arguments,
            site: self.site(name.range()),
        })))
    }

    /// The expressions in `input`, which has its brackets and stands at `start`.
    pub(super) fn arguments_in(&mut self, input: &str, start: TextSize) -> Box<[ExprId]> {
        let outer = self.offset;
        self.offset += start;
        let arguments = self.macro_arguments(input).unwrap_or_else(|limit| {
            self.exceeded = Some(limit);
            Box::default()
        });
        self.offset = outer;
        arguments
    }

    /// Most input is a list of expressions, and so with its brackets is an expression. In any
    /// other, such as that of `select!`, the parser finds them by recovering from each error.
    fn macro_arguments(&mut self, input: &str) -> Result<Box<[ExprId]>, Limit> {
        let list = Tree::parse(input, &[], &TopEntryPoint::Expr)?;
        if !list.has_errors() && list.root().has(T![;]) {
            return Ok([self.expr(list.root())].into());
        }
        if !list.has_errors() && list.root().kind() != BLOCK_EXPR {
            return Ok(operands(list.root()).map(|it| self.argument(it)).collect());
        }

        self.offset += TextSize::new(1);
        let inner = input.get(1..).unwrap_or_default();
        let inner = inner.strip_suffix([')', ']', '}']).unwrap_or(inner);
        let statements = Tree::parse(inner, &[], &TopEntryPoint::MacroStmts)?;
        let found = statements
            .root()
            .children()
            .filter_map(|it| match it.kind() {
                EXPR_STMT | LET_STMT => operands(it).next(),
                _ => is_expr(it).then_some(it),
            });
        Ok(found.map(|it| self.argument(it)).collect())
    }

    /// The `name = value` in the input of a macro assigns nothing.
    fn argument(&mut self, node: Node<'_>) -> ExprId {
        let is_named = node.kind() == BIN_EXPR && node.has(T![=]);
        let value = operands(node).nth(1).filter(|_| is_named);
        self.expr(value.unwrap_or(node))
    }
}

fn literal(token: Node<'_>) -> Option<Expr> {
    let text = token.text();
    let suffix = match token.kind() {
        INT_NUMBER if text.starts_with("0x") => text.find(['u', 'i']),
        INT_NUMBER | FLOAT_NUMBER => text.find(['u', 'i', 'f']),
        _ => None,
    };
    let suffix = suffix.map(|start| Name::from(&text[start..]));
    Some(Expr::Literal(Literal::read(token)?, suffix))
}

fn unary(node: Node<'_>) -> Unary {
    match node.kind() {
        REF_EXPR if node.has(T![mut]) => Unary::BorrowMut,
        REF_EXPR => Unary::Borrow,
        AWAIT_EXPR => Unary::Await,
        TRY_EXPR => Unary::Try,
        _ if node.has(T![*]) => Unary::Deref,
        _ if node.has(T![!]) => Unary::Not,
        _ => Unary::Negate,
    }
}

fn label_of(field: Node<'_>) -> Option<&str> {
    let label = field.child(NAME_REF).or(field.child(FLOAT_NUMBER))?;
    Some(label.text())
}

/// The types in the `::<..>` of `owner`.
fn generics(owner: Node<'_>) -> Box<[TypeRef]> {
    let arguments = owner.child(GENERIC_ARG_LIST).into_iter();
    let read = |argument: Node<'_>| match argument.kind() {
        TYPE_ARG => Some(TypeRef::within(argument)),
        CONST_ARG => Some(TypeRef::Const(argument.text().into())),
        _ => None,
    };
    arguments
        .flat_map(Node::children)
        .filter_map(read)
        .collect()
}

pub(super) fn value_path(node: Node<'_>) -> Option<Box<ValuePath>> {
    let last = node.child(PATH_SEGMENT)?;
    let owner =
        node.child(PATH).and_then(
            |prefix| match prefix.child(PATH_SEGMENT)?.child(TYPE_ANCHOR) {
                Some(anchor) => type_child(anchor).map(TypeRef::read),
                None => Path::read(prefix).map(TypeRef::Path),
            },
        );

    Some(Box::new(ValuePath {
        path: Path::read(node),
        owner,
        name: name(last.child(NAME_REF)?),
        generics: generics(last),
    }))
}

/// From the start of `node` to the end of `part`.
pub(super) fn up_to(node: Node<'_>, part: Node<'_>) -> TextRange {
    TextRange::empty(node.range().start()).cover(part.range())
}
