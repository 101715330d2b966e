//! All that is wrong with a deployment, or with a crate by itself.

use cdi_grammar::{Code, Severity};
use cdi_rules::{Diagnostic, Site};
use smol_str::SmolStr;

use super::booting::may_never_boot;
use super::linking::{DeploymentId, linked};
use super::wire::{Assembled, wire, wired};
use super::{adjustments, archives, descriptors, hidden, profiles, serving, unverified};
use crate::db::{Db, file_at};
use crate::declarations::{Lint, fragments};
use crate::finding::{Finding, Spot};
use crate::names::{Refusal, module_tree};
use crate::project::{CrateId, DeploymentKind, Origin};

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Findings {
    pub(crate) findings: Vec<Finding>,
    pub(crate) refusals: Vec<Refusal>,
    pub(crate) lints: Vec<Lint>,
}

/// What takes no other crate to tell.
pub(crate) fn of_crate(db: &dyn Db, krate: CrateId) -> &Findings {
    #[salsa::tracked(returns(ref))]
    fn crate_findings(db: &dyn Db, krate: CrateId, _: ()) -> Findings {
        let mut all = Findings {
            findings: descriptors::embedded(db, krate).findings.clone(),
            refusals: module_tree(db, krate).refusals.clone(),
            lints: Vec::new(),
        };

        for fragment in fragments(db, krate) {
            all.findings.extend_from_slice(&fragment.faults);
            all.refusals.extend_from_slice(&fragment.refusals);
            all.lints.extend_from_slice(&fragment.lints);
        }
        all
    }
    crate_findings(db, krate, ())
}

/// What takes the whole deployment to tell.
pub(crate) fn of_deployment(db: &dyn Db, id: DeploymentId, profile: Option<SmolStr>) -> &Findings {
    #[salsa::tracked(returns(ref))]
    fn deployment_findings(db: &dyn Db, id: DeploymentId, profile: Option<SmolStr>) -> Findings {
        let name = profile.as_deref();

        // A workspace may have a hundred libraries, whose wirings would be too much to keep.
        let mut findings = match id.root(db).kind {
            DeploymentKind::Library => convert_all(db, id, name, &wire(db, id, name)),
            _ => [
                convert_all(db, id, name, wired(db, id, profile.clone())),
                archives::unlinked(db, id),
            ]
            .concat(),
        };
        findings.extend(descriptors::not_loaded(db, id));
        findings.extend(unverified::unread_declarations(db, id));
        findings.extend(unverified::unknown_profiles(db, id));
        if profile.is_none() {
            findings.extend(profiles::faults_for_other_builds(db, id));
        }

        Findings {
            findings,
            refusals: descriptors::unreadable(db, id).collect(),
            lints: Vec::new(),
        }
    }
    deployment_findings(db, id, profile)
}

fn convert_all(
    db: &dyn Db,
    id: DeploymentId,
    profile: Option<&str>,
    assembled: &Assembled,
) -> Vec<Finding> {
    let excuse = adjustments::excuse(db, id, profile);
    let of_rules = assembled
        .wiring
        .diagnostics()
        .iter()
        .filter_map(|it| serving::if_served(db, id, &assembled.wiring, it.clone()))
        .map(|it| match &excuse {
            Some(obstacle) if is_excusable(db, id, &it) => adjustments::excused(&it, obstacle),
            _ => it,
        });

    of_rules
        .chain(assembled.once_selected.iter().cloned())
        .chain(unverified::beans_of_any_type(assembled))
        .chain(unverified::never_supplied(db, id, &assembled.wiring))
        .map(|it| convert(db, id, assembled, &it))
        .filter(|finding| finding.severity == Severity::Error || is_users_to_fix(db, id, finding))
        .collect()
}

/// No call on the builder mends a descriptor.
fn is_excusable(db: &dyn Db, id: DeploymentId, diagnostic: &Diagnostic) -> bool {
    diagnostic.severity == Severity::Error
        && (diagnostic.code != Code::InvalidDescriptor || may_never_boot(db, id))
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
        Site::Deployment => Spot::Start(file_at(db, &db.krate(id.root(db).krate).root)),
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

    Finding {
        code: diagnostic.code,
        severity: diagnostic.severity,
        message: diagnostic.message.clone(),
        spot: spot(&diagnostic.site),
        label: diagnostic.label.clone(),
        related: diagnostic
            .related
            .iter()
            .map(|it| (spot(&it.site), it.message.clone()))
            .collect(),
        notes: diagnostic.notes.clone(),
        help: hidden::help_for(db, id, assembled, diagnostic),
        remedies: diagnostic.remedies.clone(),
        owner: owner.map(|bean| assembled.wiring.model().beans[bean].location.into()),
    }
}
