//! Interceptor resolution: from the bindings of a bean or method to a chain.

use super::enablement::Enablement;
use crate::model::{
    AnnotationId, BeanId, BeanKind, BoundMethodId, Observer, ObstacleId, TypeId, crate_of,
};
use crate::wiring::{Chain, Wiring, Wrapping};

pub(super) fn bind(wiring: &mut Wiring, enabled: &[Enablement]) {
    for &id in &wiring.focus.beans {
        if !asks_for_interceptors(wiring, id) {
            continue;
        }
        let binder = Binder {
            wiring,
            enabled,
            bean: wiring.wrapped_as(id),
        };
        let model = &wiring.model;

        let methods = wiring.beans[id].bound_methods.iter();
        let methods = methods.map(|&method| (method, binder.method_chain(method)));
        let mut wrapping = Wrapping {
            bean_chain: binder.chain(Choice::default(), Vec::new()),
            method_chains: methods.collect(),
            ..Wrapping::default()
        };
        wrapping.doubt = binder.doubt(&wrapping);

        // An observer without `self` has no instance whose interceptors could wrap it.
        let observers: Vec<_> = wiring.beans[id]
            .observers
            .iter()
            .map(|&observer| (observer, &model.observers[observer]))
            .filter(|(_, it)| it.home.needs_instance())
            .map(|(observer, it)| (observer, binder.observer_chain(it)))
            .collect();

        for (observer, chain) in observers {
            wiring.observers[observer].chain = chain;
        }
        wiring.beans[id].wrapping = Some(Box::new(wrapping));
    }
}

fn asks_for_interceptors(wiring: &Wiring, id: BeanId) -> bool {
    let (bean, wired) = (
        &wiring.model.beans[wiring.wrapped_as(id)],
        &wiring.beans[id],
    );
    let mut observers = wired
        .observers
        .iter()
        .map(|&it| &wiring.model.observers[it]);

    let asks = !wired.bindings.is_empty()
        || !bean.attributes.interceptors.is_empty()
        || !wired.bound_methods.is_empty()
        || observers.any(Observer::chooses_interceptors);
    asks && !bean.is_wrapper() && !wired.status.is_removed()
}

struct Binder<'a> {
    wiring: &'a Wiring,
    enabled: &'a [Enablement],
    /// The bean whose declaration counts.
    bean: BeanId,
}

/// What one method says about its interceptors.
#[derive(Clone, Copy, Default)]
struct Choice<'a> {
    bindings: &'a [AnnotationId],
    listed: &'a [TypeId],
    exempt: Option<&'a [TypeId]>,
}

