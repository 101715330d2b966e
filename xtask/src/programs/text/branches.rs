//! Branches on what only a run knows: its arguments and its environment.

use super::Writer;
use super::functions::Value;
use crate::programs::program::Input;

const ARMS: [&str; 3] = ["fast", "safe", "usual"];

impl Writer<'_> {
    /// An `if` or a `match` with two or three `arms`, each the inside of a block.
    pub(super) fn branch(&mut self, arms: &[String]) -> Value {
        let (last, others) = arms.split_last().expect("a branch has arms");
        let (id, names) = (self.dice.id(), &ARMS[..others.len()]);
        let variable = format!("MODE{id}");
        let read = format!("std::env::var({variable:?}).as_deref()");
        let by_value: Vec<_> = names.iter().map(|it| format!("Ok({it:?})")).collect();

        let set = |name: &&str| Input::Variable(variable.clone(), (*name).to_owned());
        let mut inputs: Vec<_> = names.iter().map(set).collect();
        let value = match self.dice.number(1..=7) {
            1 => Value::of(matching(&read, &by_value, others, last)),
            2 => {
                let tests = by_value.iter().map(|it| format!("let {it} = {read}"));
                Value::of(chain(tests, others, last))
            }
            3 => {
                let variants = self.mode(id, &read, &by_value);
                let mode = format!("Mode{id}::from_env()");
                Value::of(matching(&mode, &variants, others, last))
            }
            4 => {
                self.declare(format!(
                    "pub struct Options{id} {{ pub profile: String }}
                    pub fn options{id}() -> Options{id} {{
                        Options{id} {{ profile: {read}.unwrap_or_default().to_owned() }}
                    }}"
                ));
                let tests = names.iter().map(|it| format!("options.profile == {it:?}"));
                let options = format!("let options = options{id}();\n");
                Value::after(options, chain(tests, others, last))
            }
            _ => {
                let flags = names.iter().map(|it| format!("--{it}{id}"));
                inputs = flags.clone().map(Input::Argument).collect();
                let tests = flags.map(|flag| format!("std::env::args().any(|it| it == {flag:?})"));
                Value::of(chain(tests, others, last))
            }
        };

        inputs.push(Input::Nothing);
        self.switches.push(inputs);
        value
    }

    /// Statements that run `statements` on one of two ways.
    pub(super) fn sometimes(&mut self, statements: String) -> String {
        self.branch(&[statements, String::new()]).to_string()
    }

    /// Declares an enum with a variant for each of `values` and one more, and gives the former.
    fn mode(&mut self, id: u32, read: &str, values: &[String]) -> Vec<String> {
        let variants = ["Fast", "Safe"].map(|it| format!("Mode{id}::{it}"));
        let variants = &variants[..values.len()];
        let parsed = matching(read, values, variants, "Self::Usual");
        self.declare(format!(
            "pub enum Mode{id} {{ Fast, Safe, Usual }}
            impl Mode{id} {{
                pub fn from_env() -> Self {{
                    {parsed}
                }}
            }}"
        ));
        variants.to_vec()
    }
}

pub(super) fn matching(subject: &str, patterns: &[String], arms: &[String], last: &str) -> String {
    let arms = patterns.iter().zip(arms);
    let arms = arms.map(|(pattern, arm)| format!("{pattern} => {{\n{arm}\n}}\n"));
    let arms: String = arms.collect();
    format!("match {subject} {{\n{arms}_ => {{\n{last}\n}}\n}}")
}

fn chain(tests: impl Iterator<Item = String>, arms: &[String], last: &str) -> String {
    let links = tests.zip(arms);
    let links = links.map(|(test, arm)| format!("if {test} {{\n{arm}\n}}"));
    let last = (!last.is_empty()).then(|| format!("{{\n{last}\n}}"));
    Vec::from_iter(links.chain(last)).join(" else ")
}
