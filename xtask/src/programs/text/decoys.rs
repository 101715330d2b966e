//! Code that looks like a faulty boot or lookup, and either is none or never runs.

use super::Writer;
use super::functions::Effects;
use crate::programs::plan::{Boot, METRICS};
use crate::programs::program::Role;

/// Has the names of ours, down to that of the module.
const LOOKALIKE: &str = "pub mod docker {
    pub mod cdi {
        pub struct Container;
        pub struct Builder;
        impl Container {
            pub fn builder() -> Builder { Builder }
            pub fn get<T: ?Sized>(&self) -> Result<u8, ()> { Ok(0) }
            pub fn run(&self) {}
        }
        impl Builder {
            pub fn profile(self, _: &str) -> Self { self }
            pub fn mock<T>(self, _: T) -> Self { self }
            pub fn only<T>(self) -> Self { self }
            pub fn boot(self) -> Container { Container }
            pub fn boot_blocking(self) -> Result<Container, ()> { Ok(Container) }
        }
    }
    pub struct Host { pub container: cdi::Container, pub server: cdi::Container }
    pub fn host() -> Host { Host { container: cdi::Container, server: cdi::Container } }
}";

impl Writer<'_> {
    /// Statements that do no harm.
    pub(super) fn decoys(&mut self) -> String {
        let metrics = self.ty(METRICS);
        if let Some(boot) = &self.plan.unreached {
            self.unreached_boot(boot);
        }
        if self.dice.chance(10) {
            self.declare(format!(
                "pub fn report(container: &Container) {{
                    container.get::<{metrics}>().unwrap(); {}
                }}",
                Role::Unreached.comment()
            ));
        }
        if self.dice.chance(65) {
            return String::new();
        }

        self.declare(LOOKALIKE);
        let decoys = [
            format!("docker::host().container.get::<{metrics}>().unwrap();"),
            "docker::host().server.run();".to_owned(),
            format!("docker::cdi::Container::builder().mock({metrics}).boot().run();"),
            "let _unbooted = Container::builder().profile(\"nightly\");".to_owned(),
            format!(
                "{{
                    use docker::cdi::Container;
                    let builder = Container::builder().profile(\"nightly\").only::<{metrics}>();
                    let container = builder.boot_blocking().unwrap();
                    container.get::<{metrics}>().unwrap();
                }}"
            ),
        ];
        self.dice.some_of(50, decoys).join("\n") + "\n"
    }

    /// Its function has a name that others have, which are called.
    fn unreached_boot(&mut self, boot: &Boot) {
        let booted = self.boot(boot, Effects::default());
        let item = match self.dice.chance(50) {
            true => "pub struct Tool;\nimpl Tool {\npub fn run(&self) -> Container",
            false => "pub mod tools {\nuse super::*;\npub fn run() -> Container",
        };
        self.declare(format!("{item} {{{booted}}}\n}}"));
    }
}
