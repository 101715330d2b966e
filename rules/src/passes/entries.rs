//! Finds what the entries of descriptors name.

use cdi_grammar::{Code, closest};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::descriptor::{Entry, EntryKind, Section, absolute};
use crate::diagnostic::{Diagnostic, Site};
use crate::model::{BeanId, LoadedDescriptor, SmolStr, Stereotype, crate_of};
use crate::settings::Settings;
use crate::wiring::Wiring;

/// A request to enable something, from a descriptor or from the program.
pub(super) struct Request {
    pub(super) path: SmolStr,
    pub(super) kind: EntryKind,
    /// The only crate that it is for, if it comes from a library's descriptor.
    pub(super) library: Option<SmolStr>,
    pub(super) site: Site,
}

/// The entries of one of the lists, in order, over every section in force.
pub(super) fn requests(
    wiring: &Wiring,
    list: fn(&Section) -> &[Entry],
    found: &mut Vec<Diagnostic>,
) -> Vec<Request> {
    let mut requests = Vec::new();
    for (id, descriptor) in wiring.model.descriptors.iter() {
        for section in descriptor.content.sections(&wiring.profiles) {
            let mut listed = FxHashSet::default();
            for entry in list(section) {
                let site = Site::Descriptor(id, entry.span.clone());
                match absolute(&entry.path, descriptor.crate_name.as_deref()) {
                    None => found.push(no_crate(site)),
                    Some(path) if !listed.insert(path.clone()) => {
                        let message = format!("`{path}` is listed twice");
                        found.push(invalid(site, message).help("remove this entry"));
                    }
                    Some(path) => {
                        let library = library_of(descriptor).cloned();
                        requests.push(Request {
                            path,
                            kind: entry.kind,
                            library,
                            site,
                        });
                    }
                }
            }
        }
    }
    requests
}

pub(super) fn library_of(descriptor: &LoadedDescriptor) -> Option<&SmolStr> {
    descriptor
        .crate_name
        .as_ref()
        .filter(|_| !descriptor.is_application_wide)
}

pub(super) fn invalid(site: Site, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::InvalidDescriptor, site, message)
}

pub(super) fn no_crate(site: Site) -> Diagnostic {
    invalid(
        site,
        "a descriptor that is added at deployment time belongs to no crate",
    )
    .help("spell out the name of the crate")
}

/// What some requests name.
pub(super) struct Named {
    /// The beans at each requested path, and the producers that those declare.
    beans: FxHashMap<SmolStr, SmallVec<[BeanId; 4]>>,
}

impl Named {
    pub(super) fn new<'a>(wiring: &Wiring, requests: impl Iterator<Item = &'a Request>) -> Self {
        let mut beans: FxHashMap<_, _> = requests
            .map(|request| (request.path.clone(), SmallVec::new()))
            .collect();

        let is_asked = !beans.is_empty();
        for &id in wiring.focus.beans.iter().filter(|_| is_asked) {
            for named in [id].into_iter().chain(wiring.beans[id].declaring_bean) {
                if let Some(list) = beans.get_mut(&wiring.beans[named].path) {
                    list.push(id);
                }
            }
        }
        Self { beans }
    }

    pub(super) fn beans(&self, request: &Request) -> &[BeanId] {
        self.beans
            .get(&request.path)
            .map_or(&[], SmallVec::as_slice)
    }
}

pub(super) fn stereotype<'a>(wiring: &'a Wiring, request: &Request) -> Option<&'a Stereotype> {
    wiring
        .model
        .stereotypes
        .iter()
        .find(|stereotype| stereotype.path == request.path)
}

/// The report on a request for `what` that names nothing. It could have meant one of `suitable`.
pub(super) fn unknown<'a>(
    wiring: &'a Wiring,
    settings: &Settings<'_>,
    request: &Request,
    what: &str,
    suitable: Vec<&'a str>,
) -> Option<Diagnostic> {
    let path = request.path.as_str();
    if settings.is_open
        && request
            .library
            .as_deref()
            .is_some_and(|it| it != crate_of(path))
    {
        return None;
    }
    if let Some(obstacle) = wiring.model.may_hide(None) {
        let message = format!("cannot verify that `{path}` is {what}");
        let diagnostic = Diagnostic::new(Code::UnverifiedDependency, request.site.clone(), message);
        return Some(diagnostic.obstacle(&wiring.model.obstacles[obstacle]));
    }

    let diagnostic = invalid(
        request.site.clone(),
        format!("cannot find {what} at `{path}`"),
    );
    let last = |path: &'a str| path.rsplit("::").next();
    let moved = suitable
        .iter()
        .copied()
        .filter(|&it| last(it) == path.rsplit("::").next())
        .min();
    let any_bean = || closest(path, wiring.beans.rows().map(|bean| bean.path.as_str()));

    Some(
        match moved.or_else(|| closest(path, suitable)).or_else(any_bean) {
            Some(meant) => diagnostic.suggest(path, meant),
            None => diagnostic
                .help("write the path where the item is defined, in a crate that is linked"),
        },
    )
}
