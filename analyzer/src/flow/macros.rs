//! Macro calls in bodies.

use std::sync::Arc;

use super::collections::list;
use super::expressions::tuple;
use super::interpreter::{Flow, Interpreter, Stop};
use super::outcomes::success;
use super::standard::text;
use super::types::{self, STRING};
use super::value::{Kind, Value};
use crate::body::{Expr, ExprId, Jump, MacroCall};
use crate::cfg::Truth;
use crate::functions::{expansion, find_macro, has_word};
use crate::generators::cfg_options;
use crate::names::{MacroDef, Miss, Res, Search, cfg_select, module_tree};
use crate::summary::Literal;
use crate::summary::read::parse_condition;
use crate::types::Ty;

/// How many steps, and how much depth, expanding a macro counts for.
const COST: usize = 32;

impl<'a> Interpreter<'a> {
    pub(super) fn macro_call(&mut self, call: &'a MacroCall) -> Flow {
        // Another crate's macro is worth reading only if it chooses by `cfg`, as `cfg_if!` does.
        let (name, module) = (call.path.last(), self.frame.module);
        let search = match call.input.trim_start().starts_with("if #[cfg") {
            true => Search::Everywhere,
            false => Search::NearBeans,
        };
        let known = match find_macro(
            self.db,
            &mut self.semantics.resolver,
            module,
            &call.path,
            search,
        ) {
            Ok(Res::Macro(def)) => self.expand(def, call),
            Err(Miss::Unread) => self.customary_macro(name, call),
            Ok(Res::Standard(_)) => self.standard_macro(name, call),
            Err(Miss::NotFound | Miss::Hidden(_)) if call.path.as_name().is_some() => {
                self.standard_macro(name, call)
            }
            _ => None,
        };
        known.unwrap_or_else(|| self.unread_macro(call))
    }

    fn expand(&mut self, def: Arc<MacroDef>, call: &'a MacroCall) -> Option<Flow> {
        let body = expansion(self.db, def, call.input.clone()).as_ref()?;
        let Expr::Block(block) = &body[body.root?] else {
            return None;
        };

        let (outer, site) = (self.frame.body, self.here(call.site));
        let (expanded, locals) = (self.frame.expanded.replace(site), self.frame.locals.len());
        (self.frame.body, self.steps, self.depth) = (body, self.steps + COST, self.depth + COST);
        let flow = self.statements(&block.statements);
        (self.frame.body, self.frame.expanded, self.depth) = (outer, expanded, self.depth - COST);

        // Hygiene leaves the caller only the locals whose names it gave.
        let declared = self.frame.locals.split_off(locals).into_iter();
        (self.frame.locals).extend(declared.filter(|it| has_word(&call.input, &it.name)));
        Some(flow)
    }

    /// The macros of other crates that bear on what becomes of a failure. Each has one meaning
    /// wherever it is published, and a crate is not read for it.
    fn customary_macro(&mut self, name: &str, call: &'a MacroCall) -> Option<Flow> {
        let failure = || {
            Value::variant(
                types::result(types::unknown()),
                "Err",
                Some(Value::unknown()),
            )
        };
        let finish: fn(&mut Self, Vec<Value>) -> Value = match name {
            "bail" => {
                return Some(
                    self.exprs(&call.arguments)
                        .and_then(|_| self.leave(&Jump::Return, failure())),
                );
            }
            "ensure" => |this, arguments| this.evaluated("assert", arguments),
            "join" => |_, futures| tuple(futures),
            "try_join" => Self::all_or_failure,
            _ => return None,
        };
        Some(self.exprs(&call.arguments).map(|it| finish(self, it)))
    }

    /// It may evaluate any of its arguments, or none.
    fn unread_macro(&mut self, call: &'a MacroCall) -> Flow {
        let mut arguments = Vec::new();
        for &argument in &call.arguments {
            self.perhaps(call.site, |this| {
                arguments.push(this.expr(argument)?);
                Ok(Value::unit())
            })?;
        }

        let is_plain = arguments.iter().all(|it| types::is_foreign(&it.ty));
        self.unfollowed(arguments, types::made_of(is_plain), call.site)
    }

    fn standard_macro(&mut self, name: &str, call: &'a MacroCall) -> Option<Flow> {
        let krate = self.frame.module.krate;
        Some(match name {
            "panic" | "unreachable" => self.exprs(&call.arguments).and(Err(Stop::Panics)),
            // Outside an arm it stands for code that is not written yet, and the rest is checked.
            "todo" | "unimplemented" if self.store.path.is_empty() => Ok(Value::unknown()),
            "todo" | "unimplemented" => Err(Stop::Panics),
            "stringify" => Ok(Value::of_type(types::foreign())),
            "cfg_select" => return self.expand(Arc::new(cfg_select(krate)), call),
            "cfg" => {
                let truth =
                    parse_condition(&call.input).map(|it| cfg_options(self.db, krate).check(&it));
                Ok(match truth {
                    Some(Truth::Unknown) | None => Value::of_type(Ty::primitive("bool")),
                    Some(truth) => Value::literal(Literal::Bool(truth == Truth::Yes)),
                })
            }
            "module_path" => Ok(text(
                module_tree(self.db, krate)[self.frame.module.id]
                    .path
                    .clone(),
            )),
            "matches" => self.matches_macro(&call.arguments),
            "vec" | "dbg" | "pin" | "assert" | "concat" | "env" | "format" | "print"
            | "println" | "eprint" | "eprintln" | "assert_eq" | "assert_ne" => self
                .exprs(&call.arguments)
                .map(|arguments| self.evaluated(name, arguments)),
            _ => return None,
        })
    }

