//! Evaluates the expressions that qualifiers, names and priorities are written with.

use smol_str::ToSmolStr;

use super::env::Env;
use super::expected::{element, is_text, referent};
use super::lower::Semantics;
use super::numbers::{self, Width};
use super::ty::{Head, Ty};
use super::value::Value;
use crate::generators::cfg_options;
use crate::names::{Def, DefKind, Namespace, Res, Search, item_of, standard};
use crate::summary::{Constant, Expr, ItemKind, Literal, Name, Operator, Path, TypeRef};

impl Semantics<'_> {
    /// The value of a qualifier, name or priority. Only the last is a number, and an `i32`.
    pub(crate) fn value(&mut self, expr: &Expr, env: Env<'_>) -> Value {
        self.value_as(expr, Some(&Ty::primitive("i32")), env)
    }

    /// The value of an expression whose type is `expected`, if that is known.
    pub(super) fn value_as(&mut self, expr: &Expr, expected: Option<&Ty>, env: Env<'_>) -> Value {
        self.step(|this| this.evaluate(expr, expected.map(referent), env))
            .ok()
            .flatten()
            .unwrap_or(Value::UNKNOWN)
    }

    /// Whether `==` on values like this one compares what they are made of, all of which is known.
    pub(crate) fn is_comparable(&self, value: &Value) -> bool {
        let derives_equality = |def: &Def| {
            let options = cfg_options(self.db, def.module.krate);
            item_of(self.db, def).is_some_and(|item| {
                item.attrs
                    .derives(options)
                    .any(|it| it.last() == "PartialEq")
            })
        };

        match value {
            Value::Literal(_) => true,
            Value::Sequence(parts) => parts.iter().all(|part| self.is_comparable(part)),
            Value::Record {
                of: Head::Item(def),
                ..
            } if !derives_equality(def) => false,
            Value::Record { fields, .. } => {
                fields.iter().all(|(_, field)| self.is_comparable(field))
            }
            Value::Unknown(_) => false,
        }
    }

    fn evaluate(&mut self, expr: &Expr, expected: Option<&Ty>, env: Env<'_>) -> Option<Value> {
        let width = expected.and_then(Width::of);

        let literal = match expr {
            Expr::Path(path) => return self.named(path, env),
            Expr::Associated(path) => {
                let (owner, of_trait) =
                    (self.ty(&path.owner, env), self.bound(&path.of_trait, env));
                return self.associated_constant(&owner, Some(&of_trait), &path.name, env);
            }
            Expr::Call(path, arguments) => return self.call(path, arguments, expected, env),
            Expr::Record { path, fields, rest } => {
                return self.record(path, fields, rest.as_deref(), env);
            }
            Expr::Macro(path, input) => return self.macro_value(path, input, expected, env),
            Expr::Field(of, name) => return self.value_as(of, None, env).field(name).cloned(),
            Expr::Sequence(parts) => return Some(self.sequence(parts, expected, env)),

            Expr::Literal(literal) => numbers::literal(literal, expected),
            // `into` runs the code of whichever type is expected.
            Expr::Method(_, name) if name == "into" && !expected.is_some_and(is_text) => {
                return None;
            }
            Expr::Method(receiver, name) => self.conversion(receiver, name, env)?,
            Expr::Negate(operand) => numbers::negate(&self.literal(operand, expected, env)?)?,
            Expr::Not(operand) => numbers::not(&self.literal(operand, expected, env)?, width)?,
            Expr::Binary(left, operator, right) => {
                let is_shift = matches!(operator, Operator::ShiftLeft | Operator::ShiftRight);
                let left = self.value_as(left, expected, env).integer()?;
                let right = self
                    .value_as(right, expected.filter(|_| !is_shift), env)
                    .integer()?;
                Literal::Integer(numbers::apply(left, *operator, right, width)?)
            }
            Expr::Cast(operand, to) => self.cast(operand, to, env)?,
            Expr::Other => return None,
        };
        Some(Value::Literal(literal))
    }

    pub(super) fn literal(
        &mut self,
        expr: &Expr,
        expected: Option<&Ty>,
        env: Env<'_>,
    ) -> Option<Literal> {
        match self.value_as(expr, expected, env) {
            Value::Literal(literal) => Some(literal),
            _ => None,
        }
    }

    pub(super) fn sequence(
        &mut self,
        parts: &[Expr],
        expected: Option<&Ty>,
        env: Env<'_>,
    ) -> Value {
        let value = |(position, part)| {
            self.value_as(part, expected.and_then(|it| element(it, position)), env)
        };
        Value::Sequence(parts.iter().enumerate().map(value).collect())
    }

    /// A call that turns text into the same text.
    fn conversion(&mut self, text: &Expr, method: &str, env: Env<'_>) -> Option<Literal> {
        let keeps_text = matches!(method, "into" | "from" | "to_owned" | "to_string");
        (self.literal(text, None, env)).filter(|it| keeps_text && matches!(it, Literal::String(_)))
    }

    fn cast(&mut self, operand: &Expr, to: &TypeRef, env: Env<'_>) -> Option<Literal> {
        let width = Width::of(&self.ty(to, env))?;
        let value = match self.value_as(operand, None, env) {
            Value::Literal(Literal::Bool(value)) => value.into(),
            Value::Literal(Literal::Char(value)) => u32::from(value).into(),
            Value::Record {
                of: Head::Item(def),
                variant: Some(name),
                ..
            } => self.discriminant(&def, &name)?,
            value => value.integer()?,
        };
        Some(Literal::Integer(width.wrap(value)))
    }

    /// The number of a variant: its own, or one more than that of the variant before it.
    fn discriminant(&mut self, of: &Def, name: &Name) -> Option<i128> {
        let item = item_of(self.db, of)?;
        let ItemKind::Enum(variants) = &item.kind else {
            return None;
        };
        let options = cfg_options(self.db, of.module.krate);
        let compiled = variants
            .iter()
            .rev()
            .filter(|it| !it.attrs.rule_out(options));

        let mut distance = 0;
        for variant in compiled.skip_while(|it| it.name != *name) {
            if variant.attrs.unmet(options).is_some() {
                return None;
            }
            if let Some(text) = &variant.discriminant {
                let start = self.value_as(&Expr::parse(text)?, None, Env::of(of.module));
                return start.integer()?.checked_add(distance);
            }
            distance += 1;
        }
        Some(distance - 1)
    }

    /// The type before the last segment of `path`.
    fn owner(&mut self, path: &Path, env: Env<'_>) -> Option<Ty> {
        Some(self.path(&path.parent()?, env)).filter(|ty| !matches!(ty.head(), Head::Unknown(_)))
    }

    /// What `path` names among values, also through an alias or `Self`.
    fn value_res(&mut self, path: &Path, env: Env<'_>) -> Option<Res> {
        if let Ok(res) =
            self.resolver
                .resolve(env.module, path, Namespace::Values, Search::Everywhere)
        {
            return Some(res);
        }

        let variant_of = |owner: Ty| {
            let def = owner.def()?;
            let has_it =
                matches!(&def.kind, DefKind::Enum(all) if all.iter().any(|it| it == path.last()));
            has_it.then(|| Res::Variant(def.clone(), path.last().into()))
        };
        self.owner(path, env).and_then(variant_of).or_else(|| {
            let is_type = env.parameter(path.as_name().map_or("", |it| it)).is_some()
                || self
                    .resolver
                    .resolve(env.module, path, Namespace::Types, Search::Everywhere)
                    .is_ok();
            is_type.then(|| self.path(path, env).def().cloned().map(Res::Item))?
        })
    }

    fn named(&mut self, path: &Path, env: Env<'_>) -> Option<Value> {
        match self.value_res(path, env) {
            Some(Res::Item(def)) if def.kind == DefKind::Constant => match &item_of(self.db, &def)?
                .kind
            {
                ItemKind::Constant(constant) => Some(self.constant(constant, Env::of(def.module))),
                _ => None,
            },
            Some(Res::Standard(name)) if matches!(path.last(), "MIN" | "MAX") => {
                extreme(name.split("::").nth(1)?, path.last())
            }
            Some(res) => construct(res, Vec::new()),
            None => {
                let owner = self.owner(path, env)?;
                extreme(owner.short_name(), path.last())
                    .or_else(|| self.associated_constant(&owner, None, &path.last().into(), env))
            }
        }
    }

    pub(super) fn constant(&mut self, constant: &Constant, env: Env<'_>) -> Value {
        let ty = self.ty(&constant.ty, env);
        let expr = constant.value.as_deref().and_then(Expr::parse);
        match expr.map(|expr| self.value_as(&expr, Some(&ty), env)) {
            None | Some(Value::Unknown(_)) => Value::Unknown(Some(ty)),
            Some(value) => value,
        }
    }

    fn call(
        &mut self,
        path: &Path,
        arguments: &[Expr],
        expected: Option<&Ty>,
        env: Env<'_>,
    ) -> Option<Value> {
        match (self.value_res(path, env), arguments) {
            (Some(Res::Standard(name)), [text]) if name.starts_with("std::string::String::") => {
                self.conversion(text, path.last(), env).map(Value::Literal)
            }
            (Some(Res::Standard(name)), [inner]) if name.starts_with("std::borrow::Cow::") => {
                Some(self.value_as(inner, expected.and_then(|it| it.args().first()), env))
            }
            (Some(res), _) => {
                let field = |(position, it): (usize, &Expr)| {
                    self.field(&res, position.to_smolstr(), it, expected, env)
                };
                let fields = arguments.iter().enumerate().map(field).collect();
                construct(res, fields)
            }
            // `Region::new(..)` is taken to make a `Region`.
            (None, _) => Some(Value::Unknown(self.owner(path, env))),
        }
    }

    /// A field of the `whole` that `constructor` makes.
    fn field(
        &mut self,
        constructor: &Res,
        name: Name,
        expr: &Expr,
        whole: Option<&Ty>,
        env: Env<'_>,
    ) -> (Name, Value) {
        let expected = self.field_type(constructor, &name, whole);
        (name, self.value_as(expr, expected.as_ref(), env))
    }

    fn record(
        &mut self,
        path: &Path,
        fields: &[(Name, Expr)],
        rest: Option<&Expr>,
        env: Env<'_>,
    ) -> Option<Value> {
        let constructor = self.value_res(path, env)?;
        let mut values: Vec<_> = fields
            .iter()
            .map(|(name, it)| self.field(&constructor, name.clone(), it, None, env))
            .collect();

        match rest.map(|rest| self.value_as(rest, None, env)) {
            Some(Value::Record { fields, .. }) => values.extend(fields),
            // No field has this name, so it shows only that some are missing.
            Some(_) => values.push(("..".into(), Value::UNKNOWN)),
            None => {}
        }
        values.sort_by(|(a, _), (b, _)| a.cmp(b));
        values.dedup_by(|(a, _), (b, _)| a == b);
        construct(constructor, values)
    }
}

fn construct(res: Res, fields: Vec<(Name, Value)>) -> Option<Value> {
    let (of, variant) = match res {
        Res::Item(def) if def.kind == DefKind::Struct => (Head::Item(def), None),
        Res::Variant(def, name) => (Head::Item(def), Some(name)),
        Res::Standard(path) => {
            let name = path.strip_prefix(standard::OPTION)?.strip_prefix("::")?;
            let variant = matches!(name, "Some" | "None").then(|| name.into())?;
            (Head::Standard(standard::OPTION.into()), Some(variant))
        }
        _ => return None,
    };
    Some(Value::Record {
        of,
        variant,
        fields,
    })
}

/// `i32::MAX` and the like.
fn extreme(ty: &str, name: &str) -> Option<Value> {
    Some(Value::Literal(Literal::Integer(
        Width::named(ty)?.extreme(name)?,
    )))
}
