//! Patterns, and the branches that they make.

use smol_str::ToSmolStr;

use super::branches::Case;
use super::conditions::Asking;
use super::interpreter::{Flow, Interpreter, Local, Stop};
use super::outcomes::attempts_of;
use super::trace::{Handling, TurnKind};
use super::types;
use super::value::{Kind, Value};
use crate::body::{Arm, ExprId, Pattern, PatternId, Site};
use crate::cfg::Truth;
use crate::summary::{Literal, Name};
use crate::types::Ty;

/// What a pattern asks of a value, apart from its fields.
enum Test {
    Nothing,
    Variant(Name),
    Literal(Literal),
    /// Something that is not known, such as to lie in a range.
    Unknown,
}

impl<'a> Interpreter<'a> {
    pub(super) fn declare(&mut self, name: &Name, value: &Value, is_mutable: bool) {
        let value = self.identified(value);
        self.frame.locals.push(Local {
            name: name.clone(),
            cell: self.store.add(value),
            is_mutable,
        });
    }

    /// Gives the names of a pattern their parts of `value`, which matches it.
    pub(super) fn bind(&mut self, pattern: PatternId, value: &Value) {
        let body = self.frame.body;
        match &body[pattern] {
            Pattern::Any | Pattern::Literal(_) => {}
            // Were it a constant, the code that names it would get the same value.
            Pattern::Name { name, .. } if name == "None" => {}
            Pattern::Name {
                name,
                is_mutable,
                inner,
            } => {
                self.declare(name, value, *is_mutable);
                if let Some(inner) = inner {
                    self.bind(*inner, value);
                }
            }
            Pattern::Record { path, fields } => {
                let constructor = path.as_ref().and_then(|it| self.constructor(it));
                for (name, part) in fields {
                    let field = self.part_of(value, constructor.as_ref(), name);
                    self.bind(*part, &field);
                }
            }
            Pattern::Or(alternatives) => {
                let mut all = alternatives.iter().copied();
                let matching = all.find(|&it| self.matches(it, value) != Truth::No);
                matching.into_iter().for_each(|it| self.bind(it, value));
            }
            Pattern::Other(parts) => {
                let item = Value::of_type(types::element(&value.ty));
                parts.iter().for_each(|&part| self.bind(part, &item));
            }
        }
    }

    /// The field `name` of a value that a pattern has shown to be made by `constructor`.
    fn part_of(
        &mut self,
        value: &Value,
        constructor: Option<&(Ty, Option<Name>)>,
        name: &Name,
    ) -> Value {
        let variant = constructor.and_then(|(_, variant)| variant.as_ref());
        let mut whole = self.read(value);
        if matches!(variant.map(Name::as_str), Some("Ok" | "Some")) && !self.is_record(&whole) {
            return self.payload(&whole).unwrap_or_else(Value::unknown);
        }
        if let Some((ty, _)) = constructor.filter(|_| types::is_unknown(types::referent(&whole.ty)))
        {
            whole = self.coerce(&whole, ty);
        }

        let part = self.field_in(&whole, variant, name);
        match value.kind() {
            Kind::Borrowed(location) if self.is_record(&whole) => {
                let location = self.through(location.clone()).field(name);
                self.borrowed(part, Some(location))
            }
            _ => part,
        }
    }

    fn is_record(&mut self, value: &Value) -> bool {
        matches!(self.narrowed(value).kind(), Kind::Record(..))
    }

    fn test(&mut self, pattern: &'a Pattern) -> Test {
        let named = match pattern {
            Pattern::Literal(literal) => return Test::Literal(literal.clone()),
            Pattern::Or(_) | Pattern::Other(_) | Pattern::Name { inner: Some(_), .. } => {
                return Test::Unknown;
            }
            Pattern::Any | Pattern::Record { path: None, .. } => return Test::Nothing,
            Pattern::Name { name, .. } => match self.constant_named(name) {
                Some(constant) => constant,
                None => return Test::Nothing,
            },
            Pattern::Record {
                path: Some(path), ..
            } => match self.constructor(path) {
                Some((_, variant)) => return variant.map_or(Test::Nothing, Test::Variant),
                None => self
                    .path(path, Site(0))
                    .unwrap_or_else(|_| Value::unknown()),
            },
        };

        match named.kind() {
            Kind::Literal(literal) => Test::Literal(literal.clone()),
            Kind::Record(Some(variant), fields) if fields.is_empty() => {
                Test::Variant(variant.clone())
            }
            _ => Test::Unknown,
        }
    }

