//! The lookups of a deployment: their points, and which of them it is taken to make.

use std::cell::OnceCell;

use cdi_rules::model::{
    Bean, Form, Location, LookupId, LookupSite, Model, Obstacle, Point, PointId, Reach,
};
use cdi_rules::{Diagnostic, Severity, Wiring};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::calls::entered;
use super::contexts::Context;
use super::linking::linked;
use super::wire::{Assembled, wired};
use crate::db::Db;
use crate::declarations::{Tables, handle_form};
use crate::fingerprint::Fingerprint;
use crate::flow::{Following, Handling, Lookup, Qualifier, Question};
use crate::functions::FunctionId;
use crate::names::{Def, module_tree};
use crate::program::{Start, Surveyed, askers, handling_of, program};
use crate::project::Role;
use crate::types::Ty;

/// The lookups on the way from an entry that follow the boot of `context`.
fn followed<'db>(db: &'db dyn Db, context: &Context) -> impl Iterator<Item = &'db Following> {
    let (all, way) = (context.deployment.boot(db).lookups.iter(), context.way);
    all.filter(move |it| it.ways.contains(&way))
}

/// The lookups of the target that may be of any of its containers, such as those in beans.
fn others<'db>(db: &'db dyn Db, context: &Context) -> impl Iterator<Item = &'db Surveyed> {
    let placed = &program(db, context.deployment.target).placed;
    let places: FxHashSet<_> = placed.iter().map(|it| it.place).collect();

    // Following a program may tell what a function by itself leaves open.
    let is_placed = move |it: &Question| {
        placed.contains(it) || (it.form == Form::Instance && places.contains(&it.place))
    };
    let crates = linked(db, context.deployment)
        .iter()
        .filter(|&&it| db.krate(it).role == Role::User);
    (crates.flat_map(|&krate| &askers(db, krate).lookups))
        .filter(move |it| !is_placed(&it.lookup.question))
}

/// The lookups whose rows depend on no other, and so can stay when declarations change.
pub(super) type Lasting = FxHashMap<Question, (Lookup, LookupId)>;

/// The lookups of a model.
#[derive(Default)]
pub(super) struct Entered {
    /// Those on whose success the program may count.
    pub(super) counted_on: FxHashMap<PointId, Asked>,
    /// Among those that were added.
    pub(super) lasting: Lasting,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Asked {
    pub(super) question: Fingerprint,
    is_sure: bool,
}

/// Gives the model a point for each lookup of `context`, and none for any other. Of those that it
/// has, `present` may stay.
pub(super) fn enter(
    db: &dyn Db,
    context: &Context,
    present: &Lasting,
    tables: &mut Tables,
) -> Entered {
    let followed = followed(db, context).map(|it| &it.lookup);
    let mut all = IndexMap::<&Question, &Lookup, FxBuildHasher>::default();
    for lookup in followed.chain(others(db, context).map(|it| &it.lookup)) {
        let known = all.entry(&lookup.question).or_insert(lookup);
        if lookup.handling.may_matter() {
            *known = lookup;
        }
    }

    let (mut entered, instances) = (Entered::default(), OnceCell::new());
    let mut is_stale = tables.fragment.model.lookups.map(|_, _| true);
    for (question, lookup) in all {
        let id = match present.get(question).filter(|(old, _)| old == lookup) {
            Some(&(_, id)) => Some(id).inspect(|_| is_stale[id] = false),
            None => add(db, context, lookup, &instances, tables)
                .inspect(|&id| entered.note(db, lookup, id)),
        };
        if let Some(id) = id.filter(|_| lookup.handling.may_matter()) {
            let asked = Asked {
                question: Fingerprint::of(question),
                is_sure: lookup.is_sure,
            };
            entered
                .counted_on
                .insert(tables.fragment.model.lookups[id].point, asked);
        }
    }

    let model = &mut tables.fragment.model;
    for id in is_stale.ids().filter(|&it| is_stale[it]) {
        model.points.remove(model.lookups[id].point);
        model.lookups.remove(id);
    }
    entered
}

impl Entered {
    fn note(&mut self, db: &dyn Db, lookup: &Lookup, id: LookupId) {
        let question = &lookup.question;
        let mut qualifiers = question.request.qualifiers.iter().flatten();
        if question.point.is_none()
            && handle(db, question).is_none()
            && !qualifiers.any(|it| matches!(it, Qualifier::Value { .. }))
        {
            self.lasting.insert(question.clone(), (lookup.clone(), id));
        }
    }
}

/// The `Instance`s that are injected, by where they are.
fn instances(model: &Model) -> FxHashMap<Location, PointId> {
    let all = model
        .points
        .iter()
        .filter(|(_, it)| it.form == Form::Instance);
    all.map(|(id, it)| (it.location, id)).collect()
}

fn add(
    db: &dyn Db,
    context: &Context,
    lookup: &Lookup,
    injected: &OnceCell<FxHashMap<Location, PointId>>,
    tables: &mut Tables,
) -> Option<LookupId> {
    let (question, (function, name)) = (&lookup.question, &lookup.function);
    let (ty, selected) = entered(&question.request, question.place, tables)?;
    let handle = handle(db, question).map(|(form, of)| (form, tables.ty(of)));
    let model = &mut tables.fragment.model;

    let method = match (question.form, question.is_async) {
        (Form::Current, _) => "current",
        (Form::Instance, _) if !lookup.handling.may_matter() => "instance",
        (_, true) => "get_async",
        (_, false) => "get",
    };
    let mut point = Point::new(method, question.place.into(), question.form, ty);
    let mut from = None;

    if let Some(place) = question.point {
        let injected = &model.points[*injected
            .get_or_init(|| instances(model))
            .get(&place.into())?];
        (point.qualifiers, point.doubt) = (injected.qualifiers.clone(), injected.doubt);

        let mut crates = linked(db, context.deployment).iter();
        let home = crates.rfind(|&&it| module_tree(db, it).files.contains_key(&place.file));
        from = home.map(|&it| db.krate(it).name.clone());
    }
    point.qualifiers.extend(selected);

    let mut needs_a_bean = lookup.handling.may_matter() && question.target.is_none();

    // A handle of the container's own is no bean, but an `Instance` uses those of its type.
    if let Some((form, of)) = handle
        && !model.has_bean_of(ty)
        && model.has_handle(form, of, &point.qualifiers)
    {
        (point.form, point.ty) = (form == Form::Instance).then_some((form, of))?;
        needs_a_bean = false;
    }

    let point = model.points.push(point);
    Some(model.lookups.push(LookupSite {
        function: function.clone(),
        location: (*name).into(),
        from,
        is_async: question.is_async,
        needs_a_bean,
        target: question.target.clone(),
        point,
    }))
}

/// The form and the type of the handle that `question` asks for, if it asks for one.
fn handle<'q>(db: &dyn Db, question: &'q Question) -> Option<(Form, &'q Ty)> {
    let ty = &question.request.ty;
    let def = ty
        .def()
        .filter(|it| db.krate(it.module.krate).role == Role::Container)?;
    let form = handle_form(&def.name).filter(|_| question.form != Form::Current)?;
    Some((form, ty.args().first().unwrap_or(ty)))
}

