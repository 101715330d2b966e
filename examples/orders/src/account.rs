//! Who is signed in.
//!
//! This login is a demonstration: it believes any name, and asks for no password. A real one
//! checks a credential, and then does the same to the session.

use axum::http::StatusCode;
use cdi::prelude::*;
use cdi_axum::{Error, Session};
use serde::Serialize;

const KEY: &str = "user";

#[derive(Serialize)]
pub(crate) struct User {
    pub(crate) name: String,
}

/// A handler that injects this runs only for someone who is signed in.
#[produces(scope = RequestScoped, named)]
fn user(session: Current<Session>) -> Result<User, Error> {
    match session.get().get(KEY)? {
        Some(name) => Ok(User { name }),
        None => Err(Error::reject(
            StatusCode::UNAUTHORIZED,
            "nobody is signed in",
        )),
    }
}

/// Someone who is signed in stays who they are, so that nobody inherits another's drafts.
pub(crate) fn sign_in(session: &Session, name: &str) -> Result<(), Error> {
    if session.get::<String>(KEY)?.is_some() {
        return Ok(());
    }

    // Whoever knew the old id must not be signed in along with this user.
    session.renew_id();
    session.insert(KEY, name)
}