    fn matches(&mut self, pattern: PatternId, value: &Value) -> Truth {
        let pattern = &self.frame.body[pattern];
        if let Pattern::Or(alternatives) = pattern {
            let truths = alternatives.iter().map(|&it| self.matches(it, value));
            return truths.max().unwrap_or(Truth::No);
        }

        let value = self.narrowed(value);
        let own = match (self.test(pattern), value.kind()) {
            (Test::Nothing, _) => Truth::Yes,
            (Test::Variant(name), Kind::Record(Some(variant), _)) => Truth::from(name == *variant),
            (Test::Literal(literal), Kind::Literal(it)) => Truth::from(literal == *it),
            _ => Truth::Unknown,
        };
        own.min(self.fields_match(pattern, &value))
    }

    fn fields_match(&mut self, pattern: &'a Pattern, value: &Value) -> Truth {
        let Pattern::Record { fields, .. } = pattern else {
            return Truth::Yes;
        };
        let truths = fields.iter().map(|(name, part)| {
            let field = value.field(name).cloned().unwrap_or_else(Value::unknown);
            self.matches(*part, &field)
        });
        truths.min().unwrap_or(Truth::Yes)
    }

    /// `let pattern = value` among conditions, whose names the code after it has.
    pub(super) fn condition(&mut self, pattern: PatternId, value: ExprId) -> Flow {
        let value = self.expr(value)?;
        let truth = self.matches(pattern, &value);
        self.bind(pattern, &value);

        Ok(match truth {
            Truth::Unknown => Value::of_type(Ty::primitive("bool")),
            _ => Value::literal(Literal::Bool(truth == Truth::Yes)),
        })
    }

    /// What `value` can be once `otherwise` has dealt with all that does not match.
    pub(super) fn let_else(
        &mut self,
        value: &Value,
        pattern: PatternId,
        otherwise: ExprId,
    ) -> Flow {
        let arm = |pattern, body| Arm {
            conditions: Box::default(),
            pattern,
            guard: None,
            body,
            site: Site(0),
        };
        let arms = [arm(pattern, None), arm(PatternId::ANY, Some(otherwise))];

        self.choose(value, &arms, &mut |this, arm, value| match arm.body {
            Some(otherwise) => this.expr(otherwise).and(Err(Stop::Leaves)),
            None => Ok(value.clone()),
        })
    }

    pub(super) fn match_on(&mut self, scrutinee: ExprId, arms: &'a [Arm]) -> Flow {
        let locals = self.frame.locals.len();
        let flow = self.expr(scrutinee).and_then(|value| {
            self.choose(&value, arms, &mut |this, arm, value| {
                this.bind(arm.pattern, value);
                if let Some(guard) = arm.guard {
                    this.expr(guard)?;
                }
                arm.body
                    .map_or_else(|| Ok(Value::unit()), |it| this.expr(it))
            })
        });
        self.frame.locals.truncate(locals);
        flow
    }

    /// Runs each of `arms` that `value` may take.
    fn choose(
        &mut self,
        value: &Value,
        arms: &[Arm],
        run: &mut dyn FnMut(&mut Self, &Arm, &Value) -> Flow,
    ) -> Flow {
        let read = self.read(value);
        self.split(&read, &mut |this, alternative| {
            let possible = this.possible(arms, &alternative);
            let (subject, is_negated) = match alternative.kind() {
                Kind::Unknown(subject) => (*subject, false),
                Kind::Not(subject) => (Some(*subject), true),
                _ => (None, false),
            };
            let cases = this.cases(&possible, is_negated);
            let tags: Vec<_> = cases.iter().map(|it| it.tag.clone()).collect();

            if cases.len() > 1 && alternative.holds().outcome {
                let asking = Asking {
                    attempts: attempts_of(&alternative),
                    failing: failing_tags(&alternative),
                };
                this.questions.insert(this.branches.len(), asking);
            }

            let is_borrowed = matches!(value.kind(), Kind::Borrowed(_));
            let bound = if is_borrowed { value } else { &alternative };
            let mut ends = vec![None; cases.len()];
            let flow = this.branch(subject, cases, |this, index| {
                let flow = run(this, possible[index], bound);
                ends[index] = ending(&flow);
                flow
            });
            let mut failing = possible
                .iter()
                .zip(&tags)
                .filter(|(_, tag)| tag.as_deref() == Some("Err"));
            let is_error_ignored = failing.all(|(arm, _)| this.binds_nothing(arm.pattern));
            this.judge_arms(&alternative, &tags, &ends, is_error_ignored);
            flow
        })
    }

