use std::marker::PhantomData;
use std::sync::atomic::{AtomicU64, Ordering};

use accounts::Registered;
use billing::Issued;
use kernel::prelude::*;

#[bean(scope = Singleton, each(E = [Registered, Issued]))]
pub struct Counter<E: 'static>(AtomicU64, PhantomData<fn(E)>);

#[bean(each(E = [Registered, Issued]))]
impl<E: 'static> Counter<E> {
    #[observes]
    fn count(&self, _event: &E) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }
}

#[bean(scope = ApplicationScoped)]
pub struct Dashboard {
    #[inject]
    accounts: Arc<Counter<Registered>>,
    #[inject]
    invoices: Arc<Counter<Issued>>,
}

impl Dashboard {
    pub fn summary(&self) -> String {
        let [accounts, invoices] =
            [&self.accounts.0, &self.invoices.0].map(|it| it.load(Ordering::Relaxed));
        format!("{accounts} accounts, {invoices} invoices")
    }
}
