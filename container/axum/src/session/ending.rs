//! Runs `pre_destroy` on what has ended, whether or not this process has its instances.

use std::sync::Arc;

use cdi::{ContextualScope, ConversationScoped, SessionScoped};
use serde_json::Value as Json;

use super::handle::{Session, Standing};
use super::live::Live;
use super::part::Part;
use super::registry::Registry;
use crate::head::RequestHead;
use crate::limit::within;

impl Registry {
    /// Destroys the conversations of a session that has ended, and then its own beans.
    pub(super) async fn destroy(self: &Arc<Self>, live: &Arc<Live>, head: Option<RequestHead>) {
        let (record, beans, mut conversations) = {
            let mut local = live.local.lock();
            let conversations = std::mem::take(&mut local.conversations);
            (Arc::clone(&local.record), local.beans.take(), conversations)
        };
        let session = Session::new(self);
        session.stand(Standing::Found(Arc::clone(live)));

        let work = async {
            let beans = self.revive::<SessionScoped>(beans, record.context.as_ref());
            let beans = beans.await;

            for (id, saved) in &record.conversations {
                let ending = self.destroy_conversation(conversations.remove(id), &saved.context);
                beans.store.scope(ending).await;
            }
            beans.store.destroy().await;
        };
        Box::pin(session.around(head, work)).await;
    }

    pub(super) async fn destroy_conversation(&self, part: Option<Arc<Part>>, state: &Option<Json>) {
        let part = self.revive::<ConversationScoped>(part, state.as_ref());
        part.await.store.destroy().await;
    }

    /// The instances that are at `state`: those of `part`, or else new ones.
    async fn revive<S>(&self, part: Option<Arc<Part>>, state: Option<&Json>) -> Arc<Part>
    where
        S: ContextualScope,
    {
        if let Some(part) = part.filter(|it| it.is_at(state)) {
            return part;
        }

        let new = || Part::new(self.new_store::<S>());
        let Some(part) = within(self.settings.destroy_timeout, new().activate(state)).await else {
            tracing::error!("beans have ended without `pre_destroy`: their creation took too long");
            return Arc::new(new());
        };
        if let Some(damage) = &part.damage {
            tracing::error!("beans have ended without `pre_destroy`: {damage:#}");
        }
        part
    }
}
