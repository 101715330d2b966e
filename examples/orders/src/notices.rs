//! What the user is told on the next visit to the list of orders.

use std::sync::Mutex;

use cdi::prelude::*;

use crate::book::OrderPlaced;

#[bean(scope = SessionScoped, serializable)]
pub(crate) struct Notices {
    unread: Mutex<Vec<String>>,
}

#[bean]
impl Notices {
    /// An order that is rolled back gets no thanks.
    #[observes(during = AfterSuccess)]
    fn thank(&self, order: &OrderPlaced) {
        tracing::info!("order {} is placed", order.id);
        let notice = format!("Thank you! Order {} is placed.", order.id);
        self.unread.lock().unwrap().push(notice);
    }

    pub(crate) fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.unread.lock().unwrap())
    }
}
