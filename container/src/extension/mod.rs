//! Boot-time extensions, which change an application before it is validated.

pub(crate) mod declaration;
mod discovery;
mod editors;
mod reporter;
mod synthetic;

use cdi_rules::Diagnostic;
use cdi_rules::model::{Location, SmolStr};

use self::declaration::DeclaredExtension;
pub use self::discovery::Discovery;
pub use self::editors::{BeanEditor, PointEditor};
use self::reporter::Reporter;
pub use self::synthetic::SyntheticBean;
use crate::contexts::StorageSources;
use crate::draft::Draft;
use crate::plan::{Plan, Wiring};

/// The hooks of a struct marked [`#[extension]`](macro@crate::extension).
///
/// Extensions run in order of `priority`, lowest first, and then by path. With `provides(..)` or
/// `vetoes(..)`, `cdi-lint` takes an extension at its word, and boot fails if it adds, removes or
/// changes any other bean, or makes a provided one qualified, contextual or an alternative. With
/// neither it may do anything, and `cdi-lint` cannot verify the application.
///
/// ```standalone_crate
/// use cdi::extension::{Discovery, Extension, SyntheticBean};
/// use cdi::prelude::*;
///
/// struct BuildInfo(&'static str);
///
/// #[extension(provides(BuildInfo))]
/// struct Versioning;
///
/// impl Extension for Versioning {
///     fn discover(&mut self, discovery: &mut Discovery<'_>) {
///         let bean = SyntheticBean::new(|_| Arc::new(BuildInfo("1.2.0")));
///         discovery.add_bean(bean.scope::<Singleton>());
///     }
/// }
///
/// let container = Container::builder().boot_blocking()?;
/// assert_eq!(container.get::<BuildInfo>()?.0, "1.2.0");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Extension: 'static {
    /// Called once the declarations are known, and before any is resolved.
    fn discover(&mut self, discovery: &mut Discovery<'_>) {
        _ = discovery;
    }

    /// Called once the wiring is known to be valid, and before any bean is created.
    fn validate(&mut self, validation: &mut Validation<'_>) {
        _ = validation;
    }
}

/// The valid wiring, to which an extension may still object.
///
/// ```standalone_crate
/// use cdi::extension::{Extension, Validation};
/// use cdi::prelude::*;
///
/// #[extension]
/// struct NeedsHealth;
///
/// impl Extension for NeedsHealth {
///     fn validate(&mut self, validation: &mut Validation<'_>) {
///         if validation.wiring().named("health").is_none() {
///             validation.error("no bean is called `health`");
///         }
///     }
/// }
///
/// assert!(Container::builder().boot_blocking().is_err());
/// ```
#[derive(Debug)]
pub struct Validation<'a> {
    wiring: Wiring<'a>,
    reporter: Reporter<'a>,
}

impl<'a> Validation<'a> {
    /// The beans, and what each injection point gets.
    pub fn wiring(&self) -> Wiring<'a> {
        self.wiring
    }

    /// Makes the boot fail, with the code `invalid-declaration`.
    pub fn error(&mut self, message: impl AsRef<str>) {
        self.reporter.report(message.as_ref());
    }
}

/// The extensions that have hooks, between their two calls.
pub(crate) struct Extensions(Vec<(String, Location, Box<dyn Extension>)>);

impl Extensions {
    /// Lets each extension, which comes with the name of its module, change the draft.
    pub(crate) fn discover(
        mut declared: Vec<(SmolStr, &'static DeclaredExtension)>,
        draft: &mut Draft,
        contexts: &mut StorageSources,
        found: &mut Vec<Diagnostic>,
    ) -> Self {
        declared.sort_by_key(|(module, it)| {
            (it.priority.unwrap_or(i32::MAX), module.clone(), it.ident)
        });

        let mut hooked = Vec::new();
        for (module, declared) in declared {
            let path = format!("{module}::{}", declared.ident);
            let location = draft.catalog.files.location(declared.site);
            let reporter = Reporter {
                path: &path,
                location,
                found,
            };

            let mut discovery = Discovery::new(&module, declared, draft, contexts, reporter);
            let mut hooks = (declared.make)();
            hooks
                .iter_mut()
                .for_each(|hooks| hooks.discover(&mut discovery));
            discovery.finish();
            hooked.extend(hooks.map(|hooks| (path, location, hooks)));
        }
        Self(hooked)
    }

    /// What the extensions have against a valid wiring.
    pub(crate) fn validate(self, plan: &Plan) -> Vec<Diagnostic> {
        let mut found = Vec::new();
        for (path, location, mut hooks) in self.0 {
            hooks.validate(&mut Validation {
                wiring: Wiring::new(plan),
                reporter: Reporter {
                    path: &path,
                    location,
                    found: &mut found,
                },
            });
        }
        found
    }
}
