//! One base, many wirings: a wiring that is made from another by redoing what differs.
//!
//! The passes and checks are those of any wiring, but only the rows that the difference reaches are
//! in [focus](crate::wiring::Focus). If a bean there comes out other than in the base, the rows that
//! use it are taken in, and the passes run again. The rows that have a diagnostic in the base are
//! always redone, so no diagnostic is ever carried over.

mod links;
mod reach;
mod rows;

use std::sync::OnceLock;

use self::links::Links;
use self::reach::Reached;
use crate::descriptor::absolute;
use crate::model::{Id, Model, Obstacle, Reach, SmolStr, TypeId};
use crate::passes::{self, Course};
use crate::settings::{Selection, Settings};
use crate::wiring::{Focus, Wiring, declared_types};

/// An effect that climbs a long chain of beans takes a round for each, and starting over is cheaper.
const MOST_ROUNDS: usize = 12;

/// With more beans in focus than this, and than a third of all, starting over is cheaper too.
const MANY_BEANS: usize = 256;

/// A wiring from which others can be made.
#[derive(Debug)]
pub struct Base {
    wiring: Wiring,
    course: Course,
    requested: Vec<Selection>,
    is_open: bool,
    links: OnceLock<Links>,
}

impl Base {
    /// Applies every rule to a model, as [`wire`](crate::wire) does.
    pub fn new(model: Model, settings: &Settings<'_>) -> Self {
        let (mut wiring, course) = passes::wire_whole(model, settings);
        wiring.model.share();
        wiring.beans.share();
        wiring.points.share();
        wiring.observers.share();
        wiring.structs.share();
        wiring.excluded_targets.share();
        wiring.excluded_disposers.share();
        wiring.index.share();

        Self {
            requested: requested(&wiring.model, settings),
            is_open: settings.is_open,
            links: OnceLock::new(),
            wiring,
            course,
        }
    }

    /// Its own wiring. A clone of that, or of its model, costs next to nothing.
    pub fn wiring(&self) -> &Wiring {
        &self.wiring
    }

    /// What [`wire`](crate::wire) would give. It takes far less time if `model` is a clone of that of
    /// the base in which a few rows were added, removed or changed.
    pub fn rewire(&self, mut model: Model, settings: &Settings<'_>) -> Wiring {
        if !self.can_serve(&model, settings) {
            return passes::wire(model, settings);
        }
        let links = self.links.get_or_init(|| Links::new(&self.wiring));
        let mut reached = Reached::new(&self.wiring, links, &model);
        reached.request(
            &model,
            self.requested.iter().chain(&requested(&model, settings)),
        );

        for _ in 0..MOST_ROUNDS {
            let focus = reached.focus(&model);
            if focus.beans.len() > MANY_BEANS.max(model.beans.len() / 3) {
                break;
            }

            let mut wiring = self.start(model, focus);
            let course = passes::run(&mut wiring, settings, Some(&links.ranks));
            if !reached.widen(&wiring, &self.course, &course) {
                passes::check(&mut wiring, settings, &course);
                return wiring;
            }
            model = wiring.model;
        }
        passes::wire(model, settings)
    }

    /// Whether all that can bear on any bean is the same. In a partial boot each bean can.
    fn can_serve(&self, model: &Model, settings: &Settings<'_>) -> bool {
        let own = &self.wiring.model;
        let mut obstacles = own.obstacles.rows().zip(model.obstacles.rows());

        let is_default = |id| {
            let versions = [own, model].map(|it| it.bound_methods.get(id));
            versions.into_iter().flatten().any(|it| it.is_default())
        };

        model.beans.is_akin(&own.beans)
            && !model.bound_methods.edited().any(is_default)
            && !self.wiring.is_partial
            && settings.roots.is_none()
            && self.is_open == settings.is_open
            && (&own.scopes, &own.stereotypes) == (&model.scopes, &model.stereotypes)
            && (&own.binding_types, &own.vetoes) == (&model.binding_types, &model.vetoes)
            && own.obstacles.len() == model.obstacles.len()
            && obstacles.all(|(old, new)| reach_alike(old, new, own.types.len()))
    }

    /// The wiring of the base, with no trace of the beans that are in `focus` or gone.
    fn start(&self, model: Model, focus: Focus) -> Wiring {
        let base = &self.wiring;
        let (mut structs, mut index) = (base.structs.clone(), base.index.clone());
        let is_stale = |bean| focus.has(bean) || model.beans.get(bean).is_none();

        let mut types = Vec::new();
        for id in focus.beans.iter().copied().chain(model.beans.edited()) {
            if let Some(bean) = base.model.beans.get(id).filter(|_| is_stale(id)) {
                structs[bean.ty] = None;
                types.extend(declared_types(&base.model, id, &base.beans[id]));
            }
        }
        types.sort_unstable();
        types.dedup();
        types.into_iter().for_each(|ty| index.forget(ty, is_stale));

        Wiring {
            beans: base.beans.clone(),
            points: base.points.clone(),
            observers: base.observers.clone(),
            excluded_targets: base.excluded_targets.clone(),
            excluded_disposers: base.excluded_disposers.clone(),
            focus: focus.into(),
            structs,
            index,
            model,
            ..Wiring::default()
        }
    }
}

/// Whether two obstacles reach the same of the first `count` types. Only new rows have the others.
fn reach_alike(old: &Obstacle, new: &Obstacle, count: usize) -> bool {
    match (&old.reach, &new.reach) {
        (Reach::Types(old), Reach::Types(new)) | (Reach::GapsIn(old), Reach::GapsIn(new)) => {
            let is_old = |it: &&TypeId| it.index() < count;
            old.is_empty() == new.is_empty() && old.iter().eq(new.iter().filter(is_old))
        }
        (old, new) => old == new,
    }
}

/// What the program and the sections in force ask to enable.
fn requested(model: &Model, settings: &Settings<'_>) -> Vec<Selection> {
    let active = model.profiles().active(settings.profile);
    let paths = model.descriptors.rows().flat_map(|descriptor| {
        let sections = descriptor.content.sections(&active);
        let lists = sections.flat_map(|it| [&it.alternatives, &it.interceptors, &it.decorators]);
        let whole = |path: &SmolStr| absolute(path, descriptor.crate_name.as_deref());
        lists.flatten().filter_map(move |entry| whole(&entry.path))
    });

    let of_program = [
        settings.alternatives,
        settings.interceptors,
        settings.decorators,
    ];
    let of_program = of_program.into_iter().flatten().map(|(it, _)| it.clone());
    paths.map(Selection::Path).chain(of_program).collect()
}
