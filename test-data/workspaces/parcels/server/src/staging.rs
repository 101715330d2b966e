use billing::{BankGateway, Invoice, PaymentGateway};
use kernel::prelude::*;

#[bean(alternative, specializes = BankGateway)]
struct SandboxGateway;

#[bean]
#[async_trait]
impl PaymentGateway for SandboxGateway {
    async fn collect(&self, _: &Invoice) -> Result<()> {
        Ok(())
    }
}
