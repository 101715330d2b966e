//! `cdi-lint` as its users run it, on real Cargo workspaces.

mod cargo;
mod check;
mod explain;
mod fixes;
mod graph;
mod project;
mod saving;
mod selection;
mod web;
mod why;
