//! Pairs the values that the program supplies with the beans that wait for them.

use std::sync::Arc;

use cdi_rules::model::BeanId;
use cdi_rules::{Diagnostic, Wiring};
use parking_lot::Mutex;

use crate::call::Step;
use crate::catalog::{Catalog, Site};
use crate::draft::Codebook;
use crate::erased::{Erased, TypeKey};
use crate::error::Error;
use crate::qualifiers::Qualifiers;
use crate::runtime::Code;

pub(super) struct Supply {
    pub(super) ty: TypeKey,
    pub(super) qualifiers: Qualifiers,
    pub(super) value: Erased,
    pub(super) site: Site,
}

pub(super) fn assign(
    supplies: Vec<Supply>,
    wiring: &Wiring,
    catalog: &mut Catalog,
    code: &mut Codebook,
    found: &mut Vec<Diagnostic>,
) {
    let declared = code
        .beans
        .iter()
        .filter(|(_, bean)| bean.supplied.is_some());
    let declared: Vec<_> = declared.map(|(id, _)| id).collect();

    for supply in supplies {
        match takers(&supply, &declared, wiring, catalog, code).as_slice() {
            [] => found.push(undeclared(&supply, catalog)),
            &[bean] if wiring.bean(bean).scope.is_container_wide() => {
                code.beans[bean].make = Some(moving(supply.value));
            }
            beans => {
                for &bean in beans {
                    code.beans[bean].make = Some(sharing(Arc::clone(&supply.value)));
                }
            }
        }
    }

    let is_missing =
        |&bean: &BeanId| wiring.bean(bean).is_active && code.beans[bean].make.is_none();
    found.extend(
        declared
            .into_iter()
            .filter(is_missing)
            .map(|bean| missing(bean, wiring)),
    );
}

/// The beans that a value is for. The only one of its type needs no qualifiers to be told apart.
fn takers(
    supply: &Supply,
    declared: &[BeanId],
    wiring: &Wiring,
    catalog: &Catalog,
    code: &Codebook,
) -> Vec<BeanId> {
    let has_type = |&&bean: &&BeanId| {
        code.beans[bean]
            .supplied
            .is_some_and(|it| it.id == supply.ty.id)
    };
    let mut beans: Vec<_> = declared.iter().filter(has_type).copied().collect();

    let required = catalog.annotations.qualifiers(&supply.qualifiers);
    if beans.len() > 1 || !required.is_empty() {
        beans.retain(|&bean| wiring.bean(bean).has_qualifiers(&required));
    }
    beans
}

/// Gives the value away, so that shutdown drops it.
fn moving(value: Erased) -> Code {
    let value = Mutex::new(Some(value));
    Code::given(move |_, _| match value.lock().take() {
        Some(value) => Ok(Step::Ready(Some(value))),
        None => Err(Error::of_program(
            "the supplied value was lost when its wrapping failed",
        )),
    })
}

fn sharing(value: Erased) -> Code {
    Code::given(move |_, _| Ok(Step::Ready(Some(Arc::clone(&value)))))
}

fn undeclared(supply: &Supply, catalog: &mut Catalog) -> Diagnostic {
    let (name, qualifiers) = (supply.ty.spelling(), &supply.qualifiers);
    let message = format!("no `supplied` bean takes a `{name}` qualified `{qualifiers}`");

    let location = catalog.files.location(supply.site);
    Diagnostic::new(cdi_rules::Code::InvalidDeclaration, location, message).help(
        "declare it with `#[bean(supplied)]` or `cdi::supplied!`; among several of one type, \
         choose with `supply_qualified`",
    )
}

fn missing(bean: BeanId, wiring: &Wiring) -> Diagnostic {
    let message = format!(
        "`{}` is `supplied`, but no value was",
        wiring.bean(bean).label
    );
    let location = wiring.model().beans[bean].location;
    Diagnostic::new(cdi_rules::Code::UnsatisfiedDependency, location, message)
        .help("hand it over with `Container::builder().supply(value)`")
}
