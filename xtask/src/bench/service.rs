//! A generated workspace in the shape of a large service, which compiles and boots.
//!
//! Each library has ten features, and each feature is the ten beans and 500 lines of
//! `xtask/bench/service/feature`. A feature calls one in an earlier library, and a binary links all.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::ensure;

use super::workspace::{container_dependency, package_manifest, seed_lock_file, work_folder};
use crate::shell::{project_root, write};

const NOUNS: [&str; 10] = [
    "Account", "Booking", "Contract", "Delivery", "Invoice", "Offer", "Payment", "Refund",
    "Shipment", "Voucher",
];
const FILES_PER_LOOKUP: usize = 10;
const BEANS_PER_FEATURE: usize = 10;
const BEANS_PER_LIBRARY: usize = NOUNS.len() * BEANS_PER_FEATURE;

macro_rules! template {
    ($($path:literal),+) => {
        include_str!(concat!("../../bench/service/", $($path),+, ".in"))
    };
}

macro_rules! feature_files {
    ($($file:literal),+) => {
        [$(($file, template!("feature/", $file))),+]
    };
}

const FEATURE_FILES: [(&str, &str); 12] = feature_files!(
    "cache.rs",
    "endpoint.rs",
    "index.rs",
    "mod.rs",
    "model.rs",
    "ports.rs",
    "report.rs",
    "repository.rs",
    "service.rs",
    "settings.rs",
    "text.rs",
    "validation.rs"
);

/// A workspace that has been written to disk.
pub(super) struct Service {
    root: PathBuf,
    libraries: usize,
    files: BTreeMap<PathBuf, String>,
}

impl Service {
    /// Writes it to the benchmarks' own folder.
    pub(super) fn prepare(beans: usize) -> anyhow::Result<Self> {
        Self::write(&work_folder().join(format!("service-{beans}")), beans)
    }

    /// Writes one that has what `vary` adds to a folder of its own.
    pub(super) fn varied(
        name: &str,
        beans: usize,
        vary: impl FnOnce(&mut Self),
    ) -> anyhow::Result<Self> {
        let mut service = Self::new(&work_folder().join(format!("service-{name}")), beans)?;
        vary(&mut service);
        service.save()?;
        Ok(service)
    }

    pub(super) fn write(root: &Path, beans: usize) -> anyhow::Result<Self> {
        let service = Self::new(root, beans)?;
        service.save()?;
        Ok(service)
    }

    fn new(root: &Path, beans: usize) -> anyhow::Result<Self> {
        ensure!(
            beans > 0 && beans.is_multiple_of(BEANS_PER_LIBRARY),
            "the number of beans must be a positive multiple of {BEANS_PER_LIBRARY}, and {beans} is not"
        );
        let mut service = Self {
            root: root.to_owned(),
            libraries: beans / BEANS_PER_LIBRARY,
            files: BTreeMap::new(),
        };

        service.add(
            "Cargo.toml",
            "[workspace]\nresolver = \"3\"\nmembers = [\"crates/*\"]\n",
        );
        service.add(
            "crates/platform/src/support.rs",
            template!("platform/support.rs"),
        );
        for library in 0..service.libraries {
            service.add_library(Library(library));
        }
        service.add_binary();
        Ok(service)
    }

    /// Puts the files on disk back as they were generated.
    pub(super) fn save(&self) -> anyhow::Result<()> {
        for (path, text) in &self.files {
            write(path, text)?;
        }
        seed_lock_file(&self.root, &project_root().join("Cargo.lock"))
    }

    pub(super) fn root(&self) -> &Path {
        &self.root
    }

    fn beans(&self) -> usize {
        self.libraries * BEANS_PER_LIBRARY
    }

    /// Each feature has an alternative, and the descriptor selects one of them.
    pub(super) fn enabled_beans(&self) -> usize {
        self.beans() - self.beans() / BEANS_PER_FEATURE + 1
    }