/// `fault`, or a doubt if it is of a call whose receiver may be no container.
pub(super) fn unless_guessed(assembled: &Assembled, fault: Diagnostic) -> Diagnostic {
    let lookup = fault.point.and_then(|it| assembled.lookups.get(&it));
    if fault.severity != Severity::Error || lookup.is_none_or(|it| it.is_sure) {
        return fault;
    }
    fault.doubted(&Obstacle {
        description: "it is not plain whether this asks a container".into(),
        location: None,
        reach: Reach::Everything,
    })
}

/// What a deployment has to do with a lookup.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    /// It does not have it, or deals with its failure.
    None,
    /// It would count on it, but nothing leads there.
    Idle,
    /// It goes on after the failure, but without what the function was to do.
    Survives,
    Counts,
}

#[salsa::tracked]
pub(super) fn part(db: &dyn Db, context: Context, question: Fingerprint) -> Part {
    let of = |handling| match handling {
        Handling::Insisted => Part::Counts,
        Handling::Reported => Part::Survives,
        _ => Part::None,
    };
    let is_it = |it: &Lookup| Fingerprint::of(&it.question) == question;
    let wiring = || &wired(db, context.clone(), ()).wiring;
    let on_the_way = followed(db, &context)
        .filter(|it| is_it(&it.lookup) && context.meets(db, &it.conditions, &wiring))
        .map(|it| of(it.lookup.handling));

    let target = context.deployment.target;
    let elsewhere = others(db, &context)
        .filter(|it| is_it(&it.lookup))
        .map(|it| {
            let is_run = || {
                let starts = context.starts(db, it.from, &wiring);
                !is_of_idle_bean(db, &context, it.from, &starts)
                    && starts.iter().any(|start| runs(db, &context, start))
            };
            match of(handling_of(db, target.crates(db), it)) {
                Part::Counts if !is_run() => Part::Idle,
                Part::Survives if !is_run() => Part::None,
                part => part,
            }
        });
    on_the_way.chain(elsewhere).max().unwrap_or(Part::None)
}

/// A call through a trait object leads to the method of no bean that is off.
fn is_of_idle_bean(db: &dyn Db, context: &Context, id: FunctionId, starts: &[Start]) -> bool {
    let is_method = id.get(db).is_some_and(|it| it.signature(db).has_receiver());
    let is_idle = |owner| is_active(wired(db, context.clone(), ()), owner) == Some(false);
    is_method && matches!(starts.first(), Some(Start::Method(owner)) if is_idle(owner))
}

/// Whether the program is taken to run `start` with the container of `context`.
fn runs(db: &dyn Db, context: &Context, start: &Start) -> bool {
    let assembled = || &**wired(db, context.clone(), ());

    match start {
        _ if context.deployment.is_library(db) => false,
        Start::Entry(_) => true,
        Start::Method(owner) => is_active(assembled(), owner) == Some(true),
        Start::Declared(place, owner) => {
            let own = activity(&assembled().wiring, |bean| bean.location == (*place).into());
            own.or_else(|| is_active(assembled(), owner.as_ref()?))
                .unwrap_or(true)
        }
    }
}

fn is_active(assembled: &Assembled, owner: &Def) -> Option<bool> {
    activity(&assembled.wiring, |bean| {
        assembled.types[bean.ty].def() == Some(owner)
    })
}

/// Whether any of the beans that pass `test` is active, if there are such.
fn activity(wiring: &Wiring, test: impl Fn(&Bean) -> bool) -> Option<bool> {
    let beans = wiring.model().beans.iter().filter(|(_, bean)| test(bean));
    beans.map(|(id, _)| wiring.bean(id).is_active).max()
}
