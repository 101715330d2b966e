//! The values of expressions.

use smol_str::ToSmolStr;

use super::branches::Subject;
use super::collections::list;
use super::interpreter::{Flow, Interpreter, Stop};
use super::store::Location;
use super::types;
use super::value::{Kind, REST, Value};
use crate::body::{Binary, Expr, ExprId, Site, Unary, ValuePath};
use crate::names::DefKind;
use crate::summary::{Literal, Name, TypeRef};
use crate::types::{Head, Ty};

impl<'a> Interpreter<'a> {
    pub(super) fn expr(&mut self, id: ExprId) -> Flow {
        if self.is_spent() {
            return Err(Stop::Leaves);
        }
        self.depth += 1;
        let flow = self.evaluate(id);
        self.depth -= 1;
        flow
    }

    /// The values of those of `ids` that are compiled.
    pub(super) fn exprs(&mut self, ids: &[ExprId]) -> Result<Vec<Value>, Stop> {
        let compiled: Vec<_> = ids.iter().filter(|&&it| self.is_compiled(it)).collect();
        compiled.into_iter().map(|&it| self.expr(it)).collect()
    }

    pub(super) fn is_compiled(&self, id: ExprId) -> bool {
        match &self.frame.body[id] {
            Expr::Configured(conditions, inner) => {
                !self.is_off(conditions) && self.is_compiled(*inner)
            }
            _ => true,
        }
    }

    fn evaluate(&mut self, id: ExprId) -> Flow {
        let body = self.frame.body;
        match &body[id] {
            Expr::Literal(literal, None) => Ok(Value::literal(literal.clone())),
            Expr::Literal(literal, Some(suffix)) => Ok(Value::new(
                Ty::primitive(suffix),
                Kind::Literal(literal.clone()),
            )),
            Expr::Path(path, site) => self.path(path, *site),
            Expr::Call {
                callee,
                arguments,
                site,
            } => self.call(*callee, arguments, *site),
            Expr::Method(call) => self.method_call(call),
            Expr::Macro(call) => self.macro_call(call),
            Expr::Field(owner, name) => {
                let owner = self.expr(*owner)?;
                Ok(self.field(&owner, name))
            }
            Expr::Index(items, index) => {
                let (items, index) = (self.expr(*items)?, self.expr(*index)?);
                Ok(self.item(&items, &index))
            }
            Expr::Record { path, fields, rest } => self.record(path, fields, *rest),
            Expr::Tuple(parts) => Ok(tuple(self.exprs(parts)?)),
            Expr::Array(items) => Ok(list(None, self.exprs(items)?)),
            Expr::Unary(operator, operand) => self.unary(*operator, *operand),
            Expr::Binary(operator, left, right) => self.binary(*operator, *left, *right),
            Expr::Cast(operand, ty) => self.cast(*operand, ty),
            Expr::Assign(target, value) => {
                let value = self.expr(*value)?;
                self.assign(*target, value);
                Ok(Value::unit())
            }
            Expr::Block(block) => self.block(block),
            Expr::Closure(closure) => Ok(self.closure(closure)),
            Expr::Match(scrutinee, arms) => self.match_on(*scrutinee, arms),
            Expr::Let(pattern, value) => self.condition(*pattern, *value),
            Expr::Loop(repetition) => self.repetition(repetition),
            Expr::Jump(jump, value) => self.jump(jump, *value),
            Expr::Configured(_, inner) if self.is_compiled(id) => self.expr(*inner),
            Expr::Configured(..) => Ok(Value::unit()),
            Expr::Other(parts) => {
                let parts = self.exprs(parts)?;
                let is_foreign = parts.iter().all(|it| types::is_foreign(&it.ty));
                Ok(Value::of_type(types::made_of(is_foreign)))
            }
        }
    }

    fn record(
        &mut self,
        path: &'a ValuePath,
        fields: &[(Name, ExprId)],
        rest: Option<ExprId>,
    ) -> Flow {
        let mut values = Vec::new();
        for (name, value) in fields {
            if self.is_compiled(*value) {
                values.push((name.clone(), self.expr(*value)?));
            }
        }
        if let Some(rest) = rest {
            values.push((REST.into(), self.expr(rest)?));
        }

        match self.constructor(path) {
            Some((ty, variant)) => Ok(self.construct(&ty, variant, values)),
            None => {
                let arguments = values.into_iter().map(|(_, it)| it).collect();
                self.unfollowed(arguments, types::unknown(), Site(0))
            }
        }
    }

