//! What makes a repeated lookup without qualifiers about as cheap as cloning an `Arc`.

use std::any::TypeId;
use std::sync::{Arc, OnceLock, Weak};

use cdi_rules::model::BeanId;
use rustc_hash::FxHashMap;

use super::direct::Direct;
use crate::erased::{Cast, Erased, Value};
use crate::plan::{Placement, Plan, Target, Way};

/// For each type that a declaration mentions, its [`Cached`] once a lookup has found one.
pub(crate) struct LookupCache(FxHashMap<TypeId, OnceLock<Box<Value>>>);

pub(crate) enum Cached<T: ?Sized> {
    /// The one instance of a bean.
    Instance(Weak<T>),
    /// A client proxy that may hold its instance.
    Proxy(Weak<T>),
    /// A plain dependent struct literal.
    Literal(BeanId, Direct<T>),
    /// Any other plain dependent bean.
    Plain(BeanId, fn(Erased) -> Arc<T>),
}

impl LookupCache {
    pub(crate) fn new(plan: &Plan) -> Self {
        let types = plan.catalog.types.keys.rows();
        Self(types.map(|key| (key.id, OnceLock::new())).collect())
    }

    #[inline]
    pub(crate) fn find<T: ?Sized + 'static>(&self) -> Option<&Cached<T>> {
        self.0.get(&TypeId::of::<T>())?.get()?.downcast_ref()
    }

    /// Remembers that the default `T` is `target`, which gave `found`.
    pub(crate) fn learn<T>(&self, plan: &Plan, target: Target, found: &Arc<T>)
    where
        T: ?Sized + Send + Sync + 'static,
    {
        let layout = &plan.beans[target.bean];
        let cached = match (target.way, layout.placement) {
            (Way::Proxy { holds: true }, _) => Cached::Proxy(Arc::downgrade(found)),
            (Way::Contextual, Placement::Container { .. }) => {
                Cached::Instance(Arc::downgrade(found))
            }
            (Way::Dependent, _) if layout.is_plain => {
                let view = plan.view(target);
                match view.direct.and_then(|it| it.downcast_ref()) {
                    Some(&direct) => Cached::Literal(target.bean, direct),
                    None => Cached::Plain(target.bean, Cast::of(view.cast).owned),
                }
            }
            _ => return,
        };
        if let Some(known) = self.0.get(&TypeId::of::<T>()) {
            known.get_or_init(|| Box::new(cached));
        }
    }
}
