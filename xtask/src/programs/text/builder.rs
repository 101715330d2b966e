//! The way of a builder, from `Container::builder()` through helpers and branches to its boot.

use super::Writer;
use super::functions::Value;
use crate::programs::plan::{Boot, Call, Stage};

impl Writer<'_> {
    pub(super) fn builder(&mut self, boot: &Boot) -> Value {
        let mut builder = Value::of(match self.dice.number(1..=20) {
            1 => "Builder::default()",
            2..=8 => "cdi::Container::builder()",
            _ => "Container::builder()",
        });

        for stage in &boot.stages {
            builder = match self.dice.number(1..=10) {
                1..=3 => self.through_function(builder, stage),
                4 => self.through_place(builder, stage),
                _ => self.stage(builder, stage),
            };
            if self.dice.chance(12) {
                let id = self.dice.id();
                self.declare(format!("pub fn builder{id}() -> Builder {{{builder}}}"));
                builder = Value::of(format!("builder{id}()"));
            }
        }
        builder
    }

    /// Has something that takes and returns the builder make the calls.
    fn through_function(&mut self, builder: Value, stage: &Stage) -> Value {
        let id = self.dice.id();
        let body = match stage.split_last() {
            Some((last, others @ [_, ..])) if self.dice.chance(40) => {
                let early = |arm: &Vec<Call>| format!("return {};", self.calls("builder", arm));
                let mut arms: Vec<_> = others.iter().map(early).collect();
                arms.push(String::new());
                Value::after(self.branch(&arms).to_string(), self.calls("builder", last))
            }
            _ => self.stage(Value::of("builder"), stage),
        };

        let (before, after) = self.configurer(id, &body);
        builder.map(|it| format!("{before}{it}{after}"))
    }

    /// Puts `body` into a function, and gives the text of a call before and after the builder.
    fn configurer(&mut self, id: u32, body: &Value) -> (String, String) {
        let module = format!(
            "pub trait Module{id} {{ fn configure(&self, builder: Builder) -> Builder; }}
            pub struct Part{id};
            impl Module{id} for Part{id} {{
                fn configure(&self, builder: Builder) -> Builder {{{body}}}
            }}"
        );
        let install = |ty: String| {
            format!(
                "{module}
                pub fn install{id}(module: &{ty}, builder: Builder) -> Builder {{
                    module.configure(builder)
                }}"
            )
        };
        let function = format!("pub fn configure{id}(builder: Builder) -> Builder {{{body}}}");
        let apply = "pub fn apply<T>(value: T, change: impl FnOnce(T) -> T) -> T { change(value) }";

        let installed = format!("install{id}(&Part{id}, ");
        let (item, before) = match self.dice.number(1..=10) {
            1 => (install(format!("impl Module{id}")), installed),
            2 => (install(format!("dyn Module{id}")), installed),
            3 => (module, format!("Part{id}.configure(")),
            4 => {
                self.declare(apply);
                return ("apply(".to_owned(), format!(", |builder| {{{body}}})"));
            }
            5 => {
                self.declare(format!(
                    "pub trait BuilderExt{id} {{ fn with_part{id}(self) -> Self; }}
                    impl BuilderExt{id} for Builder {{
                        fn with_part{id}(self) -> Self {{
                            let builder = self;{body}}}
                    }}"
                ));
                return (String::new(), format!(".with_part{id}()"));
            }
            _ => (function, format!("configure{id}(")),
        };
        self.declare(item);
        (before, ")".to_owned())
    }

    /// Makes the calls on a builder that is behind a reference, in a field or in a closure.
    fn through_place(&mut self, builder: Value, stage: &Stage) -> Value {
        let id = self.dice.id();
        match self.dice.number(1..=3) {
            1 => {
                let body = self.reassign("*builder", "std::mem::take(builder)", stage);
                self.declare(format!(
                    "pub fn adjust{id}(builder: &mut Builder) {{{body}}}"
                ));
                let statements = builder.bind("mut builder");
                Value::after(
                    format!("{statements}adjust{id}(&mut builder);\n"),
                    "builder",
                )
            }
            2 => {
                let body = self.reassign("self.builder", "self.builder", stage);
                self.declare(format!(
                    "pub struct Setup{id} {{ pub builder: Builder }}
                    impl Setup{id} {{
                        pub fn new(builder: Builder) -> Self {{ Self {{ builder }} }}
                        pub fn prepare(mut self) -> Self {{{body}
                            self
                        }}
                    }}"
                ));
                builder.map(|it| format!("Setup{id}::new({it}).prepare().builder"))
            }
            _ => {
                let body = self.stage(Value::of("builder"), stage);
                let closure = format!("let adjust{id} = |builder: Builder| {{{body}}};\n");
                let adjusted = format!("adjust{id}({})", builder.expression);
                Value::after(builder.statements + &closure, adjusted)
            }
        }
    }

    /// Makes the calls on the spot.
    fn stage(&mut self, builder: Value, stage: &Stage) -> Value {
        if let [calls] = stage.as_slice() {
            let builder = builder.map(|it| self.calls(it, calls));
            return match self.dice.chance(25) {
                true => Value::after(builder.bind("builder"), "builder"),
                false => builder,
            };
        }

        if let Some((method, names)) = names_in_arms(stage).filter(|_| self.dice.chance(60)) {
            let name = format!("name{}", self.dice.id());
            let statements = builder.statements + &self.branch(&names).bind(&name);
            return Value::after(
                statements,
                format!("{}.{method}({name})", builder.expression),
            );
        }

        let statements = if self.dice.chance(60) {
            builder.bind("mut builder") + &self.reassign("builder", "builder", stage).to_string()
        } else {
            let arms: Vec<_> = stage.iter().map(|it| self.calls("builder", it)).collect();
            builder.bind("builder") + &self.branch(&arms).bind("builder")
        };
        Value::after(statements, "builder")
    }

    /// Statements that take the builder as `taken`, and put it back into `place`.
    fn reassign(&mut self, place: &str, taken: &str, stage: &Stage) -> Value {
        let arms = stage.iter().map(|calls| match calls.is_empty() {
            true => String::new(),
            false => format!("{place} = {};", self.calls(taken, calls)),
        });
        match arms.collect::<Vec<_>>().as_slice() {
            [statement] => Value::of(statement),
            arms => self.branch(arms),
        }
    }

    fn calls(&mut self, builder: &str, calls: &[Call]) -> String {
        let call = |builder: String, call| self.call(&builder, call);
        calls.iter().fold(builder.to_owned(), call)
    }
}

/// The one method that each arm calls, if they differ only in a name, and those names.
fn names_in_arms(stage: &Stage) -> Option<(&'static str, Vec<String>)> {
    let named = stage.iter().map(|calls| match calls.as_slice() {
        [Call::Profile(name)] => Some(("profile", format!("{name:?}"))),
        [Call::AlternativePath(item)] => Some(("alternative_path", format!("{:?}", item.path()))),
        _ => None,
    });
    let (methods, names): (Vec<_>, _) = named.collect::<Option<_>>()?;
    let is_one_method = methods.iter().all(|&it| it == methods[0]);
    is_one_method.then(|| (methods[0], names))
}
