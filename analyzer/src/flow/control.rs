//! Blocks, branches, loops and jumps.

use super::branches::{Branch, Case, Guard, Subject};
use super::interpreter::{Flow, Interpreter, Stop};
use super::patterns::is_error;
use super::store::{Fork, Location};
use super::trace::TurnKind;
use super::types;
use super::value::{AttemptId, Kind, Value};
use crate::body::{Block, ExprId, Jump, Let, Loop, Site, Statement};
use crate::summary::Name;
use crate::types::Ty;

/// Where a jump can lead.
pub(super) struct Target {
    kind: TargetKind,
    fork: Fork,
}

enum TargetKind {
    /// With the type that is returned and, once there is a `?`, the attempts that it passed on.
    Function(Ty, Option<Vec<AttemptId>>),
    Loop(Option<Name>),
    Iteration(Option<Name>),
    Block(Name),
}

impl<'a> Interpreter<'a> {
    pub(super) fn block(&mut self, block: &'a Block) -> Flow {
        let (locals, module) = (self.frame.locals.len(), self.frame.module);
        let function = self.frame.call.function;
        self.frame.module =
            (block.scope.and_then(|it| function.block(self.db, it))).unwrap_or(module);

        let flow = match &block.label {
            Some(label) => {
                let kind = TargetKind::Block(label.clone());
                self.within(kind, |this| this.statements(&block.statements))
                    .0
            }
            None => self.statements(&block.statements),
        };
        self.frame.locals.truncate(locals);
        self.frame.module = module;
        flow
    }

    pub(super) fn statements(&mut self, statements: &'a [Statement]) -> Flow {
        let mut last = None;
        for statement in statements {
            match statement {
                Statement::Let(local) if self.is_off(&local.conditions) => {}
                Statement::Let(local) => self.local(local)?,
                Statement::Expr { expr, .. } if !self.is_compiled(*expr) => {}
                Statement::Expr {
                    expr,
                    has_semicolon,
                } => {
                    last = Some(self.expr(*expr)?).filter(|_| !has_semicolon);
                }
            }
        }
        Ok(last.unwrap_or_else(Value::unit))
    }

    fn local(&mut self, local: &'a Let) -> Result<(), Stop> {
        let mut value = local
            .value
            .map_or_else(|| Ok(Value::unknown()), |it| self.expr(it))?;
        if let Some(written) = &local.ty {
            let ty = self.ty(written);
            value = self.coerce(&value, &ty);
        }
        if let Some(otherwise) = local.otherwise {
            value = self.let_else(&value, local.pattern, otherwise)?;
        }
        self.bind(local.pattern, &value);
        Ok(())
    }

    /// Runs each of `ways` under its guard, and goes on from where they meet.
    pub(super) fn each<T>(
        &mut self,
        ways: impl IntoIterator<Item = (Guard, T)>,
        mut run: impl FnMut(&mut Self, T) -> Flow,
    ) -> Flow {
        let (mut fork, locals) = (self.store.fork(), self.frame.locals.len());
        let mut stop = None;

        for (guard, way) in ways {
            self.steps += self.store.path.len() / 8;
            if !self.branches.allow(&self.store.path, &guard) {
                continue;
            }
            self.store.path.extend_from_slice(&guard);
            match run(self, way) {
                Ok(value) => self.steps += self.store.leave(&mut fork, value),
                Err(reason) => stop = stop.max(Some(reason)),
            }
            self.store.rewind(&fork);
            self.frame.locals.truncate(locals);
        }
        self.store.join(fork).ok_or(stop.unwrap_or(Stop::Leaves))
    }

    /// Runs each arm of a new branch. One that is alone needs none.
    pub(super) fn branch(
        &mut self,
        subject: Option<Subject>,
        mut arms: Vec<Case>,
        run: impl FnMut(&mut Self, usize) -> Flow,
    ) -> Flow {
        if arms.len() == 1 {
            return self.each([(Guard::default(), 0)], run);
        }

        for arm in &mut arms {
            arm.site = self.here(arm.site);
        }
        let function = self.frame.call.function;
        let arms = self.branches.add(Branch {
            function,
            subject,
            arms,
            is_test: false,
        });
        self.each(arms.map(|arm| (Guard::from([arm]), arm.index)), run)
    }

    /// Runs code that may as well not run.
    pub(super) fn perhaps(&mut self, site: Site, mut run: impl FnMut(&mut Self) -> Flow) -> Flow {
        let case = || Case {
            site,
            kind: TurnKind::Supposed,
            tag: None,
            is_total: false,
        };
        self.branch(None, vec![case(), case()], |this, arm| {
            if arm == 0 {
                run(this)?;
            }
            Ok(Value::unit())
        })
    }

    /// The alternatives of a choice that the arms to here leave.
    fn alternatives(&self, value: &Value) -> Option<Vec<(Guard, Value)>> {
        let Kind::Choice(all) = value.kind() else {
            return None;
        };
        if value.is_builder() {
            return None;
        }

        let (path, mut left) = (&self.store.path, Vec::new());
        for (guard, it) in all
            .iter()
            .filter(|(guard, _)| self.branches.allow(path, guard))
        {
            left.push((
                guard.clone(),
                it.with_type(types::filled(&it.ty, &value.ty)),
            ));
            if guard.iter().all(|arm| path.contains(arm)) {
                break;
            }
        }
        Some(left)
    }

    /// `value`, without the alternatives that the arms to here rule out.
    pub(super) fn narrowed(&mut self, value: &Value) -> Value {
        let value = self.read(value);
        self.map(&value, &mut |_, it| it)
    }

