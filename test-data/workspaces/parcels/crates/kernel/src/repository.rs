use crate::{Result, Shared};

#[cdi::interface]
#[async_trait::async_trait]
pub trait Repository<T: Send + 'static>: Send + Sync {
    async fn save(&self, id: u64, value: T) -> Result<()>;
    async fn find(&self, id: u64) -> Result<Option<T>>;
}

pub type Repo<T> = Shared<dyn Repository<T>>;
