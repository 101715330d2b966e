//! The context of `ThreadScoped`.

use std::cell::RefCell;
use std::sync::{Arc, Weak};
use std::thread::{self, ThreadId};

use parking_lot::RwLock;
use rustc_hash::FxHashMap;

use super::custom::Context;
use super::store::Store;
use crate::annotations::ThreadScoped;
use crate::container::Container;

type Stores = RwLock<FxHashMap<ThreadId, Store>>;

/// The container holds the stores, so that shutdown reaches those of other threads.
#[derive(Default)]
pub(crate) struct ThreadContext(Arc<Stores>);

/// Destroys a thread's store in one container when the thread ends.
struct AtThreadEnd {
    thread: ThreadId,
    stores: Weak<Stores>,
}

thread_local! {
    static AT_THREAD_END: RefCell<Vec<AtThreadEnd>> = const { RefCell::new(Vec::new()) };
}

impl Context for ThreadContext {
    fn store(&self, container: &Container) -> Option<Store> {
        let thread = thread::current().id();
        if let Some(store) = self.0.read().get(&thread) {
            return Some(store.clone());
        }

        // This fails on a thread that is ending, which then gets no new store.
        let registered = AT_THREAD_END.try_with(|guards| {
            let mut guards = guards.borrow_mut();
            guards.retain(|it| it.stores.strong_count() > 0);
            let stores = Arc::downgrade(&self.0);
            guards.push(AtThreadEnd { thread, stores });
        });
        registered.ok()?;

        let store = container.new_store::<ThreadScoped>();
        self.0.write().insert(thread, store.clone());
        Some(store)
    }

    fn stores(&self) -> Vec<Store> {
        self.0.read().values().cloned().collect()
    }
}

impl Drop for AtThreadEnd {
    fn drop(&mut self) {
        if let Some(stores) = self.stores.upgrade() {
            let store = stores.write().remove(&self.thread);
            drop(store);
        }
    }
}