    fn unary(&mut self, operator: Unary, operand: ExprId) -> Flow {
        if operator == Unary::Async {
            return self.returning(types::unknown(), |this| this.expr(operand));
        }

        let value = self.expr(operand)?;
        Ok(match operator {
            Unary::Borrow => value.with_type(types::reference(value.ty.clone())),
            Unary::BorrowMut => {
                let location = self.location(operand);
                self.borrowed(value, location)
            }
            Unary::Deref => {
                let value = self.read(&value);
                self.dereferenced(&value).unwrap_or(value)
            }
            Unary::Not => self.negation(&value),
            Unary::Negate => match value.kind() {
                Kind::Literal(Literal::Integer(it)) => Value::new(
                    value.ty.clone(),
                    Kind::Literal(Literal::Integer(it.wrapping_neg())),
                ),
                _ => Value::of_type(value.ty),
            },
            Unary::Await => awaited(value),
            Unary::Try => return self.question_mark(&value),
            Unary::Async => value,
        })
    }

    /// `&mut value`, where the value is at `location` or else in a temporary.
    pub(super) fn borrowed(&mut self, value: Value, location: Option<Location>) -> Value {
        let ty = types::reference(value.ty.clone());
        let location = location.unwrap_or_else(|| Location::of(self.store.add(value)));
        Value::new(ty, Kind::Borrowed(location))
    }

    fn negation(&mut self, value: &Value) -> Value {
        self.map(value, &mut |_, value| {
            let kind = match value.kind() {
                Kind::Literal(Literal::Bool(it)) => Kind::Literal(Literal::Bool(!it)),
                Kind::Unknown(Some(subject)) => Kind::Not(*subject),
                Kind::Not(subject) => Kind::Unknown(Some(*subject)),
                Kind::Succeeded(attempts, truth) => Kind::Succeeded(attempts.clone(), !truth),
                _ => Kind::Unknown(None),
            };
            Value::new(value.ty.clone(), kind)
        })
    }

    fn binary(&mut self, operator: Binary, left: ExprId, right: ExprId) -> Flow {
        let first = self.expr(left)?;
        let first = self.narrowed(&first);
        let open = || Value::of_type(Ty::primitive("bool"));

        match operator {
            Binary::Update => {
                self.expr(right)?;
                self.assign(left, first.forgotten());
                Ok(Value::unit())
            }
            Binary::Arithmetic => {
                let second = self.expr(right)?;
                Ok(Value::of_type(arithmetic(&first, &second)))
            }
            Binary::Equal => {
                let second = self.expr(right)?;
                Ok(self.map(&first, &mut |this, it| {
                    this.equality(&it, &second).unwrap_or_else(open)
                }))
            }
            Binary::And | Binary::Or => {
                let decisive = Some(operator == Binary::Or);
                if first.truth() == decisive {
                    return Ok(first);
                }

                // The right side may not run, so what comes after is come to even if that leaves.
                let second = self.expr(right).unwrap_or_else(|_| open());
                let is_settled = first.truth().is_some() || second.truth() == decisive;
                if is_settled {
                    return Ok(second);
                }

                // `a && b` holds only if all that they ask for succeeded, and `a || b` if any failed.
                let wanted = operator == Binary::And;
                let asked = [&first, &second]
                    .into_iter()
                    .flat_map(|it| match it.kind() {
                        Kind::Succeeded(attempts, truth) if *truth == wanted => attempts.clone(),
                        _ => Vec::new(),
                    });
                Ok(match Vec::from_iter(asked) {
                    none if none.is_empty() => open(),
                    attempts => Value::new(open().ty, Kind::Succeeded(attempts, wanted)),
                })
            }
        }
    }

