//! The wirings that a deployment can have: one for each way to its boot, and for each combination
//! of profiles that it takes to show every fault.

use cdi_rules::Wiring;
use cdi_rules::profiles::Names;
use smol_str::SmolStr;

use super::booting::DeploymentId;
use super::descriptors::profiles_on;
use crate::db::Db;
use crate::flow::{Call, CallKind, Condition, Edges, Way};
use crate::functions::FunctionId;
use crate::program::{Start, starts, starts_without};
use crate::project::DeploymentKind;

/// A deployment on one way to its boot, under some profiles or under none.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Context {
    /// The deployment.
    pub deployment: DeploymentId,
    /// The profiles that are named, as `CDI_PROFILE` would have them.
    pub profile: Option<SmolStr>,
    pub(super) way: usize,
}

impl Context {
    /// Each way to the boot of a deployment, with no profile named.
    pub(super) fn bases(db: &dyn Db, deployment: DeploymentId) -> impl Iterator<Item = Self> {
        (0..deployment.boot(db).ways.len()).map(move |way| Self {
            deployment,
            profile: None,
            way,
        })
    }

    pub(super) fn way<'db>(&self, db: &'db dyn Db) -> &'db Way {
        let ways = &self.deployment.boot(db).ways;
        ways.get(self.way).unwrap_or(&ways[0])
    }

    /// Whether all of `conditions` hold in its `wiring`.
    pub(super) fn meets<'w>(
        &self,
        db: &dyn Db,
        conditions: &[Condition],
        wiring: &dyn Fn() -> &'w Wiring,
    ) -> bool {
        conditions.iter().all(|condition| match condition {
            Condition::Profile(name, holds) => self.active_profiles(db).contains(name) == *holds,
            Condition::Finds(place, holds) => {
                let (wiring, location) = (wiring(), (*place).into());
                let points = wiring.model().lookups.rows().map(|it| it.point);
                let mut there = points
                    .filter(|&it| wiring.model().points[it].location == location)
                    .peekable();
                there.peek().is_none()
                    || there.any(|it| wiring.point(it).beans.is_empty() != *holds)
            }
        })
    }

    /// Everything from which the program may come to `function` on its way, given its `wiring`.
    pub(super) fn starts<'w>(
        &self,
        db: &dyn Db,
        function: FunctionId,
        wiring: &dyn Fn() -> &'w Wiring,
    ) -> Vec<Start> {
        let (target, boot) = (self.deployment.target, self.deployment.boot(db));
        let barred = (boot.conditional.iter())
            .filter(|(_, cases)| !cases.iter().any(|it| self.meets(db, it, wiring)));
        let avoided = boot.avoided.get(self.way).into_iter().flatten();
        let avoided: Edges = avoided
            .chain(barred.map(|(edge, _)| edge))
            .copied()
            .collect();

        let mut all = match avoided.is_empty() {
            true => starts(db, target, function).clone(),
            false => starts_without(db, target, function, &avoided),
        };

        // A test is known to run only what it comes to.
        if target.root(db).kind == DeploymentKind::Test {
            all.retain(|it| match it {
                Start::Entry(entry) => boot.entries.contains(entry),
                Start::Declared(..) => true,
                Start::Method(_) => false,
            });
        }
        all
    }

    /// The call that chooses its profiles, which overrules `CDI_PROFILE` and any earlier call.
    pub(super) fn profile_call<'db>(&self, db: &'db dyn Db) -> Option<&'db Call> {
        let mut calls = self.way(db).calls.iter();
        calls.rfind(|it| matches!(it.kind, CallKind::Profile { .. }))
    }

    pub(super) fn under(&self, profile: Option<&str>) -> Self {
        Self {
            profile: profile.filter(|it| !it.is_empty()).map(SmolStr::from),
            ..*self
        }
    }

    /// Those that it names, and the defaults of the other groups.
    pub(crate) fn active_profiles(&self, db: &dyn Db) -> Names {
        profiles_on(db, self.under(None), ()).active(self.profile.as_deref())
    }
}
