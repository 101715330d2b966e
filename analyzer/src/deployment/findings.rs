//! All that is wrong with a deployment, or with a crate by itself.

use std::sync::Arc;

use cdi_grammar::{Code, Severity};
use cdi_rules::{Diagnostic, Site};

use super::booting::DeploymentId;
use super::contexts::Context;
use super::linking::linked;
use super::wire::{Assembled, wire};
use super::{
    acquittals, archives, descriptors, duplicates, hidden, lookups, profiles, serving, unfollowed,
    unverified,
};
use crate::db::{Db, file_at};
use crate::declarations::{Lint, fragments};
use crate::files::Place;
use crate::finding::{Finding, Remedies, Spot, interned};
use crate::names::{Refusal, module_tree};
use crate::program::askers;
use crate::project::{CrateId, DeploymentKind, Origin, Role};

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Findings {
    pub(crate) findings: Vec<Arc<Finding>>,
    pub(crate) refusals: Vec<Refusal>,
    pub(crate) lints: Vec<Lint>,
    /// The warnings of other wirings that this one [shows to be needless](acquittals).
    pub(super) acquittals: Vec<(Code, Place)>,
}

/// What takes no other crate to tell.
pub(crate) fn of_crate(db: &dyn Db, krate: CrateId) -> &Findings {
    #[salsa::tracked(returns(ref))]
    fn crate_findings(db: &dyn Db, krate: CrateId, _: ()) -> Findings {
        let mut all = match db.krate(krate).role {
            Role::User => unverified::exceeded(db, &askers(db, krate).exceeded),
            _ => Findings::default(),
        };
        let embedded = descriptors::embedded(db, krate).findings.iter();
        all.findings.extend(embedded.cloned().map(Arc::new));
        all.refusals
            .extend_from_slice(&module_tree(db, krate).refusals);

        for fragment in fragments(db, krate) {
            all.findings
                .extend(fragment.faults.iter().cloned().map(Arc::new));
            all.refusals.extend_from_slice(&fragment.refusals);
            all.lints.extend_from_slice(&fragment.lints);
        }
        all
    }
    crate_findings(db, krate, ())
}

/// What takes a whole wiring to tell. The [verdicts](super::verdicts) weigh those of all contexts.
pub(crate) fn of_context<'db>(db: &'db dyn Db, context: &Context) -> &'db Findings {
    #[salsa::tracked(returns(ref))]
    fn context_findings(db: &dyn Db, context: Context, _: ()) -> Findings {
        let id = context.deployment;
        let mut all = unverified::unfollowed_boots(db, id);

        let mut found = Vec::new();
        if !id.is_library(db) {
            found.extend(archives::unlinked(db, id));
            found.extend(duplicates::find(db, id));
        }
        found.extend(descriptors::added(db, &context).findings);
        found.extend(descriptors::not_loaded(db, id));
        found.extend(unverified::unread_declarations(db, id));

        // There may be thousands of contexts, whose wirings are too much to keep. It comes last, since
        // a query starts over for each file that it finds unread.
        let assembled = wire(db, &context);
        found.splice(..0, convert_all(db, &context, &assembled));
        all.acquittals = acquittals::of(&assembled);
        all.findings.extend(interned(db, found));

        if context.profile.is_none() {
            all.findings
                .extend(profiles::faults_for_other_builds(db, &context));
        }
        all.refusals.extend(descriptors::unreadable(db, id));
        all
    }
    context_findings(db, context.clone(), ())
}

fn convert_all(db: &dyn Db, context: &Context, assembled: &Assembled) -> Vec<Finding> {
    let (id, wiring) = (context.deployment, &assembled.wiring);
    let is_question = |it: &&Diagnostic| {
        (it.point).is_some_and(|it| wiring.is_lookup(it) && !assembled.lookups.contains_key(&it))
    };
    let of_rules = (wiring.diagnostics().iter())
        .filter(|it| !is_question(it))
        .filter_map(|it| serving::if_served(db, context, wiring, it.clone()))
        .map(|it| lookups::unless_guessed(assembled, it))
        .map(|it| unfollowed::unless_cured(assembled, it));

    of_rules
        .chain(unfollowed::warnings(assembled))
        .chain(unverified::beans_of_any_type(assembled))
        .map(|it| convert(db, id, assembled, &it))
        .filter(|finding| finding.severity == Severity::Error || is_users_to_fix(db, id, finding))
        .collect()
}

/// An error stops the boot wherever it is. Anything less is of no use in a dependency's source, and
/// a library that is checked alone speaks only for itself.
fn is_users_to_fix(db: &dyn Db, id: DeploymentId, finding: &Finding) -> bool {
    let (root, project) = (id.root(db), db.project());
    let file = finding.spot.file();

    match (&finding.spot, root.kind) {
        (Spot::Place(_), DeploymentKind::Library) => {
            module_tree(db, root.krate).files.contains_key(&file)
        }
        (Spot::Place(_), _) => {
            let is_ours = |krate: &CrateId| project.package_of(*krate).origin == Origin::Member;
            let mut ours = linked(db, id).iter().copied().filter(is_ours);
            finding.code == Code::UnverifiedDependency
                || ours.any(|it| module_tree(db, it).files.contains_key(&file))
        }
        _ => true,
    }
}

pub(crate) fn spot_of(db: &dyn Db, id: DeploymentId, assembled: &Assembled, site: &Site) -> Spot {
    match site {
        Site::Source(location) => Spot::Place((*location).into()),
        Site::Descriptor(descriptor, span) => {
            Spot::Span(assembled.descriptors[*descriptor], span.clone())
        }
        Site::Deployment => match id.boot(db).place {
            Some(boot) => Spot::Place(boot),
            None => Spot::Start(file_at(db, &db.krate(id.root(db).krate).root)),
        },
    }
}

fn convert(
    db: &dyn Db,
    id: DeploymentId,
    assembled: &Assembled,
    diagnostic: &Diagnostic,
) -> Finding {
    let spot = |site| spot_of(db, id, assembled, site);
    let owner = diagnostic
        .bean
        .or_else(|| assembled.wiring.owner_of(diagnostic.point?));
    let lacks_value = diagnostic.code == Code::UnsatisfiedDependency
        && diagnostic.point.is_none()
        && owner.is_some_and(|it| !assembled.wiring.model().beans[it].attributes.is_wrapped);
    let unsupplied = id.boot(db).place.filter(|_| lacks_value);

    Finding {
        code: diagnostic.code,
        severity: diagnostic.severity,
        message: diagnostic.message.clone(),
        cause: diagnostic.cause.clone(),
        spot: spot(&diagnostic.site),
        label: diagnostic.label.clone(),
        related: diagnostic
            .related
            .iter()
            .map(|it| (spot(&it.site), it.message.clone()))
            .chain(
                unsupplied
                    .map(|boot| (Spot::Place(boot), "this boot is given no such value".into())),
            )
            .collect(),
        notes: diagnostic.notes.clone(),
        help: hidden::help_for(db, id, assembled, diagnostic),
        remedies: Remedies::of(diagnostic),
        lookup: (diagnostic.point).and_then(|it| Some(assembled.lookups.get(&it)?.question)),
        owner: owner.map(|bean| assembled.wiring.model().beans[bean].location.into()),
    }
}
