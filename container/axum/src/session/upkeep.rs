//! What happens to sessions without a request: expiry, leaving memory, and shutdown.

use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Weak};
use std::time::Duration;

use futures_util::{FutureExt, StreamExt, stream};

use super::live::{Live, Locked};
use super::registry::Registry;
use super::store::{Due, Kind, Records};
use super::visit::Visit;
use crate::error::{Error, ErrorKind};
use crate::limit::{sleep, within};

const INTERVAL: Duration = Duration::from_secs(1);

/// A session that a store keeps leaves memory after this long without a request.
const IDLE: Duration = Duration::from_secs(30);

/// How many sessions expire at once. Their destructors are not counted.
const EXPIRING: usize = 8;

/// How many sessions a shutdown closes at once.
const CLOSING: usize = 1024;

impl Registry {
    /// Not before it is needed, since a layer may be built outside the runtime.
    pub(super) fn start_upkeep(self: &Arc<Self>) {
        self.upkeep.call_once(|| {
            // Apart, so that a slow round of expiry lets no turn lapse.
            tokio::spawn(repeat(Arc::downgrade(self), Self::expire_all));
            if self.kind() != Kind::Memory {
                tokio::spawn(repeat(Arc::downgrade(self), Self::tend_all));
            }
        });
    }

    async fn tend_all(self: Arc<Self>) {
        for live in self.all() {
            if live.has_turns_to_maintain() {
                self.maintain_turns(&live);
            }

            let local = live.local.lock();
            if local.presences == 0 && local.last_used.plus(IDLE).has_passed() {
                let (registry, live) = (Arc::clone(&self), Arc::clone(&live));
                drop(local);
                self.spawn(async move {
                    Visit::save_strays(&registry, live.id).await;
                    registry.evict(&live, true);
                });
            }
        }
    }

    pub(super) fn maintain_turns(&self, live: &Arc<Live>) {
        let live = Arc::clone(live);
        self.spawn(async move {
            // If this fails the turn lapses, which loses nothing.
            if let Ok(mut locked) = live.lock().await
                && live.has_turns_to_maintain()
            {
                _ = locked.update(|_| Ok(())).await;
            }
        });
    }

    async fn expire_all(self: Arc<Self>) {
        let report = |error| tracing::error!("sessions may have expired, but stay: {error:#}");
        let due = self.records().due().await.map_err(report);

        let expire = |due| self.expire(due).map(|it| it.unwrap_or_else(report));
        let due = stream::iter(due.unwrap_or_default());
        due.for_each_concurrent(EXPIRING, expire).await;
    }

    async fn expire(self: &Arc<Self>, due: Due) -> Result<(), Error> {
        let presence = self.attend(due.id);
        let mut locked = presence.live.lock().await?;

        match locked.read().await {
            Ok(Some(record)) if !presence.live.local.lock().has_expired() => {
                match record.predecessor {
                    // No client has come for this copy, and a chore must not pass for one.
                    Some(_) => Ok(()),
                    None => self.expire_conversations(&mut locked).await,
                }
            }
            Ok(_) => locked.end_if_unchanged().await,
            Err(error) if error.kind() == ErrorKind::UnreadableState && due.has_expired => {
                tracing::error!("a session has expired without `pre_destroy`: {error:#}");
                locked.end().await
            }
            Err(error) if error.kind() == ErrorKind::SessionStore => Err(error),
            Err(_) => Ok(()),
        }
    }

    async fn expire_conversations(self: &Arc<Self>, locked: &mut Locked) -> Result<(), Error> {
        let (id, mut parts) = (
            locked.live.id,
            locked.live.local.lock().conversations.clone(),
        );

        // Besides by the session and by `parts`.
        let is_used = |id: &str| parts.get(id).is_some_and(|it| Arc::strong_count(it) > 2);
        let mut over = Vec::new();
        let removal = locked.update(|record| {
            let expired = record.conversations.extract_if(.., |id, saved| {
                saved.expires.has_passed() && !is_used(id) && !record.turns.is_wanted(Some(id))
            });
            over = expired.collect();
            Ok(())
        });
        removal.await?;

        for (cid, saved) in over {
            let (registry, part) = (Arc::clone(self), parts.remove(&cid));
            self.spawn(async move {
                let ending = registry.destroy_conversation(part, &saved.context);
                Visit::run_chore(&registry, id, ending).await;
            });
        }
        Ok(())
    }

    /// Waits for what is under way. Then it destroys the sessions that are in memory, and leaves
    /// the others to their store.
    pub(crate) async fn close(self: &Arc<Self>) {
        let limit = self.settings.shutdown_timeout;
        self.under_way.close();

        let closing = async {
            if within(limit / 2, self.under_way.wait()).await.is_none() {
                tracing::warn!("shutdown goes on although requests or their tasks have not ended");
            }
            let close = |live| {
                AssertUnwindSafe(self.close_one(live))
                    .catch_unwind()
                    .map(drop)
            };
            let all = stream::iter(self.all());
            all.for_each_concurrent(CLOSING, close).await;
        };
        if within(limit, closing).await.is_none() {
            tracing::error!("shutdown goes on although not all sessions were closed");
        }
    }

    async fn close_one(self: &Arc<Self>, live: Arc<Live>) {
        if self.kind() != Kind::Memory {
            Visit::save_strays(self, live.id).await;
            return self.evict(&live, true);
        }

        let ended = async { live.lock().await?.end().await };
        if let Err(error) = ended.await {
            tracing::error!("a session was not closed: {error:#}");
        }
        if live.local.lock().state.begin_destruction() {
            self.destroy(&live, None).await;
        }
        self.evict(&live, true);
    }
}

async fn repeat<F>(registry: Weak<Registry>, round: fn(Arc<Registry>) -> F)
where
    F: Future<Output = ()>,
{
    loop {
        sleep(INTERVAL).await;
        let Some(registry) = registry.upgrade().filter(|it| !it.under_way.is_closed()) else {
            return;
        };

        // A panic in a store ends one round only.
        _ = AssertUnwindSafe(round(registry)).catch_unwind().await;
    }
}