impl Binder<'_> {
    fn method_chain(&self, id: BoundMethodId) -> Chain {
        let (wiring, model) = (self.wiring, &self.wiring.model);
        let method = &model.bound_methods[id];
        let is_replaced = method.is_default() && wiring.replaces(self.bean, method);
        let choice = match is_replaced {
            true => Choice::default(),
            false => Choice {
                bindings: &method.bindings,
                listed: &method.interceptors,
                exempt: method.exempt.as_deref(),
            },
        };

        let default = wiring.default_behind(method);
        let kept = default.map(|it| model.required_of(&model.bound_methods[it].bindings));
        let kept = kept.unwrap_or_default();
        let mut chain = self.chain(choice, kept.clone());

        let own = model.with_inherited(choice.bindings.iter().copied());
        let source = |&binding: &AnnotationId| match own.contains(&binding) {
            true => Some((binding, id)),
            false => Some((binding, default.filter(|_| kept.contains(&binding))?)),
        };
        chain.stated = chain.bindings.iter().filter_map(source).collect();
        chain
    }

    fn observer_chain(&self, observer: &Observer) -> Chain {
        let choice = Choice {
            bindings: &observer.bindings,
            listed: &observer.interceptors,
            exempt: observer.exempt.as_deref(),
        };
        self.chain(choice, Vec::new())
    }

    /// The chain for a method that makes `choice`, and has `kept` from the default that it replaces.
    fn chain(&self, choice: Choice<'_>, kept: Vec<AnnotationId>) -> Chain {
        let (wiring, model) = (self.wiring, &self.wiring.model);

        let mut outer = model.overriding(kept, &wiring.beans[self.bean].bindings);
        let mut listed = model.beans[self.bean].attributes.interceptors.clone();
        let waived = (choice.exempt).map(|named| self.waive(named, &mut outer, &mut listed));
        listed.extend(choice.listed);

        let own = model.with_inherited(choice.bindings.iter().copied());
        let bindings = model.overriding(own, &outer);
        Chain {
            interceptors: self.interceptors(&bindings, &listed),
            bindings,
            stated: Vec::new(),
            waived: waived.unwrap_or_default(),
        }
    }

    /// Takes out what `#[exempt]` has `named`, or with no names all, and gives their types. What a
    /// binding brings along goes with it, but a required one goes only by name.
    fn waive(
        &self,
        named: &[TypeId],
        bindings: &mut Vec<AnnotationId>,
        listed: &mut Vec<TypeId>,
    ) -> Vec<TypeId> {
        let (wiring, model) = (self.wiring, &self.wiring.model);
        let type_of = |binding: AnnotationId| model.annotations[binding].ty;
        let is_stated = |it| (wiring.stated_bindings(self.bean)).any(|all| all.contains(&it));

        let staying = bindings.iter().copied().filter(|&it| {
            !named.contains(&type_of(it))
                && (model.is_required(it) || (!named.is_empty() && is_stated(it)))
        });
        let staying = model.with_inherited(staying);

        let of_bindings = bindings.extract_if(.., |&mut it| {
            named.contains(&type_of(it)) || !staying.iter().any(|&other| model.are_alike(it, other))
        });
        let of_listed = listed.extract_if(.., |it| named.is_empty() || named.contains(it));
        of_bindings.map(type_of).chain(of_listed).collect()
    }

    /// Those that `interceptors(..)` names go first, and need no enabling.
    fn interceptors(&self, bindings: &[AnnotationId], listed: &[TypeId]) -> Vec<BeanId> {
        let Self {
            wiring,
            enabled,
            bean,
        } = *self;

        let listed = listed
            .iter()
            .filter_map(|&ty| wiring.bean_of_struct(ty))
            .filter(|&id| {
                wiring.model.beans[id].kind == BeanKind::Interceptor
                    && !wiring.beans[id].status.is_removed()
            });

        let crate_name = crate_of(&wiring.beans[bean].path);
        let bound = enabled
            .iter()
            .filter(|it| it.reaches(crate_name))
            .map(|it| it.bean);
        let bound = bound.filter(|&id| {
            let required = &wiring.beans[id].bindings;
            !required.is_empty() && required.iter().all(|it| bindings.contains(it))
        });

        let mut interceptors = Vec::new();
        for interceptor in listed.chain(bound) {
            if !interceptors.contains(&interceptor) {
                interceptors.push(interceptor);
            }
        }
        interceptors
    }

    /// What makes it unsure which interceptors the chains hold.
    fn doubt(&self, wrapping: &Wrapping) -> Option<ObstacleId> {
        let Self {
            wiring, enabled, ..
        } = *self;
        let model = &wiring.model;

        let chains = wrapping.method_chains.iter().map(|(_, chain)| chain);
        let bindings = chains
            .chain([&wrapping.bean_chain])
            .flat_map(|chain| &chain.bindings);

        bindings.into_iter().find_map(|&binding| {
            let of_interceptor = |it: &Enablement| {
                let interceptor = &wiring.beans[it.bean];
                let alike = interceptor
                    .bindings
                    .iter()
                    .find(|&&it| model.are_alike(it, binding))?;
                interceptor.doubt.or(model.annotations[*alike].doubt)
            };
            model.annotations[binding]
                .doubt
                .or_else(|| enabled.iter().find_map(of_interceptor))
        })
    }
}
