//! What each simulated process serves. Every write is a token that no other request writes.

use std::sync::Mutex;
use std::time::Duration;

use axum::extract::Request;
use axum::routing::get;
use axum::{Extension, Router};
use cdi::prelude::*;
use serde::{Deserialize, Serialize};
use tokio::time::sleep;

use crate::{Inject, Session};

/// The number of the request that writes it.
pub(super) type Token = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Nothing,
    Show,
    ShowConversation,
    Write(Place),
    WriteInTask,
    /// A task keeps the `Arc` of the bean, or of its dependent, and later reads and writes there.
    Keep(Place),
    WriteNan,
    /// It writes its token as the secret that only the new id may see.
    Login(Place),
    /// It gets the bean only after it has renewed the id.
    LoginFirst,
    /// Its task writes the secret.
    LoginInTask,
    Logout,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Place {
    Attribute,
    Bean,
    /// Two dependents of one type.
    Left,
    Right,
    Conversation,
}

/// What tasks have seen, each by the token of its request.
pub(super) type Glimpses = Arc<Mutex<Vec<(Token, Vec<Token>)>>>;

#[derive(Clone, Debug)]
pub(super) struct Order {
    pub(super) action: Action,
    pub(super) token: Token,
    /// How long the handler takes before and after it acts.
    pub(super) pauses: [Duration; 2],
    pub(super) glimpses: Glimpses,
}

/// The body of a response.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Sight {
    pub(super) has_session: bool,
    pub(super) tokens: Vec<(Token, Place)>,
}

#[bean(serializable)]
struct Pocket(Mutex<Vec<Token>>);

#[bean(scope = SessionScoped, serializable)]
struct Coat {
    #[inject]
    left: Arc<Pocket>,
    #[inject]
    right: Arc<Pocket>,
    tokens: Mutex<Vec<Token>>,
    weight: Mutex<f64>,
}

#[bean(scope = ConversationScoped, serializable)]
struct Draft(Mutex<Vec<Token>>);

#[bean]
struct Handler {
    #[inject]
    coat: Current<Coat>,
    #[inject]
    draft: Current<Draft>,
    #[inject]
    session: Current<Session>,
    #[inject]
    conversation: Conversation,
}

pub(super) fn routes() -> Router {
    Router::new().route("/", get(serve))
}

pub(super) fn request(order: Order, id: Option<&str>, has_conversation: bool) -> Request {
    let request = Request::get(if has_conversation { "/?cid=a" } else { "/" })
        .header("cookie", format!("cdi-session={}", id.unwrap_or_default()))
        .extension(order);
    request.body(Default::default()).unwrap()
}

async fn serve(Extension(order): Extension<Order>, Inject(handler): Inject<Handler>) -> String {
    let sight = match order.action {
        Action::Nothing => {
            sleep(order.pauses[0]).await;
            Sight::default()
        }
        _ => handler.handle(order).await,
    };
    serde_json::to_string(&sight).unwrap()
}

fn keep(coat: &Arc<Coat>, place: Place, order: &Order) {
    let coat = (place == Place::Bean)
        .then(|| Arc::clone(coat))
        .ok_or_else(|| Arc::clone(&coat.left));
    let order = order.clone();

    cdi::spawn(async move {
        sleep((order.pauses[0] + order.pauses[1]) * 3).await;
        let mut tokens = match &coat {
            Ok(coat) => coat.tokens.lock().unwrap(),
            Err(pocket) => pocket.0.lock().unwrap(),
        };
        order
            .glimpses
            .lock()
            .unwrap()
            .push((order.token, tokens.clone()));
        tokens.push(order.token);
    });
}

impl Handler {
    async fn handle(self: Arc<Self>, order: Order) -> Sight {
        let (session, token) = (self.session.get(), order.token);

        // As a parameter would be, the bean is had before the handler waits.
        let coat = match order.action {
            Action::Write(Place::Attribute) | Action::Login(Place::Attribute) => None,
            Action::LoginFirst | Action::LoginInTask => None,
            _ => Some(self.coat.get()),
        };
        if let (Action::Keep(place), Some(coat)) = (order.action, &coat) {
            keep(coat, place, &order);
        }
        sleep(order.pauses[0]).await;

        match order.action {
            Action::Write(place) => self.write(token, place),
            Action::WriteInTask | Action::LoginInTask => {
                if order.action.is_login() {
                    session.renew_id();
                }
                let (this, pause) = (Arc::clone(&self), order.pauses[1]);
                cdi::spawn(async move {
                    sleep(pause * 2).await;

                    // It may outlast the patience of a shutdown.
                    if let Ok(coat) = this.coat.try_get() {
                        coat.tokens.lock().unwrap().push(token);
                    }
                });
            }
            Action::WriteNan => *self.coat.get().weight.lock().unwrap() = f64::NAN,
            Action::Login(place) => {
                session.renew_id();
                match (&coat, place) {
                    (Some(coat), Place::Bean) => coat.tokens.lock().unwrap().push(token),
                    (Some(coat), Place::Left) => coat.left.0.lock().unwrap().push(token),
                    _ => self.write(token, place),
                }
            }
            Action::LoginFirst => {
                session.renew_id();
                self.write(token, Place::Bean);
            }
            Action::Logout => session.invalidate(),
            Action::Nothing | Action::Show | Action::ShowConversation | Action::Keep(_) => {}
        }

        sleep(order.pauses[1]).await;
        self.look(coat.as_deref(), token)
    }

    fn write(&self, token: Token, place: Place) {
        let push = |list: &Mutex<Vec<_>>| list.lock().unwrap().push(token);
        match place {
            Place::Attribute => self.session.get().insert(&token.to_string(), ()).unwrap(),
            Place::Bean => push(&self.coat.get().tokens),
            Place::Left => push(&self.coat.get().left.0),
            Place::Right => push(&self.coat.get().right.0),
            Place::Conversation => {
                // A session that has the conversation already refuses, and the draft is transient.
                let is_kept = !self.conversation.is_transient().unwrap();
                if is_kept || self.conversation.begin_with_id("a").is_ok() {
                    push(&self.draft.get().0);
                }
            }
        }
    }

    fn look(&self, coat: Option<&Coat>, own: Token) -> Sight {
        let (session, draft) = (self.session.get(), self.draft.get());
        let mut lists = vec![(&draft.0, Place::Conversation)];
        if let Some(coat) = coat {
            lists.push((&coat.tokens, Place::Bean));
            lists.extend([(&coat.left.0, Place::Left), (&coat.right.0, Place::Right)]);
        }

        // Requests that began later may have written too.
        let has = |token: &Token| matches!(session.get::<()>(&token.to_string()), Ok(Some(())));
        let attributes = (0..own + 20).filter(has);
        let mut tokens: Vec<_> = attributes.map(|it| (it, Place::Attribute)).collect();
        for (list, place) in lists {
            tokens.extend(list.lock().unwrap().iter().map(|&it| (it, place)));
        }

        Sight {
            has_session: session.id().is_some(),
            tokens,
        }
    }
}
