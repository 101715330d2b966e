//! `cdi-lint` as its users run it, on real Cargo workspaces.

mod cargo;
mod check;
mod choices;
mod explain;
mod fixes;
mod graph;
mod hazards;
mod linking;
mod project;
mod repository;
mod saving;
mod selection;
mod web;
mod why;
