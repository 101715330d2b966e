//! Applies the rules to a deployment.

use std::sync::Arc;

use cdi_grammar::{Code, Level};
use cdi_rules::model::{AnnotationId, DescriptorId, Location, PointId, Table, TypeId};
use cdi_rules::profiles::{Influence, influences};
use cdi_rules::{Settings, Site, Wiring};
use rustc_hash::FxHashMap;

use super::absentees::Absentees;
use super::assemble::{Assembler, Layout};
use super::bases::{self, Base};
use super::booting::DeploymentId;
use super::calls::{Calls, scanned};
use super::contexts::Context;
use super::linking::linked;
use super::lookups::{Asked, Lasting};
use super::{descriptors, firings, hidden, lookups, unfollowed, unmarked};
use crate::db::Db;
use crate::declarations::{Tables, TypeIds, fragments};
use crate::files::FileId;
use crate::flow::Call;
use crate::project::CrateId;
use crate::types::Ty;

/// A wiring, with what its ids stand for.
#[derive(Debug)]
pub(crate) struct Assembled {
    pub(crate) wiring: Wiring,
    pub(crate) types: Table<TypeId, Ty>,
    pub(super) type_ids: TypeIds,
    pub(crate) annotations: Table<AnnotationId, Location>,
    pub(crate) descriptors: Table<DescriptorId, FileId>,
    /// The lookups on whose success the program may count.
    pub(super) lookups: FxHashMap<PointId, Asked>,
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
    wire_with(db, context, false)
}

/// The wiring under no profile, not even a default, and how profiles bear on it.
pub(super) fn wire_bare(db: &dyn Db, base: &Context) -> (Assembled, Vec<(Site, Influence)>) {
    let assembled = wire_with(db, base, true);
    let found = influences(&assembled.wiring);
    (assembled, found)
}

/// What a wiring is made from.
enum Source<'a> {
    Base(&'a Base),
    /// With where its declarations are, if it can be the base of others.
    Scratch(Option<Layout>),
}

fn wire_with(db: &dyn Db, context: &Context, is_bare: bool) -> Assembled {
    let (id, way) = (context.deployment, context.way(db));
    let (crates, scanned) = (linked(db, id), scanned(&way.calls));
    let maybe_linked = hidden::maybe_linked(db, crates);

    // The many libraries of a workspace would only drive out the bases of its programs.
    let is_plain = scanned.is_empty() && maybe_linked.is_empty() && !id.is_library(db);
    let base = is_plain.then(|| bases::nearest(db, crates)).flatten();
    let (mut assembler, source) = match &base {
        Some(base) => (base.resume(db, crates), Source::Base(base)),
        None => {
            let (assembler, layout) = Assembler::of(db, crates, &scanned, maybe_linked);
            (assembler, Source::Scratch(is_plain.then_some(layout)))
        }
    };

    let calls = Calls::enter(&way.calls, &mut assembler.tables);
    let none = FxHashMap::default();
    let present = base.as_ref().map_or(&none, |it| &it.lookups);
    let lookups = lookups::enter(db, context, present, &mut assembler.tables);
    firings::enter(db, id, &mut assembler.tables);
    let mut tables = assembler.finish();
    let whole = &mut tables.fragment;
    whole.model.unmarked_impls = unmarked::impls(db, id, &whole.model, &whole.types);
    if base.is_none() {
        tables.share_types();
    }

    let (files, loaded): (Vec<_>, Vec<_>) = descriptors::loaded(db, context).into_iter().unzip();
    tables.fragment.model.descriptors = loaded.into_iter().collect();
    let added = descriptors::added(db, context).unknown;

    let mut assembled = Assembled {
        wiring: Wiring::default(),
        types: tables.fragment.types.clone(),
        type_ids: tables.types.clone(),
        annotations: tables.fragment.annotations.map(|_, source| source.location),
        descriptors: files.into_iter().collect(),
        lookups: lookups.counted_on,
        unknown_calls: calls
            .unknown
            .iter()
            .copied()
            .chain(added)
            .cloned()
            .collect(),
        profile_site: context
            .profile_call(db)
            .map(|it| Location::from(it.place))
            .into(),
    };
    assembled.wiring = with_settings(db, context, &calls, &assembled, |settings| {
        let settings = &Settings {
            is_bare,
            ..settings
        };
        let wiring = judge(db, tables, source, lookups.lasting, settings);
        adjusted(wiring, settings, &assembled.unknown_calls)
    });
    assembled
}

fn with_settings(
    db: &dyn Db,
    context: &Context,
    calls: &Calls<'_>,
    assembled: &Assembled,
    wire: impl FnOnce(Settings<'_>) -> Wiring,
) -> Wiring {
    let (id, environment) = (context.deployment, &db.project().environment);
    let absentees = Absentees::new(db, id);

    wire(Settings {
        profile: context.profile.as_deref(),
        profile_location: context.profile_call(db).map(|it| it.place.into()),
        is_bare: false,
        environment: Some(&|name| environment.get(name)),
        alternatives: &calls.alternatives,
        interceptors: &calls.interceptors,
        decorators: &calls.decorators,
        supplies: id.boot(db).place.map(|_| &calls.supplies[..]),
        roots: Some(&calls.roots[..]).filter(|it| !it.is_empty()),
        is_open: id.is_library(db),
        reports_unused: reports_unused(db, id),
        absentees: Some(&|wiring, ty| absentees.of(assembled, wiring, ty)),
        // No warning is shown for the source of a dependency.
        is_in_dependency: None,
    })
}

/// Has the rules judge the model of `tables`, and keeps the wiring if others can be made from it.
fn judge(
    db: &dyn Db,
    mut tables: Tables,
    source: Source<'_>,
    lookups: Lasting,
    settings: &Settings<'_>,
) -> Wiring {
    let model = std::mem::take(&mut tables.fragment.model);
    match source {
        Source::Base(base) => base.rules.rewire(model, settings),
        Source::Scratch(Some(layout)) if settings.roots.is_none() => {
            let rules = cdi_rules::Base::new(model, settings);
            let wiring = rules.wiring().clone();
            tables.fragment.model = wiring.model().clone();
            bases::keep(
                db,
                Arc::new(Base {
                    rules,
                    tables,
                    layout,
                    lookups,
                }),
            );
            wiring
        }
        Source::Scratch(_) => cdi_rules::wire(model, settings),
    }
}

/// `wiring`, or one with a doubt if the program may select more alternatives when it runs.
fn adjusted(wiring: Wiring, settings: &Settings<'_>, unknown_calls: &[Call]) -> Wiring {
    let Some(obstacle) = unfollowed::obstacle_to_selection(unknown_calls, &wiring) else {
        return wiring;
    };

    let mut model = wiring.model().clone();
    model.obstacles.push(obstacle);
    cdi_rules::wire(model, settings)
}

/// Whether anything turns on one of the codes that are off by default.
fn reports_unused(db: &dyn Db, id: DeploymentId) -> bool {
    fn turns_on(code: Code, level: Level) -> bool {
        code.default_level() == Level::Allow && level != Level::Allow
    }

    #[salsa::tracked]
    fn on_an_item(db: &dyn Db, krate: CrateId, _: ()) -> bool {
        let mut lints = fragments(db, krate).flat_map(|it| &it.lints);
        lints.any(|it| turns_on(it.code, it.level))
    }

    (db.project().levels.iter()).any(|&(code, level)| turns_on(code, level))
        || linked(db, id)
            .iter()
            .any(|&krate| on_an_item(db, krate, ()))
}
