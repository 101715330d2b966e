//! The way from `main` to each boot.

use super::branches::matching;
use super::functions::Effects;
use super::{Writer, step};
use crate::programs::program::Input;

const COMMANDS: [&str; 3] = ["Serve", "Migrate", "Export"];
const COMMAND: &str = "std::env::args().nth(1).as_deref()";

impl Writer<'_> {
    /// The statements of `main`.
    pub(super) fn entry(&mut self, effects: Effects) -> String {
        let launches = self.plan.boots.iter().map(|boot| {
            let launch = self.launch(boot, effects);
            self.detours(launch, effects)
        });
        let launches: Vec<_> = launches.collect();

        let body = match launches.as_slice() {
            [launch] if self.dice.chance(80) => launch.clone(),
            [_, _, ..] if self.dice.chance(30) => {
                let steps = launches.iter().map(|it| step(self.dice.id(), it));
                steps.collect()
            }
            _ => self.subcommands(&launches, effects),
        };
        let body = self.decoys() + &body;
        self.detours(body, effects)
    }

    fn detours(&mut self, statements: String, effects: Effects) -> String {
        let count = self.dice.one_of([0, 0, 0, 1, 1, 2]);
        (0..count).fold(statements, |it, _| self.detour(&it, effects))
    }

    /// Statements that lead to `statements`.
    fn detour(&mut self, statements: &str, effects: Effects) -> String {
        let id = self.dice.id();
        let call = match self.dice.number(1..=10) {
            1 => {
                let leave = format!("return {};", effects.success("()"));
                return self.sometimes(leave) + statements;
            }
            2 => {
                let closure = effects.closure("", statements);
                return format!("let task = {closure};\n{};", effects.call("task()"));
            }
            3 => {
                self.declare("pub fn timed<R>(work: impl FnOnce() -> R) -> R { work() }");
                format!("timed({})", effects.closure("", statements))
            }
            4 | 5 => self.behind_trait(statements, effects),
            6 | 7 => {
                let run = effects.procedure("run(&self)", statements);
                self.declare(format!(
                    "#[derive(Default)]
                    pub struct Node{id} {{ pub server: Server{id} }}
                    #[derive(Default)]
                    pub struct Server{id};
                    impl Server{id} {{
                        pub {run}
                    }}"
                ));
                format!("Node{id}::default().server.run()")
            }
            _ => {
                let head = format!("run{id}()");
                self.declare(format!("pub {}", effects.procedure(&head, statements)));
                head
            }
        };
        effects.call(&call) + ";"
    }

    /// The call of a trait's method that has `statements`.
    fn behind_trait(&mut self, statements: &str, effects: Effects) -> String {
        let (id, returns) = (self.dice.id(), effects.returns("()"));
        let run = effects.procedure("run(&self)", statements);
        self.declare(format!(
            "pub trait Task{id} {{
                fn run(&self){returns};
                fn execute(&self){returns} {{ self.run() }}
            }}
            pub struct Daemon{id};
            impl Task{id} for Daemon{id} {{
                {run}
            }}"
        ));

        let (parameter, argument) = match self.dice.number(1..=4) {
            1 => return format!("Daemon{id}.run()"),
            2 => return format!("Daemon{id}.execute()"),
            3 => (format!("<T: Task{id}>(task: T)"), format!("Daemon{id}")),
            _ => (
                format!("(task: Box<dyn Task{id}>)"),
                format!("Box::new(Daemon{id})"),
            ),
        };
        self.declare(format!(
            "pub fn drive{id}{parameter}{returns} {{ task.run() }}"
        ));
        format!("drive{id}({argument})")
    }

    /// Runs the launch that the first argument names.
    fn subcommands(&mut self, launches: &[String], effects: Effects) -> String {
        let names = &COMMANDS[..launches.len()];
        let words = names.iter().map(|it| it.to_lowercase());
        let patterns: Vec<_> = words.clone().map(|it| format!("Some({it:?})")).collect();
        self.switches
            .insert(0, words.map(Input::Argument).collect());

        let parse = |made: fn(&str) -> String| {
            let made: Vec<_> = names.iter().map(|name| made(name)).collect();
            matching(COMMAND, &patterns, &made, "std::process::exit(2)")
        };
        let run = |launch: &String| effects.procedure("run(&self)", launch);
        let commands = names.iter().zip(launches.iter().map(run));

        let call = match self.dice.number(1..=4) {
            1 => return matching(COMMAND, &patterns, launches, ""),
            2 => {
                let returns = effects.returns("()");
                self.declare(format!("pub trait Command {{ fn run(&self){returns}; }}"));
                for (name, run) in commands {
                    self.declare(format!(
                        "pub struct {name};\nimpl Command for {name} {{\n{run}\n}}"
                    ));
                }
                let parsed = parse(|name| format!("Box::new({name})"));
                self.declare(format!(
                    "pub fn command() -> Box<dyn Command> {{\n{parsed}\n}}"
                ));
                "command().run()"
            }
            _ => {
                for (name, run) in commands {
                    self.declare(format!(
                        "pub struct {name}Args;\nimpl {name}Args {{\npub {run}\n}}"
                    ));
                }
                let parsed = parse(|name| format!("Self::{name}({name}Args)"));
                self.declare(command_enum(names, &parsed, effects));
                "Command::parse().execute()"
            }
        };
        effects.call(call) + ";"
    }
}

fn command_enum(names: &[&str], parsed: &str, effects: Effects) -> String {
    let each = |line: fn(&str) -> String| String::from_iter(names.iter().map(|it| line(it)));
    let variants = each(|name| format!("{name}({name}Args),\n"));
    let arms = each(|name| format!("Self::{name}(args) => args.run(),\n"));
    let returns = effects.returns("()");
    format!(
        "pub enum Command {{
            {variants}
        }}
        impl Command {{
            pub fn parse() -> Self {{
                {parsed}
            }}
            pub fn execute(self){returns} {{
                match self {{
                    {arms}
                }}
            }}
        }}"
    )
}
