//! The descriptors that a deployment loads.

use std::collections::BTreeSet;
use std::sync::Arc;

use cdi_grammar::{Code, DESCRIPTOR_NAMES, find_descriptor};
use cdi_rules::descriptor::{Descriptor, Format};
use cdi_rules::model::LoadedDescriptor;
use smol_str::SmolStr;

use super::booting::calls;
use super::linking::{DeploymentId, linked};
use crate::db::{Db, file_at};
use crate::declarations::{DescriptorCall, fragments};
use crate::files::{Content, FileId, normalize};
use crate::finding::{Finding, Spot};
use crate::names::Refusal;
use crate::project::{CrateId, DeploymentKind, Origin, Package, TargetKind};
use crate::syntax::BuilderCall;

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
    pub(super) files: Vec<FileId>,
    /// The calls that find no file.
    pub(super) findings: Vec<Finding>,
}

pub(super) fn embedded(db: &dyn Db, krate: CrateId) -> &Embedded {
    #[salsa::tracked(returns(ref))]
    fn embedded(db: &dyn Db, krate: CrateId, _: ()) -> Embedded {
        let mut embedded = Embedded::default();
        for call in fragments(db, krate).flat_map(|fragment| &fragment.descriptors) {
            match find(db, db.project().package_of(krate), call) {
                Ok(file) if embedded.files.contains(&file) => {}
                Ok(file) => embedded.files.push(file),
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

/// The descriptors of a deployment: the root's, the libraries' by name, then those added to it.
pub(super) fn loaded(db: &dyn Db, id: DeploymentId) -> Vec<(FileId, LoadedDescriptor)> {
    let root = id.root(db);
    let mut crates = linked(db, id).to_vec();
    crates.sort_by_key(|&krate| (krate != root.krate, &db.krate(krate).name));

    let load = |file, crate_name, is_application_wide| {
        let content = descriptor(db, file).clone();
        (
            file,
            LoadedDescriptor {
                content,
                crate_name,
                is_application_wide,
            },
        )
    };
    let of_crates = crates.into_iter().flat_map(|id| {
        let krate = db.krate(id);
        let is_wide = krate.kind != TargetKind::Library || krate.cfg.is_test;
        embedded(db, id)
            .files
            .iter()
            .map(move |&file| load(file, Some(krate.name.clone()), is_wide))
    });

    let added = db
        .project()
        .descriptors
        .iter()
        .filter(|_| root.kind != DeploymentKind::Library);
    of_crates
        .chain(added.map(|path| load(file_at(db, path), None, true)))
        .collect()
}

pub(crate) fn loaded_files(db: &dyn Db, id: DeploymentId) -> impl Iterator<Item = FileId> {
    loaded(db, id).into_iter().map(|(file, _)| file)
}

/// The profiles that the descriptors of a deployment define.
pub(crate) fn profiles(db: &dyn Db, id: DeploymentId) -> &[SmolStr] {
    #[salsa::tracked(returns(ref))]
    fn profiles(db: &dyn Db, id: DeploymentId, _: ()) -> Vec<SmolStr> {
        let loaded = loaded(db, id);
        let profiles = loaded
            .iter()
            .flat_map(|(_, descriptor)| &descriptor.content.profiles);
        profiles
            .map(|it| it.name.clone())
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }
    profiles(db, id, ())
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

    loaded_files(db, id).any(|known| known == file)
        || siblings
            .any(|it| db.krate(it).role.has_beans() && embedded(db, it).files.contains(&file))
        || !calls(db, id, BuilderCall::DescriptorFile).is_empty()
}