    /// Whether the bean with this id is one of those that [`Self::beans`] counts.
    pub(super) fn is_feature_bean(id: &str) -> bool {
        let module = id.split("::").nth(1).unwrap_or_default();
        NOUNS.iter().any(|noun| noun.eq_ignore_ascii_case(module))
    }

    /// The text of every Rust file.
    pub(super) fn sources(&self) -> impl Iterator<Item = &str> {
        let is_rust = |path: &Path| path.extension().is_some_and(|it| it == "rs");
        let files = self.files.iter().filter(move |(path, _)| is_rust(path));
        files.map(|(_, text)| text.as_str())
    }

    /// One of a sequence of files with injection points. It starts in the last library, and then
    /// strides through the others.
    pub(super) fn cache_file(&self, turn: usize) -> CacheFile<'_> {
        let feature = Feature {
            library: Library(self.libraries - 1 - turn * 7 % self.libraries),
            noun: NOUNS[(turn + turn / NOUNS.len() * 5) % NOUNS.len()],
        };
        let path = self.root.join(feature.folder()).join("cache.rs");
        CacheFile {
            text: &self.files[&path],
            path,
        }
    }

    /// Adds `text` to the end of a file, which may be new.
    pub(super) fn add(&mut self, path: impl AsRef<Path>, text: impl AsRef<str>) {
        *self.files.entry(self.root.join(path)).or_default() += text.as_ref();
    }

    /// Those of the last library come first.
    pub(super) fn features(&self) -> impl Iterator<Item = Feature> + use<> {
        let libraries = (0..self.libraries).rev().map(Library);
        libraries.flat_map(|library| NOUNS.map(|noun| Feature { library, noun }))
    }

    /// The imports that link every library.
    pub(super) fn links(&self) -> String {
        let libraries = (0..self.libraries).map(Library);
        libraries.map(|it| format!("use {it} as _;\n")).collect()
    }

    /// A program that sends one request to `entry`.
    pub(super) fn main(&self, entry: Feature) -> String {
        template!("main.rs")
            .replace("$links", &self.links())
            .replace("$endpoint", &entry.export("Endpoint"))
    }

    fn add_library(&mut self, library: Library) {
        let mut modules: Vec<_> = NOUNS.map(str::to_lowercase).into();
        let mut dependencies = BTreeSet::from([Library::PLATFORM]);
        if library == Library::PLATFORM {
            modules.push("support".to_owned());
        }

        for (position, noun) in NOUNS.into_iter().enumerate() {
            let feature = Feature { library, noun };
            let peer = Feature {
                library: library.upstream(position),
                noun: NOUNS[(position + 1) % NOUNS.len()],
            };
            dependencies.insert(peer.library);
            for (number, (file, template)) in (position * FEATURE_FILES.len()..).zip(FEATURE_FILES)
            {
                let has_lookup = number % FILES_PER_LOOKUP == 0;
                let text = [
                    template,
                    if has_lookup {
                        template!("lookup.rs")
                    } else {
                        ""
                    },
                ]
                .concat();
                self.add(feature.folder().join(file), feature.fill(&text, peer));
            }
        }
        dependencies.remove(&library);

        let declarations: String = modules.iter().map(|it| format!("mod {it};\n")).collect();
        let exports: String = modules
            .iter()
            .map(|it| format!("pub use self::{it}::*;\n"))
            .collect();
        self.add(
            format!("crates/{library}/src/lib.rs"),
            format!("{declarations}\n{exports}"),
        );
        self.add(
            format!("crates/{library}/Cargo.toml"),
            manifest(&library.to_string(), dependencies),
        );
    }

    fn add_binary(&mut self) {
        let library = Library(self.libraries - 1);
        let [entry, sampled] = [NOUNS[0], NOUNS[1]].map(|noun| Feature { library, noun });
        let libraries = (0..self.libraries).map(Library);

        self.add("crates/app/src/main.rs", self.main(entry));
        self.add(
            "crates/app/beans.toml",
            format!("alternatives = [\"{}\"]\n", sampled.alternative()),
        );
        self.add("crates/app/Cargo.toml", manifest("app", libraries));
    }
}

