//! The routes, and the template.

use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum::routing::{get, post};
use axum::{Form, Router};
use cdi::prelude::*;
use cdi_axum::minijinja::context;
use cdi_axum::{Error, HandlerError, Inject, Templates, check_handlers};
use serde::Deserialize;

use crate::game::Game;

pub(crate) fn routes(container: &Container) -> Result<Router, HandlerError> {
    check_handlers!(container, show, guess, restart)?;

    Ok(Router::new()
        .route("/", get(show).post(guess))
        .route("/restart", post(restart)))
}

#[produces(scope = Singleton)]
fn templates(container: Container) -> Result<Templates, Error> {
    Templates::new(&container, |environment| {
        environment.add_template("game.html", include_str!("../templates/game.html"))
    })
}

async fn show(templates: Inject<Templates>) -> Result<Html<String>, Error> {
    templates.render("game.html").await
}

#[derive(Deserialize)]
struct GuessForm {
    guess: String,
}

async fn guess(
    game: Inject<Game>,
    templates: Inject<Templates>,
    Form(form): Form<GuessForm>,
) -> Result<Response, Error> {
    if let Ok(number) = form.guess.trim().parse()
        && game.guess(number).is_ok()
    {
        return Ok(Redirect::to("/").into_response());
    }

    let page = templates.render_with("game.html", context! { rejected => form.guess });
    Ok((StatusCode::UNPROCESSABLE_ENTITY, page.await?).into_response())
}

async fn restart(game: Inject<Game>) -> Redirect {
    game.restart();
    Redirect::to("/")
}
