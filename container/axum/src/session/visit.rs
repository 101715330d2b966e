//! The use that one request makes of a session and a conversation.

use std::sync::Arc;

use axum::http::HeaderValue;
use axum::http::header::SET_COOKIE;
use axum::response::{IntoResponse, Response};
use cdi::context::{ConversationControl, Store};
use cdi::{ConversationScoped, SessionScoped};
use tower_sessions::session::Id;

use super::handle::{Fate, Session};
use super::live::{Live, Locked, Status};
use super::part::Part;
use super::record::{Moment, SavedSession, Timeout};
use super::registry::Registry;
use super::saving::{Kept, Outcome, Resumed};
use crate::conversation::{Control, LongRunning, Roster, Turn, propagation};
use crate::errand::Errand;
use crate::error::{Error, ErrorKind};
use crate::head::RequestHead;

/// If it is dropped, because the client left or the handler panicked, it closes in the background.
pub(crate) struct Visit<'a> {
    registry: &'a Arc<Registry>,
    stay: Option<Stay>,
}

struct Stay {
    // Before `beans`, so that it is dropped first.
    conversation: Arc<Part>,
    beans: Arc<Part>,
    session: Session,
    control: Arc<Control>,
    lease: Option<Lease>,
}

/// The hold on a long-running conversation, with the terms on which it was stored.
struct Lease {
    timeout: Timeout,
    expires: Moment,
    _turn: Turn,
}

/// What the client must learn about its session.
enum Notice {
    NewId(Id),
    Ended,
}

impl<'a> Visit<'a> {
    /// Finds the session and conversation that `head` asks for. Constructors may use `request`.
    pub(crate) async fn open(
        registry: &'a Arc<Registry>,
        head: &RequestHead,
        request: &Store,
    ) -> Result<Self, Error> {
        let cookie = head.cookie(registry.backend.settings.cookie.name());
        let cid = propagation::requested(head);

        let resumed = match cookie.and_then(|id| id.parse().ok()) {
            Some(id) => Box::pin(request.scope(Stay::resume(registry, id, cid.as_deref()))).await?,
            None => None,
        };
        let stay = match resumed {
            Some(stay) => stay,
            None if cid.is_some() => return Err(nonexistent()),
            None => Stay::first(registry),
        };

        (stay.conversation.store).set_conversation(Arc::<Control>::clone(&stay.control));
        let stay = Some(stay);
        Ok(Self { registry, stay })
    }

    fn stay(&self) -> &Stay {
        self.stay.as_ref().expect("only closing empties a visit")
    }

    pub(crate) fn session(&self) -> Session {
        self.stay().session.clone()
    }

    /// Makes the session and conversation contexts active for `work`.
    pub(crate) fn scope<F: Future>(&self, work: F) -> impl Future<Output = F::Output> + use<F> {
        let stay = self.stay();
        stay.beans.store.scope(stay.conversation.store.scope(work))
    }

    /// Saves the session before the client hears of success.
    pub(crate) async fn close(mut self, head: &RequestHead, mut response: Response) -> Response {
        let Some(stay) = self.take_if_used() else {
            return response;
        };
        let cid = stay.control.id();

        match stay.leave(self.registry).await {
            Err(error) => return error.into_response(),
            Ok(None) => {}
            Ok(Some(notice)) => {
                self.announce(&notice, &mut response);
                if matches!(notice, Notice::Ended) {
                    return response;
                }
            }
        }
        if let Some(cid) = cid {
            propagation::follow_redirect(&mut response, head, &cid);
        }
        response
    }

    fn take_if_used(&mut self) -> Option<Stay> {
        self.stay.take().filter(|stay| !stay.is_traceless())
    }

    fn announce(&self, notice: &Notice, response: &mut Response) {
        let mut cookie = self.registry.backend.settings.cookie.clone();
        match notice {
            Notice::NewId(id) => cookie.set_value(id.to_string()),
            Notice::Ended => cookie.make_removal(),
        }

        match HeaderValue::try_from(cookie.to_string()) {
            Ok(header) => _ = response.headers_mut().append(SET_COOKIE, header),
            Err(_) => tracing::error!("the settings of the session cookie make no valid header"),
        }
    }
}

impl Drop for Visit<'_> {
    fn drop(&mut self) {
        let Some(stay) = self.take_if_used() else {
            return;
        };

        // No client will learn the id of a new session, so it ends now rather than at its timeout.
        if stay.session.is_new() {
            stay.session.invalidate();
        }
        let leaving = stay.leave(self.registry);
        drop(Errand::new(async move {
            if let Err(error) = leaving.await {
                tracing::error!("the session of an unanswered request was not saved: {error:#}");
            }
        }));
    }
}

impl Stay {
    fn first(registry: &Registry) -> Self {
        let backend = &registry.backend;
        let beans = Part::new(backend.container.new_store::<SessionScoped>());
        Self::transient(registry, Live::new(backend, Status::New), None, beans)
    }

    fn transient(registry: &Registry, live: Arc<Live>, id: Option<Id>, beans: Arc<Part>) -> Self {
        let backend = &registry.backend;
        Self {
            conversation: Part::new(backend.container.new_store::<ConversationScoped>()),
            beans,
            control: control(
                &live.roster,
                None,
                backend.settings.conversation_timeout.into(),
            ),
            session: Session::new(live, id),
            lease: None,
        }
    }