    pub(super) fn equality(&mut self, a: &Value, b: &Value) -> Option<Value> {
        let is_equal = match (a.kind(), self.narrowed(b).kind()) {
            (Kind::Literal(a), Kind::Literal(b)) if !matches!(a, Literal::Float(_)) => a == b,
            (Kind::Record(Some(a), own), Kind::Record(Some(b), _)) if a != b || own.is_empty() => {
                a == b
            }
            (Kind::Unknown(Some(subject)), Kind::Literal(literal)) => {
                return Some(self.test_of(*subject, &literal.to_smolstr()));
            }
            (Kind::Unknown(Some(subject)), Kind::Record(Some(variant), fields))
                if fields.is_empty() =>
            {
                let Some(DefKind::Enum(all)) =
                    b.ty.def()
                        .map(|it| &it.kind)
                        .filter(|it| matches!(it, DefKind::Enum(all) if all.len() == 2))
                else {
                    return Some(self.test_of(*subject, variant));
                };
                let other = all.iter().find(|it| *it != variant)?;
                let test = self
                    .branches
                    .test_of(*subject, [variant, other].map(|it| Some(it.clone())));
                return Some(Value::new(Ty::primitive("bool"), Kind::Unknown(Some(test))));
            }
            _ => return None,
        };
        Some(Value::literal(Literal::Bool(is_equal)))
    }

    /// Whether `subject` is `tag`, which is the same each time that it is asked.
    pub(super) fn test_of(&mut self, subject: Subject, tag: &str) -> Value {
        let test = self.branches.test_of(subject, [Some(tag.into()), None]);
        Value::new(Ty::primitive("bool"), Kind::Unknown(Some(test)))
    }

    fn cast(&mut self, operand: ExprId, written: &TypeRef) -> Flow {
        let (value, ty) = (self.expr(operand)?, self.ty(written));
        Ok(match ty.head() {
            Head::Primitive(_) => Value::of_type(ty),
            _ => self.coerce(&value, &ty),
        })
    }
}

pub(super) fn tuple(parts: Vec<Value>) -> Value {
    let ty = Ty::new(Head::Tuple, parts.iter().map(|it| it.ty.clone()));
    Value::new(ty, Kind::Record(None, positional(parts)))
}

pub(super) fn positional(parts: Vec<Value>) -> Vec<(Name, Value)> {
    let named = parts.into_iter().enumerate();
    named
        .map(|(position, it)| (position.to_smolstr(), it))
        .collect()
}

/// The type that `+` or one of its relatives gives. Only for those of std is that plain.
fn arithmetic(first: &Value, second: &Value) -> Ty {
    let is_number = |it: &Value| {
        matches!(it.kind(), Kind::Literal(_))
            || matches!(types::referent(&it.ty).head(), Head::Primitive(_))
    };
    let (left, right) = (types::referent(&first.ty), types::referent(&second.ty));
    let is_plain = types::is_foreign(left) && types::is_foreign(right);

    match (types::standard_name(left), types::standard_name(right)) {
        (Some("Duration" | "String"), _) if is_plain => left.clone(),
        (Some("Instant" | "SystemTime"), Some("Duration")) => left.clone(),
        (_, Some("Duration")) if is_number(first) => right.clone(),
        _ if is_number(first) && is_number(second) => types::filled(left, right),
        _ => types::made_of(is_plain),
    }
}

/// A future counts as its output, so only a boxed one has anything to take off.
fn awaited(value: Value) -> Value {
    let target = types::innermost(&value.ty);
    let is_output = |it: &&Ty| matches!(it.head(), Head::Binding(name) if name == "Output");
    let output = target.principal().args().iter().find(is_output);

    match (
        value.kind(),
        output.filter(|_| target.short_name() == "Future"),
    ) {
        (Kind::Object(inner), Some(output)) => inner.with_type(types::argument(output, 0)),
        (_, Some(output)) => Value::of_type(types::argument(output, 0)),
        // A future that was given to `spawn` or `timeout` comes back in a `Result` of theirs.
        (Kind::Maybe(inner), None) if matches!(inner.kind(), Kind::Attempt(..)) => {
            let ty = types::result(inner.ty.clone());
            Value::variant(ty, "Ok", Some(value))
        }
        _ => value,
    }
}
