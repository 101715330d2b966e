//! One graph of beans, written for cdi, for dill and for Weld.
//!
//! Each bean is behind an interface of its own and injects up to three earlier ones. Half are
//! application-scoped, a quarter are singletons and a quarter are dependent.

use std::fmt::Write;
use std::ops::Range;
use std::path::PathBuf;

use super::workspace::{container_dependency, package_manifest, seed_lock_file, work_folder};
use crate::shell::{project_root, write};

const BEANS_PER_MODULE: usize = 100;
const BEANS_PER_PACKAGE: usize = 1_000;
const PACKAGES: usize = 10;

/// The packages whose binaries boot 1,000 and 10,000 beans, and the one that has 1,000 in dill.
pub(super) const SMALL: &str = "part0";
pub(super) const LARGE: &str = "part9";
pub(super) const DILL: &str = "with_dill";

/// Writes the Cargo workspace, and returns its root.
pub(super) fn write_rust() -> anyhow::Result<PathBuf> {
    let root = work_folder().join("graph");
    write(&root.join("Cargo.toml"), &workspace_manifest())?;
    seed_lock_file(
        &root,
        &project_root().join("xtask/bench/programs/Cargo.lock"),
    )?;

    let packages = (0..PACKAGES).map(cdi_package).chain([dill_package()]);
    for (path, text) in packages.flatten() {
        write(&root.join("crates").join(path), &text)?;
    }
    Ok(root)
}

/// Writes the 1,000 beans of [`SMALL`] as Java, and returns their folder.
pub(super) fn write_java() -> anyhow::Result<PathBuf> {
    let folder = work_folder().join("graph-java");
    for bean in (0..BEANS_PER_PACKAGE).map(Bean) {
        let number = bean.0;
        let port =
            format!("package graph;\n\npublic interface Port{number} {{\n    long total();\n}}\n");
        write(&folder.join(format!("Port{number}.java")), &port)?;
        write(&folder.join(format!("Bean{number}.java")), &bean.java())?;
    }
    Ok(folder)
}

fn workspace_manifest() -> String {
    let mut manifest = format!(
        "[workspace]\nresolver = \"3\"\nmembers = [\"crates/*\"]\n\n\
         [profile.dev.package]\n{SMALL}.incremental = false\n{DILL}.incremental = false\n\n\
         [profile.release.package]\n"
    );

    // Optimizing 10,000 beans would take longer than all the benchmarks, so only the container is
    // optimized. That counts against it.
    for number in 0..PACKAGES {
        _ = writeln!(manifest, "part{number}.opt-level = 0");
    }
    manifest
}

type Files = Vec<(String, String)>;

fn cdi_package(number: usize) -> Files {
    let name = format!("part{number}");
    let (mut dependencies, mut root) = (container_dependency(), String::new());
    for earlier in 0..number {
        _ = writeln!(
            dependencies,
            "part{earlier} = {{ path = \"../part{earlier}\" }}"
        );
        _ = writeln!(root, "use part{earlier} as _;");
    }

    let beans = number * BEANS_PER_PACKAGE..(number + 1) * BEANS_PER_PACKAGE;
    let main = include_str!("../../bench/graph/cdi.rs.in")
        .replace("$library", &name)
        .replace("$beans", &beans.end.to_string());
    let mut files = library(&name, beans, root, "use cdi::prelude::*;\n", Bean::cdi);
    files.push((
        format!("{name}/Cargo.toml"),
        package_manifest(&name, &dependencies),
    ));
    files.push((format!("{name}/src/main.rs"), main));
    files
}

fn dill_package() -> Files {
    let mut root = "pub fn register(builder: &mut dill::CatalogBuilder) {\n".to_owned();
    for number in 0..BEANS_PER_PACKAGE {
        _ = writeln!(
            root,
            "    builder.add::<module{}::Bean{number}>();",
            number / BEANS_PER_MODULE
        );
    }
    root.push_str("}\n");

    let mut files = library(
        DILL,
        0..BEANS_PER_PACKAGE,
        root,
        "use std::sync::Arc;\n",
        Bean::dill,
    );
    files.push((
        format!("{DILL}/Cargo.toml"),
        package_manifest(DILL, "dill = \"0.17\"\n"),
    ));
    files.push((
        format!("{DILL}/src/main.rs"),
        include_str!("../../bench/graph/dill.rs.in").to_owned(),
    ));
    files
}

