//! Gives each bean a slot in its scope, and a view for each of its types.

use cdi_rules::model::{BeanId, ScopeId, Shape, Table, TypeId};
use cdi_rules::{WiredBean, Wiring};

use crate::creation::Proxying;
use crate::declared::BeanType;
use crate::draft::Codebook;
use crate::erased::AnyCast;
use crate::plan::{Layout, Lens, Placement, View};

/// The layout of each bean, and the number of slots in each scope.
pub(super) fn lay_out(
    wiring: &Wiring,
    code: &Codebook,
) -> (Table<BeanId, Layout>, Table<ScopeId, usize>) {
    let mut slots = wiring.model().scopes.map(|_, _| 0);

    let layouts = wiring.beans().map(|(id, bean)| Layout {
        placement: placement(bean, &mut slots),
        views: views(wiring, code, id),
        rank: 0,
        is_wrapped: has_wrappers(wiring, id),
        is_plain: false,
        is_remembered: false,
        is_deep: false,
    });
    (layouts.collect(), slots)
}

fn placement(bean: &WiredBean, slots: &mut Table<ScopeId, usize>) -> Placement {
    let mut next_in = |scope| {
        slots[scope] += 1;
        slots[scope] - 1
    };

    match bean.scope {
        ScopeId::DEPENDENT => Placement::Dependent,
        scope if scope.is_container_wide() => Placement::Container {
            slot: next_in(ScopeId::APPLICATION),
        },
        scope => Placement::Context {
            scope,
            slot: next_in(scope),
        },
    }
}

fn has_wrappers(wiring: &Wiring, bean: BeanId) -> bool {
    !wiring.wrappers(bean).is_empty()
}

fn views(wiring: &Wiring, code: &Codebook, bean: BeanId) -> Box<[View]> {
    let (has_wrappers, has_facades) = (has_wrappers(wiring, bean), wiring.is_wrapped(bean));
    let mut facades = 0;

    // `new` reaches a struct even if `typed(..)` leaves it out.
    let own = wiring.model().beans[bean].ty;
    let types = &wiring.bean(bean).types;
    let others = types.iter().copied().filter(|&ty| ty != own);

    let view = |ty| {
        let proxying = proxying(wiring, code, ty);
        let (lens, cast) = match proxying.filter(|_| has_facades && types.contains(&ty)) {
            Some(facade) => {
                facades += 1;
                (Lens::Facade(facades - 1), facade.cast)
            }
            None if has_wrappers => (Lens::Inner, cast(wiring, code, bean, ty)),
            None => (Lens::Whole, cast(wiring, code, bean, ty)),
        };
        View {
            ty,
            lens,
            cast,
            upcast: declared(wiring, code, bean, ty).upcast,
            proxy_cast: proxying.map(|it| it.cast),
            proxies: Default::default(),
        }
    };
    [own].into_iter().chain(others).map(view).collect()
}

pub(super) fn proxying(wiring: &Wiring, code: &Codebook, ty: TypeId) -> Option<Proxying> {
    match wiring.model().types[ty].shape {
        Shape::Interface { .. } => code.interfaces[ty]?.proxying,
        Shape::Final(_) | Shape::Unknown(_) => None,
    }
}

/// From a bare instance of `bean` to `ty`, which is one of its types.
pub(super) fn cast(wiring: &Wiring, code: &Codebook, bean: BeanId, ty: TypeId) -> AnyCast {
    declared(wiring, code, bean, ty).cast
}

fn declared(wiring: &Wiring, code: &Codebook, bean: BeanId, ty: TypeId) -> BeanType {
    let mut more = wiring.model().beans[bean].attributes.more_types.iter();
    if let Some(position) = more.position(|&it| it == ty) {
        return code.beans[bean].more_types[position];
    }

    let mut impls = wiring.bean(bean).impls.iter();
    let marked = impls.find(|&&it| wiring.model().impls[it].trait_type == Some(ty));
    let implemented = marked.and_then(|&it| code.impls[it].implemented);
    implemented.unwrap_or(code.beans[bean].ty)
}
