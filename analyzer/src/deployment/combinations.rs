//! The combinations of profiles under which a deployment is checked, and which of them something
//! takes.

use std::collections::{BTreeMap, BTreeSet};

use cdi_grammar::Code;
use cdi_rules::Site;
use cdi_rules::model::Model;
use cdi_rules::profiles::{Choice, Cover, Influence, MOST_COMBINATIONS, Names, Profiles, together};
use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::booting::DeploymentId;
use super::contexts::Context;
use super::descriptors::profiles_on;
use super::findings::{Findings, spot_of};
use super::profiles::is_for_this_build;
use super::wire::wire_bare;
use crate::db::Db;
use crate::finding::{Finding, Spot};
use crate::flow::{CallKind, Condition};
use crate::project::DeploymentKind;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Combinations {
    /// The plainest first.
    pub(crate) contexts: Vec<Context>,
    /// The doubts on the places that would take too many more.
    pub(crate) findings: Findings,
}

/// Where the program leaves the profiles open they are `wanted`, or else any that there are.
pub(crate) fn combinations<'db>(
    db: &'db dyn Db,
    id: DeploymentId,
    wanted: Option<&str>,
) -> &'db Combinations {
    #[salsa::tracked(returns(ref))]
    fn combinations(db: &dyn Db, id: DeploymentId, wanted: Option<SmolStr>) -> Combinations {
        let mut all = Combinations::default();
        for base in Context::bases(db, id) {
            all.add_way(db, &base, wanted.as_deref());
        }

        let has_wanted = |it: &Context| {
            let named =
                profiles_on(db, it.under(None), ()).named(wanted.as_deref().unwrap_or_default());
            named.is_subset(&it.active_profiles(db))
        };
        all.contexts.sort_by_cached_key(|it| !has_wanted(it));
        all
    }
    combinations(db, id, wanted.map(SmolStr::from))
}

/// What a boot leaves to choose.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Open {
    Nothing,
    Groups,
    /// It names at least one profile, if there is any.
    Named,
    /// `CDI_PROFILE` may name any, or not be set.
    Anything,
}

impl Combinations {
    fn add_way(&mut self, db: &dyn Db, base: &Context, wanted: Option<&str>) {
        let profiles = profiles_on(db, base.clone(), ());
        let (fixed, open) = settled(db, base, profiles, wanted);
        let choices = choices(db, base, profiles, &fixed, open);

        // With one thing to choose, each profile is tried by itself anyway.
        let influences = (choices.len() > 1).then(|| influences(db, base.clone(), ()));
        let influences = influences.into_iter().flatten();
        let cover = Cover::new(&choices, influences.clone().flat_map(|(_, it)| it));
        for (spot, _) in influences.filter(|(_, all)| !all.iter().all(|it| cover.includes(it))) {
            self.findings.findings.push(too_many(spot).into());
        }

        let is_default = |name: &SmolStr| {
            profiles
                .groups
                .values()
                .any(|it| it.default.as_ref() == Some(name))
        };
        for chosen in cover.combinations() {
            let named = chosen.into_iter().filter(|it| !is_default(it));
            let named: Vec<_> = fixed.iter().cloned().chain(named).collect();
            self.contexts.push(base.under(Some(&named.join(","))));
        }
        if open == Open::Anything
            && !base.deployment.is_library(db)
            && !self.contexts.contains(base)
        {
            self.contexts.push(base.clone());
        }
    }
}

/// The profiles that a boot is known to name, and what it may name besides.
fn settled(
    db: &dyn Db,
    base: &Context,
    profiles: &Profiles,
    wanted: Option<&str>,
) -> (Names, Open) {
    let (mut fixed, open) = match base.profile_call(db).map(|it| &it.kind) {
        Some(CallKind::Profile {
            known,
            is_whole: true,
        }) => return (profiles.named(known), Open::Nothing),
        Some(CallKind::Profile { known, .. }) => (profiles.named(known), Open::Named),
        // Nobody runs the tests under the profile of an environment.
        _ if base.deployment.root(db).kind == DeploymentKind::Test => (Names::new(), Open::Nothing),
        _ => (Names::new(), Open::Anything),
    };
    let Some(wanted) = wanted else {
        return (fixed, open);
    };

    // Those that it does not define are meant for other deployments.
    let taken: Vec<_> = fixed
        .iter()
        .filter_map(|it| profiles.group_of(it))
        .collect();
    let is_free = |name: &SmolStr| {
        profiles
            .group_of(name)
            .is_none_or(|it| !taken.contains(&it))
    };
    fixed.extend(
        profiles
            .named(wanted)
            .into_iter()
            .filter(|it| profiles.has(it) && is_free(it)),
    );

    let stays_open = db.project().leaves_groups_open || base.deployment.is_library(db);
    (
        fixed,
        if open != Open::Nothing && stays_open {
            Open::Groups
        } else {
            Open::Nothing
        },
    )
}

