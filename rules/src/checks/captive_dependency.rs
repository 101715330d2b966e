//! `captive-dependency`: a long-lived bean keeps a dependent product of a shorter-lived one.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, VecDeque};

use cdi_grammar::Code;
use rustc_hash::{FxHashMap, FxHashSet};

use super::subjects::at_point;
use crate::diagnostic::{Diagnostic, Remedy};
use crate::model::{BeanId, Form, PointId, Qualifier, ScopeId};
use crate::settings::Settings;
use crate::wiring::Wiring;

/// An instance of `keeper` is made of its own instance of some bean.
#[derive(Clone, Copy)]
struct Link {
    keeper: BeanId,
    /// A wrapper has none, nor the dependent bean that a producer is called on.
    point: Option<PointId>,
}

/// How a bean comes to have a short-lived product in it.
#[derive(Clone, Copy)]
struct Hold {
    product: BeanId,
    /// The point that takes the product.
    innermost: Option<PointId>,
    /// The first point on the way there.
    outermost: Option<PointId>,
}

/// A long-lived bean that has such a product.
struct Capture {
    keeper: BeanId,
    point: PointId,
    hold: Hold,
}

pub(super) fn check(wiring: &Wiring, _: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    let products = short_lived_products(wiring);
    if products.is_empty() {
        return;
    }

    let keepers = keepers(wiring);
    let mut reported = FxHashSet::default();
    for (scope, products) in products {
        let captures = captures(wiring, &keepers, scope, products).into_iter();
        let new = captures.filter(|it| reported.insert(it.point));
        found.extend(new.map(|it| report(wiring, &it)));
    }
}

/// The dependent products of beans that come and go, by the scope of those.
fn short_lived_products(wiring: &Wiring) -> BTreeMap<ScopeId, Vec<BeanId>> {
    let mut products = BTreeMap::<_, Vec<_>>::new();
    for (id, wired) in wiring.beans.iter() {
        if let Some(owner) = wiring.short_lived_source(id).filter(|_| wired.is_active) {
            let scope = wiring.beans[owner].scope;
            products.entry(scope).or_default().push(id);
        }
    }
    for all in products.values_mut() {
        all.sort_by_key(|&id| &wiring.beans[id].label);
    }
    products
}

/// The links that lead to each bean.
fn keepers(wiring: &Wiring) -> FxHashMap<BeanId, Vec<Link>> {
    let mut active: Vec<_> = wiring.beans.ids().collect();
    active.retain(|&id| wiring.beans[id].is_active);
    active.sort_by_key(|&id| &wiring.beans[id].label);

    let mut keepers = FxHashMap::<_, Vec<_>>::default();
    for keeper in active {
        let receiver = wiring
            .receiver(keeper)
            .filter(|&it| wiring.beans[it].scope == ScopeId::DEPENDENT);
        for (kept, point) in (wiring.dependents(keeper)).chain(receiver.map(|it| (it, None))) {
            keepers
                .entry(kept)
                .or_default()
                .push(Link { keeper, point });
        }
    }
    keepers
}

/// Searches outwards from `products` for the beans that outlive `scope`.
fn captures(
    wiring: &Wiring,
    keepers: &FxHashMap<BeanId, Vec<Link>>,
    scope: ScopeId,
    products: Vec<BeanId>,
) -> Vec<Capture> {
    let itself = |product| Hold {
        product,
        innermost: None,
        outermost: None,
    };
    let mut holds: FxHashMap<_, _> = products.iter().map(|&it| (it, itself(it))).collect();
    let (mut unvisited, mut captures) = (VecDeque::from(products), Vec::new());

    while let Some(kept) = unvisited.pop_front() {
        let inner = holds[&kept];
        for &Link { keeper, point } in keepers.get(&kept).into_iter().flatten() {
            let hold = Hold {
                product: inner.product,
                innermost: inner.innermost.or(point),
                outermost: point.or(inner.outermost),
            };
            if let Entry::Vacant(entry) = holds.entry(keeper) {
                entry.insert(hold);
                unvisited.push_back(keeper);
            }

            // One that is off is only made by `new`, as a dependent of something else.
            let wired = &wiring.beans[keeper];
            let is_captor = wired.status.is_enabled() && wired.scope.outlives(scope);
            let point = hold.outermost.filter(|_| is_captor);
            captures.extend(point.map(|point| Capture {
                keeper,
                point,
                hold,
            }));
        }
    }
    captures
}

fn report(wiring: &Wiring, capture: &Capture) -> Diagnostic {
    let (
        model,
        &Capture {
            keeper,
            point,
            hold,
        },
    ) = (&wiring.model, capture);
    let source = wiring.receiver(hold.product).unwrap_or(hold.product);
    let label = |id: BeanId| &wiring.beans[id].label;
    let (outer, inner) = (wiring.scope_name(keeper), wiring.scope_name(source));

    let message = format!(
        "`{}` is `{outer}`, and keeps a product of the `{inner}` bean `{}`",
        label(keeper),
        label(source)
    );
    let mut diagnostic = at_point(wiring, Code::CaptiveDependency, point, message)
        .label("this is filled once, in the context that is active at the time");

    if wiring.owner_of(point) != Some(keeper) {
        let message = format!("`{}` has this in it for as long as it lives", label(keeper));
        diagnostic = diagnostic.related(model.beans[keeper].location, message);
    }
    if let Some(innermost) = hold.innermost.filter(|&it| it != point) {
        let message = format!("`{}` takes the product", wiring.point_label(innermost));
        diagnostic = diagnostic.related(model.points[innermost].location, message);
    }
    let message = format!("`{}` makes it", label(hold.product));
    diagnostic = diagnostic.related(model.beans[hold.product].location, message);

    // A producer uses its parameters at once, so a handle would change nothing.
    let declared = &model.points[point];
    let is_parameter =
        (wiring.owner_of(point)).is_some_and(|it| model.beans[it].producer().is_some());
    let shorten = format!("make `{}` `{inner}`", label(keeper));
    if is_parameter {
        return diagnostic.help(shorten);
    }

    let is_single = matches!(declared.form, Form::Shared | Form::Cloned);
    if is_single && !declared.qualifiers.contains(&Qualifier::New) {
        diagnostic.remedies.push(Remedy::UseCurrent(point));
    }
    let (handle, ty) = (
        if is_single { "Current" } else { "Instance" },
        wiring.type_name(declared.ty),
    );
    diagnostic.help(format!(
        "inject `{handle}<{ty}>` and ask it at each use, or {shorten}"
    ))
}
