//! The routes and templates.
//!
//! Whatever changes something is a POST, and the session's cookie is `SameSite=Lax`, so a form on
//! another site cannot act for the user.

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum::routing::{get, post};
use axum::{Form, Router};
use cdi::prelude::*;
use cdi_axum::minijinja::context;
use cdi_axum::{Error, ErrorKind, HandlerError, Inject, Session, Templates, check_handlers};
use serde::Deserialize;

use crate::account::{self, User};
use crate::book::{OrderBook, OutOfStock};
use crate::catalog::Catalog;
use crate::draft::Draft;
use crate::notices::Notices;

const LONGEST_NAME: usize = 40;

pub(crate) fn routes(container: &Container) -> Result<Router, HandlerError> {
    check_handlers!(container, home, login_page, login, logout)?;
    check_handlers!(container, begin, order_page, change, place, cancel)?;

    Ok(Router::new()
        .route("/", get(home))
        .route("/login", get(login_page).post(login))
        .route("/logout", post(logout))
        .route("/order", get(order_page).post(change))
        .route("/order/begin", post(begin))
        .route("/order/place", post(place))
        .route("/order/cancel", post(cancel)))
}

/// Turns the errors that a user can run into, into a page that helps.
pub(crate) async fn recover(
    State(templates): State<Arc<Templates>>,
    response: Response,
) -> Response {
    let Some(error) = Error::of(&response).cloned() else {
        return response;
    };
    // A login also replaces a session that cannot be read.
    if error.status() == StatusCode::UNAUTHORIZED || error.kind() == ErrorKind::UnreadableState {
        return Redirect::to("/login").into_response();
    }

    let advice = match error.kind() {
        ErrorKind::NonexistentConversation => "This order was placed, cancelled or left too long.",
        ErrorKind::BusyConversation => "This order is being changed. Try again in a moment.",
        ErrorKind::TooManyConversations => "You have too many open orders. Finish one first.",
        _ => return response,
    };
    match templates
        .render_with("problem.html", context! { advice })
        .await
    {
        Ok(page) => (error.status(), page).into_response(),
        Err(error) => error.into_response(),
    }
}

#[produces(scope = Singleton)]
fn templates(container: Container) -> Result<Templates, Error> {
    Templates::new(&container, |environment| {
        environment.add_filter("price", price);
        environment.add_template("layout.html", include_str!("../templates/layout.html"))?;
        environment.add_template("login.html", include_str!("../templates/login.html"))?;
        environment.add_template("home.html", include_str!("../templates/home.html"))?;
        environment.add_template("order.html", include_str!("../templates/order.html"))?;
        environment.add_template("problem.html", include_str!("../templates/problem.html"))
    })
}

fn price(cents: i64) -> String {
    format!("€{}.{:02}", cents / 100, cents % 100)
}

async fn login_page(templates: Inject<Templates>) -> Result<Html<String>, Error> {
    templates.render("login.html").await
}

#[derive(Deserialize)]
struct Login {
    name: String,
}

async fn login(
    session: Inject<Session>,
    templates: Inject<Templates>,
    Form(form): Form<Login>,
) -> Result<Response, Error> {
    let name = form.name.trim();
    if !(1..=LONGEST_NAME).contains(&name.chars().count()) {
        let problem = format!("A name has 1 to {LONGEST_NAME} characters.");
        return refuse(&templates, "login.html", &problem).await;
    }

    account::sign_in(&session, name)?;
    Ok(Redirect::to("/").into_response())
}

async fn logout(session: Inject<Session>) -> Redirect {
    session.invalidate();
    Redirect::to("/login")
}

async fn home(
    _user: Inject<User>,
    notices: Inject<Notices>,
    templates: Inject<Templates>,
) -> Result<Html<String>, Error> {
    let variables = context! { notices => notices.take() };
    templates.render_with("home.html", variables).await
}

/// The layer adds the new conversation's id to the redirect.
async fn begin(_user: Inject<User>, conversation: Inject<Conversation>) -> Result<Redirect, Error> {
    conversation.begin()?;
    Ok(Redirect::to("/order"))
}

async fn order_page(
    _user: Inject<User>,
    conversation: Inject<Conversation>,
    templates: Inject<Templates>,
) -> Result<Response, Error> {
    if conversation.is_transient()? {
        return Ok(Redirect::to("/").into_response());
    }
    Ok(templates.render("order.html").await?.into_response())
}

#[derive(Deserialize)]
struct Change {
    product: i64,
    by: i32,
}

async fn change(
    _user: Inject<User>,
    draft: Inject<Draft>,
    catalog: Inject<Catalog>,
    Form(change): Form<Change>,
) -> Response {
    if !catalog.has(change.product) {
        return (
            StatusCode::UNPROCESSABLE_ENTITY,
            "There is no such product.",
        )
            .into_response();
    }

    draft.change(change.product, change.by);
    Redirect::to("/order").into_response()
}

async fn place(
    user: Inject<User>,
    draft: Inject<Draft>,
    book: Inject<dyn OrderBook>,
    conversation: Inject<Conversation>,
    templates: Inject<Templates>,
) -> Result<Response, Error> {
    let lines = draft.lines();
    let Some(id) = conversation.id()?.filter(|_| !lines.is_empty()) else {
        return Ok(Redirect::to("/order").into_response());
    };

    match book.place(&user.name, &id, &lines).await {
        Ok(()) => {
            conversation.end()?;
            Ok(Redirect::to("/").into_response())
        }
        Err(error) if error.is::<OutOfStock>() => {
            refuse(&templates, "order.html", &error.to_string()).await
        }
        Err(error) => {
            tracing::error!("an order was not placed: {error:#}");
            Ok(StatusCode::INTERNAL_SERVER_ERROR.into_response())
        }
    }
}

async fn cancel(conversation: Inject<Conversation>) -> Result<Redirect, Error> {
    if !conversation.is_transient()? {
        conversation.end()?;
    }
    Ok(Redirect::to("/"))
}

/// Shows a form again, with what is wrong.
async fn refuse(templates: &Templates, page: &str, problem: &str) -> Result<Response, Error> {
    let page = templates.render_with(page, context! { problem }).await?;
    Ok((StatusCode::UNPROCESSABLE_ENTITY, page).into_response())
}
