//! Asks `cargo metadata`, which builds nothing.

use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cargo_metadata::{self as metadata, Metadata};
use ra_ap_syntax::Edition;
use rustc_hash::FxHashMap;

use super::package::*;
use super::platform::{HOST, Platform, Settings};
use super::resolver::{self, is_at_root};
use super::tools::{failed, program, run, tool};
use super::{LoadError, Options};
use crate::files::normalize;

pub(super) fn canonical(path: &Path) -> Result<PathBuf, LoadError> {
    let unreadable = |source| LoadError::Unreadable {
        path: path.to_owned(),
        source,
    };
    dunce::canonicalize(path).map_err(unreadable)
}

/// The manifest nearest to `path`, and the folder that `path` stands for.
pub(super) fn locate(path: &Path) -> Result<(PathBuf, PathBuf), LoadError> {
    let mut folder = canonical(path)?;
    if folder.is_file() {
        folder.pop();
    }

    let mut candidates = folder.ancestors().map(|above| above.join("Cargo.toml"));
    match candidates.find(|manifest| manifest.exists()) {
        Some(manifest) => Ok((manifest, folder)),
        None => Err(LoadError::NoManifest(folder)),
    }
}

pub(super) fn describe(manifest: &Path, options: &Options) -> Result<Workspace, LoadError> {
    let question = Question {
        manifest,
        options,
        settings: Settings::read(manifest, options)?,
    };
    let (platform, mut metadata) = ask(&question)?;

    let unifies_all_features = resolver::is_first(&metadata);
    if unifies_all_features && resolver::lacks_a_user_of_cdi(&metadata) {
        metadata = question.ask_cargo(None)?;
    }
    convert(metadata, platform, unifies_all_features)
}

fn convert(
    metadata: Metadata,
    platform: Platform,
    unifies_all_features: bool,
) -> Result<Workspace, LoadError> {
    let ids: FxHashMap<_, _> = (metadata.packages.iter().enumerate())
        .map(|(index, package)| (&package.id, PackageId(index)))
        .collect();
    let nodes = metadata.resolve.iter().flat_map(|resolve| &resolve.nodes);
    let converter = Converter {
        metadata: &metadata,
        platform: &platform,
        resolved: nodes.map(|node| (&node.id, &node.deps[..])).collect(),
        ids,
        unifies_all_features,
    };

    let root = PathBuf::from(&metadata.workspace_root);
    let mut own_settings = metadata
        .packages
        .iter()
        .filter(|it| is_at_root(&metadata, it));
    let own_levels = own_settings
        .next()
        .map(|it| super::metadata::levels(&it.metadata["cdi"]));
    let settings = [own_levels, Some(metadata.workspace_metadata["cdi"].clone())];
    Ok(Workspace {
        packages: metadata
            .packages
            .iter()
            .map(|it| converter.configured_package(it))
            .collect::<Result<_, _>>()?,
        platform: Arc::new(platform.atoms()),
        unifies_all_features,
        settings: settings.into_iter().flatten().collect(),
        root,
    })
}

/// Asks rustc and Cargo at once, since together they take longer than most checks.
fn ask(question: &Question<'_>) -> Result<(Platform, Metadata), LoadError> {
    let triple = question.settings.target().unwrap_or(HOST);
    let (platform, metadata) = std::thread::scope(|threads| {
        let metadata = threads.spawn(|| question.ask_cargo(Some(triple)));
        let platform = question.settings.platform(question.manifest);
        (
            platform,
            metadata.join().unwrap_or_else(|it| resume_unwind(it)),
        )
    });

    let platform = platform?;
    let metadata = match metadata {
        Err(error) if error.to_string().contains(HOST) => {
            question.ask_cargo(Some(&platform.triple))
        }
        metadata => metadata,
    };
    Ok((platform, metadata?))
}

struct Question<'a> {
    manifest: &'a Path,
    options: &'a Options,
    settings: Settings,
}

impl Question<'_> {
    /// Without a `triple`, about all platforms.
    fn ask_cargo(&self, triple: Option<&str>) -> Result<Metadata, LoadError> {
        const TITLE: &str = "cargo metadata";
        let (manifest, options) = (self.manifest, self.options);

        let mut command = tool("CARGO", "cargo", manifest);
        command.args(["metadata", "--format-version=1", "--color=never"]);
        command.args(triple.iter().flat_map(|it| ["--filter-platform", it]));
        command.arg("--manifest-path").arg(manifest);
        command.args(
            options
                .feature_names()
                .map(|name| format!("--features={name}")),
        );

        let flags = [
            ("--all-features", options.all_features),
            ("--no-default-features", options.no_default_features),
            ("--locked", options.locked),
            ("--offline", options.offline),
        ];
        command.args(
            flags
                .iter()
                .filter(|(_, is_set)| *is_set)
                .map(|(flag, _)| flag),
        );

        // Cargo asks rustc for its version, through any programs that the workspace names.
        command.env("RUSTC_WRAPPER", "");
        command.env("RUSTC_WORKSPACE_WRAPPER", "");
        if self.settings.config.replaces_rustc() {
            command.env("RUSTC", program("RUSTC", "rustc"));
        }

        let printed = run(&mut command, TITLE, manifest)?;
        serde_json::from_str(&printed).map_err(|error| failed(TITLE, manifest, error))
    }
}

struct Converter<'m> {
    metadata: &'m Metadata,
    platform: &'m Platform,
    ids: FxHashMap<&'m metadata::PackageId, PackageId>,
    resolved: FxHashMap<&'m metadata::PackageId, &'m [metadata::NodeDep]>,
    unifies_all_features: bool,
}

