//! What a scope is, and the built-in ones.

use std::sync::LazyLock;

use cdi_rules::model::{Model, ScopeId, ScopeKind, Table};

use super::scope_events::{BeforeDestroyed, Destroyed, Initialized};
use crate::erased::{Subject, TypeKey};

/// A built-in scope, or a struct marked [`#[scope]`](macro@crate::scope).
///
/// Only the attribute implements it, and its members are not part of the interface.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[bean]
/// struct Draft;
///
/// #[bean(scope = Singleton)]
/// struct Config;
///
/// #[bean(scope = RequestScoped)]
/// struct Basket;
///
/// let container = Container::builder().boot_blocking()?;
/// assert!(!Arc::ptr_eq(&container.get::<Draft>()?, &container.get()?));
/// assert!(Arc::ptr_eq(&container.get::<Config>()?, &container.get()?));
///
/// let basket = container.current::<Basket>()?;
/// let first = container.with_request(|| basket.get());
/// assert!(!Arc::ptr_eq(&first, &container.with_request(|| basket.get())));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a scope",
    note = "use a built-in scope such as `ApplicationScoped`, or mark the struct `#[scope]`"
)]
pub trait Scope: 'static {
    #[doc(hidden)]
    fn declaration() -> DeclaredScope;
}

/// A scope whose instances live in a [`Store`](crate::context::Store): any but [`Dependent`],
/// [`Singleton`] and [`ApplicationScoped`]. Only `#[scope]` implements it.
pub trait ContextualScope: Scope {}

/// What the container knows about a scope.
#[derive(Clone, Copy)]
pub struct DeclaredScope {
    pub(crate) ty: TypeKey,
    pub(crate) name: &'static str,
    pub(crate) kind: ScopeKind,
    /// [`Initialized`], [`BeforeDestroyed`] and [`Destroyed`] for this scope.
    pub(crate) events: [(TypeKey, Subject<'static>); 3],
}

impl DeclaredScope {
    /// That of the scope `S`.
    pub fn of<S: 'static>(name: &'static str, kind: ScopeKind) -> Self {
        fn event<E: Send + Sync>(event: &'static E) -> (TypeKey, Subject<'static>) {
            (TypeKey::of::<E>(), Subject::of(event))
        }

        Self {
            ty: TypeKey::of::<S>(),
            name,
            kind,
            events: [
                event(Initialized::<S>::EVENT),
                event(BeforeDestroyed::<S>::EVENT),
                event(Destroyed::<S>::EVENT),
            ],
        }
    }
}

macro_rules! scopes {
    ($($(#[$doc:meta])* $name:ident $id:ident;)*) => {
        $(
            $(#[$doc])*
            ///
            /// See [`Scope`] for an example.
            #[derive(Clone, Copy, Debug)]
            pub struct $name;

            impl Scope for $name {
                fn declaration() -> DeclaredScope {
                    DeclaredScope::of::<Self>(stringify!($name), KINDS[ScopeId::$id])
                }
            }
        )*

        /// In the order of their ids.
        pub(crate) fn built_in_scopes() -> Vec<DeclaredScope> {
            let mut all = vec![$((ScopeId::$id, $name::declaration())),*];
            all.sort_by_key(|&(id, _)| id);
            all.into_iter().map(|(_, scope)| scope).collect()
        }
    };
}

/// The rules say of what kind each built-in scope is.
static KINDS: LazyLock<Table<ScopeId, ScopeKind>> =
    LazyLock::new(|| Model::default().scopes.map(|_, scope| scope.kind));

scopes! {
    /// The default scope: each injection point gets a new instance, which dies with its owner.
    Dependent DEPENDENT;
    /// One instance for the container, injected directly.
    Singleton SINGLETON;
    /// One instance for the container, injected as a client proxy where the type allows.
    ApplicationScoped APPLICATION;
    /// One instance for each session. Its beans must be `serializable`.
    SessionScoped SESSION;
    /// One instance for each conversation. Its beans must be `serializable`.
    ConversationScoped CONVERSATION;
    /// One instance for each request: see [`Container::with_request`](crate::Container::with_request).
    RequestScoped REQUEST;
    /// One instance for each thread, destroyed when the thread ends or the container shuts down.
    ///
    /// Unlike other contexts, this one stays behind when a task moves to another thread.
    ThreadScoped THREAD;
}

impl ContextualScope for SessionScoped {}
impl ContextualScope for ConversationScoped {}
impl ContextualScope for RequestScoped {}
impl ContextualScope for ThreadScoped {}
