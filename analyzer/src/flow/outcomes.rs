//! `Result` and `Option`, and what becomes of the failure of a boot or lookup.

use super::branches::{Case, Subject};
use super::expressions::tuple;
use super::interpreter::{Flow, Interpreter, Stop};
use super::methods::Method;
use super::patterns::ending;
use super::trace::{Handling, TurnKind};
use super::types;
use super::value::{AttemptId, Kind, Value};
use crate::body::Site;
use crate::summary::{Literal, Name};
use crate::types::Ty;

/// What has been done about the failure of one boot or lookup.
#[derive(Clone, Copy, Default)]
pub(super) struct Attempt {
    pub(super) handling: Handling,
    /// Whether a `?` has passed it on.
    is_passed_on: bool,
    /// Whether some code goes on without its value, and has no use for the error.
    is_done_without: bool,
    /// Whether a test looks at its error.
    is_examined: bool,
}

impl Attempt {
    pub(super) fn handling(self) -> Handling {
        match self.handling {
            Handling::Handled | Handling::Reported if self.is_examined => Handling::Expected,
            Handling::Handled | Handling::Reported
                if !self.is_passed_on || self.is_done_without =>
            {
                Handling::Handled
            }
            Handling::Handled => Handling::Insisted,
            handling => handling,
        }
    }
}

