//! Puts the calls on a builder into a model and its settings, as the container does.

use cdi_rules::model::{self, Annotation, Bean, BeanKind, Location, TypeId};
use cdi_rules::{Root, Selection, Supply};
use smol_str::{SmolStr, ToSmolStr};

use crate::declarations::{AnnotationSource, Tables};
use crate::files::Place;
use crate::flow::{Call, CallKind, Qualifier, Request};
use crate::types::Ty;

#[derive(Default)]
pub(super) struct Calls<'a> {
    pub(super) alternatives: Vec<(Selection, Option<Location>)>,
    pub(super) interceptors: Vec<(Selection, Option<Location>)>,
    pub(super) decorators: Vec<(Selection, Option<Location>)>,
    pub(super) supplies: Vec<Supply>,
    pub(super) roots: Vec<Root>,
    /// Those whose arguments take running the program to know.
    pub(super) unknown: Vec<&'a Call>,
}

/// The modules to which `calls` confine a boot. There are none if it has all, or may have any.
pub(super) fn scanned(calls: &[Call]) -> Vec<&SmolStr> {
    let modules = calls.iter().filter_map(|call| match &call.kind {
        CallKind::Scan(module) => Some(module.as_ref()),
        _ => None,
    });
    modules.collect::<Option<_>>().unwrap_or_default()
}

/// Whether a boot that is confined to `scanned` has the declarations of `module`.
pub(super) fn is_scanned(scanned: &[&SmolStr], module: &str) -> bool {
    let mut rests = scanned
        .iter()
        .filter_map(|it| module.strip_prefix(it.as_str()));
    scanned.is_empty() || rests.any(|rest| rest.is_empty() || rest.starts_with("::"))
}

impl<'a> Calls<'a> {
    pub(super) fn enter(calls: &'a [Call], tables: &mut Tables) -> Self {
        let mut entered = Self::default();
        for call in calls {
            if entered.add(call, tables).is_none() {
                entered.unknown.push(call);
            }
        }

        // What else a partial boot has is then open too.
        if entered
            .unknown
            .iter()
            .any(|it| matches!(it.kind, CallKind::Only(_)))
        {
            entered.roots.clear();
        }
        entered
    }

    fn add(&mut self, call: &Call, tables: &mut Tables) -> Option<()> {
        let location = Location::from(call.place);
        match &call.kind {
            CallKind::Profile { .. } | CallKind::DescriptorFile(_) | CallKind::Scan(Some(_)) => {}
            CallKind::Scan(None) | CallKind::Untraced => return None,
            CallKind::AlternativePath(path) => {
                self.alternatives
                    .push((Selection::Path(path.clone()?), Some(location)));
            }
            CallKind::Alternative(ty) => self.alternatives.push(selection(ty, location, tables)?),
            CallKind::Interceptor(ty) => self.interceptors.push(selection(ty, location, tables)?),
            CallKind::Decorator(ty) => self.decorators.push(selection(ty, location, tables)?),
            CallKind::Supply(request) => {
                let (ty, qualifiers) = entered(&completed(request, tables), call.place, tables)?;
                self.supplies.push(Supply {
                    ty,
                    qualifiers,
                    location,
                });
            }
            CallKind::Only(request) => {
                let (ty, qualifiers) = entered(request, call.place, tables)?;
                self.roots.push(Root {
                    ty,
                    qualifiers,
                    location: Some(location),
                });
            }
            CallKind::Mock(request) | CallKind::WrappedMock(request) => {
                let (ty, qualifiers) = entered(request, call.place, tables)?;
                let mut bean = Bean::new(
                    "mock",
                    request.ty.to_smolstr(),
                    location,
                    BeanKind::Override,
                    ty,
                );
                bean.attributes.qualifiers = qualifiers;
                bean.attributes.is_wrapped = matches!(call.kind, CallKind::WrappedMock(_));
                tables.fragment.model.beans.push(bean);
            }
        }
        Some(())
    }
}

/// The call at `location` that names `ty`, if all of that is known.
fn selection(
    ty: &Ty,
    location: Location,
    tables: &mut Tables,
) -> Option<(Selection, Option<Location>)> {
    let ty = ty.first_doubtful().is_none().then(|| tables.ty(ty))?;
    Some((Selection::Type(ty), Some(location)))
}

/// A value of which only the outer type is known, such as a `Sender<_>`, is for the one bean that
/// waits for such a value.
fn completed(request: &Request, tables: &Tables) -> Request {
    let waiting = tables
        .fragment
        .model
        .beans
        .rows()
        .filter_map(|bean| match bean.kind {
            BeanKind::Supplied { value, .. } => Some(&tables.fragment.types[value]),
            _ => None,
        });
    let mut fitting = waiting.filter(|it| !request.ty.args().is_empty() && request.ty.may_be(it));

    let only = fitting
        .next()
        .filter(|first| fitting.all(|it| it == *first));
    Request {
        ty: only.unwrap_or(&request.ty).clone(),
        qualifiers: request.qualifiers.clone(),
    }
}

/// The ids of `request`, which is written at `place`, if all of it is known.
pub(super) fn entered(
    request: &Request,
    place: Place,
    tables: &mut Tables,
) -> Option<(TypeId, Vec<model::Qualifier>)> {
    let enter = |qualifier: &Qualifier| match qualifier {
        Qualifier::Default => model::Qualifier::Default,
        Qualifier::Any => model::Qualifier::Any,
        Qualifier::Name(name) => model::Qualifier::Name(name.clone()),
        Qualifier::Value { ty, members, text } => {
            let row = Annotation {
                ty: tables.ty(ty),
                text: text.clone(),
                doubt: None,
            };
            let source = AnnotationSource {
                members: Some(members.clone()),
                location: place.into(),
            };
            model::Qualifier::Value(tables.annotation(row, source))
        }
    };
    let qualifiers = request
        .qualifiers
        .as_ref()
        .filter(|_| request.is_known())?
        .iter()
        .map(enter)
        .collect();
    Some((tables.ty(&request.ty), qualifiers))
}
