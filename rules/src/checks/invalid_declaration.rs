//! `invalid-declaration`, where it takes two declarations to tell. The grammar has the rest.

use cdi_grammar::Code;
use rustc_hash::FxHashSet;

use super::subjects::at_bean;
use crate::diagnostic::{Diagnostic, Remedy};
use crate::model::{BeanId, BeanKind, CallbackKind, Location, TypeId};
use crate::settings::Settings;
use crate::wiring::Wiring;

pub(super) fn check(wiring: &Wiring, _: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    orphans(wiring, found);

    for (id, bean, wired) in wiring.beans_in_focus() {
        let fault = |predicate: &str| at_bean(wiring, Code::InvalidDeclaration, id, predicate);

        if bean.is_struct() && wiring.bean_of_struct(bean.ty) != Some(id) {
            found.push(fault("is declared a bean twice").help("keep one of its attributes"));
            continue;
        }
        if wired.is_eager && !wired.scope.is_container_wide() {
            let predicate = format!(
                "is `eager`, but boot cannot create a `{}` bean",
                wiring.scope_name(id)
            );
            found.push(fault(&predicate).help("make it `ApplicationScoped` or `Singleton`"));
        }
        if bean.attributes.lazy && !wired.scope.is_container_wide() {
            let scope = wiring.scope_name(id);
            let predicate = format!("is `lazy`, but boot never creates a `{scope}` bean");
            let help = "make it `ApplicationScoped` or `Singleton`, or remove `lazy`";
            found.push(fault(&predicate).help(help));
        }
        found.extend(foreign_types(wiring, id));
        constructors(wiring, id, found);
    }
}

/// Impls and members whose type is no bean.
fn orphans(wiring: &Wiring, found: &mut Vec<Diagnostic>) {
    let (model, focus) = (&wiring.model, &wiring.focus);
    let beans = wiring.declared_in_focus().map(|(_, it)| it);
    let of_products: FxHashSet<_> =
        (beans.clone().filter(|it| !it.is_struct()).map(|it| it.ty)).collect();
    let is_struct = |ty: TypeId| wiring.bean_of_struct(ty).is_some();
    let has_bean = |ty: TypeId| is_struct(ty) || of_products.contains(&ty);

    let impls = focus.impls.iter().map(|&it| &model.impls[it]);
    for marked in impls.filter(|it| !has_bean(it.owner) && it.doubt.is_none()) {
        if model.may_hide(Some(marked.owner)).is_none() {
            let ty = &model.types[marked.owner];
            let message = format!(
                "the impl is marked `#[bean]`, but `{}` is not a bean",
                ty.name
            );
            let mut diagnostic = Diagnostic::new(Code::InvalidDeclaration, marked.location, message)
                .help("put `#[bean]` on the struct too; a generic one lists its instantiations in `each(..)`");
            diagnostic.remedies.push(Remedy::MakeBean(marked.owner));
            found.push(diagnostic);
        }
    }

    // The impl of a product may add types to it, but the container runs nothing of its own on it.
    let callbacks = focus.callbacks.iter().map(|&it| &model.callbacks[it]);
    let callbacks = callbacks.map(|it| (Some(it.owner), it.location));
    let producers = beans.filter_map(|it| Some((it.producer()?.home.owner(), it.location)));
    let disposers = focus.disposers.iter().map(|&it| &model.disposers[it]);
    let disposers = disposers.map(|it| (it.home.owner(), it.location));
    let observers = focus.observers.iter().map(|&it| &model.observers[it]);
    let observers = observers.map(|it| (it.home.owner(), it.location));

    for (owner, location) in callbacks.chain(producers).chain(disposers).chain(observers) {
        if let Some(owner) = owner.filter(|&it| has_bean(it) && !is_struct(it)) {
            found.push(member_of_product(wiring, owner, location));
        }
    }
}

fn member_of_product(wiring: &Wiring, owner: TypeId, location: Location) -> Diagnostic {
    let name = wiring.type_name(owner);
    let message =
        format!("the container would never call this: `{name}` is not a `#[bean]` struct");
    Diagnostic::new(Code::InvalidDeclaration, location, message)
        .help("set a product up in its producer, and clean it up in a `#[disposes]` function")
}

fn foreign_types(wiring: &Wiring, id: BeanId) -> Option<Diagnostic> {
    let (model, bean) = (&wiring.model, &wiring.model.beans[id]);
    let has = |ty: TypeId| {
        ty == bean.ty
            || wiring.beans[id]
                .impls
                .iter()
                .any(|&it| model.impls[it].trait_type == Some(ty))
    };
    let listed = bean.attributes.typed.as_ref()?;
    let &foreign = listed
        .iter()
        .find(|&&ty| !has(ty) && model.may_hide(Some(ty)).is_none())?;

    let predicate = format!(
        "lists `{}` in `typed(..)`, but has no such type",
        wiring.type_name(foreign)
    );
    let diagnostic = at_bean(wiring, Code::InvalidDeclaration, id, &predicate);
    Some(diagnostic.help("`typed` only restricts; add the type with a `#[bean] impl`"))
}

fn callbacks_of_supplied(wiring: &Wiring, id: BeanId) -> impl Iterator<Item = Diagnostic> {
    let (model, bean) = (&wiring.model, &wiring.beans[id]);
    let callbacks = bean.callbacks.iter().map(|&it| &model.callbacks[it]);

    callbacks
        .filter(|it| it.kind.is_part_of_creation())
        .map(move |callback| {
            let (ident, label) = (&callback.ident, &bean.label);
            let message = format!("`{ident}` would never run: the program makes `{label}`");
            Diagnostic::new(Code::InvalidDeclaration, callback.location, message)
                .related(model.beans[id].location, "it is `supplied`")
                .about(id)
        })
}

fn constructors(wiring: &Wiring, id: BeanId, found: &mut Vec<Diagnostic>) {
    let (model, bean) = (&wiring.model, &wiring.model.beans[id]);
    let label = &wiring.beans[id].label;
    let fault =
        |location, message| Diagnostic::new(Code::InvalidDeclaration, location, message).about(id);

    if matches!(bean.kind, BeanKind::Supplied { .. }) {
        return found.extend(callbacks_of_supplied(wiring, id));
    }

    let mut all: Vec<_> = wiring
        .callbacks(id, CallbackKind::Constructor)
        .map(|it| &model.callbacks[it])
        .collect();
    all.sort_by_key(|it| &it.ident);

    match (bean.attributes.constructor, all.as_slice()) {
        (false, []) | (true, [_]) => {}
        (true, []) if model.may_hide(Some(bean.ty)).is_some() => {}
        (true, []) => found.push(
            fault(
                bean.location,
                format!("`{label}` is marked `constructor`, but has none"),
            )
            .help("add `#[inject] fn new(..) -> Self` to a `#[bean] impl` of it"),
        ),
        (false, [first, ..]) => found.push(
            fault(
                first.location,
                format!("`{label}` has a constructor, but is made field by field"),
            )
            .related(bean.location, "this lacks the `constructor` key")
            .help("add `constructor` to the attribute of the struct"),
        ),
        (true, all) => {
            let diagnostic = fault(
                bean.location,
                format!("`{label}` has {} constructors", all.len()),
            );
            found.push(all.iter().fold(
                diagnostic.help("keep `#[inject]` on one"),
                |diagnostic, it| {
                    diagnostic.related(it.location, format!("`{}` is a constructor", it.ident))
                },
            ));
        }
    }
}
