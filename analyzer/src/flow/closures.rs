//! Closures, and functions as values.

use super::calls::Callable;
use super::interpreter::{Flow, Frame, Interpreter};
use super::store::Location;
use super::trace::Handling;
use super::types;
use super::value::{Kind, Value};
use crate::body::{Closure, Site};
use crate::functions::Function;
use crate::types::{Head, Ty};

/// Code that a value stands for, with the frame that made the value.
pub(super) struct Code<'a> {
    kind: CodeKind<'a>,
    frame: Frame<'a>,
    has_run: bool,
    is_running: bool,
}

#[derive(Clone)]
enum CodeKind<'a> {
    Closure(&'a Closure),
    Path(Callable<'a>, Site),
}

impl<'a> Interpreter<'a> {
    pub(super) fn closure(&mut self, closure: &'a Closure) -> Value {
        self.code(CodeKind::Closure(closure))
    }

    pub(super) fn function_value(&mut self, callable: Callable<'a>, site: Site) -> Value {
        self.code(CodeKind::Path(callable, site))
    }

    fn code(&mut self, kind: CodeKind<'a>) -> Value {
        self.steps += self.frame.locals.len() / 8;
        self.codes.push(Code {
            kind,
            frame: self.frame.clone(),
            has_run: false,
            is_running: false,
        });
        Value::new(types::unknown(), Kind::Code(self.codes.len() - 1))
    }

    /// The function of a module that `value` is.
    pub(super) fn named_function(&self, value: &Value) -> Option<Function<'a>> {
        match value.kind() {
            Kind::Code(id) => match &self.codes[*id].kind {
                CodeKind::Path(Callable::Function(callee), _) => Some(callee.function),
                _ => None,
            },
            _ => None,
        }
    }

    /// `code(arguments)`.
    pub(super) fn call_value(&mut self, code: &Value, arguments: Vec<Value>, site: Site) -> Flow {
        let code = self.read(code);
        self.split(&code, &mut |this, code| match code.kind() {
            Kind::Code(id) if !this.codes[*id].is_running => this.run_code(*id, arguments.clone()),
            Kind::Object(inner) | Kind::Maybe(inner) => {
                this.call_value(inner, arguments.clone(), site)
            }
            _ => this.unfollowed(arguments.clone(), result_of(&code), site),
        })
    }

    fn run_code(&mut self, id: usize, arguments: Vec<Value>) -> Flow {
        let code = &mut self.codes[id];
        (code.has_run, code.is_running) = (true, true);
        let (kind, frame) = (code.kind.clone(), code.frame.clone());

        let outer = std::mem::replace(&mut self.frame, frame);
        let flow = match kind {
            CodeKind::Closure(closure) => self.run_closure(closure, &arguments),
            CodeKind::Path(callable, site) => {
                let arguments = self.completed(&callable, arguments);
                self.apply(callable, arguments, site)
            }
        };
        self.frame = outer;
        self.codes[id].is_running = false;
        flow
    }

    fn run_closure(&mut self, closure: &'a Closure, arguments: &[Value]) -> Flow {
        for (position, (pattern, written)) in closure.parameters.iter().enumerate() {
            let given = arguments
                .get(position)
                .cloned()
                .unwrap_or_else(Value::unknown);
            let ty = written
                .as_ref()
                .map_or_else(types::unknown, |it| self.ty(it));
            let value = self.coerce(&given, &ty);
            self.bind(*pattern, &value);
        }

        let returns = closure
            .returns
            .as_ref()
            .map_or_else(types::unknown, |it| self.ty(it));
        self.returning(returns, |this| this.expr(closure.body))
    }

    /// `arguments`, with an unknown value for each that the caller is not seen to give.
    fn completed(&mut self, callable: &Callable<'a>, mut arguments: Vec<Value>) -> Vec<Value> {
        let function = match callable {
            Callable::Function(callee) => Some(callee.function),
            Callable::Associated { owner, name, .. } => {
                self.member(owner, name).map(|it| it.function)
            }
            _ => None,
        };
        let count = function.map_or(1, |it| it.arity(self.db));
        arguments.resize(count.max(arguments.len()), Value::unknown());
        arguments
    }

    /// Runs the code in `value`, which a function that is not followed is given, perhaps with a
    /// builder. Gives its result.
    pub(super) fn hand_over(
        &mut self,
        value: &Value,
        builder: Option<Value>,
        site: Site,
    ) -> Option<Value> {
        if !matches!(value.kind(), Kind::Code(_) | Kind::Choice(_)) {
            return None;
        }

        let mut result = None;
        let flow = self.perhaps(site, |this| {
            let flow = this.call_value(value, Vec::from_iter(builder.clone()), site);
            result = flow.clone().ok();
            flow
        });
        flow.ok().and(result)
    }

    /// Takes note that a function which is not followed borrows `location` mutably.
    pub(super) fn lend(&mut self, location: Location, site: Site) {
        let location = self.through(location);
        let value = self.load(&location);
        match value.is_builder() {
            true => {
                let untraced = self.untraced(&value, site);
                self.write(&location, &untraced);
            }
            false => self.forget(&location),
        }
    }

    /// Runs the code that was made into a value and never seen to be called. Whatever kept it may
    /// call it, and makes of its failure what it likes.
    pub(super) fn run_idle_code(&mut self) {
        let mut id = 0;
        while id < self.codes.len() && !self.is_spent() {
            if !self.codes[id].has_run {
                let fork = self.store.fork();
                if let Ok(result) = self.run_code(id, Vec::new()) {
                    self.handle(&result, Handling::Returned);
                }
                self.store.rewind(&fork);
            }
            id += 1;
        }
    }
}

/// What calling a value gives, going by its type.
fn result_of(code: &Value) -> Ty {
    let ty = types::innermost(&code.ty);
    let last = ty.principal().args().last();
    match (ty.head(), last.map(|it| (it.head(), it))) {
        (Head::Function(_), Some((_, result))) => result.clone(),
        (_, Some((Head::Binding(_), output))) => types::argument(output, 0),
        _ => types::unknown(),
    }
}
