//! A test's stand-ins take the place of the beans that have their type and qualifiers.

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
