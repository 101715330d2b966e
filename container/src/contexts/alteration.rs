//! Destroys one instance of a normal scope, while its context goes on.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use cdi_rules::model::BeanId;

use super::destruction::Destruction;
use super::passivation::SavedBeans;
use crate::container::Core;
use crate::creation::{Creation, Creator, Mode};
use crate::erased::Erased;
use crate::plan::Placement;

impl Core {
    /// Destroys the contextual instance that is at `address`, or to which the client proxy there
    /// leads. The next call makes a new one.
    pub(crate) fn destroy_contextual(self: &Arc<Self>, address: usize) -> Destruction {
        let Some((bean, expected)) = self.contextual_at(address) else {
            return Destruction::DONE;
        };
        let scope = self.plan.wiring.bean(bean).scope;
        if !self.plan.wiring.model().scopes[scope].is_normal() {
            return self.left_alone(bean, "which is no normal scope");
        }

        let (removed, timeout) = match self.plan.beans[bean].placement {
            Placement::Container { slot } => {
                let removed = self.instances.remove(bean, slot, expected.as_ref());
                (removed.inspect(|_| self.revoke(bean)), None)
            }
            Placement::Context { scope, slot } => {
                let Some(storage) = self.storage(scope) else {
                    return self.left_alone(bean, "and no such context is active");
                };
                if let Some(saved) = storage.value::<SavedBeans>() {
                    saved.0.lock().remove(self.plan.label(bean));
                }
                let removed = storage.instances.remove(bean, slot, expected.as_ref());
                (removed, storage.timeout())
            }
            Placement::Dependent => (None, None),
        };
        let Some(removed) = removed else {
            return Destruction::DONE;
        };

        let (core, wired) = (Arc::clone(self), self.plan.wiring.bean(bean));
        let is_due_again = wired.is_made_at_boot && wired.effects.awaits;
        if is_due_again {
            self.has_boot_instances.store(false, Ordering::Release);
        }
        Destruction::new(Some(Arc::clone(self)), async move {
            drop(removed.destroy(timeout).await);
            if is_due_again && !core.is_stopping() {
                core.create_again(bean).await;
            }
        })
    }

    /// Sync code counts on an async bean that boot made, and cannot make the next instance itself.
    async fn create_again(self: &Arc<Self>, bean: BeanId) {
        let creation = Creation::new(self, Mode::Async);
        let created = Box::pin(creation.drive(Creator::new(&creation).contextual(bean)));
        match created.await {
            Ok(_) => self.note_boot_instances(),
            Err(error) => tracing::error!("{error:#}"),
        }
    }

    /// The bean whose client proxy is at `address`, or else the one whose instance is, with that.
    fn contextual_at(self: &Arc<Self>, address: usize) -> Option<(BeanId, Option<Erased>)> {
        let has_proxy_there = |&bean: &BeanId| {
            let proxies = self.plan.beans[bean]
                .views
                .iter()
                .flat_map(|it| &it.proxies);
            (proxies.filter_map(|it| it.get())).any(|it| it.as_ptr().addr() == address)
        };
        if let Some(bean) = self.plan.beans.ids().find(has_proxy_there) {
            return Some((bean, None));
        }

        self.plan.beans.iter().find_map(|(bean, layout)| {
            let instance = self.existing(bean)?;
            let mut views = layout.views.iter();
            let is_there = views.any(|it| it.cast.address(&**it.lens.apply(&instance)) == address);
            is_there.then_some((bean, Some(instance)))
        })
    }

    fn left_alone(&self, bean: BeanId, reason: &str) -> Destruction {
        let (label, scope) = (self.plan.label(bean), self.plan.wiring.scope_name(bean));
        tracing::warn!("`{label}` was not destroyed: it is `{scope}`, {reason}");
        Destruction::DONE
    }
}
