use kernel::prelude::*;

#[derive(Clone, Debug)]
pub struct Account {
    pub id: u64,
    pub email: String,
}

pub struct Registered(pub Account);

#[interface]
#[async_trait]
pub trait Registration: Send + Sync {
    async fn register(&self, email: &str) -> Result<Account>;
}

pub trait EmailRule: Send + Sync {
    fn check(&self, email: &str) -> Result<()>;
}
