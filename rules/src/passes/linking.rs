//! Joins declarations that were made apart: impls and members to their beans, and injection
//! points to what lists them.

use std::collections::BTreeSet;

use smallvec::SmallVec;
use smol_str::format_smolstr;

use crate::model::{
    Bean, BeanId, BeanKind, BoundMethodId, ImplId, Model, PointId, SmolStr, Table, TypeId,
};
use crate::wiring::{Holder, Index, WiredBean, WiredObserver, WiredPoint, Wiring};

pub(super) fn link(model: Model) -> Wiring {
    let mut structs = model.types.map(|_, _| None);
    for (id, bean) in model.beans.iter().filter(|(_, bean)| bean.is_struct()) {
        structs[bean.ty].get_or_insert(id);
    }

    let mut wiring = Wiring {
        beans: model
            .beans
            .map(|_, bean| named_in(&bean.module, &bean.module, bean)),
        points: hold_points(&model),
        observers: Table::default(),
        structs,
        default_methods: Default::default(),
        excluded_targets: Table::default(),
        excluded_disposers: Table::default(),
        index: Index::default(),
        audiences: Default::default(),
        boot_order: Vec::new(),
        diagnostics: Vec::new(),
        model,
    };
    link_producers(&mut wiring);
    link_impls(&mut wiring);
    link_members(&mut wiring);
    link_bound_methods(&mut wiring);
    wiring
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

fn hold_points(model: &Model) -> Table<PointId, WiredPoint> {
    let mut points = model.points.map(|_, _| WiredPoint::default());
    let mut hold = |holder, held: &[PointId]| {
        for &point in held {
            points[point].holder = Some(holder);
        }
    };

    model
        .beans
        .iter()
        .for_each(|(id, it)| hold(Holder::Bean(id), &it.points));
    model
        .callbacks
        .iter()
        .for_each(|(id, it)| hold(Holder::Callback(id), &it.points));
    model
        .disposers
        .iter()
        .for_each(|(id, it)| hold(Holder::Disposer(id), &it.points));
    model
        .observers
        .iter()
        .for_each(|(id, it)| hold(Holder::Observer(id), &it.points));
    model
        .targets
        .iter()
        .for_each(|(id, it)| hold(Holder::Target(id), &it.points));
    model
        .lookups
        .iter()
        .for_each(|(id, it)| hold(Holder::Lookup(id), &[it.point]));
    points
}

/// A member is named below its struct, wherever its impl stands.
fn link_producers(wiring: &mut Wiring) {
    for (id, bean) in wiring.model.beans.iter() {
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
    let mut impls: Table<TypeId, SmallVec<[ImplId; 4]>> = model.types.map(|_, _| SmallVec::new());
    for (id, marked) in model.impls.iter() {
        impls[marked.owner].push(id);
    }

    for (id, bean) in model.beans.iter() {
        let wired = &mut wiring.beans[id];
        wired.impls.clone_from(&impls[bean.ty]);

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
    for (id, callback) in wiring.model.callbacks.iter() {
        if let Some(bean) = wiring.bean_of_struct(callback.owner) {
            wiring.beans[bean].callbacks.push(id);
        }
    }

    for (id, observer) in wiring.model.observers.iter() {
        let bean = observer
            .home
            .owner()
            .and_then(|owner| wiring.bean_of_struct(owner));
        let label = wiring.member_label(&observer.module, observer.home, &observer.ident);
        wiring.observers.push(WiredObserver {
            label,
            bean,
            ..WiredObserver::default()
        });
        if let Some(bean) = bean {
            wiring.beans[bean].observers.push(id);
        }
    }
}

fn link_bound_methods(wiring: &mut Wiring) {
    let mut of_impls = wiring.model.types.map(|_, _| SmallVec::new());
    for (id, method) in wiring.model.bound_methods.iter() {
        match method.is_default() {
            true => (wiring.default_methods.entry(method.owner).or_default()).push(id),
            false => of_impls[method.owner].push(id),
        }
    }

    for (id, bean) in wiring.model.beans.iter() {
        // A stand-in is used just as the test made it.
        if bean.kind == BeanKind::Override {
            continue;
        }
        wiring.beans[id]
            .bound_methods
            .clone_from(&of_impls[bean.ty]);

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
