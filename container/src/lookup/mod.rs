//! Gets beans after boot: by type and qualifiers, by name, or into what the container does not own.

mod built_in;
mod container;
mod current;
mod injectable;
mod injection_point;
mod instance;
mod provider;
mod store;
mod view;

pub use self::built_in::BuiltIn;
pub(crate) use self::built_in::put;
pub use self::current::Current;
pub use self::injectable::{
    Callable, Injected, call_assisted, call_assisted_async, inject_assisted,
};
pub use self::injection_point::InjectionPoint;
pub use self::instance::{Handle, Instance};
pub(crate) use self::provider::Provider;
