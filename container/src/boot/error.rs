//! Why a container did not boot.

use std::fmt;

use cdi_rules::model::{BeanId, Model};
use cdi_rules::{Code, Diagnostic};

use crate::error::Error;
use crate::plan::catalog::Catalog;
use crate::plan::{Plan, Problem, summary};

/// Every reason why a container did not boot.
///
/// It prints each cause once as `error[code]: message`, with short names and the first few places
/// that have it. `{:#}` prints every problem with whole paths. Its `Debug` is the same, so
/// that `main` can return it. The codes are those of `cdi-lint`, and `startup-failed` where the
/// wiring is valid but a bean's creation or an observer of `Startup` failed.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[bean]
/// struct Server {
///     #[inject]
///     port: u16,
/// }
///
/// let error = Container::builder().boot_blocking().unwrap_err();
/// assert_eq!(error.problems()[0].code(), "unsatisfied-dependency");
/// ```
pub struct BootError {
    problems: Vec<Problem>,
    /// Nothing where the problems are not the rules'.
    summary: Option<String>,
    source: Option<Error>,
}

impl BootError {
    /// The problems, in the order of their places.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    pub(super) fn unless_empty<'a>(
        errors: impl IntoIterator<Item = &'a Diagnostic>,
        model: &Model,
        catalog: &Catalog,
    ) -> Result<(), Self> {
        let problems = errors
            .into_iter()
            .map(|it| Problem::new(it, model, catalog));
        let (problems, source) = (problems.collect::<Vec<_>>(), None);
        if problems.is_empty() {
            return Ok(());
        }
        let types = model.types.rows().map(|it| it.name.as_str());
        Err(Self {
            summary: Some(summary(&problems, types)),
            problems,
            source,
        })
    }

    pub(super) fn failed(error: Error, bean: Option<BeanId>, plan: &Plan) -> Self {
        Self {
            problems: vec![Problem::startup_failed(&error, bean, plan)],
            summary: None,
            source: Some(error),
        }
    }
}

impl fmt::Display for BootError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the container cannot boot")?;
        match self.summary.as_ref().filter(|_| !f.alternate()) {
            Some(summary) => write!(f, "\n{summary}")?,
            None => (self.problems.iter()).try_for_each(|it| write!(f, "\n\n{it}"))?,
        }

        let unsatisfied = Code::UnsatisfiedDependency.name();
        if self.problems.iter().any(|it| it.code() == unsatisfied) {
            f.write_str(
                "\n\nBoot sees only what is marked and linked. `cdi-lint` also finds a forgotten \
                 `#[bean]`, or a crate that no source names.",
            )?;
        }
        Ok(())
    }
}

impl fmt::Debug for BootError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for BootError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.source.as_ref()?)
    }
}
