//! `invalid-descriptor`, for what could not be read.

use cdi_grammar::Code;

use crate::diagnostic::{Diagnostic, Remedy, Site};
use crate::settings::Settings;
use crate::wiring::Wiring;

pub(super) fn check(wiring: &Wiring, _: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    for (id, descriptor) in wiring.model.descriptors.iter() {
        for problem in &descriptor.content.problems {
            let site = Site::Descriptor(id, problem.span.clone());
            let diagnostic = Diagnostic::new(Code::InvalidDescriptor, site, &problem.message);
            found.push(Diagnostic {
                help: problem.help.clone(),
                remedies: Vec::from_iter(problem.slip.clone().map(Remedy::Respell)),
                ..diagnostic
            });
        }
    }
}
