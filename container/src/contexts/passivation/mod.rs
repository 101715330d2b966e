//! The saved state of a context.
//!
//! ```json
//! {"version": 2, "beans": {"shop::Order": {
//!     "state": {"items": []},
//!     "injected": {"billing: shop::Address": {}, "parcel / sender: shop::Address": {}}}}}
//! ```
//!
//! The key of a dependent is its place: the fields that lead to it, and its bean. Version 1 has
//! `"dependents": {"shop::Address": [{}, {}]}` instead, in the order of creation. A bean that has
//! not been activated since keeps that form in a document of version 2.

mod places;
mod state;

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use cdi_rules::model::BeanId;
use futures_util::FutureExt;
use parking_lot::Mutex;
use serde_json::{Map, Value as Json, json};

use self::places::SavedDependents;
pub(crate) use self::places::{Places, SavedBeans};
pub use self::state::to_state;
use super::active::Entered;
use super::storage::Storage;
use super::store::Store;
use super::timeout::within;
use crate::creation::{Creation, Creator, Mode};
use crate::erased::Erased;
use crate::error::{Error, ErrorKind};
use crate::plan::Plan;

const VERSION: u64 = 2;

impl Store {
    /// The state of its `serializable` beans, and of their `serializable` dependents, as a JSON
    /// document that carries a version. The instances stay as they are. A field for which
    /// [`to_state`](super::to_state) fails is an error, and so is one that does not deserialize.
    ///
    /// ```standalone_crate
    /// use std::sync::Mutex;
    ///
    /// use cdi::prelude::*;
    ///
    /// #[bean(scope = SessionScoped, serializable)]
    /// struct Cart(Mutex<Vec<String>>);
    ///
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() -> Result<(), cdi::BoxError> {
    /// let container = Container::builder().boot().await?;
    /// let cart = container.current::<Cart>()?;
    ///
    /// let before = container.new_store::<SessionScoped>();
    /// before.enter(|| cart.get().0.lock().unwrap().push("tea".to_owned()));
    /// let state = before.passivate()?;
    /// before.discard();
    ///
    /// let after = container.new_store::<SessionScoped>();
    /// after.activate(&state).await?;
    /// assert_eq!(*after.enter(|| cart.get()).0.lock().unwrap(), ["tea"]);
    /// # Ok(())
    /// # }
    /// ```
    pub fn passivate(&self) -> Result<Json, Error> {
        save(self)
    }

    /// Brings back, into a store that is still empty, the beans that [`passivate`](Self::passivate)
    /// saved, in this process or another.
    ///
    /// Each is constructed and injected afresh, and then its saved fields are set in place of its
    /// `post_construct`. A field that was added since keeps its initial value. The state of a bean
    /// that this program does not have is logged, and kept for the next `passivate`.
    ///
    /// After an error the store is discarded, so that what it has cannot be saved over `state`.
    pub async fn activate(&self, state: &Json) -> Result<(), Error> {
        let first = restore(self, state).await.into_iter().next();
        first.map_or(Ok(()), |failure| {
            self.discard();
            Err(failure.into_error())
        })
    }

    /// Like [`activate`](Self::activate), but brings back as much as it can.
    ///
    /// A bean whose creation fails keeps its state, and tries again when it is used. State that
    /// cannot be read is left out, so its bean starts afresh. The errors say why, and unless there
    /// are none, to save this store over `state` loses something.
    pub async fn salvage(&self, state: &Json) -> Vec<Error> {
        let mut errors = Vec::new();
        for failure in restore(self, state).await {
            match failure {
                Failure::Creation(error) => tracing::warn!("{error:#}"),
                Failure::Unreadable(error) => errors.push(error),
            }
        }
        errors
    }

    /// Ends the context without `pre_destroy` or events, because it has been passivated and lives
    /// on elsewhere. Only the dependents that are not `serializable` are destroyed, as by a dropped
    /// [`Destruction`](crate::Destruction), since an activation makes new ones.
    pub fn discard(&self) {
        drop(self.storage().abandon());
    }
}

/// What is needed to save one bean of a context.
struct Snapshot {
    bean: BeanId,
    /// The `serializable` instances with their places, the bean's own last.
    instances: Vec<(String, BeanId, Erased)>,
    unclaimed: SavedDependents,
}

fn save(store: &Store) -> Result<Json, Error> {
    let storage = store.storage();
    let plan = &storage.core.plan;

    // First, since a bean gets its instance before its saved state is removed.
    let saved_beans = store.value::<SavedBeans>();
    let mut beans = saved_beans
        .map(|it| it.0.lock().clone())
        .unwrap_or_default();

    // Serializing runs the program's code, which must not happen under the context's lock.
    let snapshots = storage.instances.map(|held| {
        let places = held.dependents.places.as_ref()?;
        let instances = held.dependents.instances();
        let saved = instances.filter(|&(bean, _)| plan.catalog.beans[bean].passivation.is_some());

        let placed = places.places.iter().zip(saved);
        let placed = placed.map(|(place, (bean, it))| (place.clone(), bean, Arc::clone(it)));
        Some(Snapshot {
            bean: held.bean,
            instances: placed.collect(),
            unclaimed: places.unclaimed.clone(),
        })
    });
    if store.is_destroyed() {
        let message = "the context has been destroyed";
        return Err(Error::new(ErrorKind::InactiveContext, message));
    }

    for snapshot in snapshots.into_iter().flatten() {
        beans.insert(plan.label(snapshot.bean).to_owned(), snapshot.write(plan)?);
    }
    Ok(json!({ "version": VERSION, "beans": beans }))
}

impl Snapshot {
    fn write(mut self, plan: &Plan) -> Result<Json, Error> {
        let own = self.instances.pop();
        for (place, bean, instance) in self.instances {
            (self.unclaimed.injected).insert(place, plan.save(bean, &instance)?);
        }

        let mut saved = json!(self.unclaimed);
        if let Some((_, bean, instance)) = own {
            saved["state"] = plan.save(bean, &instance)?;
        }
        Ok(saved)
    }
}

enum Failure {
    Unreadable(Error),
    Creation(Error),
}

impl Failure {
    fn into_error(self) -> Error {
        let (Self::Unreadable(error) | Self::Creation(error)) = self;
        error
    }
}

/// Hands the states to the store, where a bean finds its own however it comes to be made, and
/// then makes each.
async fn restore(store: &Store, state: &Json) -> Vec<Failure> {
    let storage = store.storage();
    let mut saved = match saved_beans(state) {
        Ok(saved) if store.is_empty() => saved.clone(),
        Ok(_) => return vec![Failure::Unreadable(unreadable("the store has instances"))],
        Err(error) => return vec![Failure::Unreadable(error)],
    };
    let beans = claim(storage, &mut saved);

    storage.mark_begun();
    store.set_value(SavedBeans(Mutex::new(saved)));

    let mut failures = Vec::new();
    for bean in beans {
        let restored = Entered::new(storage.entry(), restore_bean(storage, bean));
        failures.extend(restored.await.err());
    }
    failures
}

/// The beans that have a state in `saved`, where it is put under their present paths. A
/// constructor may call the beans that it uses, so those come first.
fn claim(storage: &Storage, saved: &mut Map<String, Json>) -> Vec<BeanId> {
    let plan = &storage.core.plan;
    let lives_here = |&bean: &BeanId| {
        let wired = plan.wiring.bean(bean);
        wired.scope == storage.scope
            && wired.is_active
            && plan.catalog.beans[bean].passivation.is_some()
    };
    let mut beans: Vec<_> = plan.beans.ids().filter(lives_here).collect();

    let mut rest = std::mem::take(saved);
    saved.extend((beans.iter()).filter_map(|&bean| rest.remove_entry(plan.label(bean))));

    let mut moved = Vec::new();
    for &bean in &beans {
        let former = plan.paths(bean).find(|&path| rest.contains_key(path));
        if let Some(former) = former.filter(|_| !saved.contains_key(plan.label(bean))) {
            saved.insert(plan.label(bean).to_owned(), rest[former].clone());
            moved.push(former);
        }
    }
    beans.retain(|&bean| saved.contains_key(plan.label(bean)));

    for (path, state) in rest.into_iter().filter(|it| !moved.contains(&&*it.0)) {
        storage.core.report_unclaimed(format!("`{path}`"));
        saved.insert(path, state);
    }

    // On a cycle, one that has to be awaited cannot be made by the call of another.
    beans.sort_by_key(|&it| (plan.beans[it].rank, !plan.wiring.bean(it).effects.awaits));
    beans
}

async fn restore_bean(storage: &Storage, bean: BeanId) -> Result<(), Failure> {
    let label = storage.core.plan.label(bean);
    let not_restored = || unreadable(&format!("`{label}` was not restored"));

    let creation = Creation::new(&storage.core, Mode::Async);
    let made = Box::pin(creation.drive(Creator::new(&creation).contextual(bean)));
    let Some(made) = within(storage.timeout(), AssertUnwindSafe(made).catch_unwind()).await else {
        let error = not_restored().caused_by("it took too long");
        return Err(Failure::Creation(error));
    };
    match made {
        Ok(Ok(_)) => Ok(()),
        Ok(Err(error)) if error.kind() == ErrorKind::Serialization => {
            if let Some(saved_beans) = storage.value::<SavedBeans>() {
                saved_beans.0.lock().remove(label);
            }
            Err(Failure::Unreadable(not_restored().caused_by(error)))
        }
        Ok(Err(error)) => Err(Failure::Creation(not_restored().caused_by(error))),
        Err(_) => Err(Failure::Creation(not_restored().caused_by("it panicked"))),
    }
}

fn saved_beans(state: &Json) -> Result<&Map<String, Json>, Error> {
    match (state["version"].as_u64(), state["beans"].as_object()) {
        (Some(1..=VERSION), Some(beans)) => Ok(beans),
        (Some(version), _) if version > VERSION => Err(unreadable(&format!(
            "it has version {version}, and this program reads up to version {VERSION}"
        ))),
        _ => Err(unreadable("it lacks `version` or `beans`")),
    }
}

fn unreadable(reason: &str) -> Error {
    let message = format!("the saved state cannot be activated: {reason}");
    Error::new(ErrorKind::Serialization, message)
}
