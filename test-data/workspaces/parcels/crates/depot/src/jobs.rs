use accounts::Caller;
use kernel::prelude::*;

use crate::*;

#[interface]
pub trait Job: Send + Sync {
    async fn run(&self) -> Result<String>;
}

#[stereotype(scope = ApplicationScoped, bindings(ActivateRequestContext, Traced))]
struct Scheduled;

#[bean(stereotypes(Scheduled), priority = 1)]
struct DailyReport(#[inject] Arc<Dashboard>);

#[bean]
impl Job for DailyReport {
    async fn run(&self) -> Result<String> {
        Ok(self.0.summary())
    }
}

#[bean(stereotypes(Scheduled))]
struct Manifest {
    #[inject]
    clock: Arc<dyn Clock>,
    #[inject]
    caller: Arc<dyn Caller>,
}

#[bean]
impl Job for Manifest {
    async fn run(&self) -> Result<String> {
        ensure!(
            self.caller.account().is_none(),
            "a job runs for no customer"
        );
        Ok(format!("manifest of day {}", self.clock.today()))
    }
}

#[bean(scope = Singleton)]
pub struct Scheduler(#[inject] Vec<Arc<dyn Job>>);

impl Scheduler {
    pub async fn run_all(&self) -> Result<Vec<String>> {
        let mut results = Vec::new();
        for job in &self.0 {
            results.push(job.run().await?);
        }
        Ok(results)
    }
}
