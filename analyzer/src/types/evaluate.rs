//! Evaluates the expressions that qualifiers, names and priorities are written with.

use std::sync::Arc;

use smol_str::ToSmolStr;

use super::lower::{Env, Semantics};
use super::ty::{Head, Ty};
use super::value::{Value, integer_range};
use crate::db::Db;
use crate::names::{
    Def, DefKind, ModuleRef, Namespace, Res, Search, item_of, module_tree, standard,
};
use crate::project::CrateId;
use crate::summary::{
    Constant, Expr, Item, ItemKind, Literal, MemberKind, Name, Path, Snippet, TypeRef,
};

impl Semantics<'_> {
    pub(crate) fn value(&mut self, expr: &Expr, env: Env<'_>) -> Value {
        self.step(|this| this.evaluate(expr, env))
            .ok()
            .flatten()
            .unwrap_or(Value::UNKNOWN)
    }

    /// Whether `==` on values like this one compares what they are made of, all of which is known.
    pub(crate) fn is_comparable(&self, value: &Value) -> bool {
        let derives_equality = |def: &Def| {
            let options = &self.db.krate(def.module.krate).cfg;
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

    fn evaluate(&mut self, expr: &Expr, env: Env<'_>) -> Option<Value> {
        let literal = match expr {
            Expr::Path(path) => return self.named(path, env),
            Expr::Call(path, arguments) => return self.call(path, arguments, env),
            Expr::Record { path, fields, rest } => {
                return self.record(path, fields, rest.as_deref(), env);
            }
            Expr::Macro(path, input) => return self.macro_value(path, input, env),
            Expr::Field(of, name) => return self.value(of, env).field(name).cloned(),
            Expr::Sequence(parts) => {
                return Some(Value::Sequence(
                    parts.iter().map(|part| self.value(part, env)).collect(),
                ));
            }

            Expr::Literal(literal) => literal.clone(),
            Expr::Method(receiver, name) => self.conversion(receiver, name, env)?,
            Expr::Negate(operand) => self.value(operand, env).negate()?,
            Expr::Not(operand) => match self.value(operand, env) {
                Value::Literal(Literal::Bool(value)) => Literal::Bool(!value),
                _ => return None,
            },
            Expr::Binary(left, operator, right) => self
                .value(left, env)
                .apply(*operator, &self.value(right, env))?,
            Expr::Cast(operand, to) => self.cast(operand, to, env)?,
            Expr::Other => return None,
        };
        Some(Value::Literal(literal))
    }

    /// A call that turns text into the same text.
    fn conversion(&mut self, text: &Expr, method: &str, env: Env<'_>) -> Option<Literal> {
        let keeps_text = matches!(method, "into" | "from" | "to_owned" | "to_string");
        match self.value(text, env) {
            Value::Literal(text @ Literal::String(_)) if keeps_text => Some(text),
            _ => None,
        }
    }

    fn cast(&mut self, operand: &Expr, to: &TypeRef, env: Env<'_>) -> Option<Literal> {
        let (least, greatest) = integer_range(self.ty(to, env).short_name())?;
        let value = self.value(operand, env).integer()?;
        Some(Literal::Integer(
            value.checked_sub(least)?.rem_euclid(greatest - least + 1) + least,
        ))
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
                    .or_else(|| self.associated(&owner, path.last()))
            }
        }
    }

    fn constant(&mut self, constant: &Constant, env: Env<'_>) -> Value {
        let expr = constant.value.as_deref().and_then(Expr::parse);
        match expr.map(|expr| self.value(&expr, env)) {
            None | Some(Value::Unknown(_)) => Value::Unknown(Some(self.ty(&constant.ty, env))),
            Some(value) => value,
        }
    }

    /// The constant `owner::name`, from an impl in the crate that defines `owner`.
    fn associated(&mut self, owner: &Ty, name: &str) -> Option<Value> {
        let krate = owner.def()?.module.krate;
        let parameters = [("Self".into(), owner.clone())];

        impls_with_constant(self.db, krate, name.into())
            .iter()
            .find_map(|(module, item)| {
                let ItemKind::Impl(written) = &item.kind else {
                    return None;
                };
                let options = &self.db.krate(krate).cfg;
                let member = written
                    .members
                    .iter()
                    .find(|it| it.name == name && !it.attrs.rule_out(options))?;

                match &member.kind {
                    MemberKind::Constant(constant)
                        if self.ty(&written.self_type, Env::of(*module)) == *owner =>
                    {
                        Some(self.constant(
                            constant,
                            Env {
                                module: *module,
                                parameters: &parameters,
                            },
                        ))
                    }
                    _ => None,
                }
            })
    }

    fn call(&mut self, path: &Path, arguments: &[Expr], env: Env<'_>) -> Option<Value> {
        match (self.value_res(path, env), arguments) {
            (Some(Res::Standard(name)), [text]) if name.starts_with("std::string::String::") => {
                self.conversion(text, path.last(), env).map(Value::Literal)
            }
            (Some(Res::Standard(name)), [inner]) if name.starts_with("std::borrow::Cow::") => {
                Some(self.value(inner, env))
            }
            (Some(res), _) => {
                let field =
                    |(position, it): (usize, &Expr)| (position.to_smolstr(), self.value(it, env));
                construct(res, arguments.iter().enumerate().map(field).collect())
            }
            // `Region::new(..)` is taken to make a `Region`.
            (None, _) => Some(Value::Unknown(self.owner(path, env))),
        }
    }

    fn record(
        &mut self,
        path: &Path,
        fields: &[(Name, Expr)],
        rest: Option<&Expr>,
        env: Env<'_>,
    ) -> Option<Value> {
        let mut values: Vec<_> = fields
            .iter()
            .map(|(name, it)| (name.clone(), self.value(it, env)))
            .collect();

        match rest.map(|rest| self.value(rest, env)) {
            Some(Value::Record { fields, .. }) => values.extend(fields),
            // No field has this name, so it shows only that some are missing.
            Some(_) => values.push(("..".into(), Value::UNKNOWN)),
            None => {}
        }
        values.sort_by(|(a, _), (b, _)| a.cmp(b));
        values.dedup_by(|(a, _), (b, _)| a == b);
        construct(self.value_res(path, env)?, values)
    }

    fn macro_value(&mut self, path: &Path, input: &str, env: Env<'_>) -> Option<Value> {
        let res = self
            .resolver
            .resolve(env.module, path, Namespace::Macros, Search::Everywhere);
        let Ok(Res::Standard(name)) = res else {
            return None;
        };
        let entries = Snippet::new(input).split();
        let mut values = entries
            .iter()
            .map(|it| Some(self.value(&Expr::parse(it.text)?, env)));

        let text = match name.as_str() {
            "std::vec" => return values.collect::<Option<_>>().map(Value::Sequence),
            "std::stringify" if !input.trim().contains(char::is_whitespace) => {
                input.trim().to_owned()
            }
            "std::concat" => values.try_fold(String::new(), |text, value| match value? {
                Value::Literal(literal) => Some(format!("{text}{literal}")),
                _ => None,
            })?,
            _ => return None,
        };
        Some(Value::Literal(Literal::String(text.into())))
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
    let (least, greatest) = integer_range(ty)?;
    match name {
        "MIN" => Some(Value::Literal(Literal::Integer(least))),
        "MAX" => Some(Value::Literal(Literal::Integer(greatest))),
        _ => None,
    }
}

#[salsa::tracked(returns(ref))]
fn impls_with_constant(db: &dyn Db, krate: CrateId, name: Name) -> Vec<(ModuleRef, Arc<Item>)> {
    let impls = module_tree(db, krate)
        .associated_constants
        .get(&name)
        .into_iter()
        .flatten();
    impls
        .map(|placed| {
            (
                ModuleRef {
                    krate,
                    id: placed.module,
                },
                placed.at.item(db).clone(),
            )
        })
        .collect()
}
