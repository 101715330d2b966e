//! Applies the rules to a deployment.

use std::cell::OnceCell;
use std::ffi::OsStr;
use std::sync::Arc;

use cdi_grammar::{Code, Level};
use cdi_rules::model::{AnnotationId, DescriptorId, Location, Model, PointId, Table, TypeId};
use cdi_rules::{Settings, Site, Wiring};
use rustc_hash::{FxHashMap, FxHashSet};

use super::absentees::Absentees;
use super::assemble::Assembler;
use super::booting::DeploymentId;
use super::calls::{Calls, scanned};
use super::contexts::Context;
use super::linking::linked;
use super::{descriptors, firings, lookups, unfollowed, unmarked};
use crate::db::Db;
use crate::declarations::fragments;
use crate::files::FileId;
use crate::flow::{Call, Lookup};
use crate::types::Ty;

/// A wiring, with what its ids stand for.
#[derive(Debug)]
pub(crate) struct Assembled {
    pub(crate) wiring: Wiring,
    pub(crate) types: Table<TypeId, Ty>,
    pub(crate) annotations: Table<AnnotationId, Location>,
    pub(crate) descriptors: Table<DescriptorId, FileId>,
    /// The lookups on whose success the program may count.
    pub(super) lookups: FxHashMap<PointId, Lookup>,
    /// The calls on the builder that it does not take into account.
    pub(super) unknown_calls: Vec<Call>,
    /// Where it is reported if its profile does not exist.
    pub(super) profile_site: Site,
}

/// Comparing two would cost as much as making one, so each is equal only to itself.
impl PartialEq for Assembled {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

#[salsa::tracked(returns(ref))]
pub(crate) fn wired(db: &dyn Db, context: Context, _: ()) -> Arc<Assembled> {
    Arc::new(wire(db, &context))
}

pub(super) fn wire(db: &dyn Db, context: &Context) -> Assembled {
    let (id, way) = (context.deployment, context.way(db));
    let mut assembler = Assembler::of(db, linked(db, id), &scanned(&way.calls));
    let calls = Calls::enter(&way.calls, &mut assembler.tables);
    let lookups = lookups::enter(db, context, &mut assembler.tables);
    firings::enter(db, id, &mut assembler.tables);

    let whole = assembler.finish();
    let (mut model, types) = (whole.model, whole.types);
    model.unmarked_impls = unmarked::impls(db, id, &model, &types);

    let added = descriptors::added(db, context);
    let unknown_calls: Vec<_> = calls
        .unknown
        .into_iter()
        .chain(added.unknown)
        .cloned()
        .collect();
    let (descriptors, loaded): (Vec<_>, Vec<_>) =
        descriptors::loaded(db, context).into_iter().unzip();
    model.descriptors = loaded.into_iter().collect();

    let of_beans: Vec<_> = model.beans.rows().map(|bean| bean.ty).collect();
    let bean_types = OnceCell::new();
    let is_bean = |ty: &Ty| {
        let all = bean_types.get_or_init(|| {
            FxHashSet::from_iter(of_beans.iter().map(|&id| types[id].fingerprint()))
        });
        all.contains(&ty.fingerprint())
    };
    let absentees = Absentees::new(db, id);

    let environment = &db.project().environment;
    let profile_location = context.profile_call(db).map(|(call, _)| call.place.into());
    let settings = Settings {
        profile: context.profile.as_deref(),
        profile_location,
        environment: Some(&|name| Some(environment.get(OsStr::new(name))?.to_str()?.to_owned())),
        alternatives: &calls.alternatives,
        interceptors: &calls.interceptors,
        decorators: &calls.decorators,
        supplies: id.boot(db).place.map(|_| &calls.supplies[..]),
        roots: Some(&calls.roots[..]).filter(|it| !it.is_empty()),
        is_open: id.is_library(db),
        reports_unused: reports_unused(db, id),
        absentees: Some(&|ty| absentees.of(&types[ty], &is_bean)),
        // No warning is shown for the source of a dependency.
        is_in_dependency: None,
    };

    Assembled {
        wiring: adjusted(model, &settings, &unknown_calls),
        annotations: whole.annotations.map(|_, source| source.location),
        descriptors: descriptors.into_iter().collect(),
        profile_site: profile_location.into(),
        unknown_calls,
        lookups,
        types,
    }
}

/// Wires `model`, and again if the program may select more alternatives when it runs.
fn adjusted(model: Model, settings: &Settings<'_>, unknown_calls: &[Call]) -> Wiring {
    let wiring = cdi_rules::wire(model, settings);
    let Some(obstacle) = unfollowed::obstacle_to_selection(unknown_calls, &wiring) else {
        return wiring;
    };

    let mut model = wiring.model().clone();
    model.obstacles.push(obstacle);
    cdi_rules::wire(model, settings)
}

/// Whether anything turns on one of the codes that are off by default.
fn reports_unused(db: &dyn Db, id: DeploymentId) -> bool {
    let turns_on =
        |code: Code, level: Level| code.default_level() == Level::Allow && level != Level::Allow;
    let mut on_items = linked(db, id)
        .iter()
        .flat_map(|&krate| fragments(db, krate))
        .flat_map(|it| &it.lints);

    db.project()
        .levels
        .iter()
        .any(|&(code, level)| turns_on(code, level))
        || on_items.any(|lint| turns_on(lint.code, lint.level))
}
