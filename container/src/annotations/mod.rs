//! What a program marks its beans with: scopes, qualifiers, interceptor bindings and stereotypes.

mod qualifiers;
mod scope_events;
mod scopes;
mod stereotypes;
mod values;

pub(crate) use self::qualifiers::Entry;
pub use self::qualifiers::{Qualifiers, Selector};
pub use self::scope_events::{BeforeDestroyed, Destroyed, Initialized, Shutdown, Startup};
pub(crate) use self::scopes::built_in_scopes;
pub use self::scopes::{
    ApplicationScoped, ContextualScope, ConversationScoped, DeclaredScope, Dependent,
    RequestScoped, Scope, SessionScoped, Singleton, ThreadScoped,
};
pub use self::stereotypes::Stereotype;
pub use self::values::{Annotation, InterceptorBinding, Members, Qualifier, binding, qualifier};
