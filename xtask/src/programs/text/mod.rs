//! Writes a plan as Rust, choosing at each turn one of the ways in which people write it.

mod beans;
mod boots;
mod branches;
mod builder;
mod calls;
mod decoys;
mod entry;
mod functions;
mod lookups;

use std::collections::BTreeMap;

use self::functions::Effects;
use super::plan::{Item, MODULES, PROFILES, Plan};
use super::program::{Input, Program};
use crate::dice::Dice;

const IMPORTS: &str = "use cdi::prelude::*;\nuse cdi::{BoxError, Builder};\n";

/// Where the code that boots is.
#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Binary,
    /// In the binary, with the beans in a library.
    BeansInLibrary,
    /// In the library too.
    ThinBinary,
}

struct Writer<'a> {
    dice: Dice,
    plan: &'a Plan,
    /// How the code that boots names the crate with the beans.
    root: &'static str,
    /// Whether it imports the beans, rather than spelling their paths.
    has_globs: bool,
    /// The functions, types and constants that it has come to need.
    items: Vec<String>,
    files: BTreeMap<String, String>,
    switches: Vec<Vec<Input>>,
}

pub(super) fn write(mut dice: Dice, plan: &Plan, number: u32) -> Program {
    let layout = dice.one_of([Layout::Binary, Layout::BeansInLibrary, Layout::ThinBinary]);
    let mut writer = Writer {
        root: match layout {
            Layout::BeansInLibrary => "app",
            Layout::Binary | Layout::ThinBinary => "crate",
        },
        has_globs: dice.chance(50),
        items: Vec::new(),
        files: BTreeMap::new(),
        switches: Vec::new(),
        dice,
        plan,
    };
    writer.crates(layout);

    Program {
        number,
        files: writer.files,
        switches: writer.switches,
        has_one_wiring: plan.boots.len() == 1 && plan.unreached.is_none() && !plan.has_branches(),
    }
}

impl Writer<'_> {
    fn crates(&mut self, layout: Layout) {
        let effects = Effects {
            is_async: false,
            is_fallible: self.dice.chance(50),
        };
        let (modules, descriptor) = (self.modules(), self.descriptor());
        let body = self.entry(effects);
        let items = self.imports_and_items();
        let main = |body| format!("{descriptor}/*pub */{}", effects.procedure("main()", body));

        let binary = match layout {
            Layout::Binary => format!("{modules}{items}{}", main(&body)),
            Layout::BeansInLibrary => {
                self.file("src/lib.rs", modules);
                items + &main(&body)
            }
            Layout::ThinBinary => {
                let run = effects.procedure("run()", &body);
                self.file("src/lib.rs", format!("{modules}{items}pub {run}"));
                let call = effects.call("app::run()") + ";";
                format!("use cdi::BoxError;\n{}", main(&call))
            }
        };
        self.file("src/main.rs", binary);
    }

    fn imports_and_items(&mut self) -> String {
        let mut text = IMPORTS.to_owned();
        if self.has_globs {
            text += &globs(self.root, &MODULES);
        }

        let items = self.items.join("\n") + "\n";
        if self.dice.chance(50) {
            return text + &items;
        }
        self.file("src/startup.rs", format!("{text}{items}"));
        text + "mod startup;\nuse startup::*;\n"
    }

    /// Writes `beans.toml` if there are profiles, and gives the line that loads it.
    fn descriptor(&mut self) -> &'static str {
        let profiled = self.plan.wiring.profiled.as_ref();
        let Some(alternatives) = profiled.and_then(|it| it.alternatives) else {
            return "";
        };

        let root = self.dice.one_of(["app::", "crate::"]);
        let profiles = PROFILES.iter().zip(alternatives).map(|(name, item)| {
            let path = item.path().replace("app::", root);
            format!("[profiles.{name}]\nalternatives = [{path:?}]\n")
        });
        self.file("beans.toml", profiles.collect());

        let select = |name: &str| Input::Variable("CDI_PROFILE".to_owned(), name.to_owned());
        let [first, second] = PROFILES.map(select);
        self.switches.push(vec![Input::Nothing, first, second]);
        "cdi::descriptor!();\n"
    }

    fn file(&mut self, path: &str, text: String) {
        self.files.insert(path.to_owned(), text);
    }

    /// Adds an item, unless the program already has it.
    fn declare(&mut self, item: impl Into<String>) {
        let item = item.into();
        if !self.items.contains(&item) {
            self.items.push(item);
        }
    }

    /// The type of `item`, as the code that boots spells it.
    fn ty(&self, item: Item) -> String {
        let prefix = format!("{}::{}::", self.root, item.module);
        spelled(item, if self.has_globs { "" } else { &prefix })
    }
}

fn spelled(item: Item, prefix: &str) -> String {
    let keyword = if item.module == "domain" { "dyn " } else { "" };
    format!("{keyword}{prefix}{}", item.name)
}

fn globs(root: &str, modules: &[&str]) -> String {
    let globs: Vec<_> = modules.iter().map(|it| format!("{it}::*")).collect();
    format!("use {root}::{{{}}};\n", globs.join(", "))
}

/// Makes `statements` a step, which the driver can skip to see what their failure hides.
fn step(number: u32, statements: &str) -> String {
    format!("/*if driver::enters({number}) {{*/\n{statements}\n/*}}*/\n")
}
