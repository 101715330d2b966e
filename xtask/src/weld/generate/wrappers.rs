//! Interceptors and decorators, and the entries that enable them.

use crate::dice::Dice;
use crate::weld::wiring::{
    Binding, Decorator, DecoratorId, Interceptor, InterceptorId, Item, Qualifier, Trait, Wiring,
};

pub(super) fn add(dice: &mut Dice, wiring: &mut Wiring) {
    for _ in 0..dice.one_of([0, 0, 0, 1, 2, 3, 4]) {
        let interceptor = interceptor(dice);
        if is_listed(dice, interceptor.priority) {
            wiring
                .descriptor
                .interceptors
                .push(Item::Interceptor(interceptor.id));
        }
        wiring.interceptors.push(interceptor);
    }
    for _ in 0..dice.one_of([0, 0, 0, 1, 2, 3]) {
        let decorator = decorator(dice);
        if is_listed(dice, decorator.priority) {
            wiring
                .descriptor
                .decorators
                .push(Item::Decorator(decorator.id));
        }
        wiring.decorators.push(decorator);
    }

    dice.shuffle(&mut wiring.descriptor.interceptors);
    dice.shuffle(&mut wiring.descriptor.decorators);
}

fn is_listed(dice: &mut Dice, priority: Option<u32>) -> bool {
    dice.chance(if priority.is_some() { 12 } else { 80 })
}

fn interceptor(dice: &mut Dice) -> Interceptor {
    let mut bindings = dice.bindings(30);
    if bindings.is_empty() {
        bindings.push(Binding::Logged);
    }
    Interceptor {
        id: InterceptorId(dice.id()),
        bindings,
        priority: dice.maybe(55, Dice::priority),
        points: Vec::new(),
    }
}

fn decorator(dice: &mut Dice) -> Decorator {
    Decorator {
        id: DecoratorId(dice.id()),
        of: dice.one_of([Trait::Left, Trait::Left, Trait::Right, Trait::Sub]),
        qualifiers: if dice.chance(55) {
            vec![Qualifier::Any]
        } else {
            dice.qualifiers(15)
        },
        priority: dice.maybe(55, Dice::priority),
        points: Vec::new(),
    }
}
