//! A diagnostic of the rules, with its places in the source.

use std::fmt;

use cdi_rules::brief::{MOST_PLACES, ShortNames, by_cause, headline};
use cdi_rules::model::{BeanId, Model};
use cdi_rules::{Code, Diagnostic, Severity, Site};

use super::Plan;
use super::catalog::Catalog;
use crate::error::Error;
use crate::plan::catalog::{self};

/// One thing that is wrong with an application. See [`BootError`](crate::BootError) for an example.
#[derive(Clone, Debug)]
pub struct Problem {
    severity: Severity,
    code: &'static str,
    message: String,
    cause: Option<String>,
    place: Option<Place>,
    /// Near misses, notes and help, each a line.
    details: Vec<String>,
}

#[derive(Clone, Debug)]
struct Place {
    file: String,
    line: u32,
    column: u32,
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
            .map(|label| format!("note: {label}"));
        let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
        let help = diagnostic.help.iter().map(|help| format!("help: {help}"));

        Self {
            severity: diagnostic.severity,
            code: diagnostic.code.name(),
            message: diagnostic.message.clone(),
            cause: diagnostic.cause.clone(),
            place: Place::of(&diagnostic.site, model, catalog),
            details: label.chain(related).chain(notes).chain(help).collect(),
        }
    }

    /// The wiring is valid, but the creation of `bean`, or else an observer, failed.
    pub(crate) fn startup_failed(error: &Error, bean: Option<BeanId>, plan: &Plan) -> Self {
        let model = plan.wiring.model();
        let site = bean.map_or(Site::Deployment, |bean| model.beans[bean].location.into());

        Self {
            severity: Severity::Error,
            code: Code::StartupFailed.name(),
            message: format!("{error:#}"),
            cause: None,
            place: Place::of(&site, model, &plan.catalog),
            details: Vec::new(),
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
    pub fn line(&self) -> Option<u32> {
        Some(self.place.as_ref()?.line)
    }

    /// Its column in that line, from 1.
    pub fn column(&self) -> Option<u32> {
        Some(self.place.as_ref()?.column)
    }
}

impl Place {
    fn of(site: &Site, model: &Model, catalog: &Catalog) -> Option<Self> {
        let (file, (line, column)) = match site {
            Site::Source(location) => {
                let catalog::Site(file, line, column) = catalog.files.site(*location);
                (file, (line, column))
            }
            Site::Descriptor(id, span) => {
                let (line, column) = model.descriptors[*id].content.position(span.start);
                (
                    catalog.descriptor_paths[*id].as_str(),
                    (line as u32, column as u32),
                )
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

/// `problems` as a report has them: each cause once, with names that are short but unlike other `types`.
pub(crate) fn summary<'a>(problems: &'a [Problem], types: impl Iterator<Item = &'a str>) -> String {
    let texts = (problems.iter()).flat_map(|it| it.details.iter().chain([&it.message]));
    let names = ShortNames::new(texts.map(String::as_str), types);
    let causes = by_cause(problems, |it| {
        Some((it.code, it.cause.as_ref()?, &it.details))
    });

    let mut lines = Vec::new();
    for all in causes {
        let first = all[0];
        // A descriptor has whole paths, so what is said of it does too.
        let short = |text: &String| match first.code == Code::InvalidDescriptor.name() {
            true => text.clone(),
            false => names.shorten(text),
        };
        let message = short(
            first
                .cause
                .as_ref()
                .filter(|_| all.len() > 1)
                .unwrap_or(&first.message),
        );
        let start = format!("{}[{}]: ", first.severity.name(), first.code);
        let (title, rest) = headline(&message, start.len());

        lines.extend([String::new(), start + title]);
        let places = all
            .iter()
            .take(MOST_PLACES)
            .filter_map(|it| it.place.as_ref());
        lines.extend(places.map(|it| format!("  --> {it}")));
        if let more @ 1.. = all.len().saturating_sub(MOST_PLACES) {
            lines.push(format!("  --> and {more} more, which `{{:#}}` shows"));
        }
        let details = (rest.map(|it| format!("note: {it}")).into_iter())
            .chain(first.details.iter().map(short));
        lines.extend(details.map(|it| format!("   = {it}")));
    }
    lines.join("\n")
}
