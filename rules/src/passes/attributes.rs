//! Works out each bean's scope, name, qualifiers, standing, priority and bindings from its own
//! keys and those of its stereotypes.

use cdi_grammar::{Code, derived_name};
use rustc_hash::FxHashMap;

use crate::diagnostic::Diagnostic;
use crate::model::{Bean, BeanId, BeanKind, Model, Name, Qualifier, ScopeId, Stereotype, TypeId};
use crate::wiring::{Standing, WiredBean, Wiring};

/// The stereotypes of a model, by type.
pub(super) struct Stereotypes<'a>(FxHashMap<TypeId, &'a Stereotype>);

impl<'a> Stereotypes<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        Self(model.stereotypes.iter().map(|it| (it.ty, it)).collect())
    }

    /// `written`, and the stereotypes that are stacked on them.
    pub(super) fn stacked(&self, written: &[TypeId]) -> Vec<&'a Stereotype> {
        let mut all: Vec<&Stereotype> = Vec::new();
        let mut pending: Vec<_> = written.iter().rev().collect();
        while let Some(ty) = pending.pop() {
            if let Some(stereotype) = self.0.get(ty).filter(|_| all.iter().all(|it| it.ty != *ty)) {
                all.push(stereotype);
                pending.extend(stereotype.stereotypes.iter().rev());
            }
        }
        all
    }
}

pub(super) fn apply(wiring: &mut Wiring, found: &mut Vec<Diagnostic>) {
    let model = &wiring.model;
    let known = Stereotypes::new(model);

    for &id in &wiring.focus.beans {
        let bean = &wiring.model.beans[id];
        let stereotypes = known.stacked(&bean.attributes.stereotypes);
        let wired = &mut wiring.beans[id];

        wired.stereotypes = stereotypes.iter().map(|it| it.ty).collect();
        wired.scope = scope(bean, &stereotypes);
        wired.standing = standing(bean, &stereotypes);
        wired.is_eager = bean.attributes.eager
            || (!bean.attributes.lazy && stereotypes.iter().any(|it| it.eager));
        wired.priority = bean
            .attributes
            .priority
            .or_else(|| stereotypes.iter().find_map(|it| it.priority));
        name_and_qualify(bean, &stereotypes, wired);

        let own = model.with_inherited(bean.attributes.bindings.iter().copied());
        let stereotyped = stereotypes
            .iter()
            .flat_map(|it| it.bindings.iter().copied());
        wired.bindings = model.overriding(own, &model.with_inherited(stereotyped));

        if !wired.status.is_removed() {
            found.extend(conflicting_scopes(model, id, wired, &stereotypes));
            found.extend(conflicting_standings(bean, wired, &stereotypes).map(|it| it.about(id)));
            found.extend(conflicting_priorities(bean, wired, &stereotypes).map(|it| it.about(id)));
        }
    }
}

fn scope(bean: &Bean, stereotypes: &[&Stereotype]) -> ScopeId {
    let stated = bean
        .attributes
        .scope
        .or_else(|| stereotypes.iter().find_map(|it| it.scope));
    stated.unwrap_or(match bean.kind {
        BeanKind::Supplied { .. } | BeanKind::Override => ScopeId::SINGLETON,
        _ => ScopeId::DEPENDENT,
    })
}

fn standing(bean: &Bean, stereotypes: &[&Stereotype]) -> Standing {
    if bean.kind == BeanKind::Override {
        Standing::Override
    } else if bean.attributes.alternative || stereotypes.iter().any(|it| it.alternative) {
        Standing::Alternative
    } else if is_reserve(bean, stereotypes) {
        Standing::Reserve
    } else {
        Standing::Ordinary
    }
}

fn is_reserve(bean: &Bean, stereotypes: &[&Stereotype]) -> bool {
    bean.attributes.reserve || stereotypes.iter().any(|it| it.reserve)
}

fn name_and_qualify(bean: &Bean, stereotypes: &[&Stereotype], wired: &mut WiredBean) {
    let written = &bean.attributes.qualifiers;
    let derived = || derived_name(&bean.ident).into();

    let stated = match &bean.attributes.name {
        Some(Name::Given(name)) => Some(name.clone()),
        Some(Name::Derived) => Some(derived()),
        None => written.iter().find_map(|qualifier| match qualifier {
            Qualifier::Name(name) => Some(name.clone()),
            _ => None,
        }),
    };

    // A specializing bean has `default` only if it says so or inherits it.
    let is_default = Qualifier::imply_default(written) && bean.attributes.specializes.is_none();
    let implied = is_default.then_some(Qualifier::Default);
    let name = stated.clone().map(Qualifier::Name);
    wired.add_qualifiers(written.iter().cloned().chain(implied).chain(name));

    // CDI 4.1, 2.2.8.1.3: the name that a stereotype gives is no qualifier.
    wired.name = stated.or_else(|| stereotypes.iter().any(|it| it.named).then(derived));
}

fn conflicting_scopes(
    model: &Model,
    id: BeanId,
    wired: &mut WiredBean,
    stereotypes: &[&Stereotype],
) -> Option<Diagnostic> {
    let bean = &model.beans[id];
    let scoped = || stereotypes.iter().filter_map(|it| Some((it, it.scope?)));
    if bean.attributes.scope.is_some() || scoped().all(|(_, scope)| scope == wired.scope) {
        return None;
    }

    // Taking either side would make the bean's users report faults of that scope.
    let first = std::mem::replace(&mut wired.scope, ScopeId::DEPENDENT);

    let message = format!(
        "the stereotypes of `{}` give it different scopes",
        wired.label
    );
    let help = format!(
        "settle it on the bean, as with `scope = {}`",
        model.scopes[first].name
    );
    let diagnostic = Diagnostic::new(Code::ConflictingScopes, bean.location, message);
    Some(scoped().fold(
        diagnostic.help(help).about(id),
        |diagnostic, (it, scope)| {
            diagnostic.related(
                it.location,
                format!("`{}` is `{}`", it.path, model.scopes[scope].name),
            )
        },
    ))
}

fn conflicting_standings(
    bean: &Bean,
    wired: &WiredBean,
    stereotypes: &[&Stereotype],
) -> Option<Diagnostic> {
    if wired.standing != Standing::Alternative || !is_reserve(bean, stereotypes) {
        return None;
    }

    let message = format!("`{}` is both a reserve and an alternative", wired.label);
    let diagnostic = Diagnostic::new(Code::InvalidDeclaration, bean.location, message)
        .help("remove one of the keys, or the stereotype that has it");
    let culprits = stereotypes.iter().filter(|it| it.reserve || it.alternative);
    Some(culprits.fold(diagnostic, |diagnostic, it| {
        let key = if it.reserve { "reserve" } else { "alternative" };
        diagnostic.related(it.location, format!("`{}` has `{key}`", it.path))
    }))
}

fn conflicting_priorities(
    bean: &Bean,
    wired: &WiredBean,
    stereotypes: &[&Stereotype],
) -> Option<Diagnostic> {
    let ranked = || stereotypes.iter().filter_map(|it| Some((it, it.priority?)));
    if bean.attributes.priority.is_some() || ranked().all(|(_, it)| Some(it) == wired.priority) {
        return None;
    }

    let message = format!(
        "the stereotypes of `{}` give it different priorities",
        wired.label
    );
    let diagnostic = Diagnostic::new(Code::InvalidDeclaration, bean.location, message)
        .help("settle it on the bean, with `priority = N`");
    Some(ranked().fold(diagnostic, |diagnostic, (it, priority)| {
        diagnostic.related(
            it.location,
            format!("`{}` has priority {priority}", it.path),
        )
    }))
}
