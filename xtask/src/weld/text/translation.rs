//! What the Java must say beyond the Rust, so that Weld takes it the same way.

use crate::weld::wiring::{
    Attributes, Bean, BeanId, Item, Producer, Qualifier, Stereotype, Type, Wiring,
};

/// Weld lets a descriptor list only a stereotype that says `@Alternative` itself. It asks the same
/// of the stereotypes of a listed bean, if that bean is vetoed, excluded or specialized away.
pub(in crate::weld) fn says_alternative(wiring: &Wiring, stereotype: &Stereotype) -> bool {
    let is_specialized = |id| {
        let mut heirs = wiring.beans.iter().filter(|it| it.specializes);
        heirs.any(|it| it.parent == Some(id))
    };
    let is_listed = wiring
        .descriptor
        .alternatives
        .iter()
        .any(|item| match *item {
            Item::Stereotype(id) => id == stereotype.id,
            Item::Bean(id) => wiring.bean(id).is_some_and(|bean| {
                (is_specialized(id) || !wiring.is_discovered(bean))
                    && bean.attributes.stereotypes.contains(&stereotype.id)
            }),
            _ => false,
        });
    stereotype.alternative || (is_listed && wiring.is_alternative_stereotype(stereotype.id))
}

/// A bean that has its parent's class also gets its own, whatever `typed` says: Weld would
/// otherwise intercept it with a subclass of the parent.
pub(super) fn class_types(wiring: &Wiring, bean: &Bean) -> Vec<BeanId> {
    let replaced = bean
        .parent
        .filter(|_| bean.specializes)
        .and_then(|it| wiring.bean(it));
    let mut classes = replaced.map_or_else(Vec::new, |it| class_types(wiring, it));
    if !classes.is_empty() || bean.types().contains(&Type::Struct(bean.id)) {
        classes.push(bean.id);
    }
    classes
}

/// The attributes of a producer, with what Weld overlooks: the priority of its stereotypes and,
/// when it looks for a disposer, the qualifiers of the producer that it specializes.
pub(in crate::weld) fn spelled_out(wiring: &Wiring, producer: &Producer) -> Attributes {
    let mut attributes = producer.attributes.clone();
    attributes.priority = wiring.priority(&attributes);
    if !wiring
        .disposers
        .iter()
        .any(|it| it.home.owner() == producer.home.owner())
    {
        return attributes;
    }

    let mut heir = producer;
    while let Some(parent) = wiring.overridden(heir).filter(|_| heir.specializes) {
        let written = &parent.attributes.qualifiers;
        let is_default = !parent.specializes && written.iter().all(|it| *it == Qualifier::Any);
        for qualifier in written
            .iter()
            .chain(is_default.then_some(&Qualifier::Default))
        {
            if !attributes.qualifiers.contains(qualifier) {
                attributes.qualifiers.push(qualifier.clone());
            }
        }
        heir = parent;
    }
    attributes
}
