//! `invalid-descriptor`, for what could not be read and for a profile that does not exist.

use cdi_grammar::{Code, closest};

use crate::diagnostic::{Diagnostic, Site};
use crate::settings::Settings;
use crate::wiring::Wiring;

pub(super) fn check(wiring: &Wiring, settings: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    for (id, descriptor) in wiring.model.descriptors.iter() {
        for problem in &descriptor.content.problems {
            let site = Site::Descriptor(id, problem.span.clone());
            let diagnostic = Diagnostic::new(Code::InvalidDescriptor, site, &problem.message);
            found.push(Diagnostic {
                help: problem.help.clone(),
                ..diagnostic
            });
        }
    }
    found.extend(
        settings
            .profile
            .and_then(|profile| unknown_profile(wiring, profile, settings.profile_location.into())),
    );
}

/// Going on with the base wiring would, say, send a staging run to the real gateway.
fn unknown_profile(wiring: &Wiring, profile: &str, site: Site) -> Option<Diagnostic> {
    let profiles = wiring
        .model
        .descriptors
        .rows()
        .flat_map(|it| &it.content.profiles);
    let mut known: Vec<_> = profiles.map(|it| it.name.as_str()).collect();
    known.sort_unstable();
    known.dedup();
    if known.contains(&profile) {
        return None;
    }

    let help = match closest(profile, known.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None if known.is_empty() => {
            format!("add `[profiles.{profile}]` to a beans.toml that `cdi::descriptor!()` loads")
        }
        None => format!("the profiles are `{}`", known.join("`, `")),
    };
    let message = format!("no descriptor defines the profile `{profile}`");
    Some(Diagnostic::new(Code::InvalidDescriptor, site, message).help(help))
}
