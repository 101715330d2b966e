//! The descriptors that a deployment loads.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use cdi_grammar::{Code, DESCRIPTOR_NAMES, find_descriptor};
use cdi_rules::descriptor::{Descriptor, Format};
use cdi_rules::model::LoadedDescriptor;
use cdi_rules::profiles::Profiles;
use indexmap::IndexSet;
use smol_str::SmolStr;

use super::booting::{DeploymentId, deployments};
use super::calls::{is_scanned, scanned};
use super::contexts::Context;
use super::linking::linked;
use crate::db::{Db, file_at};
use crate::declarations::{DescriptorCall, fragments};
use crate::files::{Content, FileId, normalize};
use crate::finding::{Finding, Spot};
use crate::flow::{Call, CallKind};
use crate::names::Refusal;
use crate::project::{CrateId, Origin, Package, TargetKind};

/// What `file` says, read as a descriptor.
pub(crate) fn descriptor(db: &dyn Db, file: FileId) -> &Arc<Descriptor> {
    #[salsa::tracked(returns(ref))]
    fn descriptor(db: &dyn Db, file: FileId, format: Format) -> Arc<Descriptor> {
        Arc::new(match db.content(file) {
            Content::Text(text) => Descriptor::read(text.as_bytes(), format),
            Content::Bytes(bytes) => Descriptor::read(bytes, format),
            Content::Buffer(text) => Descriptor::parse(text, format),
            Content::Missing | Content::Unreadable(_) => Descriptor::default(),
        })
    }
    descriptor(db, file, Format::of(db.files().path(file)))
}

/// What the `descriptor!` calls of one crate come to.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Embedded {
    /// Each with the module that embeds it.
    files: Vec<(FileId, SmolStr)>,
    /// The calls that find no file.
    pub(super) findings: Vec<Finding>,
}

pub(super) fn embedded(db: &dyn Db, krate: CrateId) -> &Embedded {
    #[salsa::tracked(returns(ref))]
    fn embedded(db: &dyn Db, krate: CrateId, _: ()) -> Embedded {
        let mut embedded = Embedded::default();
        for call in fragments(db, krate).flat_map(|fragment| &fragment.descriptors) {
            match find(db, db.project().package_of(krate), call) {
                Ok(file) => embedded.files.push((file, call.module.clone())),
                Err(finding) => embedded.findings.push(*finding),
            }
        }
        embedded
    }
    embedded(db, krate, ())
}

fn find(db: &dyn Db, package: &Package, call: &DescriptorCall) -> Result<FileId, Box<Finding>> {
    let existing = |name: &str| existing(db, package, &[name]).next();
    find_descriptor(call.path.as_deref(), existing).map_err(|message| {
        let finding = Finding::new(Code::InvalidDescriptor, Spot::Place(call.place), message);
        Box::new(finding.help("create the file, which may be empty, or give its path: `descriptor!(\"config/beans.toml\")`"))
    })
}

fn existing<'a>(
    db: &'a dyn Db,
    package: &'a Package,
    names: &'a [&str],
) -> impl Iterator<Item = FileId> + 'a {
    let files = names
        .iter()
        .map(|name| file_at(db, &normalize(&package.folder().join(name))));
    files.filter(|&file| *db.content(file) != Content::Missing)
}

/// What the `descriptor_file` calls on the way to a boot come to.
#[derive(Default)]
pub(super) struct Added<'a> {
    files: Vec<FileId>,
    /// The calls whose file may be there only where the program runs.
    pub(super) unknown: Vec<&'a Call>,
    /// The calls that are sure to find no file.
    pub(super) findings: Vec<Finding>,
}

/// A relative path is looked for where Cargo may run the program: in its package, and in the root
/// of the workspace. Those given to the check stand for all that are not found.
pub(super) fn added<'db>(db: &'db dyn Db, context: &Context) -> Added<'db> {
    let (project, id) = (db.project(), context.deployment);
    let folders = [
        project.package_of(id.root(db).krate).folder(),
        &project.workspace.root,
    ];
    let mut added = Added::default();

    for call in &context.way(db).calls {
        let CallKind::DescriptorFile(path) = &call.kind else {
            continue;
        };
        let path = path.as_ref().map(|it| Path::new(it.as_str()));
        let mut files = path
            .iter()
            .flat_map(|path| folders.map(|it| file_at(db, &normalize(&it.join(path)))));
        let is_always_made = || id.boot(db).ways.iter().all(|way| way.calls.contains(call));

        match (files.find(|&it| *db.content(it) != Content::Missing), path) {
            (Some(file), _) => added.files.push(file),
            _ if !project.descriptors.is_empty() => {}
            (None, Some(path)) if path.is_relative() && is_always_made() => {
                let message = format!(
                    "the descriptor `{}` cannot be read: there is no such file",
                    path.display()
                );
                let help = "create it in the package, or name the file that the program will find with `--descriptor`";
                added.findings.push(
                    Finding::new(Code::InvalidDescriptor, Spot::Place(call.place), message)
                        .help(help),
                );
            }
            (None, _) => added.unknown.push(call),
        }
    }

    let given = project.descriptors.iter().filter(|_| !id.is_library(db));
    added.files.extend(given.map(|path| file_at(db, path)));
    added
}