    /// A macro of std that evaluates each of its arguments once.
    fn evaluated(&mut self, name: &str, arguments: Vec<Value>) -> Value {
        let string = || Value::of_type(types::standard(STRING, []));
        match (name, &arguments[..]) {
            ("vec", _) => list(None, arguments),
            ("dbg" | "pin", [value]) => value.clone(),
            ("assert", [condition, ..]) => {
                self.asserted(condition, true);
                Value::unit()
            }
            ("assert_eq" | "assert_ne", [left, right, ..]) => {
                for (own, other) in [(left, right), (right, left)] {
                    match self.narrowed(other).truth() {
                        Some(truth) => self.asserted(own, truth == (name == "assert_eq")),
                        None => self.examine(own),
                    }
                }
                Value::unit()
            }
            ("concat", parts) => self
                .joined(parts)
                .map_or_else(string, |it| text(it.concat().into())),
            ("env", [variable, ..]) => self.variable(variable).unwrap_or_else(string),
            ("format", [template, parts @ ..]) => {
                let formatted = template.text().and_then(|it| self.formatted(it, parts));
                formatted.map_or_else(string, |it| text(it.into()).with_type(string().ty))
            }
            _ => Value::unit(),
        }
    }

    fn joined(&mut self, parts: &[Value]) -> Option<Vec<String>> {
        let spell = |part| match self.narrowed(part).kind() {
            Kind::Literal(literal) => Some(literal.to_string()),
            _ => None,
        };
        parts.iter().map(spell).collect()
    }

    /// One of the variables that Cargo sets.
    fn variable(&self, name: &Value) -> Option<Value> {
        let krate = self.frame.module.krate;
        let package = self.db.project().package_of(krate);
        Some(text(match name.text()?.as_str() {
            "CARGO_MANIFEST_DIR" => package.folder().to_str()?.into(),
            "CARGO_PKG_NAME" => package.name.clone(),
            "CARGO_CRATE_NAME" => self.db.krate(krate).name.clone(),
            _ => return None,
        }))
    }

    /// `template` with its `{}` and `{local}` filled in.
    fn formatted(&mut self, template: &str, parts: &[Value]) -> Option<String> {
        let mut pieces = template.split('{');
        let (mut result, mut parts) = (pieces.next()?.to_owned(), parts.iter());

        for piece in pieces {
            let (name, rest) = piece.split_once('}')?;
            let value = match name {
                "" => parts.next()?.clone(),
                _ => self.store.get(self.frame.local(name)?.cell).clone(),
            };
            result += &self.joined(&[value])?.concat();
            result += rest;
        }
        Some(result).filter(|it| !it.contains('}') && parts.next().is_none())
    }

    /// `matches!(value, ..)`, which of a boot or lookup asks whether it succeeded.
    fn matches_macro(&mut self, arguments: &[ExprId]) -> Flow {
        let open = Value::of_type(Ty::primitive("bool"));
        let [value, pattern, ..] = *arguments else {
            return self.exprs(arguments).and(Ok(open));
        };

        // The pattern has been read as an expression.
        let (value, pattern) = (self.expr(value)?, self.expr(pattern)?);
        let Kind::Record(Some(variant), fields) = pattern.kind() else {
            let is_plain = arguments.len() == 2 && pattern.text().is_some();
            let value = self.narrowed(&value);
            return Ok(self.map(&value, &mut |this, it| {
                let equal = is_plain.then(|| this.equality(&it, &pattern));
                equal.flatten().unwrap_or_else(|| open.clone())
            }));
        };
        let takes_any = arguments.len() == 2
            && (fields.iter()).all(|(_, it)| matches!(it.kind(), Kind::Unknown(None)));

        let value = self.read(&value);
        Ok(self.map(&value, &mut |this, value| match value.kind() {
            Kind::Attempt(..) => success(&value, variant == "Ok" || variant == "Some"),
            Kind::Unknown(Some(subject)) if takes_any => this.test_of(*subject, variant),
            Kind::Record(Some(own), _) if takes_any || own != variant => {
                Value::literal(Literal::Bool(own == variant))
            }
            _ => open.clone(),
        }))
    }
}
