//! Stereotypes and struct beans, and the entries that select or exclude them.

use crate::dice::Dice;
use crate::weld::wiring::{
    Attributes, Bean, BeanId, Impl, Item, Name, Scope, Stereotype, StereotypeId, Trait, Type,
    Wiring,
};

pub(super) fn add(dice: &mut Dice, wiring: &mut Wiring) {
    for _ in 0..dice.one_of([0, 0, 1, 2, 3]) {
        let stereotype = stereotype(dice, wiring);
        wiring.stereotypes.push(stereotype);
    }
    for _ in 0..dice.number(2..=6) {
        let mut bean = bean(dice, wiring);
        if dice.chance(20) {
            inherit(dice, wiring, &mut bean);
        }
        restrict_types(dice, &mut bean);
        wiring.beans.push(bean);
    }
}

fn stereotype(dice: &mut Dice, wiring: &Wiring) -> Stereotype {
    let alternative = dice.chance(35);
    Stereotype {
        id: StereotypeId(dice.id()),
        scope: dice.maybe(50, Dice::scope),
        named: dice.chance(25),
        alternative,
        priority: dice.maybe(if alternative { 40 } else { 10 }, Dice::priority),
        bindings: dice.bindings(if wiring.interceptors.is_empty() {
            0
        } else {
            20
        }),
        stereotypes: dice.some_of(25, wiring.stereotypes.iter().map(|it| it.id)),
    }
}

pub(super) fn attributes(dice: &mut Dice, wiring: &Wiring) -> Attributes {
    let alternative = dice.chance(22);
    let mut attributes = Attributes {
        scope: dice.maybe(50, Dice::scope),
        qualifiers: dice.qualifiers(24),
        name: dice.maybe(22, name),
        stereotypes: dice.some_of(28, wiring.stereotypes.iter().map(|it| it.id)),
        alternative,
        priority: dice.maybe(if alternative { 55 } else { 6 }, Dice::priority),
        typed: None,
    };

    // The bean settles what its stereotypes disagree on.
    let stereotypes = wiring.stacked(&attributes.stereotypes);
    if stereotypes.iter().filter_map(|it| it.scope).count() > 1 && !dice.slip(50) {
        attributes.scope = Some(dice.scope());
    }
    if stereotypes.iter().filter_map(|it| it.priority).count() > 1 && !dice.slip(50) {
        attributes.priority = Some(dice.priority());
    }
    attributes
}

fn name(dice: &mut Dice) -> Name {
    if dice.slip(60) {
        Name::Given(dice.one_of(["cart", "cart", "cart.total"]).to_owned())
    } else if dice.chance(50) {
        Name::Given(
            dice.one_of(["cart", "user", "menu", "shop.till"])
                .to_owned(),
        )
    } else {
        Name::Derived
    }
}

fn bean(dice: &mut Dice, wiring: &Wiring) -> Bean {
    let binding_chance = if wiring.interceptors.is_empty() {
        1
    } else {
        30
    };
    let attributes = attributes(dice, wiring);
    let is_passivating = wiring.scope(&attributes) == Scope::Session;

    let mut traits = dice.some_of(55, [Trait::Left, Trait::Right]);
    if traits.contains(&Trait::Left) && dice.chance(35) {
        traits.push(Trait::Sub);
    }
    traits.extend(dice.some_of(15, [Trait::Plain]));
    let impls = traits.into_iter().map(|of| Impl {
        of,
        bindings: dice.bindings(of.method().map_or(0, |_| binding_chance / 2)),
    });

    Bean {
        impls: impls.collect(),
        id: BeanId(dice.id()),
        attributes,
        parent: None,
        specializes: false,
        vetoed: dice.chance(3),
        serializable: is_passivating && !dice.slip(25),
        bindings: dice.bindings(binding_chance),
        interceptors: dice.some_of(5, wiring.interceptors.iter().map(|it| it.id)),
        constructor: dice.chance(25),
        points: Vec::new(),
        initializer: Vec::new(),
    }
}

fn inherit(dice: &mut Dice, wiring: &Wiring, heir: &mut Bean) {
    let has_heir = |parent: &Bean| wiring.beans.iter().any(|it| it.parent == Some(parent.id));
    let taken: Vec<_> = wiring.beans.iter().filter(|it| has_heir(it)).collect();
    let free: Vec<_> = wiring.beans.iter().filter(|it| !has_heir(it)).collect();
    let wants_rival = !taken.is_empty() && (dice.slip(70) || dice.chance(15));
    let Some(parent) = dice.pick(if wants_rival { &taken } else { &free }) else {
        return;
    };

    heir.parent = Some(parent.id);
    heir.specializes = dice.chance(75);
    if !heir.specializes {
        return;
    }

    for &Impl { of, .. } in &parent.impls {
        if !heir.implements(of) && !dice.slip(15) {
            let bindings = Vec::new();
            heir.impls.push(Impl { of, bindings });
        }
    }
    if !dice.slip(50) && dice.chance(85) {
        heir.attributes.name = None;
    }
}

fn restrict_types(dice: &mut Dice, bean: &mut Bean) {
    if !dice.chance(if bean.specializes { 5 } else { 14 }) {
        return;
    }
    let mut typed = dice.some_of(60, bean.own_types());
    if !bean.implements(Trait::Right) && dice.slip(20) {
        typed.push(Type::Dyn(Trait::Right));
    }
    bean.attributes.typed = Some(typed);
}

pub(super) fn select_and_exclude(dice: &mut Dice, wiring: &mut Wiring) {
    let is_selectable = |bean: &&Bean| {
        let producers = wiring
            .producers
            .iter()
            .filter(|it| it.home.owner() == Some(bean.id));
        let mut all = producers.map(|it| &it.attributes).chain([&bean.attributes]);
        all.any(|it| wiring.is_alternative(it))
    };
    let beans = wiring
        .beans
        .iter()
        .filter(is_selectable)
        .map(|it| Item::Bean(it.id));
    let stereotypes = wiring
        .stereotypes
        .iter()
        .filter(|it| wiring.is_alternative_stereotype(it.id));
    let selectable = beans.chain(stereotypes.map(|it| Item::Stereotype(it.id)));
    wiring.descriptor.alternatives = dice.some_of(45, selectable);

    let excludable = (wiring.beans.iter().map(|it| Item::Bean(it.id)))
        .chain(
            wiring
                .interceptors
                .iter()
                .map(|it| Item::Interceptor(it.id)),
        )
        .chain(wiring.decorators.iter().map(|it| Item::Decorator(it.id)));
    wiring.descriptor.exclude = dice.some_of(2, excludable);

    if dice.slip(12) {
        add_stray_entry(dice, wiring);
    }
}

/// Lists anything anywhere: what is missing, of the wrong kind, or there already.
fn add_stray_entry(dice: &mut Dice, wiring: &mut Wiring) {
    let mut items = vec![Item::Missing];
    items.extend(wiring.beans.iter().map(|it| Item::Bean(it.id)));
    items.extend(wiring.stereotypes.iter().map(|it| Item::Stereotype(it.id)));
    items.extend(
        wiring
            .interceptors
            .iter()
            .map(|it| Item::Interceptor(it.id)),
    );
    items.extend(wiring.decorators.iter().map(|it| Item::Decorator(it.id)));

    let entries = match dice.number(0..=3) {
        0 => &mut wiring.descriptor.interceptors,
        1 => &mut wiring.descriptor.decorators,
        _ => &mut wiring.descriptor.alternatives,
    };
    entries.extend(dice.pick(&items));
}
