//! What is reported of an extension.

use cdi_rules::model::Location;
use cdi_rules::{Code, Diagnostic};

/// Collects errors under the name of one extension.
#[derive(Debug)]
pub(super) struct Reporter<'a> {
    pub(super) path: &'a str,
    pub(super) location: Location,
    pub(super) found: &'a mut Vec<Diagnostic>,
}

impl Reporter<'_> {
    pub(super) fn report(&mut self, message: &str) {
        let message = format!("the extension `{}` reports: {message}", self.path);
        (self.found).push(Diagnostic::new(
            Code::InvalidDeclaration,
            self.location,
            message,
        ));
    }

    /// Reports that it did, or did not do, what its keys say.
    pub(super) fn untrue(&mut self, predicate: &str) {
        let message = format!("the extension `{}` {predicate}", self.path);
        let diagnostic = Diagnostic::new(Code::InvalidDeclaration, self.location, message);
        self.found.push(diagnostic.help(
            "`provides(..)` and `vetoes(..)` must tell all that it does to beans; an extension \
             with neither may do anything",
        ));
    }
}
