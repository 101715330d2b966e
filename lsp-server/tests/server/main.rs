//! Drives the server over its real stdin and stdout, on real Cargo workspaces.

mod client;
mod diagnostics;
mod disk;
mod features;
mod lifecycle;
mod positions;
mod project;
mod schema;
mod workspaces;
