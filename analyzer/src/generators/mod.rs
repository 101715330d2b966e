//! What the source of a build script or macro tells about the code that it writes.
//!
//! None of it is run. What it writes has to be spelled somewhere, though: in its modules, in its
//! helper crates, or in a template that it names. What is spelled nowhere is taken not to be written.

mod places;
mod spelling;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use self::places::{files_under, folders_named_in, unreached};
use self::spelling::Spelling;
use crate::cfg::{CfgOptions, Settable};
use crate::db::{Db, files_at, is_source};
use crate::files::FileId;
use crate::layout::written_files;
use crate::project::{CrateId, DependencyKind, Origin, Package, PackageId};

/// What writes some code that cannot be seen.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Generator {
    BuildScript(PackageId),
    /// A crate of procedural macros.
    Macros(PackageId),
    /// The rules of a macro by example that could not be expanded.
    Rules(Arc<str>),
}

/// What a [`Generator`] might write.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Evidence {
    spelling: Spelling,
    /// The folders of source that it names, whose files it might declare as modules.
    pub(crate) folders: BTreeSet<PathBuf>,
}

impl Evidence {
    pub(crate) fn may_write_beans(&self) -> bool {
        self.spelling.has_declaration || self.spelling.has_ours
    }

    /// Whether it might name, and so link, the dependency `name`.
    pub(crate) fn may_name_crate(&self, name: &str) -> bool {
        self.spelling.path_heads.contains(name) || self.spelling.strings.contains(name)
    }

    /// Reads the crate at `root`, which is of `package`, and the templates that it names.
    fn read_crate(&mut self, db: &dyn Db, package: &Package, root: &Path) {
        let mut named = places::Named::default();
        for &file in written_files(db, root) {
            let spelling = spelling_of(db, file, ());
            self.spelling.extend(spelling);

            let path = db.files().path(file);
            let bases = [package.folder(), path.parent().unwrap_or(&path)];
            named.look_up(db, &spelling.strings, &bases);
        }

        let (templates, folders) = named.into_templates_and_sources(db, package);
        let templates = files_at(db, templates.iter().map(PathBuf::as_path));
        for file in unreached(db, package, templates) {
            self.spelling.extend(spelling_of(db, file, ()));
        }
        self.folders.extend(folders);
    }

    /// Reads the libraries that `user` has as dependencies of `kind`, and what those build on.
    fn read_helpers(&mut self, db: &dyn Db, user: &Package, kind: DependencyKind) {
        let workspace = &db.project().workspace;
        let (mut unvisited, mut seen) = (vec![(user, kind)], BTreeSet::new());

        while let Some((user, kind)) = unvisited.pop() {
            for dependency in user.dependencies.iter().filter(|it| it.kind == kind) {
                let helper = &workspace[dependency.package];
                if is_own(helper) && seen.insert(dependency.package) {
                    self.read_library(db, helper);
                    unvisited.push((helper, DependencyKind::Normal));
                }
            }
        }
    }

    fn read_library(&mut self, db: &dyn Db, package: &Package) {
        if let Some(library) = package.library() {
            self.read_crate(db, package, &package.targets[library].root);
        }
    }
}

/// `cdi` itself is no helper, even where it comes from a path: to depend on it writes nothing.
fn is_own(package: &Package) -> bool {
    package.origin != Origin::CratesIo && !matches!(package.name.as_str(), "cdi" | "cdi-axum")
}

pub(crate) fn evidence<'a>(db: &'a dyn Db, generator: &Generator) -> &'a Evidence {
    #[salsa::tracked(returns(ref))]
    fn evidence(db: &dyn Db, generator: Generator, _: ()) -> Evidence {
        let workspace = &db.project().workspace;
        let mut evidence = Evidence::default();

        match generator {
            Generator::BuildScript(id) => {
                if let Some(script) = &workspace[id].build_script {
                    evidence.read_crate(db, &workspace[id], script);
                    evidence.read_helpers(db, &workspace[id], DependencyKind::Build);
                }
            }
            Generator::Macros(id) => {
                evidence.read_library(db, &workspace[id]);
                evidence.read_helpers(db, &workspace[id], DependencyKind::Normal);
            }
            Generator::Rules(rules) => evidence.spelling = Spelling::of_code(&rules),
        }
        evidence
    }
    evidence(db, generator.clone(), ())
}

#[salsa::tracked(returns(ref))]
fn spelling_of(db: &dyn Db, file: FileId, _: ()) -> Spelling {
    let text = db.content(file).text().map_or("", |text| text);
    match is_source(&db.files().path(file)) {
        true => Spelling::of_code(text),
        false => Spelling::of_template(text),
    }
}

/// Whether the `input` of a macro has one of our attributes.
pub(crate) fn has_declaration(input: &str) -> bool {
    Spelling::of_code(input).has_declaration
}

/// The procedural macros of `krate`, unless they are published and have nothing to do with `cdi`.
pub(crate) fn macros_of(db: &dyn Db, krate: CrateId) -> Option<Generator> {
    let macros = db.krate(krate);
    let is_private = macros.private_macros.contains(&krate);
    is_private.then_some(Generator::Macros(macros.package))
}

/// What `krate` is compiled with, where only a name that its build script spells is in doubt.
pub(crate) fn cfg_options(db: &dyn Db, krate: CrateId) -> &CfgOptions {
    #[salsa::tracked(returns(ref))]
    fn narrowed(db: &dyn Db, krate: CrateId, _: ()) -> CfgOptions {
        let krate = db.krate(krate);
        let spelling = &evidence(db, &Generator::BuildScript(krate.package)).spelling;
        let settable = Settable {
            names: spelling.words.clone(),
            prefixes: spelling.cfg_prefixes.clone(),
        };
        CfgOptions {
            settable,
            ..krate.cfg.clone()
        }
    }

    let options = &db.krate(krate).cfg;
    match options.settable.is_empty() || db.project().package_of(krate).has_generated_beans {
        true => options,
        false => narrowed(db, krate, ()),
    }
}
