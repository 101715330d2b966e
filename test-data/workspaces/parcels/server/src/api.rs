use accounts::{Caller, Registration};
use kernel::prelude::*;
use shipping::*;

#[bean]
pub struct AccountsApi {
    #[inject]
    registration: Arc<dyn Registration>,
    #[inject]
    caller: Arc<dyn Caller>,
}

impl AccountsApi {
    pub async fn sign_up(&self, email: &str) -> Result<()> {
        self.caller
            .sign_in(self.registration.register(email).await?);
        Ok(())
    }
}

#[bean]
pub struct ParcelsApi {
    #[inject]
    pub booking: Arc<dyn Booking>,
    #[inject]
    pub tracking: Arc<dyn Tracking>,
}

#[bean]
pub struct HealthApi(#[inject(any)] Vec<Arc<dyn HealthCheck>>);

impl HealthApi {
    pub async fn is_ready(&self) -> bool {
        for check in &self.0 {
            if !check.is_healthy().await {
                return false;
            }
        }
        true
    }
}

#[bean(scope = Singleton)]
pub struct Api {
    #[inject]
    pub accounts: Arc<AccountsApi>,
    #[inject]
    pub parcels: Arc<ParcelsApi>,
    #[inject]
    pub health: Arc<HealthApi>,
}
