//! A rough guess at what each bean is, by which injection points are aimed. It only has to be
//! right often enough for a good share of the wirings to be valid.

use crate::weld::wiring::{Attributes, Bean, Name, Qualifier, Scope, Trait, Type, Wiring};

/// A bean that is probably enabled.
pub(super) struct Target {
    /// Injecting only what ranks lower rules out most cycles.
    pub(super) rank: u32,
    pub(super) types: Vec<Type>,
    pub(super) qualifiers: Vec<Qualifier>,
    pub(super) scope: Scope,
    pub(super) is_alternative: bool,
    pub(super) priority: Option<u32>,
    pub(super) may_be_wrapped: bool,
}

fn is_enabled(wiring: &Wiring, bean: &Bean) -> bool {
    wiring.is_discovered(bean) && wiring.is_bean_selected(bean) && !wiring.is_replaced(bean)
}

/// The qualifiers that `attributes` give to the item called `ident`.
fn qualifiers(attributes: &Attributes, ident: &str, is_heir: bool) -> Vec<Qualifier> {
    let mut qualifiers = attributes.qualifiers.clone();
    qualifiers.retain(|it| *it != Qualifier::Any);
    if qualifiers.is_empty() && !is_heir {
        qualifiers.push(Qualifier::Default);
    }
    qualifiers.extend(attributes.name.as_ref().map(|name| match name {
        Name::Derived => Qualifier::Name(ident.to_lowercase()),
        Name::Given(name) => Qualifier::Name(name.clone()),
    }));
    qualifiers
}

fn may_be_wrapped(wiring: &Wiring, bean: &Bean) -> bool {
    let stereotypes = wiring.stacked(&bean.attributes.stereotypes);
    let is_decorable = |of: Trait| bean.implements(of);

    !bean.bindings.is_empty()
        || !bean.interceptors.is_empty()
        || bean.impls.iter().any(|it| !it.bindings.is_empty())
        || stereotypes.iter().any(|it| !it.bindings.is_empty())
        || wiring.decorators.iter().any(|it| is_decorable(it.of))
}

pub(super) fn targets(wiring: &Wiring) -> Vec<Target> {
    let target = |rank, types, qualifiers, attributes: &Attributes| Target {
        rank,
        types,
        qualifiers,
        scope: wiring.scope(attributes),
        is_alternative: wiring.is_alternative(attributes),
        priority: wiring.priority(attributes),
        may_be_wrapped: false,
    };
    let mut targets = Vec::new();

    for bean in wiring.beans.iter().filter(|it| is_enabled(wiring, it)) {
        let replaced = wiring.lineage(bean).take_while(|it| it.specializes).count();
        let line = wiring.lineage(bean).take(replaced + 1);
        let all =
            line.flat_map(|it| qualifiers(&it.attributes, &it.id.to_string(), it.specializes));
        targets.push(Target {
            may_be_wrapped: may_be_wrapped(wiring, bean),
            ..target(bean.id.0, bean.types(), all.collect(), &bean.attributes)
        });
    }

    for (index, producer) in wiring.producers.iter().enumerate() {
        let owner = producer.home.owner().and_then(|it| wiring.bean(it));
        let is_replaced = wiring.producers[index + 1..]
            .iter()
            .any(|it| it.id == producer.id);
        if is_replaced
            || !wiring.is_selected(&producer.attributes, owner)
            || !owner.is_none_or(|it| is_enabled(wiring, it))
        {
            continue;
        }

        let line = wiring.producers.iter().filter(|it| it.id == producer.id);
        let all =
            line.flat_map(|it| qualifiers(&it.attributes, &it.id.to_string(), it.specializes));
        let rank = owner.map_or(0, |it| it.id.0);
        let mut target = target(rank, producer.types(), all.collect(), &producer.attributes);
        target.is_alternative |= owner.is_some_and(|it| wiring.is_alternative(&it.attributes));
        targets.push(target);
    }
    targets
}

/// Whether one of `targets` would win at an injection point.
pub(super) fn has_one_winner(targets: &[Target], ty: Type, wanted: &[Qualifier]) -> bool {
    let wanted = if wanted.is_empty() {
        &[Qualifier::Default]
    } else {
        wanted
    };
    let matches = |target: &&Target| {
        let has = |wanted: &Qualifier| {
            *wanted == Qualifier::Any || target.qualifiers.iter().any(|it| are_alike(it, wanted))
        };
        target.types.contains(&ty) && wanted.iter().all(has)
    };

    let standings = targets.iter().filter(matches);
    let standings: Vec<_> = standings
        .map(|it| it.is_alternative.then_some(it.priority))
        .collect();
    let best = standings.iter().max();
    let winners = standings
        .iter()
        .filter(|&it| Some(it) == best || *it == Some(None));
    winners.count() == 1
}

pub(super) fn are_alike(a: &Qualifier, b: &Qualifier) -> bool {
    match (a, b) {
        (Qualifier::Region { code: a, .. }, Qualifier::Region { code: b, .. }) => a == b,
        _ => a == b,
    }
}
