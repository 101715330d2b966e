//! The modules that declare the wiring.

use super::{Writer, globs, spelled};
use crate::programs::plan::{BACKEND, CACHES, Item, LEGACY, METRICS, MODULES, Wanted, Wiring};

impl Writer<'_> {
    /// Writes the modules, inline or as files, and gives what the crate's root has of them.
    pub(super) fn modules(&mut self) -> String {
        let declarations = declarations(&self.plan.wiring);
        let mut root = String::new();

        for module in MODULES {
            let own = declarations.iter().filter(|it| it.0.module == module);
            let own: String = own.map(|(_, text)| format!("{text}\n")).collect();
            let others: Vec<_> = MODULES.into_iter().filter(|&it| it != module).collect();
            let text = format!("use cdi::prelude::*;\n{}{own}", globs("crate", &others));

            if own.is_empty() {
                root += &format!("pub mod {module} {{}}\n");
            } else if self.dice.chance(50) {
                root += &format!("pub mod {module} {{\n{text}}}\n");
            } else {
                root += &format!("pub mod {module};\n");
                self.file(&format!("src/{module}.rs"), text);
            }
        }
        root
    }
}

type Declaration = (Item, String);

fn declarations(wiring: &Wiring) -> Vec<Declaration> {
    let mut all = vec![unit(METRICS, "")];
    all.extend(
        wiring
            .supplied
            .iter()
            .map(|&it| unit(it, "#[bean(supplied)]")),
    );

    for port in &wiring.ports {
        let ordinary = port.ordinary.iter().map(|&it| (it, "#[bean]"));
        let alternatives = port.alternatives.into_iter().flatten();
        for (item, mark) in ordinary.chain(alternatives.map(|it| (it, "#[bean(alternative)]"))) {
            all.extend([
                unit(item, mark),
                implements(item, port.interface, "#[bean]"),
            ]);
        }
        all.extend([
            unit(port.mock, ""),
            implements(port.mock, port.interface, ""),
        ]);
        all.push(interface(port.interface));
    }

    if wiring.has_caches {
        let qualifier = format!(
            "#[qualifier]\npub struct {}(pub &'static str);",
            BACKEND.name
        );
        all.extend([(BACKEND, qualifier), interface(CACHES[0].1.item)]);
        for (item, wanted) in CACHES {
            let mark = format!("#[bean(qualifiers{})]", qualifiers(wanted));
            all.extend([unit(item, &mark), implements(item, wanted.item, "#[bean]")]);
        }
    }

    let services = wiring.services.iter();
    all.extend(services.map(|it| injecting(it.item, it.scope, &it.needs)));
    all.extend(
        wiring
            .has_legacy
            .then(|| injecting(LEGACY, None, &[METRICS.into()])),
    );
    all
}

fn interface(item: Item) -> Declaration {
    (item, format!("pub trait {}: Send + Sync {{}}", item.name))
}

fn unit(item: Item, mark: &str) -> Declaration {
    (item, format!("{mark}\npub struct {};", item.name))
}

fn implements(item: Item, interface: Item, mark: &str) -> Declaration {
    let (interface, name) = (interface.name, item.name);
    (item, format!("{mark}\nimpl {interface} for {name} {{}}"))
}

fn injecting(item: Item, scope: Option<&str>, needs: &[Wanted]) -> Declaration {
    let scope = scope.map_or(String::new(), |it| format!("(scope = {it})"));
    let fields = needs.iter().enumerate().map(|(index, &wanted)| {
        let (name, ty) = (wanted.item.name.to_lowercase(), spelled(wanted.item, ""));
        let qualifiers = qualifiers(wanted);
        format!("#[inject{qualifiers}]\npub {name}{index}: Arc<{ty}>,\n")
    });

    let (name, fields) = (item.name, String::from_iter(fields));
    (
        item,
        format!("#[bean{scope}]\npub struct {name} {{\n{fields}}}"),
    )
}

/// As a list of arguments, or nothing.
fn qualifiers(wanted: Wanted) -> String {
    let arguments = |backend| format!("({}({backend:?}))", BACKEND.name);
    wanted.backend.map_or(String::new(), arguments)
}
