//! Makes a wiring one that both languages can spell. It repairs no wiring fault.

use super::leave_out::leave_out;
use super::wiring::{BeanId, Item, Trait, Type, Wiring};

pub(super) fn tidy(wiring: &mut Wiring) {
    // Java's grammar has no place for an interceptor without a binding.
    wiring.interceptors.retain(|it| !it.bindings.is_empty());

    drop_dangling_references(wiring);
    for index in 0..wiring.beans.len() {
        tidy_bean(wiring, index);
    }
    tidy_producers(wiring);
    leave_out(wiring);
    tidy_producers(wiring);
}

fn drop_dangling_references(wiring: &mut Wiring) {
    let beans = wiring.beans.iter().map(|it| Item::Bean(it.id));
    let items: Vec<_> = beans
        .chain(wiring.stereotypes.iter().map(|it| Item::Stereotype(it.id)))
        .chain(
            wiring
                .interceptors
                .iter()
                .map(|it| Item::Interceptor(it.id)),
        )
        .chain(wiring.decorators.iter().map(|it| Item::Decorator(it.id)))
        .chain([Item::Missing])
        .collect();
    let exists = |bean: BeanId| items.contains(&Item::Bean(bean));

    wiring
        .producers
        .retain(|it| it.home.owner().is_none_or(exists));
    wiring
        .disposers
        .retain(|it| it.home.owner().is_none_or(exists));
    wiring
        .observers
        .retain(|it| it.home.owner().is_none_or(exists));
    for points in wiring.point_lists() {
        points.retain(|point| !matches!(point.ty, Type::Struct(bean) if !exists(bean)));
    }
    for bean in &mut wiring.beans {
        bean.parent = bean.parent.filter(|&it| exists(it));
        bean.interceptors
            .retain(|&it| items.contains(&Item::Interceptor(it)));
    }

    let stereotype_lists = (wiring
        .beans
        .iter_mut()
        .map(|it| &mut it.attributes.stereotypes))
    .chain(
        wiring
            .producers
            .iter_mut()
            .map(|it| &mut it.attributes.stereotypes),
    )
    .chain(wiring.stereotypes.iter_mut().map(|it| &mut it.stereotypes));
    for list in stereotype_lists {
        list.retain(|&it| items.contains(&Item::Stereotype(it)));
    }

    let descriptor = &mut wiring.descriptor;
    for entries in [
        &mut descriptor.alternatives,
        &mut descriptor.interceptors,
        &mut descriptor.decorators,
        &mut descriptor.exclude,
    ] {
        entries.retain(|it| items.contains(it));
    }
}

/// Parents come before their heirs, so each has been tidied by then.
fn tidy_bean(wiring: &mut Wiring, index: usize) {
    let parent = wiring.beans[index].parent.and_then(|it| wiring.bean(it));
    let inherits_serializable = parent.is_some_and(|it| it.serializable);
    let id = wiring.beans[index].id;
    let is_in_family = parent.is_some() || wiring.beans.iter().any(|it| it.parent == Some(id));

    let bean = &mut wiring.beans[index];
    bean.specializes &= bean.parent.is_some();
    bean.serializable |= inherits_serializable;
    if !bean.implements(Trait::Left) {
        bean.impls.retain(|it| it.of != Trait::Sub);
    }

    // In a class hierarchy, a type that is foreign to the struct may be one that the class has.
    let own = bean.own_types();
    if let Some(typed) = bean.attributes.typed.as_mut().filter(|_| is_in_family) {
        typed.retain(|ty| own.contains(ty));
    }
}

/// A producer specializes by overriding, so the two have the same signature: no parameters.
fn tidy_producers(wiring: &mut Wiring) {
    let whole = wiring.clone();
    for producer in &mut wiring.producers {
        let overrides = whole.overridden(producer).is_some();
        let is_overridden = whole
            .producers
            .iter()
            .any(|it| whole.overridden(it) == Some(producer));

        producer.specializes &= overrides;
        if overrides || is_overridden {
            producer.points.clear();
        }
    }
}