    /// Runs `run` for each alternative of `value`, under the arms that give it.
    pub(super) fn split(
        &mut self,
        value: &Value,
        run: &mut dyn FnMut(&mut Self, Value) -> Flow,
    ) -> Flow {
        match self.alternatives(value) {
            Some(all) => self.each(all, |this, it| this.split(&it, run)),
            None => run(self, value.clone()),
        }
    }

    /// As [`Self::split`], for what only computes a value.
    pub(super) fn map(
        &mut self,
        value: &Value,
        compute: &mut dyn FnMut(&mut Self, Value) -> Value,
    ) -> Value {
        self.filter_map(value, &mut |this, it| Some(compute(this, it)))
            .unwrap_or_else(|| Value::of_type(value.ty.clone()))
    }

    /// As [`Self::map`], without the alternatives that give nothing.
    pub(super) fn filter_map(
        &mut self,
        value: &Value,
        compute: &mut dyn FnMut(&mut Self, Value) -> Option<Value>,
    ) -> Option<Value> {
        let Some(all) = self.alternatives(value) else {
            return compute(self, value.clone());
        };
        self.steps += all.len();

        let kept = |(guard, it)| Some((guard, self.filter_map(&it, compute)?));
        let kept: Vec<_> = all.into_iter().filter_map(kept).collect();
        (!kept.is_empty()).then(|| Value::merge(kept))
    }

    /// Runs code that jumps can leave, and gives what is left of its target.
    fn within(
        &mut self,
        kind: TargetKind,
        run: impl FnOnce(&mut Self) -> Flow,
    ) -> (Flow, TargetKind) {
        let fork = self.store.fork();
        self.targets.push(Target { kind, fork });
        let flow = run(self);
        let Target { kind, mut fork } = self.targets.pop().expect("it was pushed above");

        let stop = flow.as_ref().err().copied().unwrap_or(Stop::Leaves);
        if let Ok(value) = flow {
            let value = match &kind {
                TargetKind::Function(ty, _) => self.coerce(&value, ty),
                _ => value,
            };
            self.steps += self.store.leave(&mut fork, value);
        }
        (self.store.join(fork).ok_or(stop), kind)
    }

    /// Runs the body of a function, closure or `async` block that gives a `ty`.
    pub(super) fn returning(&mut self, ty: Ty, run: impl FnOnce(&mut Self) -> Flow) -> Flow {
        match self.within(TargetKind::Function(ty, None), run) {
            (Ok(result), TargetKind::Function(_, Some(passed))) => {
                Ok(self.unless_failed(passed, &result))
            }
            (Err(_), TargetKind::Function(ty, Some(passed))) => {
                Ok(self.unless_failed(passed, &Value::of_type(ty)))
            }
            (flow, _) => flow,
        }
    }

    /// Notes that `?` makes the failure of `attempts` that of the function.
    pub(super) fn pass_on(&mut self, attempts: Vec<AttemptId>) {
        let mut functions = self.targets.iter_mut().filter_map(|it| match &mut it.kind {
            TargetKind::Function(_, passed) => Some(passed),
            _ => None,
        });
        if let Some(passed) = functions.next_back() {
            passed.get_or_insert_default().extend(attempts);
        }
    }

    pub(super) fn jump(&mut self, jump: &Jump, value: Option<ExprId>) -> Flow {
        let value = value.map_or_else(|| Ok(Value::unit()), |it| self.expr(it))?;
        self.leave(jump, value)
    }

    pub(super) fn leave(&mut self, jump: &Jump, mut value: Value) -> Flow {
        let leads_there = |target: &Target| match (&target.kind, jump) {
            (TargetKind::Function(..), _) => true,
            (TargetKind::Loop(own), Jump::Break(label))
            | (TargetKind::Iteration(own), Jump::Continue(label)) => {
                label.is_none() || own == label
            }
            (TargetKind::Block(own), Jump::Break(label)) => label.as_ref() == Some(own),
            _ => false,
        };
        let position = self
            .targets
            .iter()
            .rposition(leads_there)
            .ok_or(Stop::Leaves)?;

        if let TargetKind::Function(ty, _) = &self.targets[position].kind {
            value = self.coerce(&value, &ty.clone());
        }
        let stop = if is_error(&value) {
            Stop::Fails
        } else {
            Stop::Leaves
        };
        self.steps += self.store.leave(&mut self.targets[position].fork, value);
        Err(stop)
    }

    pub(super) fn repetition(&mut self, repetition: &'a Loop) -> Flow {
        let Loop {
            label,
            over,
            body,
            site,
        } = repetition;
        let iteration = |this: &mut Self| {
            let kind = TargetKind::Iteration(label.clone());
            this.within(kind, |this| this.expr(*body)).0
        };

        let run = |this: &mut Self| {
            if let Some((pattern, items)) = over {
                let items = this.expr(*items)?;
                return this.for_each(&items, *site, &mut |this, item| {
                    this.bind(*pattern, &item);
                    iteration(this)
                });
            }

            // It is followed once. What comes to its end goes round, and may then leave.
            this.forget_locals();
            iteration(this)?;
            let broken_with = this.targets.last().and_then(|it| it.fork.first_value());
            broken_with.cloned().ok_or(Stop::Leaves)
        };

        let locals = self.frame.locals.len();
        let flow = self.within(TargetKind::Loop(label.clone()), run).0;
        self.frame.locals.truncate(locals);
        flow
    }

    /// Forgets the constants that an earlier turn of a loop may have changed.
    pub(super) fn forget_locals(&mut self) {
        for local in self.frame.locals.clone() {
            let own = Location::of(local.cell);
            let target = self.through(own);
            if local.is_mutable || target.cell != local.cell {
                self.forget(&target);
            }
        }
    }
}