    /// None if there is no such session, or no longer.
    async fn resume(
        registry: &Arc<Registry>,
        id: Id,
        cid: Option<&str>,
    ) -> Result<Option<Self>, Error> {
        let Some(live) = registry.find(id).await? else {
            return Ok(None);
        };
        let wait = registry.backend.settings.conversation_wait;
        let turn = match cid {
            Some(cid) => Some((cid, live.roster.turn(cid, wait).await?)),
            None => None,
        };

        // While this request waited, another may have renewed the id.
        let mut locked = live.lock(&registry.backend).await;
        if locked.state.status != Status::Stored(id) {
            return Ok(None);
        }
        let saved = locked.load().await?;
        registry.refile(&live, Status::Stored(id), locked.state.status);
        let Some(saved) = saved.filter(|_| !locked.has_expired()) else {
            return Ok(None);
        };

        let beans = locked.beans(&saved).await?;
        let mut stay = Self::transient(registry, Arc::clone(&live), Some(id), beans);
        if let Some((cid, turn)) = turn {
            stay.join(&mut locked, &saved, cid, turn).await?;
        }
        Ok(Some(stay))
    }

    async fn join(
        &mut self,
        locked: &mut Locked<'_>,
        saved: &SavedSession,
        cid: &str,
        turn: Turn,
    ) -> Result<(), Error> {
        let saved = saved.conversations.get(cid);
        let saved = (saved.filter(|it| !it.expires.has_passed())).ok_or_else(nonexistent)?;

        self.conversation = locked.conversation(cid, saved, &self.beans).await?;
        self.control = control(&locked.live.roster, Some(cid), saved.timeout);
        self.lease = Some(Lease {
            timeout: saved.timeout,
            expires: saved.expires,
            _turn: turn,
        });
        Ok(())
    }

    /// Whether it came without a session, and needed neither that nor a conversation.
    fn is_traceless(&self) -> bool {
        self.session.is_new()
            && self.beans.store.is_empty()
            && self.conversation.store.is_empty()
            && self.session.live().attributes.lock().unsaved.is_empty()
            && self.control.close_if_transient()
    }

    fn leave(self, registry: &Arc<Registry>) -> Errand<Result<Option<Notice>, Error>> {
        let shared = Arc::clone(registry);
        let leaving = async move {
            let (live, beans) = (Arc::clone(self.session.live()), Arc::clone(&self.beans));
            let mut locked = live.lock(&shared.backend).await;
            let before = locked.state.status;

            let notice = self.settle(&mut locked).await;
            shared.refile(&live, before, locked.state.status);
            drop(locked);

            beans.release().await;
            notice
        };
        Errand::new(registry.backend.in_request(leaving))
    }

    async fn settle(self, locked: &mut Locked<'_>) -> Result<Option<Notice>, Error> {
        let fate = self.session.fate();
        let goes_on = fate != Fate::Invalidate && locked.state.status != Status::Ended;
        let long_running = self.control.close().filter(|_| goes_on);

        // First, since its `pre_destroy` callbacks may change the session.
        let kept = match &long_running {
            Some(long_running) => Some((long_running, self.conversation)),
            None => {
                if let Some(id) = self.control.resumed() {
                    locked.state.conversations.remove(id);
                }
                self.conversation.mark_ended();
                self.beans.store.scope(self.conversation.release()).await;
                None
            }
        };

        let resumed = self.control.resumed();
        let settled = match fate {
            Fate::Invalidate => invalidate(locked, &self.beans, resumed).await,
            Fate::Continue | Fate::RenewId => {
                let outcome = Outcome {
                    resumed: resumed.zip(self.lease.as_ref()).map(as_resumed),
                    kept: kept.as_ref().map(as_kept),
                    renews_id: fate == Fate::RenewId,
                    ..Outcome::of(&self.beans)
                };
                locked.save(&outcome).await.map(|id| id.map(Notice::NewId))
            }
        };
        settled.inspect_err(|_| locked.revert(resumed))
    }
}

/// Ends the session with this request's `beans`. The conversation `destroyed` has ended already.
async fn invalidate(
    locked: &mut Locked<'_>,
    beans: &Arc<Part>,
    destroyed: Option<&str>,
) -> Result<Option<Notice>, Error> {
    if let Some(mut saved) = locked.load().await? {
        (saved.conversations).retain(|id, _| Some(id.as_str()) != destroyed);
        locked.state.beans = Some(Arc::clone(beans));
        locked.end(&saved).await?;
    }
    Ok(Some(Notice::Ended))
}

fn control(roster: &Arc<Roster>, resumed: Option<&str>, timeout: Timeout) -> Arc<Control> {
    Arc::new(Control::new(roster, resumed, timeout.into()))
}

fn as_resumed<'a>((id, lease): (&'a str, &Lease)) -> Resumed<'a> {
    Resumed {
        id,
        timeout: lease.timeout,
        expires: lease.expires,
    }
}

fn as_kept<'a>((long_running, part): &'a (&LongRunning, Arc<Part>)) -> Kept<'a> {
    Kept {
        id: &long_running.id,
        timeout: long_running.timeout.into(),
        part,
    }
}

fn nonexistent() -> Error {
    let message = "this conversation does not exist, or has ended";
    Error::new(ErrorKind::NonexistentConversation, message)
}
