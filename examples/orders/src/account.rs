//! Who is signed in.
//!
//! This login is a demonstration: it believes any name, and asks for no password. A real one
//! checks a credential, and then does the same to the session.

use std::fmt;

use cdi::prelude::*;
use cdi_axum::{Error, Session};
use serde::Serialize;

const KEY: &str = "user";

#[derive(Serialize)]
pub(crate) struct User {
    pub(crate) name: String,
}

#[derive(Debug)]
pub(crate) struct NotSignedIn;

impl fmt::Display for NotSignedIn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("nobody is signed in")
    }
}

impl std::error::Error for NotSignedIn {}

/// A handler that injects this runs only for someone who is signed in.
#[produces(scope = RequestScoped, named)]
fn user(session: Current<Session>) -> Result<User, cdi::BoxError> {
    let name = session.get().get(KEY)?.ok_or(NotSignedIn)?;
    Ok(User { name })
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
