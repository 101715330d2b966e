//! A test's stand-ins take the place of the beans that have their type and qualifiers.

use std::cmp::Reverse;

use crate::model::{BeanId, BeanKind, TypeId};
use crate::wiring::{Disabled, Status, Wiring};

pub(super) fn apply(wiring: &mut Wiring) {
    for &stand_in in &wiring.focus.beans {
        let declared = &wiring.model.beans[stand_in];
        if declared.kind != BeanKind::Override {
            continue;
        }

        // Of two stand-ins for one thing, the later wins.
        let is_replaced = |&id: &BeanId| {
            let (bean, wired) = (&wiring.model.beans[id], &wiring.beans[id]);
            (bean.kind != BeanKind::Override || id < stand_in)
                && !bean.is_wrapper()
                && wired.status.is_enabled()
                && wired.types.contains(&declared.ty)
                && wired.has_qualifiers(&declared.attributes.qualifiers)
        };
        let replaced: Vec<_> = wiring
            .focus
            .beans
            .iter()
            .copied()
            .filter(is_replaced)
            .collect();

        let originals = replaced
            .iter()
            .filter_map(|&id| match wiring.model.beans[id].kind {
                BeanKind::Override => wiring.beans[id].stands_for,
                _ => Some(id),
            });
        wiring.beans[stand_in].stands_for = originals.max_by_key(|&id| {
            let bean = &wiring.beans[id];
            (bean.standing, bean.priority, Reverse(&bean.label))
        });

        for bean in replaced {
            let (qualifiers, name) = (
                wiring.beans[bean].qualifiers.clone(),
                wiring.beans[bean].name.clone(),
            );
            wiring.beans[stand_in].add_qualifiers(qualifiers);
            wiring.beans[stand_in].name = wiring.beans[stand_in].name.take().or(name);

            wiring.beans[bean].types.retain(|ty| *ty != declared.ty);
            let is_same_type = wiring.model.beans[bean].ty == declared.ty;
            if !is_same_type && is_needed_otherwise(wiring, bean) {
                continue;
            }

            // Disabling it spares the test the dependencies and the creation of the real thing.
            wiring.beans[bean].status = Status::Disabled(Disabled::Overridden(stand_in));
            for &id in &wiring.focus.beans {
                if wiring.beans[id].declaring_bean == Some(bean) {
                    wiring.beans[id].declaring_bean = Some(stand_in);
                }
            }
        }
    }

    for id in wiring.focus.beans.clone() {
        take_on_wrapping(wiring, id);
    }
}

/// Gives a wrapped stand-in the bindings of its original, and its scope, which the wrappers share.
fn take_on_wrapping(wiring: &mut Wiring, id: BeanId) {
    let original = wiring.wrapped_as(id);
    if original == id {
        return;
    }

    let (original, ty) = (wiring.beans[original].clone(), wiring.model.beans[id].ty);
    let mut methods = original.bound_methods;
    methods.retain(|&mut it| {
        (wiring.model.bound_methods[it].trait_type)
            .is_some_and(|it| wiring.has_methods_of(Some(ty), it))
    });

    let stand_in = &mut wiring.beans[id];
    (stand_in.scope, stand_in.bindings, stand_in.bound_methods) =
        (original.scope, original.bindings, methods);
}

/// Whether a bean that lost one of its traits to a stand-in is still of use.
fn is_needed_otherwise(wiring: &Wiring, bean: BeanId) -> bool {
    let own = wiring.model.beans[bean].ty;
    let is_injected = |ty: TypeId| {
        let mut points = wiring.model.points.iter();
        points.any(|(id, point)| point.ty == ty && !wiring.is_lookup(id))
    };

    wiring.beans[bean]
        .types
        .iter()
        .any(|&ty| ty != own || is_injected(ty))
        || (wiring.focus.beans.iter()).any(|&it| wiring.beans[it].declaring_bean == Some(bean))
}
