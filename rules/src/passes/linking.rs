//! Joins declarations that were made apart: impls and members to their beans, and injection
//! points to what lists them.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use smol_str::format_smolstr;

use crate::model::{Bean, BeanId, BeanKind, BoundMethodId, PointId, SmolStr, TypeId};
use crate::wiring::{Holder, WiredBean, WiredObserver, WiredPoint, Wiring};

/// Starts the rows in focus afresh.
pub(super) fn link(wiring: &mut Wiring) {
    let (model, focus) = (&wiring.model, &wiring.focus);
    let named = |bean: &Bean| named_in(&bean.module, &bean.module, bean);

    (wiring.beans).renew(&model.beans, &focus.beans, named);
    (wiring.points).renew(&model.points, &focus.points, |_| WiredPoint::default());
    (wiring.observers).renew(&model.observers, &focus.observers, |_| {
        WiredObserver::default()
    });
    wiring.structs.renew(&model.types, &[], |_| None);
    for &id in focus
        .beans
        .iter()
        .filter(|&&it| model.beans[it].is_struct())
    {
        wiring.structs[model.beans[id].ty].get_or_insert(id);
    }

    hold_points(wiring);
    link_producers(wiring);
    link_impls(wiring);
    link_members(wiring);
    link_bound_methods(wiring);
}

fn named_in(parent_path: &str, parent_label: &str, bean: &Bean) -> WiredBean {
    let join = |parent: &str| SmolStr::from_iter([parent, "::", &bean.ident]);
    let path = join(parent_path);
    let label = match &bean.instantiation {
        Some(arguments) if bean.is_struct() || parent_label == bean.module => {
            format_smolstr!("{path}<{arguments}>")
        }
        _ if parent_label == parent_path => path.clone(),
        _ => join(parent_label),
    };
    WiredBean {
        doubt: bean.doubt,
        ..WiredBean::new(path, label)
    }
}

fn hold_points(wiring: &mut Wiring) {
    let (model, focus) = (&wiring.model, &wiring.focus);
    let mut hold = |holder, held: &[PointId]| {
        for &point in held {
            wiring.points[point].holder = Some(holder);
        }
    };

    (focus.beans.iter()).for_each(|&id| hold(Holder::Bean(id), &model.beans[id].points));
    (focus.callbacks.iter())
        .for_each(|&id| hold(Holder::Callback(id), &model.callbacks[id].points));
    (focus.disposers.iter())
        .for_each(|&id| hold(Holder::Disposer(id), &model.disposers[id].points));
    (focus.observers.iter())
        .for_each(|&id| hold(Holder::Observer(id), &model.observers[id].points));
    (focus.targets.iter()).for_each(|&id| hold(Holder::Target(id), &model.targets[id].points));
    (focus.lookups.iter()).for_each(|&id| hold(Holder::Lookup(id), &[model.lookups[id].point]));
}

fn by_owner<I: Copy>(
    ids: &[I],
    owner: impl Fn(I) -> TypeId,
) -> FxHashMap<TypeId, SmallVec<[I; 4]>> {
    let mut all =
        FxHashMap::<_, SmallVec<_>>::with_capacity_and_hasher(ids.len(), Default::default());
    for &id in ids {
        all.entry(owner(id)).or_default().push(id);
    }
    all
}

/// A member is named below its struct, wherever its impl stands.
fn link_producers(wiring: &mut Wiring) {
    for &id in &wiring.focus.beans {
        let bean = &wiring.model.beans[id];
        let owner = bean.producer().and_then(|producer| producer.home.owner());
        let Some(owner) = owner.and_then(|ty| wiring.bean_of_struct(ty)) else {
            continue;
        };

        let declaring = &wiring.beans[owner];
        let mut wired = named_in(&declaring.path, &declaring.label, bean);
        wired.declaring_bean = Some(owner);
        wired.doubt = wired.doubt.or(declaring.doubt);
        wiring.beans[id] = wired;
    }
}

/// As in CDI, a product has the marked traits of its type, just as a struct bean does.
fn link_impls(wiring: &mut Wiring) {
    let model = &wiring.model;
    let impls = by_owner(&wiring.focus.impls, |id| model.impls[id].owner);

    for &id in &wiring.focus.beans {
        let (bean, wired) = (&model.beans[id], &mut wiring.beans[id]);
        wired.impls = impls.get(&bean.ty).cloned().unwrap_or_default();

        let traits = wired
            .impls
            .iter()
            .filter_map(|&it| model.impls[it].trait_type);
        let more = bean.attributes.more_types.iter().copied();
        for ty in [bean.ty].into_iter().chain(traits).chain(more) {
            let is_kept = bean
                .attributes
                .typed
                .as_ref()
                .is_none_or(|kept| kept.contains(&ty));
            if is_kept && !wired.types.contains(&ty) {
                wired.types.push(ty);
            }
        }
    }
}

fn link_members(wiring: &mut Wiring) {
    let (model, focus) = (&wiring.model, &wiring.focus);
    for &id in &focus.callbacks {
        if let Some(bean) = wiring.structs[model.callbacks[id].owner] {
            wiring.beans[bean].callbacks.push(id);
        }
    }

    for &id in &focus.observers {
        let observer = &model.observers[id];
        let bean = observer.home.owner().and_then(|it| wiring.structs[it]);
        wiring.observers[id] = WiredObserver {
            label: wiring.member_label(&observer.module, observer.home, &observer.ident),
            bean,
            ..WiredObserver::default()
        };
        if let Some(bean) = bean {
            wiring.beans[bean].observers.push(id);
        }
    }
}

fn link_bound_methods(wiring: &mut Wiring) {
    let model = &wiring.model;
    let mut of_impls = wiring.focus.bound_methods.clone();
    of_impls.retain(|&id| !model.bound_methods[id].is_default());
    let of_impls = by_owner(&of_impls, |id| model.bound_methods[id].owner);

    for (id, method) in model.bound_methods.iter().filter(|it| it.1.is_default()) {
        (wiring.default_methods.entry(method.owner).or_default()).push(id);
    }

    for &id in &wiring.focus.beans {
        // A stand-in is used just as the test made it.
        let bean = &model.beans[id];
        if bean.kind == BeanKind::Override {
            continue;
        }
        wiring.beans[id].bound_methods = of_impls.get(&bean.ty).cloned().unwrap_or_default();

        if !bean.is_wrapper() && !wiring.default_methods.is_empty() {
            let inherited = inherited_defaults(wiring, id);
            wiring.beans[id].bound_methods.extend(inherited);
        }
    }
}

/// The default methods that have bindings for `bean`, where no bound method of its own takes them on.
fn inherited_defaults(wiring: &Wiring, bean: BeanId) -> BTreeSet<BoundMethodId> {
    let (model, wired) = (&wiring.model, &wiring.beans[bean]);
    let supertraits = (wired.types.iter()).flat_map(|&ty| model.types[ty].shape.supertraits());
    let traits = wired.types.iter().chain(supertraits);

    let mut defaults: BTreeSet<_> = traits.flat_map(|&ty| wiring.defaults_of(ty)).collect();
    defaults.retain(|&id| {
        let default = &model.bound_methods[id];
        !wiring.replaces(bean, default) || !model.required_of(&default.bindings).is_empty()
    });

    let own = wired
        .bound_methods
        .iter()
        .map(|&id| &model.bound_methods[id]);
    for replaced in own.filter_map(|it| wiring.default_behind(it)) {
        defaults.remove(&replaced);
    }
    defaults
}
