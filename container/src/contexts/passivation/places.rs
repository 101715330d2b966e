//! Where each `serializable` dependent sits in the bean that owns it, and the saved states that
//! those instances take as they are made again. The format is described in the parent module.

use cdi_rules::Holder;
use cdi_rules::model::{BeanId, CallbackKind, PointId};
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json};

use crate::container::Core;
use crate::error::{Error, ErrorKind};
use crate::plan::Plan;

const BETWEEN_STEPS: &str = " / ";
const BEFORE_BEAN: &str = ": ";

/// What a context has saved for beans that have no instance in it, by their paths.
pub(crate) struct SavedBeans(pub(crate) Mutex<Map<String, Json>>);

/// The saved states of the dependents of one bean.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct SavedDependents {
    /// By place.
    #[serde(default, skip_serializing_if = "Map::is_empty")]
    pub(crate) injected: Map<String, Json>,
    /// As version 1 has them: for each bean, a list in the order of creation.
    #[serde(default, skip_serializing_if = "Map::is_empty")]
    dependents: Map<String, Json>,
}

/// It follows the making of one `serializable` bean of a context, and then stays with it.
#[derive(Default)]
pub(crate) struct Places {
    /// From that bean to the instance that is being made.
    trail: Vec<Step>,
    /// The place of each `serializable` instance, in the order in which they were finished.
    pub(crate) places: Vec<String>,
    /// The bean's own state, until it takes it.
    state: Option<Json>,
    /// What no instance has taken.
    pub(crate) unclaimed: SavedDependents,
    pub(crate) is_restoring: bool,
    /// How many references the saved dependents had when the bean was whole.
    pub(crate) references: usize,
}

struct Step {
    field: String,
    bean: BeanId,
    /// Whether other beans come by the same field, as in a `Vec`.
    is_one_of_many: bool,
}

impl Places {
    /// For the bean called `label`, with the state that its context has `saved` for it.
    pub(crate) fn of(label: &str, saved: Option<&SavedBeans>) -> Result<Self, Error> {
        let saved = saved.and_then(|it| it.0.lock().get(label).cloned());
        saved.map_or_else(|| Ok(Self::default()), |it| Self::restoring(label, it))
    }

    fn restoring(label: &str, mut saved: Json) -> Result<Self, Error> {
        let malformed = |what| Error::new(ErrorKind::Serialization, format!("`{label}` {what}"));
        let state = saved.get_mut("state").map(Json::take);

        Ok(Self {
            state: Some(state.ok_or_else(|| malformed("has no `state`"))?),
            unclaimed: serde_json::from_value(saved)
                .map_err(|error| malformed("has malformed dependents").caused_by(error))?,
            is_restoring: true,
            ..Self::default()
        })
    }

    /// Notes that the making of `bean` begins. Only the owner and wrappers have no `point`.
    pub(crate) fn enter(&mut self, plan: &Plan, bean: BeanId, point: Option<PointId>) {
        let points = &plan.wiring.model().points;
        self.trail.push(Step {
            field: point.map_or("around".to_owned(), |it| field(plan, it)),
            bean,
            is_one_of_many: point.is_none_or(|it| points[it].form.takes_many()),
        });
    }

    /// Notes that the instance that was entered last is finished.
    pub(crate) fn leave(&mut self, plan: &Plan) {
        let place = self.steps().map(|(step, is_named)| match is_named {
            true => [&step.field, BEFORE_BEAN, plan.label(step.bean)].concat(),
            false => step.field.clone(),
        });
        let place = place.collect::<Vec<_>>().join(BETWEEN_STEPS);

        let step = self.trail.pop();
        if step.is_some_and(|it| plan.catalog.beans[it.bean].passivation.is_some()) {
            self.places.push(place);
        }
    }

    /// The steps of the current place, each with whether it names its bean. Most do not, so that
    /// a bean on the way can be replaced.
    fn steps(&self) -> impl Iterator<Item = (&Step, bool)> {
        let steps = self.trail.iter().enumerate().skip(1);
        steps.map(|(depth, it)| (it, it.is_one_of_many || depth + 1 == self.trail.len()))
    }

    /// Takes the saved state of `bean`, which was entered last.
    pub(crate) fn claim(&mut self, plan: &Plan, bean: BeanId) -> Option<Json> {
        if self.trail.len() == 1 {
            return self.state.take();
        }

        let mut places = self.unclaimed.injected.keys();
        if let Some(place) = places.find(|it| self.is_at(plan, it)).cloned() {
            return self.unclaimed.injected.remove(&place);
        }

        let lists = &mut self.unclaimed.dependents;
        let path = plan.paths(bean).find(|&it| lists.contains_key(it))?;
        let states = lists[path].as_array_mut().filter(|it| !it.is_empty())?;
        let state = states.remove(0);
        if states.is_empty() {
            lists.remove(path);
        }
        Some(state)
    }

    fn is_at(&self, plan: &Plan, place: &str) -> bool {
        let is_step = |(written, (step, is_named)): (&str, (&Step, bool))| {
            let (field, path) = written.split_once(BEFORE_BEAN).unwrap_or((written, ""));
            field == step.field && (!is_named || plan.paths(step.bean).any(|it| it == path))
        };

        place.split(BETWEEN_STEPS).count() == self.steps().count()
            && place.split(BETWEEN_STEPS).zip(self.steps()).all(is_step)
    }

    /// Notes that `owner` is whole.
    pub(crate) fn close(&mut self, core: &Core, owner: BeanId) {
        self.is_restoring = false;

        let SavedDependents {
            injected,
            dependents,
        } = &self.unclaimed;
        for place in injected.keys().chain(dependents.keys()) {
            core.report_unclaimed(format!("`{place}` in `{}`", core.plan.label(owner)));
        }
    }
}

/// The name of a field or parameter. Two initializers may name their parameters alike.
fn field(plan: &Plan, point: PointId) -> String {
    let model = plan.wiring.model();
    let ident = &model.points[point].ident;

    match plan.wiring.point(point).holder {
        Some(Holder::Callback(it)) if model.callbacks[it].kind == CallbackKind::Initializer => {
            format!("{}.{ident}", model.callbacks[it].ident)
        }
        _ => ident.to_string(),
    }
}

impl Core {
    /// Warns once of each `subject`, which every session of an older program may have.
    pub(crate) fn report_unclaimed(&self, subject: String) {
        if self.unclaimed.lock().insert(subject.clone()) {
            tracing::warn!(
                "nothing claims the saved state of {subject}; a bean that was moved or renamed \
                 names its old path with `formerly(\"..\")`"
            );
        }
    }
}
