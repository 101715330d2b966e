use cdi::prelude::*;

pub trait Clock: Send + Sync {
    fn today(&self) -> u32;
}

pub trait Notifier: Send + Sync {
    fn send(&self, text: &str);
}

#[qualifier]
pub struct LoanDays;

#[bean(scope = RequestScoped)]
pub struct Member {
    pub name: String,
}

#[bean(scope = ApplicationScoped)]
pub struct Loans {
    #[inject]
    pub clock: Arc<dyn Clock>,
    #[inject]
    pub notifier: Arc<dyn Notifier>,
    #[inject]
    pub member: Arc<Member>,
    #[inject]
    pub days: u32,
    #[inject]
    pub fines: Arc<Fines>,
}

#[bean]
pub struct Fines {
    #[inject]
    pub loans: Arc<Loans>,
}
