//! Producers, disposers, observers and events.

use super::beans;
use crate::dice::Dice;
use crate::weld::wiring::{
    Disposer, DisposerId, EventId, EventType, Firing, Home, Observer, ObserverId, Producer,
    ProducerId, Qualifier, Scope, Trait, Type, Wiring,
};

pub(super) fn add(dice: &mut Dice, wiring: &mut Wiring) {
    for _ in 0..dice.one_of([0, 0, 1, 1, 2, 3]) {
        let producer = producer(dice, wiring);
        wiring.producers.push(producer);
    }
    specialize_producers(dice, wiring);

    for index in 0..wiring.producers.len() {
        let count = u32::from(dice.chance(25)) + u32::from(dice.slip(8));
        for _ in 0..count {
            let disposer = disposer(dice, wiring, &wiring.producers[index]);
            wiring.disposers.push(disposer);
        }
    }

    for _ in 0..dice.one_of([0, 0, 0, 2, 3, 5]) {
        let observer = observer(dice, wiring);
        wiring.observers.push(observer);
    }
    if !wiring.observers.is_empty() {
        wiring.events = (0..dice.number(1..=3)).map(|_| firing(dice)).collect();
    }
}

fn home(dice: &mut Dice, wiring: &Wiring) -> Home {
    let owners: Vec<_> = wiring.beans.iter().map(|it| it.id).collect();
    match (dice.pick(&owners), dice.number(0..=9)) {
        (None, _) | (_, 0..=1) => Home::Free,
        (Some(owner), 2) => Home::Static(owner),
        (Some(owner), _) => Home::Instance(owner),
    }
}

fn producer(dice: &mut Dice, wiring: &Wiring) -> Producer {
    let home = home(dice, wiring);
    let of = dice.one_of([
        Trait::Left,
        Trait::Left,
        Trait::Right,
        Trait::Sub,
        Trait::Plain,
    ]);
    let mut producer = Producer {
        id: ProducerId(dice.id()),
        home,
        is_field: matches!(home, Home::Instance(_)) && dice.chance(20),
        ty: dice.one_of([Type::Dyn(of), Type::Dyn(of), Type::Value, Type::Widget]),
        attributes: beans::attributes(dice, wiring),
        specializes: false,
        points: Vec::new(),
    };

    if wiring.scope(&producer.attributes) == Scope::Session && !dice.slip(40) {
        producer.attributes.scope = Some(Scope::Request);
    }
    if producer.ty == Type::Widget && dice.chance(25) {
        producer.attributes.typed = Some(dice.some_of(60, producer.types()));
    }
    producer
}

fn specialize_producers(dice: &mut Dice, wiring: &mut Wiring) {
    for index in 0..wiring.beans.len() {
        let heir = &wiring.beans[index];
        let Some(parent) = heir.parent else {
            continue;
        };
        let home = Home::Instance(heir.id);

        // A subclass that specializes nothing else is there for this.
        if !heir.specializes {
            let producer = Producer {
                home: Home::Instance(parent),
                is_field: false,
                ..producer(dice, wiring)
            };
            wiring.producers.push(producer);
        }

        let methods = wiring.producers.iter();
        let methods = methods.filter(|it| it.home == Home::Instance(parent) && !it.is_field);
        for overridden in dice.some_of(75, methods.cloned()) {
            let mut attributes = producer(dice, wiring).attributes;
            attributes.name = attributes.name.filter(|_| dice.slip(60));
            attributes.typed = overridden
                .attributes
                .typed
                .clone()
                .filter(|_| dice.chance(50));
            wiring.producers.push(Producer {
                home,
                attributes,
                specializes: true,
                ..overridden
            });
        }
    }
}

fn disposer(dice: &mut Dice, wiring: &Wiring, producer: &Producer) -> Disposer {
    let qualifiers = if dice.slip(25) {
        dice.qualifiers(25)
    } else if dice.chance(15) {
        vec![Qualifier::Any]
    } else {
        producer.attributes.qualifiers.clone()
    };
    Disposer {
        id: DisposerId(dice.id()),
        home: if dice.slip(8) {
            home(dice, wiring)
        } else {
            producer.home
        },
        ty: dice.pick(&producer.types()).unwrap_or(producer.ty),
        qualifiers,
        points: Vec::new(),
    }
}

fn observer(dice: &mut Dice, wiring: &Wiring) -> Observer {
    let home = home(dice, wiring);
    let owner = home.owner().and_then(|it| wiring.bean(it));
    let can_exist = matches!(home, Home::Instance(_))
        && owner.is_some_and(|it| wiring.scope(&it.attributes) != Scope::Dependent);

    Observer {
        id: ObserverId(dice.id()),
        home,
        event: dice.one_of([
            EventType::Saved,
            EventType::Saved,
            EventType::News,
            EventType::Deleted,
        ]),
        qualifiers: dice.qualifiers(12),
        priority: dice.maybe(65, Dice::priority),
        if_exists: if can_exist {
            dice.chance(20)
        } else {
            dice.slip(6)
        },
        points: Vec::new(),
    }
}

fn firing(dice: &mut Dice) -> Firing {
    Firing {
        id: EventId(dice.id()),
        event: dice.one_of([
            EventType::Saved,
            EventType::Saved,
            EventType::Saved,
            EventType::Deleted,
        ]),
        qualifiers: dice.qualifiers(30),
    }
}