fn library(
    name: &str,
    beans: Range<usize>,
    mut root: String,
    imports: &str,
    declare: fn(Bean) -> String,
) -> Files {
    let mut files = Files::new();
    for first in beans.step_by(BEANS_PER_MODULE) {
        let module = first / BEANS_PER_MODULE;
        let declarations: String = (first..first + BEANS_PER_MODULE)
            .map(Bean)
            .map(declare)
            .collect();
        _ = writeln!(root, "pub mod module{module};");
        files.push((
            format!("{name}/src/module{module}.rs"),
            format!("{imports}{declarations}"),
        ));
    }
    files.push((format!("{name}/src/lib.rs"), root));
    files
}

#[derive(Clone, Copy, PartialEq)]
struct Bean(usize);

#[derive(Clone, Copy)]
enum Scope {
    Application,
    Singleton,
    Dependent,
}

impl Bean {
    fn scope(self) -> Scope {
        match self.0 % 4 {
            1 => Scope::Singleton,
            3 => Scope::Dependent,
            _ => Scope::Application,
        }
    }

    /// Its neighbour, and two further away.
    fn dependencies(self) -> Vec<Self> {
        let earlier = [
            self.0.checked_sub(1),
            self.0.checked_sub(38),
            Some(self.0 / 3),
        ];
        earlier
            .into_iter()
            .flatten()
            .map(Self)
            .filter(|&it| it != self)
            .collect()
    }

    /// Declares each injected field with `field`, from its position and the bean that it gets.
    fn fields(self, field: impl Fn(usize, Self) -> String) -> String {
        self.dependencies()
            .into_iter()
            .enumerate()
            .map(|(position, it)| field(position, it))
            .collect()
    }

    fn rust_fields(self, attribute: &str) -> String {
        self.fields(|position, Self(other)| {
            let package = match other / BEANS_PER_PACKAGE {
                own if own == self.0 / BEANS_PER_PACKAGE => "crate".to_owned(),
                package => format!("part{package}"),
            };
            let module = other / BEANS_PER_MODULE;
            format!(
                "    {attribute}field{position}: Arc<dyn {package}::module{module}::Port{other}>,\n"
            )
        })
    }

    /// The interface, the struct and its impl, each after its attributes.
    fn rust(self, [on_trait, on_struct, on_field, on_impl]: [&str; 4]) -> String {
        let (number, fields) = (self.0, self.rust_fields(on_field));
        let sum = self.fields(|position, _| format!(" + self.field{position}.total()"));
        format!(
            "\n{on_trait}pub trait Port{number}: Send + Sync {{\n    fn total(&self) -> u64;\n}}\n\n\
             {on_struct}pub struct Bean{number} {{\n{fields}}}\n\n\
             {on_impl}impl Port{number} for Bean{number} {{\n    fn total(&self) -> u64 {{\n        1{sum}\n    }}\n}}\n"
        )
    }

    fn cdi(self) -> String {
        let on_struct = match self.scope() {
            Scope::Application => "#[bean(scope = ApplicationScoped)]\n",
            Scope::Singleton => "#[bean(scope = Singleton)]\n",
            Scope::Dependent => "#[bean]\n",
        };
        self.rust(["#[interface]\n", on_struct, "#[inject]\n    ", "#[bean]\n"])
    }

    fn dill(self) -> String {
        let scope = match self.scope() {
            Scope::Application | Scope::Singleton => "Singleton",
            Scope::Dependent => "scopes::Agnostic",
        };
        let on_struct = format!(
            "#[dill::component(pub)]\n#[dill::interface(dyn Port{})]\n#[dill::scope(dill::{scope})]\n",
            self.0
        );
        self.rust(["", &on_struct, "", ""])
    }

    fn java(self) -> String {
        let scope = match self.scope() {
            Scope::Application => "jakarta.enterprise.context.ApplicationScoped",
            Scope::Singleton => "jakarta.inject.Singleton",
            Scope::Dependent => "jakarta.enterprise.context.Dependent",
        };
        let number = self.0;
        let fields = self.fields(|position, Self(other)| {
            format!("    @jakarta.inject.Inject Port{other} field{position};\n")
        });
        let sum = self.fields(|position, _| format!(" + field{position}.total()"));
        format!(
            "package graph;\n\n@{scope}\npublic class Bean{number} implements Port{number} {{\n{fields}\n    \
             public long total() {{\n        return 1{sum};\n    }}\n}}\n"
        )
    }
}
