//! What the program says before boot.

use std::any::Any;
use std::fmt;
use std::panic::Location;
use std::path::PathBuf;
use std::sync::Arc;

use super::BootError;
use super::mocks::Mock;
use super::supplies::Supply;
use crate::annotations::{ContextualScope, DeclaredScope, Qualifiers};
use crate::container::Container;
use crate::contexts::{Context, StorageSource};
use crate::declared::Interface;
use crate::erased::TypeKey;

/// Configures and boots a [`Container`].
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[interface]
/// trait Clock {
///     fn now(&self) -> u64;
/// }
///
/// #[bean]
/// struct Report {
///     #[inject]
///     clock: Arc<dyn Clock>,
/// }
///
/// struct Frozen;
///
/// impl Clock for Frozen {
///     fn now(&self) -> u64 {
///         42
///     }
/// }
///
/// let container = Container::builder()
///     .mock::<dyn Clock>(Arc::new(Frozen))
///     .only::<Report>()
///     .boot_blocking()?;
/// assert_eq!(container.get::<Report>()?.clock.now(), 42);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
#[must_use = "a builder does nothing until it boots"]
pub struct Builder {
    pub(super) profile: Option<String>,
    pub(super) descriptor_files: Vec<PathBuf>,
    pub(super) alternative_types: Vec<TypeKey>,
    pub(super) alternative_paths: Vec<String>,
    pub(super) interceptors: Vec<TypeKey>,
    pub(super) decorators: Vec<TypeKey>,
    pub(super) supplies: Vec<Supply>,
    pub(super) mocks: Vec<Mock>,
    pub(super) roots: Vec<(TypeKey, Qualifiers)>,
    pub(super) modules: Vec<String>,
    pub(super) contexts: Vec<(DeclaredScope, Arc<dyn StorageSource>)>,
}

impl Container {
    /// Prepares to boot a container with every bean that is linked into the program.
    pub fn builder() -> Builder {
        Builder::default()
    }
}

impl Builder {
    /// Adds this profile of the descriptors to their base, in place of those that an earlier call
    /// or the environment variable `CDI_PROFILE` names. Like that, it may list several between
    /// commas. The empty name selects none, so that each group has its default.
    pub fn profile(mut self, name: impl Into<String>) -> Self {
        self.profile = Some(name.into());
        self
    }

    /// Like [`profile`](Self::profile), for several: one of each group that has no default, and any
    /// number of those without a group.
    ///
    /// ```standalone_crate
    /// # use cdi::prelude::*;
    /// let storage = String::from("postgres");
    /// let boot = Container::builder().profiles([storage.as_str(), "tls"]).boot_blocking();
    ///
    /// // This program has no descriptor that defines them.
    /// assert!(boot.unwrap_err().to_string().contains("the profile `postgres`"));
    /// ```
    pub fn profiles(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let names: Vec<_> = names.into_iter().map(|it| it.as_ref().to_owned()).collect();
        self.profile(names.join(","))
    }

