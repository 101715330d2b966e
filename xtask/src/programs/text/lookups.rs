//! Lookups: where they stand, how their type is told, and what becomes of their failure.

use super::functions::{Effects, Value};
use super::{Writer, step};
use crate::programs::plan::{BACKEND, Boot, Lookup};
use crate::programs::program::Role;

/// A lookup that is being written.
#[derive(Clone, Copy)]
struct Site<'a> {
    lookup: &'a Lookup,
    role: Role,
    /// An expression that is a container, or dereferences to one.
    container: &'a str,
    effects: Effects,
}

impl Writer<'_> {
    pub(super) fn lookups(&mut self, boot: &Boot, container: &str, effects: Effects) -> String {
        // This also has a lazy static boot now, so that a failure of that is not a lookup's.
        let mut statements = format!("/*driver::show(&{container});*/\n");
        // The methods of a bean count as run in each wiring that has it, so they must be.
        let can_add_beans = self.plan.boots.len() == 1 && !boot.is_partial();

        for lookup in &boot.lookups {
            let number = self.dice.id();
            let site = Site {
                role: match lookup.is_question {
                    true => Role::Question,
                    false => Role::Lookup(number),
                },
                lookup,
                container,
                effects,
            };

            let text = match self.dice.number(1..=10) {
                1 | 2 if can_add_beans => self.in_bean(site, number),
                1..=5 => self.in_helper(site),
                _ => self.statement(site),
            };
            let text = step(number, &text);
            statements += &match self.dice.chance(6) {
                true => self.sometimes(text),
                false => text,
            };
        }
        statements
    }

    fn in_helper(&mut self, site: Site<'_>) -> String {
        let (id, outer) = (self.dice.id(), site.container);
        let container = "container";
        let blocking = site.effects.blocking();
        let (effects, form) = match self.dice.number(1..=6) {
            form @ 1..=3 => (blocking, form),
            form => (site.effects, form),
        };
        let body = self.statement(Site {
            container,
            effects,
            ..site
        });

        let head = format!("handle{id}(container: &Container)");
        let function = format!("pub {}", effects.procedure(&head, &body));
        let (before, call) = match form {
            1 => {
                let closure = effects.closure("container: &Container", &body);
                (format!("let job = {closure};\n"), format!("job(&{outer})"))
            }
            2 => {
                let worker = format!("std::thread::spawn(move {})", effects.closure("", &body));
                let clone = format!("let container = Container::clone(&{outer});");
                let worker = format!("let worker = {{\n{clone}\n{worker}\n}};\n");
                (worker, "worker.join().unwrap()".to_owned())
            }
            3 => {
                self.declare(function);
                self.declare(
                    "pub fn route<R>(container: &Container, handler: fn(&Container) -> R) -> R {
                        handler(container)
                    }",
                );
                (String::new(), format!("route(&{outer}, handle{id})"))
            }
            _ => {
                self.declare(function);
                (String::new(), format!("handle{id}(&{outer})"))
            }
        };
        format!("{before}{};", effects.call(&call))
    }

    fn in_bean(&mut self, site: Site<'_>, number: u32) -> String {
        let (effects, ty) = (site.effects, self.ty(site.lookup.wanted.item));
        // No question has a qualifier.
        let (field, body) = match self.qualifier(site.lookup) {
            Some(qualifier) => {
                let ending = self.dice.one_of(effects.insistences());
                let (request, role) = (format!("select({qualifier}).get()"), site.role.comment());
                let field = format!("#[inject(any)]\nall: Instance<{ty}>");
                (field, format!("self.all.{request}{ending}; {role}"))
            }
            None => {
                let container = "self.container";
                let body = self.statement(Site { container, ..site });
                ("#[inject]\ncontainer: Container".to_owned(), body)
            }
        };

        let method = effects.procedure("run(&self)", &body);
        self.declare(format!(
            "#[bean]
            pub struct Job{number} {{
                {field},
            }}
            impl Job{number} {{
                pub {method}
            }}"
        ));
        let run = format!("{}.get::<Job{number}>().unwrap().run()", site.container);
        format!("{}; {}", effects.call(&run), Role::Lookup(number).comment())
    }

    /// One line, which ends with the lookup's role.
    fn statement(&mut self, site: Site<'_>) -> String {
        let text = match site.lookup.is_question {
            true => self.question(site),
            false => self.demand(site),
        };
        format!("{text} {}", site.role.comment())
    }

    fn question(&mut self, site: Site<'_>) -> String {
        let request = self.request(site, Some(&self.ty(site.lookup.wanted.item)));
        match self.dice.number(1..=5) {
            1 => format!("if let Ok(found) = {request} {{ drop(found) }}"),
            2 => format!("match {request} {{ Ok(found) => drop(found), Err(_) => {{}} }}"),
            3 => format!("let _optional = {request}.ok();"),
            4 => format!("let _is_present = {request}.is_ok();"),
            _ => format!("let _count = {request}.map(|_| 1).unwrap_or(0);"),
        }
    }

    fn demand(&mut self, site: Site<'_>) -> String {
        let (id, ty) = (self.dice.id(), self.ty(site.lookup.wanted.item));
        let handle = if site.lookup.is_current {
            "Current"
        } else {
            "Arc"
        };
        let ending = self.dice.one_of(site.effects.insistences());

        let form = self.dice.number(1..=16);
        let request = self.request(site, (form > 5).then_some(&ty));
        match form {
            1..=3 => format!("let _found: {handle}<{ty}> = {request}{ending};"),
            4 => {
                self.declare(format!("pub fn consume{id}(_: {handle}<{ty}>) {{}}"));
                format!("consume{id}({request}{ending});")
            }
            5 => {
                self.declare(format!("pub struct State{id} {{ pub it: {handle}<{ty}> }}"));
                format!("let _state = State{id} {{ it: {request}{ending} }};")
            }
            6 | 7 => {
                let output = format!("{handle}<{ty}>");
                self.getter(site, &format!("find{id}"), &output, None);
                site.effects.call(&format!("find{id}(&{})", site.container)) + ";"
            }
            8 => {
                let name = format!("require{id}<T: ?Sized + Send + Sync + 'static>");
                self.getter(site, &name, &format!("{handle}<T>"), Some("T"));
                let call = format!("require{id}::<{ty}>(&{})", site.container);
                site.effects.call(&call) + ";"
            }
            9 => format!("let found = {request}; let _found = found{ending};"),
            _ => format!("let _found = {request}{ending};"),
        }
    }

    /// Declares a function that returns what it looks up.
    fn getter(&mut self, site: Site<'_>, name: &str, output: &str, ty: Option<&str>) {
        let container = "container";
        let request = self.request(Site { container, ..site }, ty);
        let found = request + self.dice.one_of(site.effects.insistences());

        let head = format!("{name}(container: &Container)");
        let function = site.effects.function(&head, output, Value::of(found));
        let function = function.replace("\n}", &format!(" {}\n}}", site.role.comment()));
        self.declare(format!("pub {function}"));
    }

    /// The call that gives a `Result`. Without `ty`, its use has to tell the type.
    fn request(&mut self, site: Site<'_>, ty: Option<&str>) -> String {
        let ty = ty.map_or(String::new(), |it| format!("::<{it}>"));
        let call = match self.qualifier(site.lookup) {
            Some(qualifier) if !ty.is_empty() && self.dice.chance(40) => {
                format!("instance{ty}().select({qualifier}).get()")
            }
            Some(qualifier) => format!("get_qualified{ty}({qualifier})"),
            None if site.lookup.is_current => format!("current{ty}()"),
            None if site.effects.is_async && self.dice.chance(70) => {
                format!("get_async{ty}().await")
            }
            None => format!("get{ty}()"),
        };
        format!("{}.{call}", site.container)
    }

    fn qualifier(&mut self, lookup: &Lookup) -> Option<String> {
        let backend = self.text(lookup.wanted.backend?);
        Some(format!("{}({backend})", self.ty(BACKEND)))
    }
}
