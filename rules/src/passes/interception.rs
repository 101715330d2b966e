//! Interceptor resolution: from the bindings of a bean or method to a chain.

use super::enablement::Enablement;
use crate::model::{AnnotationId, BeanId, BeanKind, ObstacleId, TypeId, crate_of};
use crate::wiring::{Chain, Wiring, Wrapping};

pub(super) fn bind(wiring: &mut Wiring, enabled: &[Enablement]) {
    for id in wiring.beans.ids() {
        if !asks_for_interceptors(wiring, id) {
            continue;
        }
        let binder = Binder {
            wiring,
            enabled,
            bean: id,
        };
        let model = &wiring.model;

        let methods = wiring.beans[id].bound_methods.iter().map(|&method| {
            let declared = &model.bound_methods[method];
            (
                method,
                binder.chain(&declared.bindings, &declared.interceptors),
            )
        });
        let mut wrapping = Wrapping {
            bean_chain: binder.chain(&[], &[]),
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
            .map(|(observer, it)| (observer, binder.chain(&it.bindings, &it.interceptors)))
            .collect();

        for (observer, chain) in observers {
            wiring.observers[observer].chain = chain;
        }
        wiring.beans[id].wrapping = Some(Box::new(wrapping));
    }
}

fn asks_for_interceptors(wiring: &Wiring, id: BeanId) -> bool {
    let (bean, wired) = (&wiring.model.beans[id], &wiring.beans[id]);
    let mut observers = wired
        .observers
        .iter()
        .map(|&it| &wiring.model.observers[it]);

    let asks = !wired.bindings.is_empty()
        || !bean.attributes.interceptors.is_empty()
        || !wired.bound_methods.is_empty()
        || observers.any(|it| !it.bindings.is_empty() || !it.interceptors.is_empty());
    asks && !bean.is_wrapper() && !wired.status.is_removed()
}

struct Binder<'a> {
    wiring: &'a Wiring,
    enabled: &'a [Enablement],
    bean: BeanId,
}

impl Binder<'_> {
    /// The chain for a method that has these `bindings` and `listed` interceptors of its own.
    fn chain(&self, bindings: &[AnnotationId], listed: &[TypeId]) -> Chain {
        let Self {
            wiring,
            enabled,
            bean,
        } = *self;
        let model = &wiring.model;

        let own = model.with_inherited(bindings.iter().copied());
        let bindings = model.overriding(own, &wiring.beans[bean].bindings);

        // Those that `interceptors(..)` names go first, and need no enabling.
        let listed = model.beans[bean]
            .attributes
            .interceptors
            .iter()
            .chain(listed);
        let listed = listed
            .filter_map(|&ty| wiring.bean_of_struct(ty))
            .filter(|&id| {
                model.beans[id].kind == BeanKind::Interceptor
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
        Chain {
            bindings,
            interceptors,
        }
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