impl Interpreter<'_> {
    pub(super) fn is_fallible(&self, value: &Value) -> bool {
        matches!(value.kind(), Kind::Attempt(..))
            || matches!(types::standard_name(&value.ty), Some("Option" | "Result"))
    }

    /// What `value` has if it is no failure. Nothing if it is sure to be one.
    pub(super) fn payload(&mut self, value: &Value) -> Option<Value> {
        let value = self.read(value);
        self.filter_map(&value, &mut |this, value| {
            let value = value.with_type(types::referent(&value.ty).clone());
            let ty = types::argument(&value.ty, 0);
            match value.kind() {
                Kind::Attempt(_, inner) => Some(inner.with_type(types::filled(&inner.ty, &ty))),
                Kind::Record(Some(variant), _) if is_failure(variant) => None,
                Kind::Maybe(inner) if this.is_fallible(inner) => this.payload(inner),
                Kind::Maybe(_) => Some(value),
                _ if this.is_fallible(&value) => {
                    Some(this.field_in(&value, Some(&"Ok".into()), &"0".into()))
                }
                _ if types::is_foreign(&value.ty) => Some(Value::of_type(types::foreign())),
                _ => Some(Value::unknown()),
            }
        })
    }

    /// Notes what is done about the failure that `value` may be.
    pub(super) fn handle(&mut self, value: &Value, handling: Handling) {
        for attempt in attempts_of(&self.read(value)) {
            let known = &mut self.attempts[attempt.0].handling;
            *known = handling.max(*known);
        }
    }

    /// Notes that the program panics unless `condition` is `truth`.
    pub(super) fn asserted(&mut self, condition: &Value, truth: bool) {
        match condition.kind() {
            Kind::Succeeded(_, is_success) if *is_success == truth => {
                self.handle(condition, Handling::Insisted)
            }
            Kind::Succeeded(..) => self.handle(condition, Handling::Expected),
            _ => {}
        }
    }

    /// Notes that the program ends with `code`. An arm for a failure that makes it other than zero
    /// counts on success.
    pub(super) fn exit_with(&mut self, code: &Value) {
        let Kind::Choice(alternatives) = code.kind() else {
            return;
        };
        let failing = alternatives
            .iter()
            .filter(|(_, it)| matches!(it.kind(), Kind::Literal(Literal::Integer(1..))));
        for arm in failing.flat_map(|(guard, _)| guard.iter()) {
            let tag = &self.branches.get(arm.branch).arms[arm.index].tag;
            let asked = self
                .questions
                .get(&arm.branch)
                .filter(|_| tag.as_deref().is_some_and(is_failure));
            for attempt in asked.into_iter().flat_map(|it| &it.attempts) {
                let known = &mut self.attempts[attempt.0].handling;
                *known = Handling::Insisted.max(*known);
            }
        }
    }

    /// Notes that the program has a way on if `value` is a failure.
    pub(super) fn do_without(&mut self, value: &Value) {
        for attempt in attempts_of(&self.read(value)) {
            self.attempts[attempt.0].is_done_without = true;
        }
    }

    /// `value?`.
    pub(super) fn question_mark(&mut self, value: &Value) -> Flow {
        // A function that gives `None` for a bean that is missing has asked a question.
        let passed = if is_option(value) {
            Vec::new()
        } else {
            attempts_of(&self.read(value))
        };
        for attempt in &passed {
            self.attempts[attempt.0].is_passed_on = true;
        }
        self.pass_on(passed);
        self.payload(value).ok_or(Stop::Fails)
    }

    /// `result`, unless a `?` on the way to it has passed a failure on.
    pub(super) fn unless_failed(&mut self, mut passed: Vec<AttemptId>, result: &Value) -> Value {
        passed.extend(attempts_of(result));
        passed.sort_unstable();
        passed.dedup();

        let payload = self.payload(result).unwrap_or_else(Value::unknown);
        Value::new(result.ty.clone(), Kind::Attempt(passed, payload))
    }

    /// A `Result` of the payloads of all `results`.
    pub(super) fn all_or_failure(&mut self, results: Vec<Value>) -> Value {
        let payloads = results
            .iter()
            .map(|it| self.payload(it).unwrap_or_else(Value::unknown));
        let payloads = tuple(payloads.collect());
        let attempts = results.iter().flat_map(attempts_of).collect();
        Value::new(
            types::result(payloads.ty.clone()),
            Kind::Attempt(attempts, payloads),
        )
    }

    pub(super) fn outcome_method(&mut self, value: &Value, method: &Method<'_>) -> Option<Flow> {
        // What `err` gave is there when the attempt has failed, and only a pattern is read so.
        if let Kind::Succeeded(..) | Kind::Literal(_) = value.kind() {
            return self.outcome_method(&Value::of_type(value.ty.clone()), method);
        }

        let (first, site) = (method.argument(0), method.site);
        let call = |this: &mut Self, code: &Value, with: Option<Value>| {
            this.call_value(code, Vec::from_iter(with), site)
        };
        let (option, result) = (
            types::option(types::argument(&value.ty, 0)),
            types::result(types::argument(&value.ty, 0)),
        );

        if matches!(
            &**method.name,
            "is_err" | "is_ok" | "map_or" | "ok" | "or" | "unwrap_or" | "unwrap_or_default"
        ) {
            self.do_without(value);
        }
        Some(match method.name.as_str() {
            "unwrap" | "expect" => {
                self.handle(value, Handling::Insisted);
                self.payload(value).ok_or(Stop::Panics)
            }
            "unwrap_err" | "expect_err" => {
                self.handle(value, Handling::Expected);
                Ok(Value::of_type(types::argument(&value.ty, 1)))
            }
            "is_ok" | "is_some" | "is_err" | "is_none" if subject_of(value).is_some() => {
                let [good, bad] = tags(&value.ty).map(Name::new_static);
                let is_good = matches!(&**method.name, "is_ok" | "is_some");
                let either = if is_good { [good, bad] } else { [bad, good] };
                let test = self.branches.test_of(subject_of(value)?, either.map(Some));
                Ok(Value::new(Ty::primitive("bool"), Kind::Unknown(Some(test))))
            }
            "is_ok" | "is_some" => Ok(success(value, true)),
            "is_err" | "is_none" | "is_err_and" | "err" => Ok(self.ask_for_failure(value, method)),
            "as_ref" | "as_mut" | "as_deref" | "cloned" | "copied" => Ok(value.clone()),
            "take" => {
                let location = method.location.as_ref()?;
                self.write(location, &Value::variant(value.ty.clone(), "None", None));
                Ok(value.clone())
            }
            "ok" => self.carry(value, option, site, &mut |_, it| Ok(it)),
            "map" => self.carry(
                value,
                with_payload(&value.ty, types::unknown()),
                site,
                &mut |this, it| call(this, &first, Some(it)),
            ),
            "inspect" => self.carry(value, value.ty.clone(), site, &mut |this, it| {
                call(this, &first, Some(it.clone())).and(Ok(it))
            }),
            "and_then" => self.and_then(value, &first, site),
            "unwrap_or" => self.either(value, site, &mut |_, it| {
                Ok(it.unwrap_or_else(|| first.clone()))
            }),
            "unwrap_or_else" => self.either(value, site, &mut |this, it| {
                it.map_or_else(|| call(this, &first, None), Ok)
            }),
            "unwrap_or_default" => self.either(value, site, &mut |this, it| {
                Ok(it.unwrap_or_else(|| this.default_of(types::argument(&value.ty, 0))))
            }),
            "map_or" | "map_or_else" => self.either(value, site, &mut |this, it| match it {
                Some(it) => call(this, &method.argument(1), Some(it)),
                None if method.name == "map_or" => Ok(first.clone()),
                None => call(this, &first, None),
            }),
            "or" | "or_else" | "filter" | "xor" => {
                self.unfollowed(method.arguments.clone(), value.ty.clone(), site)
            }
            "iter" | "into_iter" => Ok(Value::of_type(types::sequence(types::argument(
                &value.ty, 0,
            )))),
            "is_ok_and" | "is_some_and" | "is_none_or" | "transpose" | "flatten" | "zip"
            | "and" => return None,
            // It may change its receiver, which only the general case takes note of.
            "insert"
            | "replace"
            | "get_or_insert"
            | "get_or_insert_with"
            | "get_or_insert_default"
            | "take_if" => return None,
            // `map_err` and `ok_or` keep the value and fail when it does, and so do the extension
            // traits that add context to an error.
            _ if self.member(&value.ty, method.name).is_none() => {
                for argument in &method.arguments {
                    self.hand_over(argument, None, site);
                }
                self.carry(value, result, site, &mut |_, it| Ok(it))
            }
            _ => return None,
        })
    }

    /// Notes that some code looks at the error that `value` may be.
    pub(super) fn examine(&mut self, value: &Value) {
        for attempt in attempts_of(value) {
            self.attempts[attempt.0].is_examined |= self.is_test();
        }
    }

    fn ask_for_failure(&mut self, value: &Value, method: &Method<'_>) -> Value {
        self.examine(value);
        match method.name.as_str() {
            "err" => success(value, false).with_type(types::option(types::argument(&value.ty, 1))),
            "is_err_and" => Value::of_type(Ty::primitive("bool")),
            _ => success(value, false),
        }
    }

    /// A `ty` that has what `make` makes of the payload of `value`, and fails when that does.
    fn carry(
        &mut self,
        value: &Value,
        ty: Ty,
        site: Site,
        make: &mut dyn FnMut(&mut Self, Value) -> Flow,
    ) -> Flow {
        let [success, failure] = tags(&ty);
        let Some(payload) = self.payload(value) else {
            return Ok(Value::variant(ty, failure, None));
        };
        if let Kind::Record(..) = value.kind() {
            let made = make(self, payload)?;
            return Ok(Value::variant(
                with_payload(&ty, made.ty.clone()),
                success,
                Some(made),
            ));
        }

        let mut made = Value::unknown();
        self.either(
            &Value::new(value.ty.clone(), Kind::Unknown(subject_of(value))),
            site,
            &mut |this, it| {
                if it.is_some() {
                    made = make(this, payload.clone())?;
                }
                Ok(Value::unit())
            },
        )?;
        let ty = with_payload(&ty, made.ty.clone());
        Ok(match (value.kind(), made.kind()) {
            (Kind::Unknown(_), Kind::Unknown(_)) => Value::of_type(ty),
            _ => Value::new(ty, Kind::Attempt(attempts_of(value), made)),
        })
    }

    fn and_then(&mut self, value: &Value, code: &Value, site: Site) -> Flow {
        let nested = self.carry(value, value.ty.clone(), site, &mut |this, it| {
            this.call_value(code, vec![it], site)
        })?;
        Ok(match self.payload(&nested) {
            Some(inner) => self.unless_failed(attempts_of(&nested), &inner),
            None => nested,
        })
    }

    /// Runs `arm` with the payload of `value` and with nothing, as far as each can be.
    fn either(
        &mut self,
        value: &Value,
        site: Site,
        arm: &mut dyn FnMut(&mut Self, Option<Value>) -> Flow,
    ) -> Flow {
        let payload = self.payload(value);
        if let Kind::Record(..) = value.kind() {
            return arm(self, payload);
        }

        let tags = tags(&value.ty).map(|it| Some(Name::new_static(it)));
        let cases = tags.clone().map(|tag| Case {
            site,
            kind: TurnKind::Taken,
            tag,
            is_total: true,
        });
        let mut ends = [None; 2];
        let flow = self.branch(subject_of(value), cases.into(), |this, index| {
            let flow = arm(this, payload.clone().filter(|_| index == 0));
            ends[index] = ending(&flow);
            flow
        });
        self.judge_arms(value, &tags, &ends, false);
        flow
    }
}

