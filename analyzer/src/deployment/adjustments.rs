//! What a program does to its wiring while it runs, which no analysis can follow.

use std::collections::BTreeSet;

use cdi_grammar::{Code, Severity};
use cdi_rules::model::{Obstacle, Reach, TypeId};
use cdi_rules::{Diagnostic, Selection, Settings, Standing, Status, Wiring};

use super::booting::{calls, may_never_boot};
use super::descriptors::profiles;
use super::linking::DeploymentId;
use crate::db::Db;
use crate::names::BuilderUse;
use crate::syntax::BuilderCall;

/// How many of the alternatives that a program selects are tried, at one wiring each.
const MOST_TRIALS: usize = 8;

/// The calls that can cure any fault, by taking beans away or putting others in their place.
const CURES: [BuilderCall; 4] = [
    BuilderCall::Only,
    BuilderCall::Override,
    BuilderCall::DescriptorFile,
    BuilderCall::Profile,
];

/// The obstacles that the builder calls of a deployment put in the way of `wiring`.
pub(super) fn obstacles(
    db: &dyn Db,
    id: DeploymentId,
    profile: Option<&str>,
    wiring: &Wiring,
) -> Vec<Obstacle> {
    let obstacle = |call| {
        let made = first_call(db, id, profile, call)?;
        let mut types = BTreeSet::new();
        if matches!(call, BuilderCall::Select | BuilderCall::DescriptorFile) {
            types.extend(selectable(wiring));
        }
        if CURES.contains(&call) {
            types.extend(faulty(wiring));
        }
        (!types.is_empty()).then(|| Obstacle {
            reach: Reach::Types(types.into_iter().collect()),
            ..obstacle_of(made)
        })
    };

    // The rules name the last obstacle that reaches a type.
    let all = CURES.into_iter().chain([BuilderCall::Select]);
    all.rev().filter_map(obstacle).collect()
}

/// Why no error of the rules is sure to stop the program, if there is a reason.
pub(super) fn excuse(db: &dyn Db, id: DeploymentId, profile: Option<&str>) -> Option<Obstacle> {
    if may_never_boot(db, id) {
        let name = &id.root(db).name;
        return Some(Obstacle {
            description: format!("it is not plain whether `{name}` boots a container").into(),
            location: None,
            reach: Reach::Everything,
        });
    }
    let mut made = CURES
        .iter()
        .filter_map(|&it| first_call(db, id, profile, it));
    made.next().map(obstacle_of)
}

/// Whether the program may boot without some of the beans that are enabled.
pub(super) fn removes_beans(db: &dyn Db, id: DeploymentId) -> bool {
    let mut all = CURES.into_iter().filter(|&it| it != BuilderCall::Profile);
    all.any(|call| first_call(db, id, None, call).is_some())
}

/// What would be wrong with the beans that the program enables by naming an alternative.
pub(super) fn faults_once_selected(
    db: &dyn Db,
    id: DeploymentId,
    wiring: &Wiring,
    settings: &Settings<'_>,
) -> Vec<Diagnostic> {
    let mut named = BTreeSet::new();
    let selections = calls(db, id, BuilderCall::Select).iter();
    let selections = selections
        .filter_map(|made| Some((made, made.operand.as_ref()?)))
        .filter(|&(_, path)| named.insert(path) && !removes_beans(db, id));

    let mut faults = Vec::new();
    for (made, path) in selections.take(MOST_TRIALS) {
        let settings = Settings {
            alternatives: &[Selection::Path(path.clone())],
            ..*settings
        };
        let trial = cdi_rules::wire(wiring.model().clone(), &settings);
        let is_new = |error: &&Diagnostic| {
            let owner = error.point.and_then(|point| wiring.owner_of(point));
            error.severity == Severity::Error && owner.is_some_and(|it| !wiring.bean(it).is_active)
        };
        let errors = trial.diagnostics().iter().filter(is_new);
        faults.extend(errors.map(|error| excused(error, &obstacle_of(made))));
    }
    faults
}

/// The first `call` that the program makes, unless the check has taken its effect into account.
fn first_call<'db>(
    db: &'db dyn Db,
    id: DeploymentId,
    profile: Option<&str>,
    call: BuilderCall,
) -> Option<&'db BuilderUse> {
    let is_open = match call {
        BuilderCall::DescriptorFile => db.project().descriptors.is_empty(),
        BuilderCall::Profile => profile.is_none() && !profiles(db, id).is_empty(),
        _ => true,
    };
    is_open.then(|| calls(db, id, call).first())?
}

fn obstacle_of(made: &BuilderUse) -> Obstacle {
    let description = match made.call {
        BuilderCall::DescriptorFile => {
            "the program adds a descriptor when it runs, which `--descriptor` could name"
        }
        BuilderCall::Select => "the program selects alternatives when it runs",
        BuilderCall::Override => "the program overrides beans when it runs",
        BuilderCall::Only => "the program boots only some of its beans",
        BuilderCall::Profile => {
            "the program chooses a profile when it runs, so it may never boot without one"
        }
        BuilderCall::Boot | BuilderCall::Supply => "the program calls the builder",
    };
    Obstacle {
        description: description.into(),
        location: made.place.map(Into::into),
        reach: Reach::Everything,
    }
}

/// The types of the alternatives that are not selected everywhere, and of what they produce.
fn selectable(wiring: &Wiring) -> impl Iterator<Item = TypeId> {
    let is_selectable = |id| {
        let bean = wiring.bean(id);
        bean.standing == Standing::Alternative && bean.status != Status::Enabled
    };
    let beans = wiring.beans().filter(move |(id, bean)| {
        is_selectable(*id) || bean.declaring_bean.is_some_and(is_selectable)
    });
    beans.flat_map(|(_, bean)| bean.types.iter().copied())
}

/// The types of the injection points at which there is an error.
fn faulty(wiring: &Wiring) -> impl Iterator<Item = TypeId> {
    let errors = wiring
        .diagnostics()
        .iter()
        .filter(|it| it.severity == Severity::Error);
    errors.filter_map(|error| Some(wiring.model().points[error.point?].ty))
}

/// `error` as a warning, since `obstacle` may keep it from ever happening.
pub(super) fn excused(error: &Diagnostic, obstacle: &Obstacle) -> Diagnostic {
    let message = format!("cannot rule out `{}`", error.code);
    let warning = Diagnostic {
        code: Code::UnverifiedDependency,
        severity: Severity::Warning,
        message,
        remedies: Vec::new(),
        ..error.clone()
    };
    warning.note(&error.message).obstacle(obstacle)
}
