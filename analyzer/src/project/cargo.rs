//! Asks `cargo metadata`, which runs none of the user's code.

use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cargo_metadata::{self as metadata, Metadata};
use ra_ap_syntax::Edition;
use rustc_hash::FxHashMap;

use super::package::*;
use super::platform::{Platform, Settings};
use super::tools::{failed, run, tool};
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
    let (platform, metadata) = ask(manifest, options)?;

    let ids: FxHashMap<_, _> = (metadata.packages.iter().enumerate())
        .map(|(index, package)| (&package.id, PackageId(index)))
        .collect();
    let nodes = metadata.resolve.iter().flat_map(|resolve| &resolve.nodes);
    let converter = Converter {
        metadata: &metadata,
        platform: &platform,
        resolved: nodes.map(|node| (&node.id, &node.deps[..])).collect(),
        ids,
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
        unifies_all_features: has_first_resolver(&root, &metadata),
        settings: settings.into_iter().flatten().collect(),
        root,
    })
}

/// Asks rustc and Cargo at once, since together they take longer than most checks.
fn ask(manifest: &Path, options: &Options) -> Result<(Platform, Metadata), LoadError> {
    /// Stands for the host's triple. An old Cargo rejects it by name.
    const HOST: &str = "host-tuple";

    let settings = Settings::read(manifest, options)?;
    let triple = settings.target().unwrap_or(HOST).to_owned();
    let (platform, metadata) = std::thread::scope(|threads| {
        let metadata = threads.spawn(|| ask_cargo(manifest, &triple, options));
        let platform = settings.platform(manifest);
        (
            platform,
            metadata.join().unwrap_or_else(|it| resume_unwind(it)),
        )
    });

    let platform = platform?;
    let metadata = match metadata {
        Err(error) if error.to_string().contains(HOST) => {
            ask_cargo(manifest, &platform.triple, options)
        }
        metadata => metadata,
    };
    Ok((platform, metadata?))
}

fn ask_cargo(manifest: &Path, triple: &str, options: &Options) -> Result<Metadata, LoadError> {
    const TITLE: &str = "cargo metadata";

    let mut command = tool("CARGO", "cargo", manifest);
    command.args(["metadata", "--format-version=1", "--color=never"]);
    command.args(["--filter-platform", triple]);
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

    let printed = run(&mut command, TITLE, manifest)?;
    serde_json::from_str(&printed).map_err(|error| failed(TITLE, manifest, error))
}

/// `cargo metadata` does not tell the resolver's version.
fn has_first_resolver(root: &Path, metadata: &Metadata) -> bool {
    let text = std::fs::read_to_string(root.join("Cargo.toml")).unwrap_or_default();
    let manifest: toml::Table = text.parse().unwrap_or_default();
    let stated = ["workspace", "package"]
        .into_iter()
        .find_map(|table| manifest.get(table)?.get("resolver")?.as_str());

    match stated {
        Some(version) => version == "1",
        None => (metadata.packages.iter().find(|it| is_at_root(metadata, it)))
            .is_none_or(|package| package.edition < metadata::Edition::E2021),
    }
}

fn is_at_root(metadata: &Metadata, package: &metadata::Package) -> bool {
    package.manifest_path.parent() == Some(&metadata.workspace_root)
}

struct Converter<'m> {
    metadata: &'m Metadata,
    platform: &'m Platform,
    ids: FxHashMap<&'m metadata::PackageId, PackageId>,
    resolved: FxHashMap<&'m metadata::PackageId, &'m [metadata::NodeDep]>,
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
            boots: None,
        }
    }

    /// Nothing, when it is for another platform or no feature in the workspace enables it.
    fn dependency(
        &self,
        of: &metadata::Package,
        declared: &metadata::Dependency,
    ) -> Option<Dependency> {
        let Platform { triple, cfgs } = self.platform;
        if declared
            .target
            .as_ref()
            .is_some_and(|it| !it.matches(triple, cfgs))
        {
            return None;
        }

        let rename = declared.rename.as_ref().map(|name| name.replace('-', "_"));
        let candidates = self.resolved.get(&of.id)?.iter().filter_map(|edge| {
            let id = *self.ids.get(&edge.pkg)?;
            let package = &self.metadata.packages[id.0];
            let is_named =
                package.name == declared.name && rename.as_ref().is_none_or(|it| *it == edge.name);
            is_named.then(|| (declared.req.matches(&package.version), id, edge))
        });
        let (_, package, edge) = candidates.max_by_key(|&(has_version, ..)| has_version)?;

        Some(Dependency {
            key: declared
                .rename
                .clone()
                .unwrap_or_else(|| declared.name.clone()),
            extern_name: edge.name.as_str().into(),
            package,
            kind: match declared.kind {
                metadata::DependencyKind::Development => DependencyKind::Development,
                metadata::DependencyKind::Build => DependencyKind::Build,
                _ => DependencyKind::Normal,
            },
            is_optional: declared.optional,
            uses_default_features: declared.uses_default_features,
            features: declared.features.clone(),
        })
    }
}

fn target(target: &metadata::Target) -> Option<Target> {
    let kind = match target.kind.first()? {
        metadata::TargetKind::CustomBuild => return None,
        metadata::TargetKind::Bin => TargetKind::Binary,
        metadata::TargetKind::Example => TargetKind::Example,
        metadata::TargetKind::Test | metadata::TargetKind::Bench => TargetKind::Test,
        metadata::TargetKind::ProcMacro => TargetKind::ProcMacro,
        _ => TargetKind::Library,
    };

    Some(Target {
        name: target.name.as_str().into(),
        kind,
        root: normalize(target.src_path.as_std_path()),
        edition: target.edition.as_str().parse().unwrap_or(Edition::LATEST),
        required_features: target.required_features.clone(),
        is_tested: target.test || target.is_bench(),
        is_exported: target.is_cdylib() || target.is_staticlib(),
    })
}
