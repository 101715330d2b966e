//! Tells whether two pools that look alike are meant as one database.

use std::collections::HashSet;

use cdi::prelude::*;
use cdi::{BeanInfo, Wiring};

/// What the beans of a container say of two pools with equal options, which one line of code has
/// made a `Database` of.
pub(super) enum Origin {
    /// A producer without a scope has opened a pool for each injection point.
    OneProducer,
    /// Each is a bean of its own, with a scope.
    SeveralBeans,
    Unknown,
}

impl Origin {
    pub(super) fn of<Database: 'static, Pool: 'static>(wiring: Wiring<'_>) -> Self {
        let beans: Vec<_> = wiring
            .beans()
            .filter(|it| it.has_type::<Database>())
            .collect();
        match beans[..] {
            [only] if only.has_scope::<Dependent>() && opens_alike::<Pool>(only) => {
                Self::OneProducer
            }
            [_, _, ..] if !beans.iter().any(|it| it.has_scope::<Dependent>()) => Self::SeveralBeans,
            _ => Self::Unknown,
        }
    }
}

/// Whether `producer` opens its own pool, and nothing can make it set two up differently, as an
/// `InjectionPoint` or the tenant of a request could.
fn opens_alike<Pool: 'static>(producer: BeanInfo<'_>) -> bool {
    let mut rest = vec![producer];
    let mut seen = HashSet::new();
    while let Some(bean) = rest.pop() {
        for point in bean.injection_points() {
            if point.resolved().len() == 0 {
                return false;
            }
            for given in point.resolved() {
                let is_fixed =
                    given.has_scope::<Singleton>() || given.has_scope::<ApplicationScoped>();
                match given.has_scope::<Dependent>() {
                    true => rest.extend(seen.insert(given.id()).then_some(given)),
                    false if is_fixed && !given.has_type::<Pool>() => {}
                    false => return false,
                }
            }
        }
    }
    true
}
