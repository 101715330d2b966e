//! Observer resolution.

use super::Wiring;
use super::wrappers::Chain;
use crate::model::{BeanId, Firing, ObserverId, Qualifier, SmolStr, TypeId};

/// What the rules made of an [`Observer`](crate::model::Observer).
#[derive(Clone, Debug, Default)]
pub struct WiredObserver {
    /// The path of its function, with the arguments of its bean's `each(..)`.
    pub label: SmolStr,
    /// The bean that declares it.
    pub bean: Option<BeanId>,
    /// Whether it is discovered and its bean is enabled.
    pub is_enabled: bool,
    /// Whether it is notified. This differs from being enabled only in a partial boot.
    pub is_active: bool,
    /// The interceptors around it.
    pub chain: Chain,
}

impl Wiring {
    /// What the rules made of an observer.
    pub fn observer(&self, id: ObserverId) -> &WiredObserver {
        &self.observers[id]
    }

    /// The active observers of events of a type and of its `#[event]` traits, sync and async,
    /// in the order of delivery: lowest priority first, then by path.
    pub fn observers_of(&self, event: TypeId) -> &[ObserverId] {
        self.audiences.get(&event).map_or(&[], Vec::as_slice)
    }

    /// The observers of the event of `firing`, sync and async, that its qualifiers may suit.
    pub(crate) fn audience_of(&self, firing: &Firing) -> impl Iterator<Item = ObserverId> {
        let known = |qualifiers: &[Qualifier]| self.model.value_doubt(qualifiers).is_none();
        let fired = firing.qualifiers.as_deref().filter(|it| known(it));

        let all = self.observers_of(firing.event).iter().copied();
        all.filter(move |&id| {
            !known(&self.model.observers[id].qualifiers)
                || fired.is_none_or(|it| self.observes(id, it))
        })
    }

    /// Whether `firing` may reach an observer.
    pub fn delivers(&self, firing: &Firing) -> bool {
        self.audience_of(firing)
            .any(|id| self.model.observers[id].effects.awaits == firing.is_async)
    }

    /// Whether an observer takes an event that is fired with these qualifiers.
    pub fn observes(&self, observer: ObserverId, fired: &[Qualifier]) -> bool {
        self.model.observers[observer]
            .qualifiers
            .iter()
            .all(|wanted| match wanted {
                Qualifier::Any => true,
                // `select` adds to the qualifiers of the injection point, `default` among them.
                Qualifier::Default => {
                    let is_plain = |it| matches!(it, &(Qualifier::Default | Qualifier::Any));
                    fired.iter().all(is_plain) && Qualifier::or_default(fired).contains(wanted)
                }
                _ => fired.contains(wanted),
            })
    }
}