fn choices(
    db: &dyn Db,
    base: &Context,
    profiles: &Profiles,
    fixed: &Names,
    open: Open,
) -> Vec<Choice> {
    let is_usable = |name: &&SmolStr| is_for_this_build(db, base.deployment, name);
    let groups = profiles.groups.values();
    let groups = groups.filter(|it| open != Open::Nothing && it.profiles.is_disjoint(fixed));

    let mut choices: Vec<Choice> = Vec::new();
    for group in groups {
        let others = group
            .profiles
            .iter()
            .filter(|&it| Some(it) != group.default.as_ref());
        let all = group.default.iter().chain(others.filter(is_usable));
        choices.push(all.cloned().map(Some).collect());
    }

    if matches!(open, Open::Named | Open::Anything) {
        let may_be_none =
            open == Open::Anything || !profiles.groups.is_empty() || !fixed.is_empty();
        let others = profiles
            .ungrouped
            .difference(fixed)
            .filter(is_usable)
            .cloned();
        choices.push(
            may_be_none
                .then_some(None)
                .into_iter()
                .chain(others.map(Some))
                .collect(),
        );
    }
    choices.retain(|it| it.iter().any(Option::is_some));
    choices
}

fn too_many(spot: &Spot) -> Finding {
    let message = format!(
        "cannot verify this under every combination of profiles: more than the limit of {MOST_COMBINATIONS} bear on it"
    );
    Finding::new(Code::UnverifiedDependency, spot.clone(), message).help(
        "let fewer groups decide it, or check the combinations that you deploy with `--profile`",
    )
}

/// The profiles that bear on each place, on the way of `base`.
#[salsa::tracked(returns(ref))]
fn influences(db: &dyn Db, base: Context, _: ()) -> IndexMap<Spot, Vec<Influence>> {
    let (assembled, mut found) = wire_bare(db, &base);
    add_conditions(db, &base, assembled.wiring.model(), &mut found);

    let mut all = IndexMap::<_, Vec<_>>::new();
    for (site, influence) in found {
        all.entry(spot_of(db, base.deployment, &assembled, &site))
            .or_default()
            .push(influence);
    }
    all
}

/// A lookup or a handler may be come to only under the profiles that the program tests for.
fn add_conditions(db: &dyn Db, base: &Context, model: &Model, found: &mut Vec<(Site, Influence)>) {
    let boot = base.deployment.boot(db);
    let of_uses = boot.conditional.iter().flat_map(|(_, it)| it).flatten();

    let mut tested = Influence::default();
    for condition in of_uses.chain(boot.lookups.iter().flat_map(|it| &it.conditions)) {
        match condition {
            Condition::Profile(name, _) => tested.add(&Influence::of(name.clone())),
            Condition::Finds(place, _) => (found.iter())
                .filter(|(site, _)| *site == Site::Source((*place).into()))
                .for_each(|(_, it)| tested.add(it)),
        }
    }
    if tested == Influence::default() {
        return;
    }

    let points = (model.lookups.rows().map(|it| &it.point))
        .chain(model.targets.rows().flat_map(|it| &it.points));
    let sites: FxHashSet<Site> = points.map(|&it| model.points[it].location.into()).collect();
    for (_, influence) in found.iter_mut().filter(|(site, _)| sites.contains(site)) {
        influence.add(&tested);
    }
    found.push((Site::Deployment, tested));
}

/// The smallest combinations of profiles under which something at `spots` holds, given the contexts
/// `having` it among `all` that are checked. The empty one stands for needing no profile.
pub(crate) fn smallest(
    db: &dyn Db,
    spots: &[Spot],
    having: &[Context],
    all: &[Context],
) -> BTreeSet<Names> {
    let mut by_way = BTreeMap::<_, Vec<_>>::new();
    for context in having {
        by_way
            .entry((context.deployment, context.way))
            .or_default()
            .push(context);
    }

    let of_way = |having: Vec<&Context>| {
        let base = having[0].under(None);
        let profiles = profiles_on(db, base.clone(), ());
        if profiles.groups.is_empty() {
            return having.iter().map(|it| it.active_profiles(db)).collect();
        }

        // One that is refused for its choice of profiles tells nothing.
        let is_whole = |names: &Names| {
            profiles
                .groups
                .values()
                .all(|it| !it.profiles.is_disjoint(names))
        };
        let others = all
            .iter()
            .filter(|it| it.under(None) == base && !having.contains(it));
        let lacking: Vec<_> = others
            .map(|it| it.active_profiles(db))
            .filter(is_whole)
            .collect();
        let active: Vec<_> = having.iter().map(|it| it.active_profiles(db)).collect();

        let known = (!lacking.is_empty()).then(|| influences(db, base.clone(), ()));
        let own = spots
            .iter()
            .filter_map(|it| known?.get(it))
            .flatten()
            .cloned();
        profiles.smallest(&Vec::from_iter(own), &active, &lacking)
    };
    by_way.into_values().flat_map(of_way).collect()
}

/// The contexts `having` something at `spots`, as deployments with the fewest profiles that make for
/// it. Those of one deployment must stand together.
pub(crate) fn in_words(
    db: &dyn Db,
    spots: &[Spot],
    having: &[Context],
    all: &[Context],
) -> Vec<String> {
    let of_deployment = |having: &[Context]| {
        let id = having[0].deployment;
        let is_on = |way| having.iter().any(|it| it.way == way);
        let subject = match (0..id.boot(db).ways.len()).all(is_on) {
            true => format!("`{}`", id.name(db)),
            false => format!("`{}` on some ways to its boot", id.name(db)),
        };
        (smallest(db, spots, having, all).into_iter()).map(move |names| match names.len() {
            0 => subject.clone(),
            1 => format!("{subject} with the profile {}", together(&names)),
            _ => format!("{subject} with the profiles {}", together(&names)),
        })
    };
    let deployments = having.chunk_by(|a, b| a.deployment == b.deployment);
    deployments.flat_map(of_deployment).collect()
}
