//! Profiles that are meant for another build, such as that of the tests.

use std::ops::Range;

use cdi_grammar::{Attribute, Code};
use cdi_rules::descriptor::absolute;
use cdi_rules::model::crate_of;
use smol_str::SmolStr;

use super::descriptors::{loaded, profiles};
use super::findings;
use super::linking::{DeploymentId, linked};
use crate::cfg::{CfgOptions, Truth};
use crate::db::Db;
use crate::files::FileId;
use crate::finding::{Finding, Spot};
use crate::generators::cfg_options;
use crate::layout::WrittenModule;
use crate::names::{Placed, module_tree};
use crate::project::CrateId;
use crate::summary::{Attr, AttrKind, Item, ItemKind};
use crate::syntax::has_word;

/// Whether `profile` names nothing that a `cfg` leaves out of this build.
///
/// One that does cannot boot here, which is a fault only of a boot that selects it.
pub(crate) fn is_for_this_build(db: &dyn Db, id: DeploymentId, profile: &str) -> bool {
    let entries = entries(db, id, profile.into());
    entries.iter().all(|entry| !entry.is_left_out)
}

/// The entries of the profiles of other builds that are wrong in any build, as a misspelt one is.
pub(super) fn faults_for_other_builds(db: &dyn Db, id: DeploymentId) -> Vec<Finding> {
    let mut faults = Vec::new();

    for profile in profiles(db, id)
        .iter()
        .filter(|it| !is_for_this_build(db, id, it))
    {
        let entries = entries(db, id, profile.clone());
        let is_own_fault = |finding: &&Finding| {
            let mut judged = entries.iter().filter(|it| !it.is_left_out);
            finding.code == Code::InvalidDescriptor
                && judged.any(|it| finding.spot == Spot::Span(it.file, it.span.clone()))
        };
        let found = &findings::of_deployment(db, id, Some(profile.clone())).findings;
        faults.extend(found.iter().filter(is_own_fault).cloned());
    }
    faults
}

/// Something that a profile enables.
#[derive(Debug, PartialEq, Eq)]
struct Entry {
    file: FileId,
    span: Range<usize>,
    is_left_out: bool,
}

#[salsa::tracked(returns(ref))]
fn entries(db: &dyn Db, id: DeploymentId, profile: SmolStr) -> Vec<Entry> {
    let mut entries = Vec::new();

    for (file, descriptor) in loaded(db, id) {
        let all = descriptor.content.profiles.iter();
        let sections = all.filter(|it| it.name == profile).map(|it| &it.section);
        let lists = sections.flat_map(|it| [&it.alternatives, &it.interceptors, &it.decorators]);

        entries.extend(lists.flatten().map(|entry| {
            let path = absolute(&entry.path, descriptor.crate_name.as_deref());
            Entry {
                file,
                span: entry.span.clone(),
                is_left_out: path.is_some_and(|path| is_left_out(db, id, &path)),
            }
        }));
    }
    entries
}

/// Whether another build has the item at `path`, and this one does not.
fn is_left_out(db: &dyn Db, id: DeploymentId, path: &str) -> bool {
    let segments: Vec<_> = path.split("::").skip(1).collect();
    let mut crates = linked(db, id).iter().copied();
    let named = crates
        .clone()
        .filter(|&it| db.krate(it).name == crate_of(path));

    match named.map(|krate| exists_in(db, krate, &segments)).max() {
        Some(existence) => existence == Exists::InAnotherBuild,
        None => crates.any(|user| is_in_absent_dependency(db, user, crate_of(path), &segments)),
    }
}

/// Whether `name` is a dependency that `user` has only in another build, and may have the item.
fn is_in_absent_dependency(db: &dyn Db, user: CrateId, name: &str, segments: &[&str]) -> bool {
    let project = db.project();
    let mut conditional = project.package_of(user).conditional_crates.iter();
    if !conditional.any(|it| it == name) {
        return false;
    }

    // Cargo does not say where a dependency is that no feature turns on.
    let packages = project.workspace.packages.iter();
    let mut libraries = packages.filter_map(|it| it.targets.get(it.library()?));
    libraries
        .find(|it| it.crate_name() == name)
        .is_none_or(|library| {
            let root = WrittenModule::root(&library.root);
            exists_at(db, &root, segments, &db.krate(user).cfg, true) != Exists::Nowhere
        })
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exists {
    Nowhere,
    InAnotherBuild,
    InThisBuild,
}

fn exists_in(db: &dyn Db, krate: CrateId, segments: &[&str]) -> Exists {
    let root = WrittenModule::root(&db.krate(krate).root);
    let written = exists_at(db, &root, segments, cfg_options(db, krate), false);
    if written != Exists::Nowhere {
        return written;
    }

    // What macros write is known only to the module tree.
    let tree = module_tree(db, krate);
    let is_it = |placed: &Placed| {
        let module = tree[placed.module].path.split("::").skip(1);
        let name = placed.at.item(db).name.as_str();
        module.chain([name]).eq(segments.iter().copied())
    };
    if tree.declarations.values().flatten().any(is_it) {
        Exists::InThisBuild
    } else if tree.disabled.iter().any(is_it) {
        Exists::InAnotherBuild
    } else {
        Exists::Nowhere
    }
}

/// Looks for the item at `segments` below `module`, which `is_off` if a `cfg` above leaves it out.
fn exists_at(
    db: &dyn Db,
    module: &WrittenModule,
    segments: &[&str],
    options: &CfgOptions,
    is_off: bool,
) -> Exists {
    let is_module_off = is_off || module.file_attrs(db).rule_out(options);
    let in_item = |item: &Item| {
        let is_off = is_module_off || item.attrs.rule_out(options);
        let found = match (&item.kind, segments) {
            (ItemKind::Module(_), [name, rest @ ..]) if item.name == *name => {
                let places = module.inside(item);
                places
                    .iter()
                    .map(|it| exists_at(db, it, rest, options, is_off))
                    .max()
            }
            // A call that is not compiled is not expanded either, so its input has to tell.
            (ItemKind::MacroCall(call), [.., name]) if is_off => {
                has_word(&call.input, name).then_some(Exists::InAnotherBuild)
            }
            _ => exists_as(item, segments, options),
        };
        found.map(|it| {
            if is_off {
                it.min(Exists::InAnotherBuild)
            } else {
                it
            }
        })
    };

    let found = module.items(db).filter_map(|item| in_item(item));
    found.max().unwrap_or(Exists::Nowhere)
}

/// Whether `item`, its own `cfg`s aside, is or declares what `segments` name.
fn exists_as(item: &Item, segments: &[&str], options: &CfgOptions) -> Option<Exists> {
    let attrs = match (&item.kind, segments) {
        (ItemKind::Impl(written), [owner, name])
            if written.self_type.as_path()?.last() == *owner =>
        {
            &written.members.iter().find(|it| it.name == *name)?.attrs
        }
        (ItemKind::Struct(fields), [owner, name]) if item.name == *owner => {
            &fields.iter().find(|it| it.name == *name)?.attrs
        }
        (_, [name]) if item.name == *name => &item.attrs,
        _ => return None,
    };

    let is_dropped_mark = |attr: &Attr| {
        let is_ours = matches!(&attr.kind, AttrKind::Macro { path, .. } if Attribute::from_name(path.last()).is_some());
        is_ours && attr.applies(options) == Truth::No
    };
    Some(
        match attrs.rule_out(options) || attrs.all().iter().any(is_dropped_mark) {
            true => Exists::InAnotherBuild,
            false => Exists::InThisBuild,
        },
    )
}
