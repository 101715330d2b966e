//! Selects alternatives, by priority and by descriptor, and has the wrappers enabled.

use super::attributes::Stereotypes;
use super::enablement::{Enabled, enable_wrappers};
use super::entries::{Named, Request, invalid, requests, stereotype, unknown};
use crate::descriptor::{Entry, EntryKind, Section};
use crate::diagnostic::Diagnostic;
use crate::model::{BeanId, BeanKind, Location, SmolStr, Stereotype};
use crate::settings::{Selection, Settings};
use crate::wiring::{Disabled, Standing, Status, Wiring};

pub(super) fn select(
    wiring: &mut Wiring,
    settings: &Settings<'_>,
    found: &mut Vec<Diagnostic>,
) -> Enabled {
    let mut all = |list: fn(&Section) -> &[Entry], calls: &[(Selection, Option<Location>)]| {
        let mut listed = requests(wiring, list, found);
        listed.extend(calls.iter().map(|(it, at)| programmatic(wiring, it, *at)));
        listed
    };
    let alternatives = all(|it| &it.alternatives, settings.alternatives);
    let interceptors = all(|it| &it.interceptors, settings.interceptors);
    let decorators = all(|it| &it.decorators, settings.decorators);
    let named = Named::new(
        wiring,
        alternatives.iter().chain(&interceptors).chain(&decorators),
    );

    select_by_priority(wiring);
    for request in &alternatives {
        match requested_alternatives(wiring, settings, &named, request) {
            Ok(beans) => {
                beans
                    .iter()
                    .for_each(|&id| wiring.beans[id].status.select(request.library.as_ref()));
            }
            Err(fault) => found.extend(fault.map(|fault| *fault)),
        }
    }
    follow_declaring_beans(wiring);

    let mut enable = |kind, what, requests: &[Request]| {
        enable_wrappers(wiring, settings, &named, (&kind, what), requests, found)
    };
    Enabled {
        interceptors: enable(BeanKind::Interceptor, "an interceptor", &interceptors),
        decorators: enable(BeanKind::Decorator, "a decorator", &decorators),
    }
}

fn programmatic(wiring: &Wiring, selection: &Selection, location: Option<Location>) -> Request {
    let path = match selection {
        Selection::Path(path) => path.clone(),
        Selection::Type(ty) => {
            let bean = wiring.bean_of_struct(*ty).map(|id| &wiring.beans[id].path);
            let stereotype = wiring.model.stereotypes.iter().find(|it| it.ty == *ty);
            let path = bean.or(stereotype.map(|it| &it.path));
            path.cloned()
                .unwrap_or_else(|| wiring.type_name(*ty).into())
        }
    };
    Request {
        path,
        kind: EntryKind::Any,
        library: None,
        site: location.into(),
    }
}

fn select_by_priority(wiring: &mut Wiring) {
    for &id in &wiring.focus.beans {
        let bean = &wiring.model.beans[id];
        let inherited = wiring.beans[id]
            .declaring_bean
            .and_then(|it| wiring.beans[it].priority);
        let wired = &mut wiring.beans[id];
        wired.priority = wired.priority.or(inherited);

        let needs_selecting = wired.standing == Standing::Alternative || bean.is_wrapper();
        if needs_selecting && wired.priority.is_none() && wired.status == Status::Enabled {
            wired.status = Status::Disabled(Disabled::NotSelected);
        }
    }
}

/// A producer ranks as its bean does, and is available only where its bean is.
fn follow_declaring_beans(wiring: &mut Wiring) {
    for &id in &wiring.focus.beans {
        let Some(owner) = wiring.beans[id].declaring_bean else {
            continue;
        };
        let (standing, status) = (
            wiring.beans[owner].standing,
            wiring.beans[owner].status.clone(),
        );

        let producer = &mut wiring.beans[id];
        if producer.standing == Standing::Ordinary {
            producer.standing = standing;
            if producer.status == Status::Enabled && status.is_enabled() {
                producer.status = status;
            }
        }
    }
}

/// A refusal may come without a report, where the entry cannot be judged.
type Refusal = Option<Box<Diagnostic>>;

fn requested_alternatives(
    wiring: &Wiring,
    settings: &Settings<'_>,
    named: &Named,
    request: &Request,
) -> Result<Vec<BeanId>, Refusal> {
    let path = &request.path;
    let refuse = |message: String| invalid(request.site.clone(), message);
    let is_alternative = |&id: &BeanId| wiring.beans[id].standing == Standing::Alternative;

    let fault = match (named.beans(request), stereotype(wiring, request)) {
        ([], None) => {
            // A producer in an alternative is selected through that.
            let is_listable = |&id: &BeanId| {
                wiring.beans[id].declaring_bean.is_none()
                    || wiring.model.beans[id].attributes.alternative
            };
            let beans = (wiring.beans.ids())
                .filter(|it| is_alternative(it) && is_listable(it))
                .map(|id| &wiring.beans[id].path);
            let stereotypes = wiring.model.stereotypes.iter().map(|it| &it.path);
            let suitable = beans.chain(stereotypes).map(SmolStr::as_str).collect();
            return Err(
                unknown(wiring, settings, request, "an alternative", suitable).map(Box::new),
            );
        }
        ([], Some(_)) if request.kind == EntryKind::Class => {
            refuse(format!("`{path}` is a stereotype")).help("list it in a `<stereotype>` element")
        }
        ([], Some(stereotype)) if is_alternative_stereotype(wiring, stereotype) => {
            let has_it = |&id: &BeanId| wiring.beans[id].stereotypes.contains(&stereotype.ty);
            return Ok(wiring.focus.beans.iter().copied().filter(has_it).collect());
        }
        ([], Some(stereotype)) => refuse(format!("`{path}` is not an alternative stereotype"))
            .related(
                stereotype.location,
                format!("`{path}` lacks the `alternative` key"),
            )
            .help("add `alternative` to the stereotype, or remove this entry"),
        (_, _) if request.kind == EntryKind::Stereotype => {
            refuse(format!("`{path}` is not a stereotype")).help("list it in a `<class>` element")
        }
        (beans, _) if beans.iter().any(is_alternative) => return Ok(beans.to_vec()),
        (beans, _) if beans.iter().any(|&id| wiring.beans[id].doubt.is_some()) => return Err(None),
        (beans, _) => {
            let at_path = beans.iter().find(|&&id| wiring.beans[id].path == *path);
            let location = wiring.model.beans[*at_path.unwrap_or(&beans[0])].location;
            refuse(format!("`{path}` is not an alternative"))
                .related(location, format!("`{path}` lacks the `alternative` key"))
                .help("add `alternative` to the bean, or remove this entry")
        }
    };
    Err(Some(Box::new(fault)))
}

fn is_alternative_stereotype(wiring: &Wiring, stereotype: &Stereotype) -> bool {
    Stereotypes::new(&wiring.model)
        .stacked(&[stereotype.ty])
        .iter()
        .any(|it| it.alternative)
}
