use accounts::Caller;
use kernel::prelude::*;
use shipping::Booked;

use crate::Tax;

#[derive(Clone, Debug)]
pub struct Invoice {
    pub email: String,
    pub gross: Cents,
}

pub struct Issued(pub Invoice);

#[interface]
#[async_trait]
pub trait PaymentGateway: Send + Sync {
    async fn collect(&self, invoice: &Invoice) -> Result<()>;
}

#[bean(scope = ApplicationScoped)]
pub struct BankGateway(#[inject] Arc<Journal>);

#[bean]
#[async_trait]
impl PaymentGateway for BankGateway {
    async fn collect(&self, invoice: &Invoice) -> Result<()> {
        self.0.record(format!("bank: {}", invoice.gross));
        Ok(())
    }
}

#[decorator(priority = order::APPLICATION)]
struct Retrying(#[delegate] Arc<dyn PaymentGateway>);

#[bean]
#[async_trait]
impl PaymentGateway for Retrying {
    async fn collect(&self, invoice: &Invoice) -> Result<()> {
        match self.0.collect(invoice).await {
            Ok(()) => Ok(()),
            Err(_) => self.0.collect(invoice).await,
        }
    }
}

#[bean(scope = ApplicationScoped)]
struct Invoicing {
    #[inject]
    tax: Arc<dyn Tax>,
    #[inject]
    invoices: Repo<Invoice>,
    #[inject]
    gateway: Arc<dyn PaymentGateway>,
    #[inject]
    issued: Event<Issued>,
}

#[bean]
impl Invoicing {
    #[observes]
    async fn invoice(&self, Booked(shipment): &Booked, caller: Arc<dyn Caller>) -> Result<()> {
        let email = caller.account().context("no account to invoice")?.email;
        let invoice = Invoice {
            email,
            gross: shipment.price + self.tax.on(shipment.price),
        };

        self.invoices.save(shipment.id, invoice.clone()).await?;
        self.gateway.collect(&invoice).await?;
        Ok(self.issued.fire(Issued(invoice))?)
    }
}
