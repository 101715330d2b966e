//! Workspaces in one string, for tests.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use cdi_grammar::Attribute;
use ra_ap_syntax::{Edition, TextSize};
use serde_json::Value;

use super::host::AnalysisHost;
use super::runner::Disk;
use crate::files::FilePosition;
use crate::project::{
    Dependency, DependencyKind, Options, Origin, Package, PackageId, Project, Target, TargetKind,
    Workspace, metadata,
};

const ROOT: &str = "/fixture";
const VERSION: &str = "0.1.0";
const CURSOR: &str = "$0";
const MAIN: &str = "\nfn main() { cdi::Container::builder().boot_blocking(); }\n";

/// The stand-ins for our own crates. Every package depends on the last two.
const STAND_INS: [&str; 3] = ["cdi-macros", "cdi", "cdi-axum"];
const CONTAINER: &str = "
    pub use cdi_macros::*;
    pub mod prelude { pub use {crate::*, std::sync::Arc}; }

    pub struct Dependent; pub struct Singleton; pub struct ApplicationScoped;
    pub struct SessionScoped; pub struct ConversationScoped; pub struct RequestScoped;
    pub struct ThreadScoped;
    pub struct Current<T>(T); pub struct Instance<T>(T); pub struct Event<T>(T);
    pub struct InjectionPoint; pub struct EventMetadata; pub struct Conversation;
    pub struct Container; pub struct Builder; pub struct Invocation<'a>(&'a ()); pub struct Outcome;
    pub struct Startup; pub struct Shutdown; pub struct Qualifiers; pub struct Error;
    #[stereotype(scope = RequestScoped, named)] pub struct Model;
";
const WEB: &str = "pub struct Inject<T, Q = ()>(T, Q); pub struct CdiLayer;";

/// A workspace that exists only in memory, so that loading it takes neither Cargo nor a disk.
///
/// A line `//- path` starts a file; the text before the first is `app/src/main.rs`. The first
/// folder of a path is its package. After the path come options for that package:
///
/// | Option | Meaning |
/// |---|---|
/// | `deps=a,b` | its dependencies besides `cdi` and `cdi-axum`, which are stand-ins |
/// | `edition=2018` | its edition |
/// | `features=a,b` | its default features |
/// | `proc-macro` | its library is a procedural macro crate |
/// | `cdylib` | its library is linked by itself |
/// | `tested` | the tests of the workspace are checked too |
/// | `published` | it is from crates.io, and does not depend on `cdi` |
/// | `without-cdi` | it does not depend on `cdi` |
/// | `build-deps=a,b`, `dev-deps=a,b` | the dependencies of its build script, and of its tests |
/// | `generated-beans`, `boots=a,b` | those keys of `[package.metadata.cdi]` |
///
/// A package with a `build.rs` has that as its build script.
/// A binary that has no `main` gets one that boots a container.
#[non_exhaustive]
pub struct Fixture {
    /// The workspace. Each file is an overlay.
    pub host: AnalysisHost,
    /// Where `$0` was.
    pub cursor: Option<FilePosition>,
    /// The paths and texts of the files.
    pub files: Vec<(String, String)>,
    executed: Arc<Mutex<Vec<String>>>,
}

impl Fixture {
    /// Loads a workspace.
    ///
    /// # Panics
    ///
    /// If `text` is malformed.
    pub fn new(text: &str) -> Self {
        Self::with_options(text, &Options::default())
    }

    /// Loads a workspace with `options`.
    ///
    /// # Panics
    ///
    /// If `text` is malformed, or `options` select what it does not have.
    pub fn with_options(text: &str, options: &Options) -> Self {
        let (mut files, settings) = parse(text);
        let options = &Options {
            tests: options.tests || settings.values().any(|it| it.contains_key("tested")),
            ..options.clone()
        };
        let project = Project::new(workspace(&files, &settings), ROOT.as_ref(), options)
            .expect("a valid selection");

        let executed = Arc::<Mutex<Vec<_>>>::default();
        let log = executed.clone();
        let observer = move |query: &str| {
            log.lock()
                .unwrap_or_else(PoisonError::into_inner)
                .push(query.to_owned())
        };
        let mut host =
            AnalysisHost::new(project, ROOT.into(), Disk::Empty, Some(Arc::new(observer)))
                .expect("threads");

        for (name, source) in STAND_INS.iter().zip([&macros_source(), CONTAINER, WEB]) {
            host.set_overlay(
                &PathBuf::from(format!("/stand-ins/{name}/src/lib.rs")),
                source,
            );
        }

        let mut cursor = None;
        for (path, text) in &mut files {
            let offset = text.find(CURSOR);
            *text = text.replacen(CURSOR, "", 1);
            host.set_overlay(&Self::path(path), text);

            cursor = cursor.or(offset.map(|offset| FilePosition {
                file: host.analysis().open(&Self::path(path)),
                offset: TextSize::new(offset as u32),
            }));
        }
        Self {
            host,
            cursor,
            files,
            executed,
        }
    }

