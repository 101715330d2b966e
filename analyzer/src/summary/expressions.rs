//! The expressions that can be evaluated without running anything.

use ra_ap_parser::TopEntryPoint;
use ra_ap_syntax::SyntaxKind::*;
use ra_ap_syntax::{AstNode, AstToken, Edition, SyntaxToken, T, ast};
use smol_str::SmolStr;

use super::types::{Name, Path, Qualified, TypeRef, name};
use crate::limits;
use crate::syntax::{Node, Tree};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Expr {
    Literal(Literal),
    Path(Path),
    Associated(Box<Qualified>),
    Call(Path, Vec<Expr>),
    /// A method call without arguments.
    Method(Box<Expr>, Name),
    Record {
        path: Path,
        fields: Vec<(Name, Expr)>,
        rest: Option<Box<Expr>>,
    },
    Field(Box<Expr>, Name),
    /// A tuple or an array.
    Sequence(Vec<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary(Box<Expr>, Operator, Box<Expr>),
    Cast(Box<Expr>, TypeRef),
    /// A macro call, with the text between its brackets.
    Macro(Path, SmolStr),
    /// Anything else.
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Literal {
    Integer(i128),
    /// The bits of an `f64`.
    Float(u64),
    Bool(bool),
    Char(char),
    String(SmolStr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Xor,
}

impl Expr {
    /// Reads `text`, unless it is no expression.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let tree = Tree::parse(text, &[], &TopEntryPoint::Expr).ok()?;
        (!tree.has_errors() && is_expr(tree.root())).then(|| read(tree.root(), 0))
    }
}

impl Literal {
    pub(crate) fn read(token: Node<'_>) -> Option<Self> {
        let text = token.text();
        match token.kind() {
            T![true] => Some(Self::Bool(true)),
            T![false] => Some(Self::Bool(false)),
            STRING if text.len() > 1 && text.starts_with('"') && !text.contains('\\') => text[1..]
                .strip_suffix('"')
                .map(|it| Self::String(it.into())),
            INT_NUMBER if let Ok(value) = text.parse() => Some(Self::Integer(value)),
            _ => Self::decode(text),
        }
    }

    /// Deals with escapes, radixes and suffixes.
    fn decode(text: &str) -> Option<Self> {
        let token = literal_token(text)?;
        match token.kind() {
            STRING => Some(Self::String(ast::String::cast(token)?.value().ok()?.into())),
            CHAR => Some(Self::Char(ast::Char::cast(token)?.value().ok()?)),
            BYTE => Some(Self::Integer(ast::Byte::cast(token)?.value().ok()?.into())),
            INT_NUMBER => {
                let value = ast::IntNumber::cast(token)?.value().ok()?;
                value.try_into().ok().map(Self::Integer)
            }
            FLOAT_NUMBER => {
                let value: f64 = ast::FloatNumber::cast(token)?.value_string().parse().ok()?;
                Some(Self::Float(value.to_bits()))
            }
            _ => None,
        }
    }
}

fn literal_token(text: &str) -> Option<SyntaxToken> {
    let parsed = ast::Expr::parse(text, Edition::Edition2021);
    Some(ast::Literal::cast(parsed.syntax_node())?.token())
}

/// `b"ab"`, as the array that it refers to.
fn bytes(text: &str) -> Option<Expr> {
    let string = ast::ByteString::cast(literal_token(text)?)?;
    let byte = |&it: &u8| Expr::Literal(Literal::Integer(it.into()));
    Some(Expr::Sequence(
        string.value().ok()?.iter().map(byte).collect(),
    ))
}

pub(crate) fn is_expr(node: Node<'_>) -> bool {
    ast::Expr::can_cast(node.kind())
}

/// The text between the brackets of a `TOKEN_TREE`.
pub(crate) fn inside(tokens: Node<'_>) -> &str {
    let text = tokens.text().get(1..).unwrap_or_default();
    text.strip_suffix([')', ']', '}']).unwrap_or(text)
}

fn read(node: Node<'_>, depth: usize) -> Expr {
    if depth > limits::NESTING {
        return Expr::Other;
    }
    read_known(node, depth + 1).unwrap_or(Expr::Other)
}

fn read_known(node: Node<'_>, depth: usize) -> Option<Expr> {
    let first = || operands(node, depth).next();
    let boxed = || first().map(Box::new);

    Some(match node.kind() {
        LITERAL if node.has(BYTE_STRING) => bytes(node.text())?,
        LITERAL => Expr::Literal(Literal::read(node.children().next()?)?),
        PATH_EXPR if let Some(qualified) = Qualified::read(node.child(PATH)?, depth) => {
            Expr::Associated(qualified)
        }
        PATH_EXPR => Expr::Path(Path::read(node.child(PATH)?)?),
        PAREN_EXPR | REF_EXPR => first()?,
        BLOCK_EXPR => {
            let statements = node
                .child(STMT_LIST)
                .filter(|it| it.children().count() == 3)?;
            operands(statements, depth).next()?
        }
        TUPLE_EXPR | ARRAY_EXPR if !node.has(T![;]) => {
            Expr::Sequence(operands(node, depth).collect())
        }
        PREFIX_EXPR if node.has(T![-]) => Expr::Negate(boxed()?),
        PREFIX_EXPR if node.has(T![!]) => Expr::Not(boxed()?),
        CAST_EXPR => Expr::Cast(boxed()?, TypeRef::within(node)),
        FIELD_EXPR => Expr::Field(boxed()?, name(node.child(NAME_REF)?)),
        BIN_EXPR => {
            let mut sides = operands(node, depth).map(Box::new);
            Expr::Binary(
                sides.next()?,
                node.children().find_map(operator)?,
                sides.next()?,
            )
        }
        CALL_EXPR => {
            let callee = Path::read(node.child(PATH_EXPR)?.child(PATH)?)?;
            Expr::Call(callee, operands(node.child(ARG_LIST)?, depth).collect())
        }
        METHOD_CALL_EXPR if !node.child(ARG_LIST)?.children().any(is_expr) => {
            Expr::Method(boxed()?, name(node.child(NAME_REF)?))
        }
        RECORD_EXPR => record(node, depth)?,
        MACRO_EXPR => {
            let call = node.child(MACRO_CALL)?;
            Expr::Macro(
                Path::read(call.child(PATH)?)?,
                inside(call.child(TOKEN_TREE)?).into(),
            )
        }
        _ => return None,
    })
}

fn operands(node: Node<'_>, depth: usize) -> impl Iterator<Item = Expr> {
    node.children()
        .filter(|&child| is_expr(child))
        .map(move |child| read(child, depth))
}

fn record(node: Node<'_>, depth: usize) -> Option<Expr> {
    let list = node.child(RECORD_EXPR_FIELD_LIST)?;
    let field = |field: Node<'_>| {
        let label = field.child(NAME_REF).or(field.child(PATH_EXPR))?;
        Some((name(label), operands(field, depth).next()?))
    };

    Some(Expr::Record {
        path: Path::read(node.child(PATH)?)?,
        fields: list
            .children_of(RECORD_EXPR_FIELD)
            .map(field)
            .collect::<Option<_>>()?,
        rest: operands(list, depth).next().map(Box::new),
    })
}

fn operator(token: Node<'_>) -> Option<Operator> {
    Some(match token.kind() {
        T![+] => Operator::Add,
        T![-] => Operator::Subtract,
        T![*] => Operator::Multiply,
        T![/] => Operator::Divide,
        T![%] => Operator::Remainder,
        T![<<] => Operator::ShiftLeft,
        T![>>] => Operator::ShiftRight,
        T![&] => Operator::And,
        T![|] => Operator::Or,
        T![^] => Operator::Xor,
        _ => return None,
    })
}

impl std::fmt::Display for Literal {
    /// Writes it as `concat!` would.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Integer(value) => write!(f, "{value}"),
            Self::Float(bits) => write!(f, "{:?}", f64::from_bits(*bits)),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Char(value) => write!(f, "{value}"),
            Self::String(value) => f.write_str(value),
        }
    }
}
