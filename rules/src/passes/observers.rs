//! Decides which observers are enabled, and which each event type reaches.

use rustc_hash::FxHashMap;

use crate::model::{Observer, ObserverId, TypeId};
use crate::wiring::Wiring;

pub(super) fn enable(wiring: &mut Wiring) {
    for &id in &wiring.focus.observers {
        let has_enabled_home = match wiring.observers[id].bean {
            Some(bean) => wiring.beans[bean].status.is_enabled(),
            None => wiring.model.observers[id].home.owner().is_none(),
        };
        wiring.observers[id].is_enabled &= has_enabled_home;
    }

    let mut by_type = FxHashMap::<TypeId, Vec<ObserverId>>::default();
    for (id, _) in wiring.observers.iter().filter(|(_, it)| it.is_enabled) {
        (by_type.entry(wiring.model.observers[id].event).or_default()).push(id);
    }

    let mut audiences = by_type.clone();
    for marked in &wiring.model.event_impls {
        let of_trait = by_type.get(&marked.trait_type).into_iter().flatten();
        audiences.entry(marked.event).or_default().extend(of_trait);
    }

    for audience in audiences.values_mut() {
        audience.sort_by_key(|&id| {
            let priority = wiring.model.observers[id].priority;
            (
                priority.unwrap_or(Observer::DEFAULT_PRIORITY),
                &wiring.observers[id].label,
                id,
            )
        });
        audience.dedup();
    }
    wiring.audiences = audiences;
}
