//! The language server behind `cdi-lint server`.
//!
//! This crate is the protocol and nothing else: every answer comes from `cdi-analyzer`. A message
//! goes through `transport` to `backend`, which queues it for the one thread that owns the
//! `session`. Cargo and the checks run on other threads, and an edit cancels a check.
//!
//! It is an implementation detail of `cdi-lint` and has no stable interface.

mod backend;
mod capabilities;
mod convert;
mod diagnostics;
mod documents;
mod extensions;
mod folders;
mod outbox;
mod positions;
mod requests;
mod session;
mod settings;
mod transport;
mod worker;
mod workspaces;

use std::process::ExitCode;

/// Speaks the Language Server Protocol on stdin and stdout, until `exit` or the client is gone.
///
/// The code is 0 if the client sent `shutdown` first, and 1 otherwise. The caller should end the
/// process with it, since a thread may still be waiting for Cargo.
pub fn serve_stdio() -> ExitCode {
    // Editors show stderr as the server's log. A subscriber of the caller's stays in place.
    let log = tracing_subscriber::fmt().with_writer(std::io::stderr);
    _ = log.with_max_level(tracing::Level::WARN).try_init();

    match tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build()
    {
        Ok(runtime) => {
            let (service, socket) = backend::service();
            runtime.block_on(transport::serve(service, socket))
        }
        Err(error) => {
            tracing::error!("cannot start the server: {error}");
            ExitCode::FAILURE
        }
    }
}
