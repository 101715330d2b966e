//! The wirings that a deployment can have: one for each way to its boot and each profile.

use smol_str::SmolStr;

use super::booting::DeploymentId;
use super::descriptors::profiles_on;
use super::profiles::is_for_this_build;
use crate::db::Db;
use crate::flow::{Call, CallKind, Way};
use crate::project::DeploymentKind;

/// A deployment on one way to its boot, under a profile or under none.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Context {
    /// The deployment.
    pub deployment: DeploymentId,
    /// The profile.
    pub profile: Option<String>,
    pub(super) way: usize,
}

impl Context {
    pub(super) fn way<'db>(&self, db: &'db dyn Db) -> &'db Way {
        let ways = &self.deployment.boot(db).ways;
        ways.get(self.way).unwrap_or(&ways[0])
    }

    /// The call that chooses its profile, which overrules `CDI_PROFILE` and any earlier call.
    pub(crate) fn profile_call<'db>(
        &self,
        db: &'db dyn Db,
    ) -> Option<(&'db Call, Option<&'db SmolStr>)> {
        self.way(db)
            .calls
            .iter()
            .rev()
            .find_map(|call| match &call.kind {
                CallKind::Profile(name) => Some((call, name.as_ref())),
                _ => None,
            })
    }

    pub(super) fn under(&self, profile: Option<&str>) -> Self {
        Self {
            profile: profile.map(str::to_owned),
            ..*self
        }
    }
}

/// The contexts of a deployment, the plainest first. Where the program leaves the profile open, that
/// is `wanted`, or else each that there is.
pub(crate) fn contexts(
    db: &dyn Db,
    deployment: DeploymentId,
    wanted: Option<&str>,
) -> Vec<Context> {
    let mut all = Vec::new();

    for way in 0..deployment.boot(db).ways.len() {
        let base = Context {
            deployment,
            profile: None,
            way,
        };
        let defined = || {
            profiles_on(db, base.clone(), ())
                .iter()
                .map(SmolStr::as_str)
        };
        let usable = || {
            defined()
                .filter(|it| is_for_this_build(db, deployment, it))
                .map(Some)
        };

        let mut profiles: Vec<_> = match (base.profile_call(db), wanted) {
            (Some((_, Some(name))), _) => vec![Some(name.as_str()).filter(|it| !it.is_empty())],
            (_, Some(wanted)) => vec![defined().find(|&it| it == wanted)],
            (Some((_, None)), None) => usable().collect(),
            // Nobody runs the tests under the profile of an environment.
            (None, None) if deployment.root(db).kind == DeploymentKind::Test => Vec::new(),
            (None, None) => [None].into_iter().chain(usable()).collect(),
        };
        if profiles.is_empty() {
            profiles.push(None);
        }
        all.extend(profiles.into_iter().map(|it| base.under(it)));
    }

    all.sort_by_key(|it| wanted.is_some() && it.profile.as_deref() != wanted);
    all
}