    fn binds_nothing(&self, pattern: PatternId) -> bool {
        match &self.frame.body[pattern] {
            Pattern::Record { fields, .. } => fields.iter().all(|&(_, it)| self.binds_nothing(it)),
            other => *other == Pattern::Any,
        }
    }

    fn possible<'r>(&mut self, arms: &'r [Arm], value: &Value) -> Vec<&'r Arm> {
        let mut possible = Vec::new();
        for arm in arms {
            let truth = match self.is_off(&arm.conditions) {
                true => Truth::No,
                false => self.matches(arm.pattern, value),
            };
            possible.extend((truth != Truth::No).then_some(arm));
            if truth == Truth::Yes && arm.guard.is_none() {
                break;
            }
        }
        possible
    }

    fn cases(&mut self, arms: &[&Arm], is_negated: bool) -> Vec<Case> {
        let mut cases: Vec<Case> = Vec::new();
        for arm in arms {
            let pattern = &self.frame.body[arm.pattern];
            let tag = match self.test(pattern) {
                Test::Variant(name) => Some(name),
                Test::Literal(Literal::Bool(truth)) => Some((truth != is_negated).to_smolstr()),
                Test::Literal(literal) => Some(literal.to_smolstr()),
                Test::Nothing => cases.iter().filter(|it| it.is_total).find_map(opposite),
                Test::Unknown => None,
            };
            cases.push(Case {
                site: arm.site,
                kind: if arm.body.is_some() {
                    TurnKind::Taken
                } else {
                    TurnKind::Skipped
                },
                is_total: arm.guard.is_none()
                    && self.fields_match(pattern, &Value::unknown()) == Truth::Yes,
                tag,
            });
        }
        cases
    }

    /// To panic or fail where a boot or lookup has failed is to unwrap it, and to panic only where
    /// it has succeeded is to expect its failure.
    pub(super) fn judge_arms(
        &mut self,
        value: &Value,
        tags: &[Option<Name>],
        ends: &[Option<Stop>],
        is_error_ignored: bool,
    ) {
        let failing = failing_tags(value);
        let is_failure =
            |tag: &Option<Name>| tag.as_ref().is_none_or(|it| failing.contains(&&**it));
        let ends_of = |failure: bool| {
            let arms = tags
                .iter()
                .zip(ends)
                .filter(move |(tag, _)| is_failure(tag) == failure);
            arms.map(|(_, end)| end.unwrap_or(Stop::Leaves)).max()
        };

        match (ends_of(false), ends_of(true)) {
            (_, Some(Stop::Panics | Stop::Fails)) => self.handle(value, Handling::Insisted),
            (Some(Stop::Panics), _) => self.handle(value, Handling::Expected),
            // It is some wrapper that is taken apart, such as a `Poll`.
            _ if !tags.iter().flatten().any(|it| failing.contains(&&**it)) => {}
            _ if is_error_ignored => self.do_without(value),
            _ => {
                self.examine(value);
                self.handle(value, Handling::Reported);
            }
        }
    }
}

/// The tags of the arms that are taken if the boots and lookups of `value` fail.
fn failing_tags(value: &Value) -> &'static [&'static str] {
    match value.kind() {
        Kind::Succeeded(_, true) => &["false"],
        Kind::Succeeded(_, false) => &["true", "Some"],
        _ => &["Err", "None"],
    }
}

/// How an arm ends. To give an `Err` is to fail.
pub(super) fn ending(flow: &Flow) -> Option<Stop> {
    match flow {
        Ok(value) => is_error(value).then_some(Stop::Fails),
        Err(stop) => Some(*stop),
    }
}

/// Whether `value` is an `Err` or `ExitCode::FAILURE`.
pub(super) fn is_error(value: &Value) -> bool {
    matches!(value.kind(), Kind::Record(Some(it), _) if it == "Err" || it == "FAILURE")
}

/// The only tag that is left once `case` is ruled out.
fn opposite(case: &Case) -> Option<Name> {
    let pairs = [["true", "false"], ["Some", "None"], ["Ok", "Err"]];
    let tag = case.tag.as_deref()?;
    let pair = pairs.into_iter().find(|it| it.contains(&tag))?;
    pair.into_iter().find(|&it| it != tag).map(Name::new_static)
}
