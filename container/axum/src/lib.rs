//! Request, session and conversation scopes for cdi on axum.