impl fmt::Display for Service {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: usize = self.sources().map(|text| text.lines().count()).sum();
        write!(
            f,
            "{} beans in {} libraries and a binary, {} files, {lines} lines",
            self.beans(),
            self.libraries,
            self.sources().count()
        )
    }
}

fn manifest(name: &str, libraries: impl IntoIterator<Item = Library>) -> String {
    let line = |library| format!("{library} = {{ path = \"../{library}\" }}\n");
    let libraries: String = libraries.into_iter().map(line).collect();
    package_manifest(name, &(container_dependency() + &libraries))
}

/// Shows as the name of its crate.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Library(usize);

impl Library {
    const PLATFORM: Self = Self(0);

    /// The library that the feature at this position calls.
    fn upstream(self, position: usize) -> Self {
        let choices = [self.0.saturating_sub(1), self.0 / 2, self.0 / 5];
        Self(choices[position % choices.len()])
    }
}

impl fmt::Display for Library {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::PLATFORM => write!(f, "platform"),
            Self(number) => write!(f, "division{number}"),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Feature {
    library: Library,
    noun: &'static str,
}

impl Feature {
    /// The path of the public item whose name ends in `suffix`.
    pub(super) fn export(self, suffix: &str) -> String {
        format!("{}::{}{suffix}", self.library, self.name())
    }

    /// The path of its one alternative.
    pub(super) fn alternative(self) -> String {
        let (library, module, name) = (self.library, self.module(), self.name());
        format!("{library}::{module}::repository::{name}Samples")
    }

    pub(super) fn name(self) -> String {
        format!("{}{}", self.noun, self.library.0)
    }

    fn module(self) -> String {
        self.noun.to_lowercase()
    }

    pub(super) fn folder(self) -> PathBuf {
        format!("crates/{}/src/{}", self.library, self.module()).into()
    }

    fn fill(self, template: &str, peer: Self) -> String {
        let (platform, peer_crate) = match self.library {
            Library::PLATFORM => ("crate::support", "crate".to_owned()),
            _ => ("platform", peer.library.to_string()),
        };
        let is_audited = matches!(self.noun, "Account" | "Payment" | "Refund");

        template
            .replace("$Name", &self.name())
            .replace("$name", &self.name().to_lowercase())
            .replace("$Peer", &peer.name())
            .replace("$peer_crate", &peer_crate)
            .replace("$platform", platform)
            .replace(
                "$bindings",
                if is_audited {
                    ", bindings(Audited)"
                } else {
                    ""
                },
            )
    }
}

/// The file of a feature's cache bean, in which the benchmarks make their edits.
pub(super) struct CacheFile<'a> {
    pub(super) path: PathBuf,
    pub(super) text: &'a str,
}

impl CacheFile<'_> {
    /// The attribute of an injection point.
    pub(super) const SOUND: &'static str = "#[inject(Backed(Medium::Database))]";
    /// The code that a [`Self::fault`] is reported under.
    pub(super) const CODE: &'static str = "unsatisfied-dependency";

    /// An attribute that asks for a name which no bean has.
    pub(super) fn fault(name: &str) -> String {
        format!("#[inject(name = \"{name}\")]")
    }

    /// Runs `work` while the file on disk has the fault.
    pub(super) fn with_fault<T>(
        &self,
        work: impl FnOnce() -> anyhow::Result<T>,
    ) -> anyhow::Result<T> {
        write(
            &self.path,
            &self.text.replace(Self::SOUND, &Self::fault("gone")),
        )?;
        let outcome = work();
        write(&self.path, self.text)?;
        outcome
    }
}
