//! Decides which profiles are active.

use cdi_grammar::closest;
use smol_str::SmolStr;

use super::entries::invalid;
use crate::descriptor::Profile;
use crate::diagnostic::{Diagnostic, Site};
use crate::profiles::{Group, Profiles, quoted};
use crate::settings::Settings;
use crate::wiring::Wiring;

/// Tells whether each group has exactly one active profile.
pub(super) fn choose(
    wiring: &mut Wiring,
    settings: &Settings<'_>,
    found: &mut Vec<Diagnostic>,
) -> bool {
    if settings.is_bare {
        wiring.profiles.clear();
        return true;
    }
    let (profiles, site) = (
        wiring.model.profiles(),
        Site::from(settings.profile_location),
    );
    wiring.profiles = profiles.active(settings.profile);
    found.extend(definitions(wiring).filter_map(|(at, it)| contradiction(&profiles, at, it)));

    // Going on without it would, say, send a staging run to the real gateway.
    let unknown: Vec<_> = wiring
        .profiles
        .iter()
        .filter(|it| !profiles.has(it))
        .collect();
    found.extend(
        unknown
            .iter()
            .map(|it| undefined(&profiles, it, site.clone())),
    );

    let mut is_whole = true;
    for (name, group) in &profiles.groups {
        let chosen: Vec<_> = group.profiles.intersection(&wiring.profiles).collect();
        is_whole &= chosen.len() == 1;
        match chosen.len() {
            0 if unknown.is_empty() => found.push(unchosen(name, group, site.clone())),
            0 | 1 => {}
            _ => found.push(chosen_twice(name, group, &chosen, site.clone())),
        }
    }
    is_whole
}

fn definitions(wiring: &Wiring) -> impl Iterator<Item = (Site, &Profile)> {
    wiring
        .model
        .descriptors
        .iter()
        .flat_map(|(id, descriptor)| {
            let all = descriptor.content.profiles.iter();
            all.map(move |it| (Site::Descriptor(id, it.span.clone()), it))
        })
}

/// The report on a profile that gainsays an earlier definition.
fn contradiction(profiles: &Profiles, site: Site, profile: &Profile) -> Option<Diagnostic> {
    let (name, own) = (&profile.name, profile.group.as_ref()?);
    let group = profiles.group_of(name)?;
    if group != own {
        let message = format!("the profile `{name}` is in the group `{group}` already");
        return Some(invalid(site, message).help("give it one group, or another name"));
    }

    let default = profiles.groups[group].default.as_ref()?;
    (profile.is_default && default != name).then(|| {
        let message = format!("the group `{group}` has the default `{default}` already");
        invalid(site, message).help("keep `default = true` on one profile of the group")
    })
}

fn undefined(profiles: &Profiles, name: &str, site: Site) -> Diagnostic {
    let report = invalid(site, format!("no descriptor defines the profile `{name}`"));
    match closest(name, profiles.all().map(SmolStr::as_str)) {
        Some(meant) => report.note(profiles.describe()).suggest(name, meant),
        None if profiles.all().next().is_some() => report.help(profiles.describe()),
        None => report.help(format!(
            "add `[profiles.{name}]` to a beans.toml that `cdi::descriptor!()` loads"
        )),
    }
}

fn unchosen(name: &str, group: &Group, site: Site) -> Diagnostic {
    let message = format!("no profile of the group `{name}` is chosen, and it has no default");
    invalid(site, message).help(format!(
        "name one of {} in `profiles(..)` or `CDI_PROFILE`, or give one `default = true`",
        quoted(&group.profiles)
    ))
}

fn chosen_twice(name: &str, group: &Group, chosen: &[&SmolStr], site: Site) -> Diagnostic {
    let chosen = quoted(chosen.iter().copied());
    let message = format!("several profiles of the group `{name}` are chosen: {chosen}");
    invalid(site, message).help(format!("name only one of {}", quoted(&group.profiles)))
}
