//! Quick fixes: the edits that cure a diagnostic, for `--fix` and for editors alike.
//!
//! The rules say what would help, as a [`Remedy`]. Each is turned into edits by one module here.

mod alternative;
mod annotation;
mod current;
mod descriptor;
mod draft;
mod events;
mod interface;
mod layout;
mod link;
mod mark;
mod qualify;
mod respell;
mod rivals;
mod source;
mod stop;
mod workshop;
mod wrappers;

use cdi_rules::{Code, Remedy};

use self::draft::Drafted;
pub use self::draft::{Fix, NewFile};
use self::source::Sources;
use self::stop::Stop;
use self::workshop::Workshop;
use crate::finding::Remedies;
use crate::{Analysis, Cancellable, Diagnostic};

impl Analysis {
    /// The ways to cure `diagnostic`, the safe one first. They parse the files that they edit, so
    /// ask only when they are wanted.
    pub fn fixes(&self, diagnostic: &Diagnostic) -> Cancellable<Vec<Fix>> {
        fixes(self, &Sources::new(self), diagnostic)
    }

    /// The [fixes](Self::fixes) of each diagnostic, with no file parsed twice.
    pub fn fixes_of_each(&self, diagnostics: &[Diagnostic]) -> Cancellable<Vec<Vec<Fix>>> {
        let sources = Sources::new(self);
        diagnostics
            .iter()
            .map(|it| fixes(self, &sources, it))
            .collect()
    }
}

fn fixes(
    analysis: &Analysis,
    sources: &Sources<'_>,
    diagnostic: &Diagnostic,
) -> Cancellable<Vec<Fix>> {
    let is_unloaded = diagnostic.code == Code::DescriptorNotLoaded;
    if diagnostic.remedies == Remedies::NONE && !is_unloaded {
        return Ok(Vec::new());
    }
    let Some(workshop) = Workshop::new(analysis, sources, diagnostic)? else {
        return Ok(Vec::new());
    };

    let remedies = diagnostic.remedies.all(workshop.wiring());
    let is_clear = has_one_clear_cure(diagnostic, remedies);
    let remedies = remedies.iter().map(|it| draft(&workshop, it));

    let mut fixes = Vec::new();
    for drafted in remedies.chain(is_unloaded.then(|| link::load_descriptor(&workshop))) {
        match drafted {
            Ok(draft) => fixes.push(draft.finish(is_clear)),
            Err(Stop::Inapplicable) => {}
            Err(Stop::Cancelled(cancelled)) => return Err(cancelled),
        }
    }
    fixes.retain(|fix| !fix.edits.is_empty() || !fix.new_files.is_empty());
    fixes.sort_by_key(|fix| !fix.is_safe);
    Ok(fixes)
}

fn draft(workshop: &Workshop<'_>, remedy: &Remedy) -> Drafted {
    match remedy {
        Remedy::Qualify {
            point,
            bean,
            qualifiers,
        } => qualify::draft(workshop, *point, *bean, qualifiers),
        Remedy::MarkImpl(location) => mark::implementation(workshop, *location),
        Remedy::MarkStruct(location) => mark::structure(workshop, *location),
        Remedy::MakeBean(ty) => mark::structure(workshop, workshop.definition_of(*ty)?),
        Remedy::MarkField(location) => mark::field(workshop, *location),
        Remedy::MakeInterface(ty) => interface::draft(workshop, *ty),
        Remedy::MakeAlternatives { kept, rivals } => rivals::draft(workshop, *kept, rivals),
        Remedy::Respell(slip) => respell::draft(workshop, slip),
        Remedy::UseCurrent(point) => current::draft(workshop, *point),
        Remedy::SelectAlternative(bean) => alternative::draft(workshop, *bean),
        Remedy::Enable(bean) => wrappers::enable(workshop, *bean),
        Remedy::MakeSerializable(bean) => wrappers::add_key(workshop, *bean, "serializable"),
        Remedy::MarkAround(bean) => wrappers::mark_around(workshop, *bean),
        Remedy::SwitchFiring(location) => events::switch_firing(workshop, *location),
        Remedy::SwitchObservers(observers) => events::switch_observers(workshop, observers),
        Remedy::LinkCrate(name) => link::link_crate(workshop, name),
    }
}

/// Whether there is nothing for the user to choose. `Current` is no rival to another remedy,
/// being the way out that always exists.
fn has_one_clear_cure(diagnostic: &Diagnostic, remedies: &[Remedy]) -> bool {
    let cures = remedies
        .iter()
        .filter(|it| !matches!(it, Remedy::UseCurrent(_)));
    let is_a_choice = match diagnostic.code {
        Code::AmbiguousDependency | Code::OpenDependency => true,
        // A near miss with no remedy, such as a bean behind a feature, may be the one that is meant.
        Code::UnsatisfiedDependency => {
            diagnostic.related.len() > 1 && !matches!(remedies, [Remedy::LinkCrate(_)])
        }
        _ => false,
    };
    !is_a_choice && cures.count() <= 1
}
