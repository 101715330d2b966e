//! The boot, and the place where the container is kept for its lookups.

use super::Writer;
use super::functions::{Effects, Value};
use crate::programs::plan::Boot;

const BLOCK_ON: &str = "pub fn block_on<F: Future>(future: F) -> F::Output {
    let mut future = std::pin::pin!(future);
    let mut context = std::task::Context::from_waker(std::task::Waker::noop());
    loop {
        if let std::task::Poll::Ready(output) = future.as_mut().poll(&mut context) {
            return output;
        }
    }
}";

const START: &str = "pub fn start(builder: Builder) -> Container {
    /*driver::isolated(*/builder/*)*/.boot_blocking().expect(\"boots\")
}";

const OR_EXIT: &str = ".unwrap_or_else(|error| {
    eprintln!(\"{error}\");
    std::process::exit(1)
})";

impl Writer<'_> {
    /// Statements that boot, and then look up.
    pub(super) fn launch(&mut self, boot: &Boot, effects: Effects) -> String {
        if self.dice.chance(75) {
            return self.keep(boot, effects);
        }

        let (id, is_async) = (self.dice.id(), true);
        let inner = Effects {
            is_async,
            ..effects
        };
        let serve = inner.procedure(&format!("serve{id}()"), &self.keep(boot, inner));
        self.declare(format!("pub {serve}"));
        self.declare(BLOCK_ON);
        effects.call(&format!("block_on(serve{id}())")) + ";"
    }

    /// A container that has booted.
    pub(super) fn boot(&mut self, boot: &Boot, effects: Effects) -> Value {
        let builder = self.builder(boot);

        // Where boots share a function, a branch before one would meet the branch between them.
        let can_share = self.plan.boots.len() == 1 || !self.plan.has_branches();
        if can_share && self.dice.chance(20) {
            self.declare(START);
            return builder.map(|it| format!("start({it})"));
        }

        let method = match effects.is_async {
            true => "boot().await",
            false => "boot_blocking()",
        };
        let ending = match self.dice.chance(10) {
            true => OR_EXIT,
            false => self.dice.one_of(effects.insistences()),
        };
        builder.map(|it| format!("/*driver::isolated(*/{it}/*)*/.{method}{ending}"))
    }

    fn keep(&mut self, boot: &Boot, effects: Effects) -> String {
        let id = self.dice.id();
        let container = match self.dice.number(1..=10) {
            1 | 2 => return self.in_struct(boot, effects),
            3 | 4 => self.in_static(boot, effects),
            5 => {
                let shared = self.boot(boot, effects).map(|it| format!("Arc::new({it})"));
                Value::after(shared.bind("shared"), "shared")
            }
            6 | 7 => {
                let head = format!("boot{id}()");
                let function = effects.function(&head, "Container", self.boot(boot, effects));
                self.declare(format!("pub {function}"));
                Value::after(
                    Value::of(effects.call(&head)).bind("container"),
                    "container",
                )
            }
            _ => Value::after(self.boot(boot, effects).bind("container"), "container"),
        };
        container.statements + &self.lookups(boot, &container.expression, effects)
    }

    fn in_struct(&mut self, boot: &Boot, effects: Effects) -> String {
        let id = self.dice.id();
        let (ty, field) = self.dice.one_of([
            ("Container", "container"),
            ("Arc<Container>", "container: Arc::new(container)"),
        ]);
        let statements = self.boot(boot, effects).bind("container");
        let made = Value::after(statements, format!("Self {{ {field} }}"));
        let new = effects.function("new()", "Self", made);
        let run = effects.procedure("run(&self)", &self.lookups(boot, "self.container", effects));

        self.declare(format!(
            "pub struct App{id} {{ container: {ty} }}
            impl App{id} {{
                pub {new}
                pub {run}
            }}"
        ));
        effects.call(&(effects.call(&format!("App{id}::new()")) + ".run()")) + ";"
    }

    fn in_static(&mut self, boot: &Boot, effects: Effects) -> Value {
        let id = self.dice.id();
        let once = format!(
            "pub static CONTAINER{id}: std::sync::OnceLock<Container> = std::sync::OnceLock::new();
            pub fn container{id}() -> &'static Container"
        );

        match self.dice.number(1..=3) {
            1 => {
                let booted = self.boot(boot, Effects::default());
                self.declare(format!(
                    "pub static CONTAINER{id}: std::sync::LazyLock<Container> =
                    std::sync::LazyLock::new(|| {{{booted}}});"
                ));
                Value::of(format!("CONTAINER{id}"))
            }
            2 => {
                let booted = self.boot(boot, Effects::default());
                self.declare(format!(
                    "{once} {{\nCONTAINER{id}.get_or_init(|| {{{booted}}})\n}}"
                ));
                Value::of(format!("container{id}()"))
            }
            _ => {
                self.declare(format!(
                    "{once} {{\nCONTAINER{id}.get().expect(\"booted\")\n}}"
                ));
                let booted = self.boot(boot, effects).bind("container");
                let set = format!("{booted}CONTAINER{id}.set(container).unwrap();\n");
                Value::after(set, format!("container{id}()"))
            }
        }
    }
}
