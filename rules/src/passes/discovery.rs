//! Removes what is vetoed or excluded. Nothing about such a bean is checked afterwards.

use cdi_grammar::{Code, Severity, closest};

use super::entries::{library_of, no_crate};
use crate::descriptor::{Condition, Exclusion, Pattern, absolute};
use crate::diagnostic::{Diagnostic, Site};
use crate::model::{Bean, BeanKind, Disposer, LoadedDescriptor, SmolStr, Target, crate_of};
use crate::settings::Settings;
use crate::wiring::{Cause, Disabled, Status, Wiring};

/// An exclusion whose conditions hold.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Filter {
    pattern: Pattern,
    /// The only crate that it reaches, if its descriptor is a library's.
    library: Option<SmolStr>,
    site: Site,
}

impl Filter {
    pub(crate) fn removes(&self, path: &str) -> bool {
        self.pattern.matches(path) && self.library.as_ref().is_none_or(|it| it == crate_of(path))
    }
}

pub(super) fn remove_undiscovered(
    wiring: &mut Wiring,
    settings: &Settings<'_>,
    found: &mut Vec<Diagnostic>,
) -> Vec<Filter> {
    let filters = filters(wiring, settings, found);
    let excluding = |path: &str| filters.iter().find(|filter| filter.removes(path));

    for &id in &wiring.focus.beans {
        let bean = &wiring.model.beans[id];
        let declaring = wiring.beans[id].declaring_bean;
        let cause = [id].into_iter().chain(declaring).find_map(|it| {
            let excluded = || excluding(&wiring.beans[it].path).map(|by| by.site.clone());
            veto(wiring, &wiring.model.beans[it]).or_else(|| excluded().map(Cause::Excluded))
        });
        if let Some(cause) = cause.filter(|_| bean.kind != BeanKind::Override) {
            wiring.beans[id].status = Status::Disabled(Disabled::Removed(cause));
        }
    }

    for &id in &wiring.focus.observers {
        let observer = &mut wiring.observers[id];
        observer.is_enabled = excluding(&observer.label).is_none();
    }

    let (model, focus) = (&wiring.model, &wiring.focus);
    let is_excluded = |it: &Target| excluding(&it.path).is_some();
    (wiring.excluded_targets).renew(&model.targets, &focus.targets, is_excluded);

    (wiring.excluded_disposers).renew(&model.disposers, &[], |_| false);
    for &id in &focus.disposers {
        let Disposer {
            module,
            home,
            ident,
            ..
        } = &model.disposers[id];
        wiring.excluded_disposers[id] =
            excluding(&wiring.member_label(module, *home, ident)).is_some();
    }
    filters
}

fn veto(wiring: &Wiring, bean: &Bean) -> Option<Cause> {
    if bean.attributes.vetoed {
        return Some(Cause::Vetoed);
    }
    let is_declared = !matches!(bean.kind, BeanKind::Synthetic(_));
    let veto = wiring
        .model
        .vetoes
        .iter()
        .find(|veto| is_declared && veto.ty == bean.ty)?;
    Some(Cause::Extension(veto.by.clone()))
}

fn filters(wiring: &Wiring, settings: &Settings<'_>, found: &mut Vec<Diagnostic>) -> Vec<Filter> {
    let mut filters = Vec::new();
    for (id, descriptor) in wiring.model.descriptors.iter() {
        if let Some(span) = &descriptor.content.hides_crate {
            let site = Site::Descriptor(id, span.clone());
            match descriptor.crate_name.clone() {
                Some(name) => {
                    filters.push(Filter {
                        pattern: Pattern::Descendants(name),
                        library: None,
                        site,
                    });
                }
                None => found.push(no_crate(site)),
            }
        }

        let sections = descriptor.content.sections(&wiring.profiles);
        for exclusion in sections.flat_map(|section| &section.exclude) {
            let site = Site::Descriptor(id, exclusion.span.clone());
            let Some(path) = absolute(exclusion.pattern.path(), descriptor.crate_name.as_deref())
            else {
                found.push(no_crate(site));
                continue;
            };

            let pattern = exclusion.pattern.with_path(path);
            let filter = Filter {
                pattern,
                library: library_of(descriptor).cloned(),
                site,
            };
            if applies(wiring, settings, descriptor, exclusion) {
                found.extend(idle(wiring, &filter).filter(|_| exclusion.conditions.is_empty()));
                filters.push(filter);
            }
        }
    }
    filters
}

fn applies(
    wiring: &Wiring,
    settings: &Settings<'_>,
    descriptor: &LoadedDescriptor,
    exclusion: &Exclusion,
) -> bool {
    let is_available = |path: &SmolStr| {
        absolute(path, descriptor.crate_name.as_deref()).is_some_and(|path| {
            let below = Pattern::Descendants(path.clone());
            declared_paths(wiring).any(|declared| declared == path || below.matches(declared))
        })
    };

    exclusion
        .conditions
        .iter()
        .all(|condition| match condition {
            Condition::Available(path) => is_available(path),
            Condition::NotAvailable(path) => !is_available(path),
            Condition::Variable { name, value } => {
                let actual = settings.environment.and_then(|read| read(name));
                actual.is_some_and(|actual| value.as_ref().is_none_or(|value| *value == actual))
            }
        })
}

fn declared_paths(wiring: &Wiring) -> impl Iterator<Item = &str> {
    let beans = wiring.beans.rows().map(|it| &it.path);
    let observers = wiring.observers.rows().map(|it| &it.label);
    let stereotypes = wiring.model.stereotypes.iter().map(|it| &it.path);
    let targets = wiring.model.targets.rows().map(|it| &it.path);
    beans
        .chain(observers)
        .chain(stereotypes)
        .chain(targets)
        .map(SmolStr::as_str)
}

/// An exclusion that removes nothing may be a slip. It is no error, since the items that it is
/// meant for may be behind a feature that is off.
fn idle(wiring: &Wiring, filter: &Filter) -> Option<Diagnostic> {
    if declared_paths(wiring).any(|path| filter.removes(path)) {
        return None;
    }

    let (pattern, path) = (&filter.pattern, filter.pattern.path());
    let below = Pattern::Descendants(path.clone());
    let message = format!("`{pattern}` excludes nothing");
    let diagnostic = Diagnostic {
        severity: Severity::Warning,
        ..Diagnostic::new(Code::InvalidDescriptor, filter.site.clone(), message)
    };
    if declared_paths(wiring).any(|it| pattern.matches(it)) {
        return Some(diagnostic.help("a library's descriptor reaches only that library"));
    }

    let meant = if declared_paths(wiring).any(|it| below.matches(it)) {
        Some(below)
    } else {
        let depth = path.matches("::").count();
        let prefixes = declared_paths(wiring).map(|it| {
            it.match_indices("::")
                .nth(depth)
                .map_or(it, |(end, _)| &it[..end])
        });
        closest(path, prefixes).map(|it| pattern.with_path(it.into()))
    };
    Some(match meant {
        Some(meant) => diagnostic.suggest(&pattern.to_string(), &meant.to_string()),
        None => diagnostic,
    })
}
