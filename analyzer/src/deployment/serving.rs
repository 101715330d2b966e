//! Whether the web handlers that a program links can ever be called in it.

use cdi_grammar::Severity;
use cdi_rules::model::{Obstacle, Reach, Target};
use cdi_rules::{Diagnostic, Holder, Wiring};

use super::booting::{DeploymentId, deployments};
use super::contexts::Context;
use super::linking::linked;
use crate::cfg::Truth;
use crate::db::Db;
use crate::declarations::fragments;
use crate::flow::Use;
use crate::functions::mentioning;
use crate::program::{Start, TargetId, starts, users_of};
use crate::project::{CrateId, Role};
use crate::summary::Name;

/// What is left of `diagnostic`, given that a program may link handlers which it does not serve.
pub(super) fn if_served(
    db: &dyn Db,
    context: &Context,
    wiring: &Wiring,
    diagnostic: Diagnostic,
) -> Option<Diagnostic> {
    let id = context.deployment;
    let Some((krate, handler)) = handler_at(db, id, wiring, &diagnostic) else {
        return Some(diagnostic);
    };
    if is_routed_only_elsewhere(db, context, wiring, handler) {
        return None;
    }
    if krate == id.root(db).krate {
        return Some(diagnostic);
    }

    match serves(db, id.target, ()) {
        Truth::No => None,
        Truth::Unknown if diagnostic.severity == Severity::Error => {
            let name = &id.root(db).name;
            let obstacle = Obstacle {
                description: format!("it is not plain whether `{name}` serves requests").into(),
                location: None,
                reach: Reach::Everything,
            };
            Some(diagnostic.doubted(&obstacle))
        }
        _ => Some(diagnostic),
    }
}

/// The handler at whose parameter `diagnostic` stands, with its crate.
fn handler_at<'a>(
    db: &dyn Db,
    id: DeploymentId,
    wiring: &'a Wiring,
    diagnostic: &Diagnostic,
) -> Option<(CrateId, &'a Target)> {
    let point = diagnostic.point.filter(|_| !id.is_library(db))?;
    let Holder::Target(target) = wiring.point(point).holder? else {
        return None;
    };

    let location = wiring.model().points[point].location;
    let has_it = |&krate: &CrateId| {
        db.krate(krate).may_have_handlers
            && fragments(db, krate).any(|it| it.extractors.contains(&location))
    };
    Some((
        linked(db, id).iter().copied().find(has_it)?,
        &wiring.model().targets[target],
    ))
}

/// One that nothing is seen to route is taken to be meant for every program that has it.
fn is_routed_only_elsewhere(
    db: &dyn Db,
    context: &Context,
    wiring: &Wiring,
    handler: &Target,
) -> bool {
    let name = Name::from(handler.path.rsplit("::").next().unwrap_or_default());
    let function_in = |target: TargetId| {
        let mut all = target
            .crates(db)
            .iter()
            .flat_map(|&it| mentioning(db, it, &name));
        all.find(|it| {
            it.get(db)
                .is_some_and(|it| it.declared_place(db) == handler.location.into())
        })
        .copied()
    };
    let leads_there = |starts: &[Start]| starts.iter().any(|it| !matches!(it, Start::Method(_)));
    let is_routed_by =
        |target| function_in(target).is_some_and(|it| leads_there(starts(db, target, it)));

    let own = function_in(context.deployment.target);
    own.is_some_and(|it| !leads_there(&context.starts(db, it, &|| wiring)))
        && deployments(db).iter().any(|it| is_routed_by(it.target))
}

/// Whether the program comes to the layer that handlers need, or checks them itself.
#[salsa::tracked]
fn serves(db: &dyn Db, target: TargetId, _: ()) -> Truth {
    let is_of_web = |used: &Use| match used {
        Use::Type(def) => db.krate(def.module.krate).role == Role::Web,
        Use::Function(function) => db.krate(function.krate).role == Role::Web,
        Use::Member(..) => false,
    };
    let crates = target
        .crates(db)
        .iter()
        .filter(|&&it| db.krate(it).may_have_handlers);
    let users = crates.flat_map(|&krate| {
        ["CdiLayer", "check_handlers"].map(|name| users_of(db, krate, name, &is_of_web))
    });

    let truths = users
        .flatten()
        .flat_map(|user| starts(db, target, user))
        .map(|start| match start {
            Start::Entry(_) => Truth::Yes,
            Start::Declared(..) => Truth::Unknown,
            Start::Method(_) => Truth::No,
        });
    truths.max().unwrap_or(Truth::No)
}
