//! The saved state of a context.
//!
//! ```json
//! {"version": 1, "beans": {"shop::Cart": {"state": {"items": []}, "dependents": {"shop::Coupon": [{}]}}}}
//! ```

use std::collections::VecDeque;
use std::sync::Arc;

use cdi_rules::model::BeanId;
use serde_json::{Map, Value as Json, json};

use super::Store;
use crate::erased::Erased;
use crate::error::{Error, ErrorKind};
use crate::plan::{Plan, Residence};
use crate::runtime::active::Entered;
use crate::runtime::{Maker, Mode, Restoring, Run};

const VERSION: u64 = 1;

/// The saved states of beans that this program does not have, and another may.
struct Foreign(Map<String, Json>);

impl Store {
    /// The state of its `serializable` beans, and of their `serializable` dependents, as a JSON
    /// document that carries a version. The instances stay as they are.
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
    /// that this program does not have is kept for the next `passivate`.
    ///
    /// After an error the store is discarded, so that what it has cannot be saved over `state`.
    pub async fn activate(&self, state: &Json) -> Result<(), Error> {
        let restored = Entered::new(self.storage().entry(), restore(self, state)).await;
        restored.inspect_err(|_| self.discard())
    }

    /// Ends the context without `pre_destroy` or events, because it has been passivated and lives
    /// on elsewhere.
    pub fn discard(&self) {
        self.storage().abandon();
    }
}

fn save(store: &Store) -> Result<Json, Error> {
    let storage = store.0.storage();
    let plan = &storage.core.plan;

    // Serializing runs the program's code, which must not happen under the shelf's lock.
    let residents = storage.shelf.map(|resident| {
        let instances = resident.dependents.instances();
        let saved = instances.filter(|&(bean, _)| plan.catalog.beans[bean].passivation.is_some());
        let saved: Vec<_> = saved.map(|(bean, it)| (bean, Arc::clone(it))).collect();
        (resident.bean, saved)
    });
    let foreign = store.value::<Foreign>();
    if store.is_destroyed() {
        return Err(Error::new(
            ErrorKind::InactiveContext,
            "the context has been destroyed",
        ));
    }

    let mut beans = foreign.map(|it| it.0.clone()).unwrap_or_default();
    for (resident, instances) in residents {
        if let Some(saved) = save_resident(plan, resident, &instances)? {
            beans.insert(plan.label(resident).to_owned(), saved);
        }
    }
    Ok(json!({ "version": VERSION, "beans": beans }))
}

fn save_resident(
    plan: &Plan,
    resident: BeanId,
    instances: &[(BeanId, Erased)],
) -> Result<Option<Json>, Error> {
    let Some(((_, own), dependents)) = instances.split_last().filter(|(own, _)| own.0 == resident)
    else {
        return Ok(None);
    };

    let mut saved = json!({ "state": plan.save(resident, own)? });
    for (bean, instance) in dependents {
        let state = plan.save(*bean, instance)?;
        match &mut saved["dependents"][plan.label(*bean)] {
            Json::Array(states) => states.push(state),
            vacant => *vacant = json!([state]),
        }
    }
    Ok(Some(saved))
}

async fn restore(store: &Store, state: &Json) -> Result<(), Error> {
    let storage = store.0.storage();
    let plan = &storage.core.plan;
    let mut saved = saved_beans(state)?.clone();
    if !store.is_empty() {
        return Err(unreadable("the store already has instances"));
    }

    // A constructor may call the beans that it uses, so those come first.
    let lives_here = |bean: BeanId| {
        matches!(plan.beans[bean].residence, Residence::Context { scope, .. } if scope == storage.scope)
            && plan.wiring.bean(bean).is_active
            && plan.catalog.beans[bean].passivation.is_some()
    };
    let mut beans: Vec<_> = plan.beans.ids().filter(|&it| lives_here(it)).collect();
    beans.sort_by_key(|&bean| plan.beans[bean].rank);

    storage.mark_begun();
    for bean in beans {
        let label = plan.label(bean);
        let Some(states) = saved.remove(label) else {
            continue;
        };
        let states = read_states(label, states)?;

        let run = Run::new(&storage.core, Mode::Async);
        let restored = Box::pin(run.drive(Maker::new(&run).restore(bean, states))).await;
        restored
            .map_err(|error| unreadable(&format!("`{label}` was not restored")).caused_by(error))?;
    }

    store.set_value(Foreign(saved));
    Ok(())
}

fn saved_beans(state: &Json) -> Result<&Map<String, Json>, Error> {
    match (state["version"].as_u64(), state["beans"].as_object()) {
        (Some(VERSION), Some(beans)) => Ok(beans),
        (Some(version), _) if version != VERSION => Err(unreadable(&format!(
            "it has version {version}, and this program reads version {VERSION}"
        ))),
        _ => Err(unreadable("it lacks `version` or `beans`")),
    }
}

fn read_states(label: &str, mut saved: Json) -> Result<Restoring, Error> {
    let mut take = |key: &str| saved.get_mut(key).map(Json::take);
    let own = take("state").ok_or_else(|| unreadable(&format!("`{label}` has no `state`")))?;

    let mut states: Restoring = match take("dependents") {
        Some(dependents) => serde_json::from_value(dependents).map_err(|error| {
            unreadable(&format!("the dependents of `{label}` are malformed")).caused_by(error)
        })?,
        None => Restoring::default(),
    };
    states.insert(label.to_owned(), VecDeque::from([own]));
    Ok(states)
}

fn unreadable(reason: &str) -> Error {
    let message = format!("the saved state cannot be activated: {reason}");
    Error::new(ErrorKind::Serialization, message)
}
