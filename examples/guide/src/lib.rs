//! Runs the samples of the guide as doctests.

#![cfg(doctest)]

#[doc = include_str!("../../../README.md")]
mod readme {}

#[doc = include_str!("../../../docs/tutorial.md")]
mod tutorial {}

#[doc = include_str!("../../../docs/guide.md")]
mod overview {}

#[doc = include_str!("../../../docs/guide/alternatives.md")]
mod alternatives {}

#[doc = include_str!("../../../docs/guide/beans.md")]
mod beans {}

#[doc = include_str!("../../../docs/guide/contexts.md")]
mod contexts {}

#[doc = include_str!("../../../docs/guide/events.md")]
mod events {}

#[doc = include_str!("../../../docs/guide/extensions.md")]
mod extensions {}

#[doc = include_str!("../../../docs/guide/interception.md")]
mod interception {}

#[doc = include_str!("../../../docs/guide/lifecycle.md")]
mod lifecycle {}

#[doc = include_str!("../../../docs/guide/producers.md")]
mod producers {}

#[doc = include_str!("../../../docs/guide/testing.md")]
mod testing {}