impl Converter<'_> {
    /// A fault in the table of a dependency is not the user's to mend, so it stops nothing.
    fn configured_package(&self, described: &metadata::Package) -> Result<Package, LoadError> {
        let mut package = self.package(described);
        let is_root = is_at_root(self.metadata, described);

        match super::metadata::apply(&mut package, &described.metadata["cdi"], is_root) {
            Err(fault) if package.origin == Origin::Member => {
                Err(LoadError::PackageConfiguration {
                    manifest: package.manifest,
                    message: fault.to_string(),
                })
            }
            _ => Ok(package),
        }
    }

    fn package(&self, package: &metadata::Package) -> Package {
        let origin = match &package.source {
            Some(source) if source.is_crates_io() => Origin::CratesIo,
            None if self.metadata.workspace_members.contains(&package.id) => Origin::Member,
            _ => Origin::Private,
        };
        let declared = package.dependencies.iter();
        let conditional = declared.clone().filter(|it| {
            it.optional || it.target.is_some() || it.kind == metadata::DependencyKind::Development
        });
        let script = package.targets.iter().find(|it| it.is_custom_build());

        Package {
            name: package.name.as_str().into(),
            version: package.version.to_string().into(),
            manifest: normalize(package.manifest_path.as_std_path()),
            origin,
            features: package.features.clone(),
            dependencies: declared
                .filter_map(|it| self.dependency(package, it))
                .collect(),
            targets: package.targets.iter().filter_map(target).collect(),
            build_script: script.map(|it| normalize(it.src_path.as_std_path())),
            conditional_crates: conditional
                .map(|it| it.name.replace('-', "_").into())
                .collect(),
            has_generated_beans: false,
            is_linked_whole: false,
            boots: None,
        }
    }

    /// Nothing, when it has no effect on this platform or no feature in the workspace enables it.
    fn dependency(
        &self,
        of: &metadata::Package,
        declared: &metadata::Dependency,
    ) -> Option<Dependency> {
        let Platform { triple, cfgs } = self.platform;
        let is_for_other_platform =
            (declared.target.as_ref()).is_some_and(|it| !it.matches(triple, cfgs));

        let package = match is_for_other_platform {
            false => self.resolution(of, declared)?,
            true if self.unifies_all_features => self
                .resolution(of, declared)
                .or_else(|| self.namesake(declared))?,
            true => return None,
        };

        Some(Dependency {
            key: declared
                .rename
                .clone()
                .unwrap_or_else(|| declared.name.clone()),
            extern_name: extern_name(declared, package)?.into(),
            package: *self.ids.get(&package.id)?,
            kind: match declared.kind {
                metadata::DependencyKind::Development => DependencyKind::Development,
                metadata::DependencyKind::Build => DependencyKind::Build,
                _ => DependencyKind::Normal,
            },
            platform: declared.target.clone(),
            is_for_other_platform,
            is_optional: declared.optional,
            uses_default_features: declared.uses_default_features,
            features: declared.features.clone(),
        })
    }

    /// The package that Cargo chose. Several versions of one differ in the name that the source
    /// gives them, or else in the table that lists them.
    fn resolution(
        &self,
        of: &metadata::Package,
        declared: &metadata::Dependency,
    ) -> Option<&metadata::Package> {
        self.resolved.get(&of.id)?.iter().find_map(|edge| {
            let package = &self.metadata.packages[self.ids.get(&edge.pkg)?.0];
            let mut tables = edge.dep_kinds.iter();
            let is_meant = package.name == declared.name
                && extern_name(declared, package)? == edge.name
                && tables.any(|it| it.kind == declared.kind && it.target == declared.target);
            is_meant.then_some(package)
        })
    }

    /// The package of a dependency that Cargo left out, if something else depends on that too.
    fn namesake(&self, declared: &metadata::Dependency) -> Option<&metadata::Package> {
        let all = self.metadata.packages.iter();
        let fitting = all.filter(|package| match &declared.path {
            Some(folder) => package.manifest_path.parent() == Some(folder),
            None => package.name == declared.name && declared.req.matches(&package.version),
        });
        fitting.max_by_key(|package| &package.version)
    }
}

/// What source code calls the library of `package`, if it has one.
fn extern_name(declared: &metadata::Dependency, package: &metadata::Package) -> Option<String> {
    let is_library = |it: &&metadata::Target| {
        matches!(
            target_kind(it),
            Some(TargetKind::Library | TargetKind::ProcMacro)
        )
    };
    let library = package.targets.iter().find(is_library)?;
    let name = declared.rename.as_ref().unwrap_or(&library.name);
    Some(name.replace('-', "_"))
}

fn target_kind(target: &metadata::Target) -> Option<TargetKind> {
    Some(match target.kind.first()? {
        metadata::TargetKind::CustomBuild => return None,
        metadata::TargetKind::Bin => TargetKind::Binary,
        metadata::TargetKind::Example => TargetKind::Example,
        metadata::TargetKind::Test | metadata::TargetKind::Bench => TargetKind::Test,
        metadata::TargetKind::ProcMacro => TargetKind::ProcMacro,
        _ => TargetKind::Library,
    })
}

fn target(target: &metadata::Target) -> Option<Target> {
    Some(Target {
        name: target.name.as_str().into(),
        kind: target_kind(target)?,
        root: normalize(target.src_path.as_std_path()),
        edition: target.edition.as_str().parse().unwrap_or(Edition::LATEST),
        required_features: target.required_features.clone(),
        is_tested: target.test || target.is_bench(),
        is_exported: target.is_cdylib() || target.is_staticlib(),
        is_static: target.is_staticlib(),
    })
}