/// The descriptors of a context: the root's, the libraries' by name, then those added to it.
pub(super) fn loaded(db: &dyn Db, context: &Context) -> Vec<(FileId, LoadedDescriptor)> {
    let (root, scanned) = (context.deployment.root(db), scanned(&context.way(db).calls));
    let mut crates = linked(db, context.deployment).to_vec();
    crates.sort_by_key(|&krate| (krate != root.krate, &db.krate(krate).name));

    let mut all = IndexSet::new();
    for id in crates {
        let krate = db.krate(id);
        let is_wide = krate.kind != TargetKind::Library || krate.cfg.is_test;
        let files = embedded(db, id)
            .files
            .iter()
            .filter(|(_, module)| is_scanned(&scanned, module));
        all.extend(files.map(|&(file, _)| (file, Some(&krate.name), is_wide)));
    }
    all.extend(
        added(db, context)
            .files
            .into_iter()
            .map(|file| (file, None, true)),
    );

    let load = |(file, crate_name, is_application_wide): (_, Option<&SmolStr>, _)| {
        let (content, crate_name) = (descriptor(db, file).clone(), crate_name.cloned());
        (
            file,
            LoadedDescriptor {
                content,
                crate_name,
                is_application_wide,
            },
        )
    };
    all.into_iter().map(load).collect()
}

/// The descriptors that a deployment loads on any way. One may come several times.
pub(super) fn ever_loaded(
    db: &dyn Db,
    id: DeploymentId,
) -> impl Iterator<Item = (FileId, LoadedDescriptor)> {
    Context::bases(db, id).flat_map(|base| loaded(db, &base))
}

pub(crate) fn loaded_files(db: &dyn Db, id: DeploymentId) -> impl Iterator<Item = FileId> {
    ever_loaded(db, id).map(|(file, _)| file)
}

/// The profiles that the descriptors of some deployments define.
pub(crate) fn profiles(db: &dyn Db, ids: &[DeploymentId]) -> Profiles {
    let files = ids.iter().flat_map(|&id| loaded_files(db, id));
    Profiles::of(
        IndexSet::<_>::from_iter(files)
            .into_iter()
            .map(|it| &**descriptor(db, it)),
    )
}

/// Those that are defined on the way of `base`.
#[salsa::tracked(returns(ref))]
pub(super) fn profiles_on(db: &dyn Db, base: Context, _: ()) -> Profiles {
    Profiles::of(loaded(db, &base).iter().map(|(_, it)| &*it.content))
}

pub(super) fn unreadable(db: &dyn Db, id: DeploymentId) -> impl Iterator<Item = Refusal> {
    loaded_files(db, id).filter_map(|file| {
        let reason = match db.content(file) {
            Content::Unreadable(reason) => reason.to_string(),
            // Only one that was added to the deployment is loaded without being found first.
            Content::Missing => "it is not a file".to_owned(),
            _ => return None,
        };
        let place = None;
        Some(Refusal {
            file,
            place,
            reason,
        })
    })
}

/// The descriptors beside the manifests of a deployment's own packages that nothing loads.
pub(super) fn not_loaded(db: &dyn Db, id: DeploymentId) -> Vec<Finding> {
    let project = db.project();
    let mut findings = Vec::new();
    let mut seen = BTreeSet::new();

    for &krate in linked(db, id).iter().rev() {
        let package = project.package_of(krate);
        if package.origin != Origin::Member || !seen.insert(db.krate(krate).package) {
            continue;
        }

        for file in
            existing(db, package, &DESCRIPTOR_NAMES).filter(|&file| !is_loaded(db, id, krate, file))
        {
            let path = db.files().path(file);
            let name = path.file_name().unwrap_or_default().display();
            let message = format!(
                "`{name}` has no effect: nothing in `{}` loads it",
                package.name
            );
            let help = format!(
                "add `cdi::descriptor!();` to the root of `{}`",
                db.krate(krate).name
            );

            let mut finding =
                Finding::new(Code::DescriptorNotLoaded, Spot::Start(file), message).help(help);
            finding.related.push((
                Spot::Start(file_at(db, &db.krate(krate).root)),
                "this crate could load it".into(),
            ));
            findings.push(finding);
        }
    }
    findings
}

/// Whether the deployment, or another target of the package of `krate`, may load `file`.
fn is_loaded(db: &dyn Db, id: DeploymentId, krate: CrateId, file: FileId) -> bool {
    let siblings = db.project().roots.iter().map(|root| root.krate);
    let mut siblings = siblings.filter(|&it| db.krate(it).package == db.krate(krate).package);

    let embeds = |krate| embedded(db, krate).files.iter().any(|(it, _)| *it == file);
    let may_add = |base| {
        let added = added(db, &base);
        added.files.contains(&file) || !added.unknown.is_empty()
    };
    let others = deployments(db)
        .iter()
        .filter(|it| db.krate(it.root(db).krate).package == db.krate(krate).package);

    loaded_files(db, id).any(|known| known == file)
        || siblings.any(|it| db.krate(it).role.has_beans() && embeds(it))
        || others
            .chain([&id])
            .flat_map(|&it| Context::bases(db, it))
            .any(may_add)
}