    /// The absolute path of a file of a fixture.
    pub fn path(relative: &str) -> PathBuf {
        PathBuf::from(ROOT).join(relative)
    }

    /// The names of the queries that have run since this was last asked.
    pub fn take_executed(&self) -> Vec<String> {
        std::mem::take(&mut self.executed.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// The options of each package.
type Settings<'t> = BTreeMap<&'t str, BTreeMap<&'t str, &'t str>>;

fn parse(text: &str) -> (Vec<(String, String)>, Settings<'_>) {
    let (mut files, mut settings) = (Vec::new(), Settings::new());

    for line in text.split_inclusive('\n') {
        let header = line.trim_start().strip_prefix("//- ");
        if header.is_some() || (files.is_empty() && !line.trim().is_empty()) {
            let mut words = header.unwrap_or("app/src/main.rs").split_whitespace();
            let path = words.next().expect("a path after `//-`");

            let options = settings
                .entry(path.split('/').next().unwrap_or(path))
                .or_default();
            options.extend(words.map(|word| word.split_once('=').unwrap_or((word, ""))));
            files.push((path.to_owned(), String::new()));
        }
        if let (None, Some((_, text))) = (header, files.last_mut()) {
            text.push_str(line);
        }
    }

    for (path, text) in &mut files {
        let is_program = matches!(
            target_kind(path),
            Some(TargetKind::Binary | TargetKind::Example)
        );
        if is_program && !text.contains("fn main") {
            text.push_str(MAIN);
        }
    }
    (files, settings)
}

fn target_kind(path: &str) -> Option<TargetKind> {
    match path.split('/').collect::<Vec<_>>()[1..] {
        ["src", "lib.rs"] => Some(TargetKind::Library),
        ["src", "main.rs"] | ["src", "bin", _] => Some(TargetKind::Binary),
        ["examples", _] => Some(TargetKind::Example),
        ["tests", _] => Some(TargetKind::Test),
        _ => None,
    }
}

fn macros_source() -> String {
    let attributes = Attribute::ALL
        .iter()
        .map(|it| format!("#[proc_macro_attribute] pub fn {}() {{}}\n", it.name()));
    attributes.collect::<String>()
        + "#[proc_macro] pub fn descriptor() {} #[proc_macro] pub fn supplied() {}"
}

fn workspace(files: &[(String, String)], settings: &Settings<'_>) -> Workspace {
    let names: Vec<_> = STAND_INS.iter().chain(settings.keys()).copied().collect();
    let dependency = |name: &str| Dependency {
        key: name.to_owned(),
        extern_name: name.replace('-', "_").into(),
        package: PackageId(
            names
                .iter()
                .position(|it| *it == name)
                .expect("a package of the fixture"),
        ),
        kind: DependencyKind::Normal,
        platform: None,
        is_for_other_platform: false,
        is_optional: false,
        uses_default_features: true,
        features: Vec::new(),
    };

    let stand_ins = STAND_INS.iter().enumerate().map(|(position, name)| {
        let folder = PathBuf::from("/stand-ins").join(name);
        let kind = if position == 0 {
            TargetKind::ProcMacro
        } else {
            TargetKind::Library
        };
        Package {
            name: (*name).into(),
            version: VERSION.into(),
            origin: Origin::CratesIo,
            features: BTreeMap::new(),
            dependencies: STAND_INS[..position]
                .iter()
                .map(|it| dependency(it))
                .collect(),
            targets: vec![target(
                name,
                kind,
                folder.join("src/lib.rs"),
                Edition::LATEST,
            )],
            manifest: folder.join("Cargo.toml"),
            build_script: None,
            conditional_crates: Vec::new(),
            has_generated_beans: false,
            is_linked_whole: false,
            boots: None,
        }
    });
    let own = settings
        .iter()
        .map(|(name, options)| package(name, options, files, &dependency));

    Workspace {
        root: ROOT.into(),
        packages: stand_ins.chain(own).collect(),
        platform: Arc::new([("unix".into(), None)].into()),
        unifies_all_features: false,
        settings: Vec::new(),
    }
}

fn package(
    name: &str,
    options: &BTreeMap<&str, &str>,
    files: &[(String, String)],
    dependency: &dyn Fn(&str) -> Dependency,
) -> Package {
    let edition = options
        .get("edition")
        .map_or(Edition::LATEST, |it| it.parse().expect("an edition"));
    let (is_published, is_proc_macro) = (
        options.contains_key("published"),
        options.contains_key("proc-macro"),
    );

    let own = files
        .iter()
        .filter(|(path, _)| path.split('/').next() == Some(name));
    let targets = own.filter_map(|(path, _)| {
        let kind = if is_proc_macro {
            target_kind(path).and(Some(TargetKind::ProcMacro))
        } else {
            target_kind(path)
        };
        let stem = path.rsplit('/').next()?.strip_suffix(".rs")?;
        let name = if matches!(stem, "main" | "lib") {
            name
        } else {
            stem
        };
        Some(Target {
            is_exported: options.contains_key("cdylib"),
            ..target(name, kind?, Fixture::path(path), edition)
        })
    });

    let mut features: BTreeMap<_, _> = list(options, "features")
        .map(|it| (it.to_owned(), Vec::new()))
        .collect();
    features.insert("default".to_owned(), features.keys().cloned().collect());
    let script = files
        .iter()
        .find(|(path, _)| *path == format!("{name}/build.rs"));

    let mut package = Package {
        name: name.into(),
        version: VERSION.into(),
        manifest: Fixture::path(name).join("Cargo.toml"),
        origin: if is_published {
            Origin::CratesIo
        } else {
            Origin::Member
        },
        features,
        dependencies: dependencies(options, dependency),
        targets: targets.collect(),
        build_script: script.map(|(path, _)| Fixture::path(path)),
        conditional_crates: list(options, "dev-deps")
            .map(|it| it.replace('-', "_").into())
            .collect(),
        has_generated_beans: false,
        is_linked_whole: false,
        boots: None,
    };
    metadata::apply(&mut package, &table(options), false).expect("valid options");
    package
}

fn list<'t>(
    options: &BTreeMap<&str, &'t str>,
    key: &str,
) -> impl Iterator<Item = &'t str> + use<'t> {
    let value = options.get(key).copied().unwrap_or_default();
    value.split_terminator(',')
}

fn dependencies(
    options: &BTreeMap<&str, &str>,
    named: &dyn Fn(&str) -> Dependency,
) -> Vec<Dependency> {
    let is_without_ours = ["published", "proc-macro", "without-cdi"]
        .iter()
        .any(|it| options.contains_key(it));
    let ours = STAND_INS[1..].iter().filter(|_| !is_without_ours);

    let kinds = [
        ("deps", DependencyKind::Normal),
        ("build-deps", DependencyKind::Build),
        ("dev-deps", DependencyKind::Development),
    ];
    let listed = kinds
        .into_iter()
        .flat_map(|(key, kind)| list(options, key).map(move |it| Dependency { kind, ..named(it) }));
    ours.map(|it| named(it)).chain(listed).collect()
}

/// The `[package.metadata.cdi]` that `options` stand for.
fn table(options: &BTreeMap<&str, &str>) -> Value {
    let entries = options.keys().filter_map(|&key| match key {
        "generated-beans" => Some((key, Value::Bool(true))),
        "boots" => Some((key, list(options, key).collect())),
        _ => None,
    });
    entries.collect()
}

fn target(name: &str, kind: TargetKind, root: PathBuf, edition: Edition) -> Target {
    Target {
        name: name.into(),
        is_tested: kind != TargetKind::Example,
        is_exported: false,
        is_static: false,
        required_features: Vec::new(),
        kind,
        root,
        edition,
    }
}