    /// Adds a descriptor for the whole application, which is read at boot.
    pub fn descriptor_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.descriptor_files.push(path.into());
        self
    }

    /// Selects an alternative bean, or every bean with an alternative stereotype.
    pub fn alternative<T: 'static>(mut self) -> Self {
        self.alternative_types.push(TypeKey::of::<T>());
        self
    }

    /// Selects an alternative by the path where it is defined, as a producer must be.
    pub fn alternative_path(mut self, path: impl Into<String>) -> Self {
        self.alternative_paths.push(path.into());
        self
    }

    /// Enables an interceptor for the whole application. It runs inside those that have a `priority`,
    /// those of the descriptors and those of earlier calls.
    ///
    /// ```standalone_crate
    /// use cdi::prelude::*;
    ///
    /// #[interceptor_binding]
    /// struct Outgoing;
    ///
    /// #[interceptor(bindings(Outgoing))]
    /// struct DryRun;
    ///
    /// #[bean]
    /// impl DryRun {
    ///     #[around_invoke]
    ///     fn skip(&self, _: Invocation<'_>) -> Outcome {
    ///         Outcome::reply(false)
    ///     }
    /// }
    ///
    /// #[interface]
    /// trait Mail {
    ///     #[bindings(Outgoing)]
    ///     fn send(&self) -> bool {
    ///         true
    ///     }
    /// }
    ///
    /// #[bean]
    /// struct Smtp;
    ///
    /// #[bean]
    /// impl Mail for Smtp {}
    ///
    /// let container = Container::builder().interceptor::<DryRun>().boot_blocking()?;
    /// assert!(!container.get::<dyn Mail>()?.send());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn interceptor<T: 'static>(mut self) -> Self {
        self.interceptors.push(TypeKey::of::<T>());
        self
    }

    /// Enables a decorator, as [`interceptor`](Self::interceptor) does in the example there. A generic
    /// one is enabled with all its instantiations.
    pub fn decorator<T: 'static>(mut self) -> Self {
        self.decorators.push(TypeKey::of::<T>());
        self
    }

    /// Hands over the value of a `#[bean(supplied)]` struct or a [`supplied!`](crate::supplied)
    /// type. For `supplied!(dyn Trait)` that is an `Arc<dyn Trait>`.
    #[track_caller]
    pub fn supply<T: Any + Send + Sync>(self, value: T) -> Self {
        self.supply_qualified(Qualifiers::new(), value)
    }

    /// Like [`supply`](Self::supply), where several beans of one type are supplied.
    #[track_caller]
    pub fn supply_qualified<T: Any + Send + Sync>(
        mut self,
        qualifiers: impl Into<Qualifiers>,
        value: T,
    ) -> Self {
        self.supplies.push(Supply {
            ty: TypeKey::of::<T>(),
            qualifiers: qualifiers.into(),
            value: Arc::new(value),
            site: Location::caller().into(),
        });
        self
    }

    /// Puts `value` in the place of every default bean of type `T`, or adds it if there is none.
    ///
    /// It is neither injected, intercepted nor decorated. A bean that is left with no use is
    /// disabled, so what it depends on need not exist.
    #[track_caller]
    pub fn mock<T: ?Sized + Send + Sync + 'static>(self, value: Arc<T>) -> Self {
        self.mock_qualified(Qualifiers::new(), value)
    }

    /// Like [`mock`](Self::mock), for the beans that have these qualifiers.
    #[track_caller]
    pub fn mock_qualified<T: ?Sized + Send + Sync + 'static>(
        mut self,
        qualifiers: impl Into<Qualifiers>,
        value: Arc<T>,
    ) -> Self {
        self.mocks.push(Mock::new(qualifiers.into(), value, None));
        self
    }

    /// Like [`mock`](Self::mock), but inside the interceptors and decorators of the bean that it
    /// replaces, so that a test can try those. They keep that bean's scope. Boot fails if there is no
    /// such bean.
    ///
    /// ```standalone_crate
    /// use cdi::prelude::*;
    ///
    /// #[interface]
    /// trait Prices {
    ///     fn of(&self, item: &str) -> u32;
    /// }
    ///
    /// #[bean]
    /// struct Catalog;
    ///
    /// #[bean]
    /// impl Prices for Catalog {
    ///     fn of(&self, _: &str) -> u32 {
    ///         unimplemented!("there is no database here")
    ///     }
    /// }
    ///
    /// #[decorator(priority = 10)]
    /// struct Tax(#[delegate] Arc<dyn Prices>);
    ///
    /// #[bean]
    /// impl Prices for Tax {
    ///     fn of(&self, item: &str) -> u32 {
    ///         self.0.of(item) * 12 / 10
    ///     }
    /// }
    ///
    /// struct Flat;
    ///
    /// impl Prices for Flat {
    ///     fn of(&self, _: &str) -> u32 {
    ///         100
    ///     }
    /// }
    ///
    /// let builder = Container::builder().mock_wrapped::<dyn Prices>(Arc::new(Flat));
    /// assert_eq!(builder.boot_blocking()?.get::<dyn Prices>()?.of("tea"), 120);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[track_caller]
    pub fn mock_wrapped<T: ?Sized + Interface>(self, value: Arc<T>) -> Self {
        self.mock_wrapped_qualified(Qualifiers::new(), value)
    }

    /// Like [`mock_wrapped`](Self::mock_wrapped), for the beans that have these qualifiers.
    #[track_caller]
    pub fn mock_wrapped_qualified<T: ?Sized + Interface>(
        mut self,
        qualifiers: impl Into<Qualifiers>,
        value: Arc<T>,
    ) -> Self {
        (self.mocks).push(Mock::new(qualifiers.into(), value, Some(T::DECLARATION)));
        self
    }

    /// Validates and boots only what the default bean of type `T` needs. Each call adds a bean.
    pub fn only<T: ?Sized + 'static>(self) -> Self {
        self.only_qualified::<T>(Qualifiers::new())
    }

    /// Like [`only`](Self::only), for the beans that have these qualifiers.
    pub fn only_qualified<T: ?Sized + 'static>(
        mut self,
        qualifiers: impl Into<Qualifiers>,
    ) -> Self {
        self.roots.push((TypeKey::of::<T>(), qualifiers.into()));
        self
    }

    /// Discovers only the built-in beans and what is declared in this crate or module, or below
    /// it. Each call adds one.
    ///
    /// With `scan(module_path!())`, the modules of one test binary each have beans of their own.
    pub fn scan(mut self, module: impl Into<String>) -> Self {
        self.modules.push(module.into());
        self
    }

    /// Gives the scope `S` a context, in place of any other.
    pub fn context<S: ContextualScope>(mut self, context: impl Context) -> Self {
        self.contexts.push((S::declaration(), Arc::new(context)));
        self
    }

    /// Validates the wiring, creates the application-scoped and singleton beans that are due, and
    /// fires [`Startup`](crate::Startup). A bean is due if it is `eager`, or if its creation awaits or
    /// can fail and it is not `lazy`.
    ///
    /// If that fails or is cancelled, what has been created is destroyed.
    pub async fn boot(self) -> Result<Container, BootError> {
        super::boot(self).await
    }

    /// Like [`boot`](Self::boot), outside async code. Async creation is driven on this thread, so
    /// it must not need a particular runtime.
    pub fn boot_blocking(self) -> Result<Container, BootError> {
        pollster::block_on(self.boot())
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder")
            .field("profile", &self.profile)
            .field("descriptor_files", &self.descriptor_files)
            .finish_non_exhaustive()
    }
}
