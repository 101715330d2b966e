//! The wirings that a deployment can have: one for each way to its boot, and for each combination
//! of profiles that it takes to show every fault.

use cdi_rules::profiles::Names;
use smol_str::SmolStr;

use super::booting::DeploymentId;
use super::descriptors::profiles_on;
use crate::db::Db;
use crate::flow::{Call, CallKind, Way};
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

    /// Everything from which the program may come to `function` on its way.
    pub(super) fn starts(&self, db: &dyn Db, function: FunctionId) -> Vec<Start> {
        let (target, boot) = (self.deployment.target, self.deployment.boot(db));
        let mut all = match boot.avoided.get(self.way).filter(|it| !it.is_empty()) {
            Some(avoided) => starts_without(db, target, function, avoided),
            None => starts(db, target, function).clone(),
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
