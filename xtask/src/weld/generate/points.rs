//! Injection points, most of them aimed at a bean.

use super::estimate::{self, Target};
use crate::dice::Dice;
use crate::weld::wiring::{Form, Home, Point, PointId, Qualifier, Trait, Type, Wiring};

/// The rank of what nothing injects, and which may therefore inject anything.
const UNREACHABLE: u32 = u32::MAX;

const ATTEMPTS: usize = 6;

pub(super) fn add(dice: &mut Dice, wiring: &mut Wiring) {
    let structs = wiring.beans.iter().map(|it| Type::Struct(it.id));
    let traits = [Trait::Left, Trait::Right, Trait::Sub, Trait::Plain].map(Type::Dyn);
    let mut aim = Aim {
        targets: estimate::targets(wiring),
        types: structs
            .chain(traits)
            .chain([Type::Value, Type::Widget])
            .collect(),
        dice,
    };
    let rank_of = |home: Home| home.owner().map_or(0, |owner| owner.0);

    for bean in &mut wiring.beans {
        bean.points = aim.points(3, 35, bean.id.0);
        bean.initializer = aim.points(1, 12, bean.id.0);
    }
    for producer in wiring.producers.iter_mut().filter(|it| !it.is_field) {
        producer.points = aim.points(2, 25, rank_of(producer.home));
    }
    for disposer in &mut wiring.disposers {
        disposer.points = aim.points(1, 50, UNREACHABLE);
    }
    for observer in &mut wiring.observers {
        observer.points = aim.points(1, 20, UNREACHABLE);
    }
    for interceptor in &mut wiring.interceptors {
        interceptor.points = aim.points(1, 25, 0);
    }
    for decorator in &mut wiring.decorators {
        decorator.points = aim.points(1, 25, 0);
    }
    wiring.probes = aim.probes();
}

struct Aim<'a> {
    dice: &'a mut Dice,
    targets: Vec<Target>,
    types: Vec<Type>,
}

impl Aim<'_> {
    /// Up to `most` points, each with a chance of `percent`, for something of this `rank`.
    fn points(&mut self, most: u32, percent: u32, rank: u32) -> Vec<Point> {
        let count = self.dice.some_of(percent, 0..most).len();
        (0..count).filter_map(|_| self.point(rank)).collect()
    }

    fn point(&mut self, rank: u32) -> Option<Point> {
        let is_lookup = self.dice.chance(12);
        let (ty, qualifiers) = if is_lookup || self.dice.slip(5) {
            (self.dice.pick(&self.types)?, self.dice.qualifiers(15))
        } else {
            (0..ATTEMPTS).find_map(|_| self.requirement(rank))?
        };

        let form = match ty {
            _ if is_lookup => Form::Instance,
            Type::Value | Type::Widget if self.dice.chance(50) => Form::Cloned,
            _ => Form::Shared,
        };
        Some(Point {
            id: PointId(self.dice.id()),
            form,
            ty,
            qualifiers,
        })
    }

    /// A type and qualifiers of some bean, unless they look like a mistake.
    fn requirement(&mut self, rank: u32) -> Option<(Type, Vec<Qualifier>)> {
        let dice = &mut *self.dice;
        let target = dice.pick(&self.targets.iter().collect::<Vec<_>>())?;
        let ty = dice.pick(&target.types)?;

        let mut qualifiers = Vec::new();
        for qualifier in dice.some_of(65, &target.qualifiers) {
            let repeats = |it: &Qualifier| match (it, qualifier) {
                (Qualifier::Name(_), Qualifier::Name(_)) => true,
                _ => estimate::are_alike(it, qualifier),
            };
            if !qualifiers.iter().any(repeats) {
                qualifiers.push(match qualifier {
                    Qualifier::Region { code, .. } => dice.region(*code),
                    other => other.clone(),
                });
            }
        }
        if qualifiers == [Qualifier::Default] && dice.chance(80) {
            qualifiers.clear();
        }
        qualifiers.extend(dice.some_of(15, [Qualifier::Any]));

        let needs_interface = target.scope.is_normal() || target.may_be_wrapped;
        let is_proxied = target.scope.is_normal() && ty.is_interface();
        let is_sound = (ty.is_interface() || !needs_interface || dice.slip(12))
            && (target.rank < rank || is_proxied || dice.slip(25))
            && (estimate::has_one_winner(&self.targets, ty, &qualifiers) || dice.slip(8));
        is_sound.then_some((ty, qualifiers))
    }

    /// A few beans one by one, and then all the beans of some interfaces.
    fn probes(&mut self) -> Vec<Point> {
        let mut probes = self.points(4, 80, UNREACHABLE);
        probes.retain(|it| it.ty.is_interface());
        for probe in probes.iter_mut().filter(|it| it.form == Form::Shared) {
            probe.form = self
                .dice
                .one_of([Form::Shared, Form::Shared, Form::Current]);
        }

        for of in self
            .dice
            .some_of(60, [Trait::Left, Trait::Right, Trait::Sub])
        {
            probes.push(Point {
                id: PointId(self.dice.id()),
                form: self.dice.one_of([Form::Instance, Form::All]),
                ty: Type::Dyn(of),
                qualifiers: vec![Qualifier::Any],
            });
        }
        probes
    }
}
