//! Tells the client what has become of its session.

use std::sync::Arc;

use axum::http::HeaderValue;
use axum::http::header::{CACHE_CONTROL, SET_COOKIE};
use axum::response::{IntoResponse, Response};
use cdi::context::ConversationControl;
use tower_sessions::session::Id;

use super::Visit;
use super::saving::Saved;
use crate::conversation::propagation;
use crate::error::Error;

/// How a save went. If it is dropped, the client has learnt no new id, so that is taken back.
pub(crate) struct Receipt {
    saved: Result<Saved, Error>,
    is_cookie_due: bool,
    visit: Answered,
}

struct Answered(Arc<Visit>);

impl Drop for Answered {
    fn drop(&mut self) {
        self.0.session.note_answer();
    }
}

impl Receipt {
    pub(super) fn new(visit: Arc<Visit>, saved: Result<Saved, Error>, is_cookie_due: bool) -> Self {
        Self {
            saved,
            is_cookie_due,
            visit: Answered(visit),
        }
    }

    /// For a save that no client hears of.
    pub(crate) fn into_result(self) -> Result<(), Error> {
        self.saved.map(drop)
    }

    /// The response that the client is to get, which must be sent without further waiting.
    pub(crate) fn deliver(self, mut response: Response) -> Response {
        let visit = &self.visit.0;
        match self.saved {
            Err(error) => return error.into_response(),
            Ok(Saved::Ended) => {
                set_cookie(visit, None, &mut response);
                return response;
            }
            Ok(Saved::UnderNewId(it)) => set_cookie(visit, Some(it.complete()), &mut response),
            Ok(Saved::InPlace) if self.is_cookie_due && !is_public(&response) => {
                if let Some(live) = visit.session.live() {
                    set_cookie(visit, Some(live.id), &mut response);
                }
            }
            Ok(Saved::InPlace) => {}
        }

        if let Some((head, cid)) = visit.head.as_ref().zip(visit.control.id()) {
            propagation::follow_redirect(&mut response, head, &cid);
        }
        response
    }
}

/// Whether a cache may hand it, and so its cookie, to other clients.
fn is_public(response: &Response) -> bool {
    let lines = response.headers().get_all(CACHE_CONTROL).into_iter();
    let mut lines = lines.filter_map(|it| Some(it.to_str().ok()?.to_ascii_lowercase()));
    lines.any(|it| it.contains("public") || it.contains("s-maxage"))
}

/// Without an id, it removes the cookie.
fn set_cookie(visit: &Visit, id: Option<Id>, response: &mut Response) {
    let mut cookie = visit.registry().settings.cookie.clone();
    match id {
        Some(id) => cookie.set_value(id.to_string()),
        None => cookie.make_removal(),
    }

    match HeaderValue::try_from(cookie.to_string()) {
        Ok(header) => _ = response.headers_mut().append(SET_COOKIE, header),
        Err(_) => tracing::error!("the settings of the session cookie make no valid header"),
    }
}
