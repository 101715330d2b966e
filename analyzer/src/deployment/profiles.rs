//! Profiles that are meant for another build, such as that of the tests.

use std::ops::Range;
use std::sync::Arc;

use cdi_grammar::Code;
use cdi_rules::descriptor::absolute;
use smol_str::SmolStr;

use super::booting::DeploymentId;
use super::contexts::Context;
use super::descriptors::{ever_loaded, profiles_on};
use super::findings;
use super::left_out::is_left_out;
use crate::db::Db;
use crate::files::FileId;
use crate::finding::{Finding, Spot};

/// Whether `profile` names nothing that a `cfg` leaves out of this build.
///
/// One that does cannot boot here, which is a fault only of a boot that selects it.
pub(super) fn is_for_this_build(db: &dyn Db, id: DeploymentId, profile: &str) -> bool {
    let entries = entries(db, id, profile.into());
    entries.iter().all(|entry| !entry.is_left_out)
}

/// The entries of the profiles of other builds that are wrong in any build, as a misspelt one is.
pub(super) fn faults_for_other_builds(db: &dyn Db, base: &Context) -> Vec<Arc<Finding>> {
    let id = base.deployment;
    let mut faults = Vec::new();

    for profile in profiles_on(db, base.clone(), ())
        .all()
        .filter(|it| !is_for_this_build(db, id, it))
    {
        let entries = entries(db, id, profile.clone());
        let is_own_fault = |finding: &&Arc<Finding>| {
            let mut judged = entries.iter().filter(|it| !it.is_left_out);
            finding.code == Code::InvalidDescriptor
                && judged.any(|it| finding.spot == Spot::Span(it.file, it.span.clone()))
        };
        let found = &findings::of_context(db, &base.under(Some(profile))).findings;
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

    for (file, descriptor) in ever_loaded(db, id) {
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
