//! Visits that no request makes. They save by the same rules as those that one does.

use std::sync::{Arc, OnceLock};

use futures_util::future::BoxFuture;
use tower_sessions::session::Id;

use super::Visit;
use crate::session::handle::{Session, Standing};
use crate::session::registry::Registry;
use crate::session::state::State;

impl Visit {
    /// Runs `work` in the contexts of a session.
    pub(in crate::session) async fn run_chore(registry: &Arc<Registry>, id: Id, work: impl Future) {
        let mut visit = Self::new(Session::new(registry), None);
        visit.open_session(id).await;

        let visit = Arc::new(visit);
        visit.scope(work).await;
        visit.finish().await;
    }

    /// Saves what was done to a `Session` after the answer to its request.
    pub(in crate::session) fn save_edits(session: Session) -> BoxFuture<'static, ()> {
        let mut visit = Self::new(session, None);

        // It may have left memory since. If it is over, it must stay so for this request.
        let former = visit.session.live();
        if let Some(former) = former.filter(|it| !it.local.lock().state.is_over()) {
            let (live, record) = (visit.attend(former.id), former.record());
            let mut local = live.local.lock();
            if local.state == State::Unread {
                local.record = record;
            }
            drop(local);
            visit.session.stand(Standing::Found(live));
        }
        Box::pin(Arc::new(visit).finish())
    }

    /// Saves what was done to a session's beans through an `Arc` that outlived its request.
    pub(in crate::session) async fn save_strays(registry: &Arc<Registry>, id: Id) {
        let mut visit = Self::new(Session::new(registry), None);
        let live = visit.attend(id);
        let beans = live.local.lock().beans.clone();
        visit.session.stand(Standing::Found(live));

        if let Some(beans) = beans.filter(|it| it.is_sound()) {
            (visit.beans, visit.used) = (OnceLock::from(beans), OnceLock::from(None));
            Arc::new(visit).finish().await;
        }
    }
}
