//! Why a container did not boot.

use std::fmt;

use cdi_rules::model::{BeanId, Model};
use cdi_rules::{Diagnostic, Severity, Site};

use crate::catalog::Catalog;
use crate::declared;
use crate::error::Error;
use crate::plan::Plan;

/// Every reason why a container did not boot.
///
/// It prints each as `error[code]: message`, with file and line, and its `Debug` is the same so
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
    source: Option<Error>,
}

/// One thing that is wrong with an application.
#[derive(Clone, Debug)]
pub struct Problem {
    severity: Severity,
    code: &'static str,
    message: String,
    place: Option<Place>,
    /// Near misses, notes and help, each a line.
    details: Vec<String>,
}

#[derive(Clone, Debug)]
struct Place {
    file: String,
    line: usize,
    column: usize,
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
        Err(Self { problems, source })
    }

    pub(super) fn failed(error: Error, bean: Option<BeanId>, plan: &Plan) -> Self {
        let model = plan.wiring.model();
        let site = bean.map_or(Site::Deployment, |bean| model.beans[bean].location.into());

        let problem = Problem {
            severity: Severity::Error,
            code: "startup-failed",
            message: format!("{error:#}"),
            place: Place::of(&site, model, &plan.catalog),
            details: Vec::new(),
        };
        Self {
            problems: vec![problem],
            source: Some(error),
        }
    }
}

impl Problem {
    pub(crate) fn new(diagnostic: &Diagnostic, model: &Model, catalog: &Catalog) -> Self {
        let related = diagnostic.related.iter().map(|related| {
            match Place::of(&related.site, model, catalog) {
                Some(place) => format!("note: {} ({place})", related.message),
                None => format!("note: {}", related.message),
            }
        });
        let label = diagnostic
            .label
            .iter()
            .map(|label| format!("here: {label}"));
        let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
        let help = diagnostic.help.iter().map(|help| format!("help: {help}"));

        Self {
            severity: diagnostic.severity,
            code: diagnostic.code.name(),
            message: diagnostic.message.clone(),
            place: Place::of(&diagnostic.site, model, catalog),
            details: label.chain(related).chain(notes).chain(help).collect(),
        }
    }

    /// Its code, such as `unsatisfied-dependency`.
    pub fn code(&self) -> &'static str {
        self.code
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The file of the injection point, declaration or descriptor entry at fault.
    pub fn file(&self) -> Option<&str> {
        Some(&self.place.as_ref()?.file)
    }

    /// Its line in that file, from 1.
    pub fn line(&self) -> Option<usize> {
        Some(self.place.as_ref()?.line)
    }
}

impl Place {
    fn of(site: &Site, model: &Model, catalog: &Catalog) -> Option<Self> {
        let (file, (line, column)) = match site {
            Site::Source(location) => {
                let declared::Site(file, line, column) = catalog.files.site(*location);
                (file, (line as usize, column as usize))
            }
            Site::Descriptor(id, span) => {
                let position = model.descriptors[*id].content.position(span.start);
                (catalog.descriptor_paths[*id].as_str(), position)
            }
            Site::Deployment => return None,
        };
        let file = file.to_owned();
        Some(Self { file, line, column })
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}[{}]: {}",
            self.severity.name(),
            self.code,
            self.message
        )?;
        if let Some(place) = &self.place {
            write!(f, "\n  --> {place}")?;
        }
        self.details
            .iter()
            .try_for_each(|line| write!(f, "\n   = {line}"))
    }
}

impl fmt::Display for BootError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the container cannot boot")?;
        self.problems
            .iter()
            .try_for_each(|problem| write!(f, "\n\n{problem}"))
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