/// The boots and lookups whose failure `value` may be, or tell of.
pub(super) fn attempts_of(value: &Value) -> Vec<AttemptId> {
    match value.kind() {
        Kind::Attempt(attempts, _) | Kind::Succeeded(attempts, _) => attempts.clone(),
        Kind::Choice(_) | Kind::Maybe(_) if value.holds().outcome && !value.is_builder() => value
            .kind()
            .parts()
            .into_iter()
            .flat_map(attempts_of)
            .collect(),
        _ => Vec::new(),
    }
}

/// Whether `value` is a success or, with `false`, whether it is none.
pub(super) fn success(value: &Value, wanted: bool) -> Value {
    match value.kind() {
        Kind::Record(Some(variant), _) => {
            Value::literal(Literal::Bool(is_failure(variant) != wanted))
        }
        _ => Value::new(
            Ty::primitive("bool"),
            Kind::Succeeded(attempts_of(value), wanted),
        ),
    }
}

fn subject_of(value: &Value) -> Option<Subject> {
    match value.kind() {
        Kind::Unknown(subject) => *subject,
        _ => None,
    }
}

fn is_failure(variant: &str) -> bool {
    matches!(variant, "Err" | "None")
}

fn is_option(value: &Value) -> bool {
    types::standard_name(&value.ty) == Some("Option")
}

fn tags(ty: &Ty) -> [&'static str; 2] {
    match types::standard_name(ty) {
        Some("Option") => ["Some", "None"],
        _ => ["Ok", "Err"],
    }
}

fn with_payload(ty: &Ty, payload: Ty) -> Ty {
    match types::standard_name(ty) {
        Some("Option") => types::option(payload),
        _ => types::result(payload),
    }
}
