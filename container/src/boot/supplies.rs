//! Gives the values that the program supplies to the beans that wait for them.

use std::sync::Arc;

use cdi_rules::Wiring;
use parking_lot::Mutex;

use crate::annotations::Qualifiers;
use crate::creation::Code;
use crate::draft::{Codebook, Draft};
use crate::erased::{Erased, Step, TypeKey};
use crate::error::Error;
use crate::plan::catalog::Site;

pub(super) struct Supply {
    pub(super) ty: TypeKey,
    pub(super) qualifiers: Qualifiers,
    pub(super) value: Erased,
    pub(super) site: Site,
}

impl Supply {
    /// What the rules are told of it.
    pub(super) fn row(&self, draft: &mut Draft) -> cdi_rules::Supply {
        cdi_rules::Supply {
            ty: draft.ty(self.ty),
            qualifiers: draft.qualifiers(&self.qualifiers),
            location: draft.catalog.files.location(self.site),
        }
    }

    pub(super) fn assign(self, row: &cdi_rules::Supply, wiring: &Wiring, code: &mut Codebook) {
        match wiring.takers(row).as_slice() {
            &[bean] if wiring.bean(bean).scope.is_container_wide() => {
                code.beans[bean].make = Some(moving(self.value));
            }
            beans => {
                for &bean in beans {
                    code.beans[bean].make = Some(sharing(Arc::clone(&self.value)));
                }
            }
        }
    }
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
