//! What makes a repeated lookup without qualifiers about as cheap as cloning an `Arc`.

use std::any::TypeId;
use std::sync::{Arc, OnceLock, Weak};

use cdi_rules::model::BeanId;
use rustc_hash::FxHashMap;

use super::Direct;
use crate::erased::{Cast, Erased, Value};
use crate::plan::{Plan, Residence, Target, Way};

/// For each type that a declaration mentions, its [`Shortcut`] once a lookup has found one.
pub(super) struct Shortcuts(FxHashMap<TypeId, OnceLock<Box<Value>>>);

pub(super) enum Shortcut<T: ?Sized> {
    /// The one instance of a bean.
    Instance(Weak<T>),
    /// A client proxy that may hold its instance.
    Proxy(Weak<T>),
    /// A plain dependent struct literal.
    Literal(BeanId, Direct<T>),
    /// Any other plain dependent bean.
    Plain(BeanId, fn(Erased) -> Arc<T>),
}

impl Shortcuts {
    pub(super) fn new(plan: &Plan) -> Self {
        let types = plan.catalog.types.keys.rows();
        Self(types.map(|key| (key.id, OnceLock::new())).collect())
    }

    #[inline]
    pub(super) fn find<T: ?Sized + 'static>(&self) -> Option<&Shortcut<T>> {
        self.0.get(&TypeId::of::<T>())?.get()?.downcast_ref()
    }

    /// Remembers that the default `T` is `target`, which gave `found`.
    pub(super) fn learn<T>(&self, plan: &Plan, target: Target, found: &Arc<T>)
    where
        T: ?Sized + Send + Sync + 'static,
    {
        let layout = &plan.beans[target.bean];
        let shortcut = match (target.way, layout.residence) {
            (Way::Proxy { holds: true }, _) => Shortcut::Proxy(Arc::downgrade(found)),
            (Way::Resident, Residence::Container { .. }) => {
                Shortcut::Instance(Arc::downgrade(found))
            }
            (Way::Dependent, _) if layout.is_plain => {
                let view = plan.view(target);
                match view.direct.and_then(|it| it.downcast_ref()) {
                    Some(&direct) => Shortcut::Literal(target.bean, direct),
                    None => Shortcut::Plain(target.bean, Cast::of(view.cast).owned),
                }
            }
            _ => return,
        };
        if let Some(known) = self.0.get(&TypeId::of::<T>()) {
            known.get_or_init(|| Box::new(shortcut));
        }
    }
}
