//! Contexts and Dependency Injection for Rust.
//!
//! Mark structs as beans and say what they need by type. The container checks the whole wiring
//! when it boots, and then creates, shares, intercepts and destroys the instances. `cdi-lint`
//! finds the same faults without building anything.
//!
//! ```standalone_crate
//! use cdi::prelude::*;
//!
//! #[interface]
//! trait Clock {
//!     fn hour(&self) -> u8;
//! }
//!
//! #[bean(scope = ApplicationScoped)]
//! struct Sundial;
//!
//! #[bean]
//! impl Clock for Sundial {
//!     fn hour(&self) -> u8 {
//!         9
//!     }
//! }
//!
//! #[bean]
//! struct Greeter {
//!     #[inject]
//!     clock: Arc<dyn Clock>,
//! }
//!
//! let container = Container::builder().boot_blocking()?;
//! assert_eq!(container.get::<Greeter>()?.clock.hour(), 9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | declare beans | [`bean`], [`produces`], [`interface`], [`qualifier`], [`stereotype`] |
//! | inject them | [`inject`], [`Current`], [`Instance`], [`injectable`] |
//! | boot, look up and shut down | [`Builder`], [`Container`], [`descriptor!`] |
//! | control their lifetime | [`Scope`], [`context`], [`post_construct`], [`pre_destroy`], [`disposes`] |
//! | wrap their methods | [`interceptor`], [`Invocation`], [`decorator`] |
//! | send events | [`Event`], [`observes`] |
//! | change the wiring at boot | [`mod@extension`] |
//!
//! # Features
//!
//! The container works on any executor, or on none. The `tokio` feature adds `spawn`, and lets an
//! async `pre_destroy` that nobody awaits finish on the current runtime rather than on a thread
//! of its own. Enable it in a program that uses tokio.

// The built-in beans use the macros, which name this crate as its users do.
extern crate self as cdi;

// Each layer uses only those above it.
mod attributes;
mod error;

mod erased;

mod annotations;

mod plan;

mod interception;

// The one loop: a context has its instances created, and those are injected from contexts.
mod container;
mod contexts;
mod creation;

mod lookup;
mod proxy;

mod events;

mod declared;

mod draft;

pub mod extension;

mod boot;
mod probes;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

/// A glob takes this along, so the macros also work in a crate that has them from a facade.
#[doc(hidden)]
pub mod __cdi_crate {
    pub use crate::*;
}

mod built_in;

/// For an impl of an [`#[interface]`](macro@interface) with `async fn`s that is not marked
/// [`#[bean]`](macro@bean), such as that of a mock.
pub use async_trait::async_trait;

pub use self::annotations::{
    ApplicationScoped, BeforeDestroyed, ContextualScope, ConversationScoped, Dependent, Destroyed,
    Initialized, InterceptorBinding, Qualifier, Qualifiers, RequestScoped, Scope, Selector,
    SessionScoped, Shutdown, Singleton, Startup, Stereotype, ThreadScoped,
};
pub use self::attributes::{
    around_construct, around_invoke, around_post_construct, around_pre_destroy, assisted, bean,
    bindings, decorator, delegate, descriptor, disposes, event, exempt, extension, init, inject,
    injectable, interceptor, interceptor_binding, interceptors, interface, nonbinding, observes,
    post_construct, pre_destroy, produces, qualifier, scope, stereotype, supplied, transient,
};
pub use self::boot::{BootError, Builder};
pub use self::built_in::{ActivateRequestContext, Model, Parameters};
pub use self::container::Container;
#[cfg(feature = "tokio")]
pub use self::contexts::spawn;
pub use self::contexts::{Contexts, Conversation, Destruction};
pub use self::declared::Interface;
pub use self::error::{BoxError, Error, ErrorKind};
pub use self::events::{DeliveryError, Event, EventMetadata, Firing};
pub use self::interception::{Argument, AsyncInvocation, Attempt, Invocation, Outcome, Refused};
pub use self::lookup::{Callable, Current, Handle, Injected, InjectionPoint, Instance};
pub use self::plan::{BeanInfo, PointInfo, Problem, Wiring};

/// The contexts that hold the instances of a scope.
///
/// One context, such as one request, is a [`Store`](context::Store). It is active where a task has
/// entered it, with [`enter`](context::Store::enter) or [`scope`](context::Store::scope), or else
/// where the [`Context`](context::Context) of its scope says so. Contexts follow a task across
/// `.await`, and [`Contexts`] carries them into another task.
pub mod context {
    pub use crate::contexts::{Context, ConversationControl, LazyContexts, Store, to_state};
    pub use crate::events::DeferredObservers;
}

/// The attributes, scopes and handles, with [`Container`] and `Arc`. It shadows nothing from std.
pub mod prelude {
    #[doc(no_inline)]
    pub use std::sync::Arc;

    #[doc(hidden)]
    pub use crate::__cdi_crate;

    #[doc(no_inline)]
    pub use crate::attributes::{
        around_construct, around_invoke, around_post_construct, around_pre_destroy, assisted, bean,
        bindings, decorator, delegate, disposes, event, exempt, extension, init, inject,
        injectable, interceptor, interceptor_binding, interceptors, interface, nonbinding,
        observes, post_construct, pre_destroy, produces, qualifier, scope, stereotype, transient,
    };

    #[doc(no_inline)]
    pub use crate::{
        ActivateRequestContext, ApplicationScoped, BeforeDestroyed, Container, Conversation,
        ConversationScoped, Current, Dependent, Destroyed, Event, EventMetadata, Initialized,
        InjectionPoint, Instance, Invocation, Model, Outcome, Parameters, RequestScoped,
        SessionScoped, Shutdown, Singleton, Startup, ThreadScoped,
    };
}
