//! Makes beans of the values that a test puts in the place of others.

use std::panic::Location;
use std::sync::Arc;

use cdi_rules::model::{BeanId, BeanKind};
use parking_lot::Mutex;

use crate::annotations::Qualifiers;
use crate::container::MockValue;
use crate::creation::Code;
use crate::declared::{BeanType, DeclaredInterface};
use crate::draft::{Draft, GivenBean};
use crate::erased::{Erased, Step};
use crate::error::Error;

pub(super) struct Mock {
    bean: GivenBean,
    value: MockValue,
}

impl Mock {
    /// With the `interface` that `T` is, it goes inside the wrappers of what it replaces.
    #[track_caller]
    pub(super) fn new<T: ?Sized + Send + Sync + 'static>(
        qualifiers: Qualifiers,
        value: Arc<T>,
        interface: Option<&'static DeclaredInterface>,
    ) -> Self {
        let value = Arc::new(Mutex::new(Some(Arc::new(value) as Erased)));
        let shared = Arc::clone(&value);
        let make = Code::given(move |_, _| match shared.lock().clone() {
            Some(value) => Ok(Step::Ready(Some(value))),
            None => Err(Error::shut_down()),
        });

        let bean = GivenBean {
            ty: BeanType::shared::<T>().described(interface),
            site: Location::caller().into(),
            kind: BeanKind::Override,
            qualifiers,
            make,
        };
        Self { bean, value }
    }

    pub(super) fn enter(self, draft: &mut Draft) -> (BeanId, MockValue) {
        let (name, is_wrapped) = (
            self.bean.ty.key.spelling(),
            self.bean.ty.interface.is_some(),
        );
        let id = draft.given_bean("mock", &name, self.bean);
        draft.model.beans[id].attributes.is_wrapped = is_wrapped;
        (id, self.value)
    }
}
