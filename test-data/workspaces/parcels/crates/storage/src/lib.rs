use std::collections::HashMap;
use std::sync::Mutex;

use accounts::Account;
use billing::Invoice;
use kernel::prelude::*;
use shipping::Shipment;

pub struct Database {
    url: String,
}

#[produces(scope = Singleton)]
async fn connect(#[inject(Setting("storage.url"))] url: String) -> Result<Database> {
    ensure!(url.starts_with("memory:"), "cannot open `{url}`");
    Ok(Database { url })
}

#[disposes]
async fn close(database: &Database, journal: Arc<Journal>) {
    journal.record(format!("closed {}", database.url));
}

#[bean(scope = Singleton, eager)]
struct Migrations {
    #[inject]
    database: Arc<Database>,
    #[inject]
    journal: Arc<Journal>,
}

#[bean]
impl Migrations {
    #[post_construct]
    async fn run(&mut self) {
        self.journal
            .record(format!("migrated {}", self.database.url));
    }
}

#[bean]
#[async_trait]
impl HealthCheck for Migrations {
    async fn is_healthy(&self) -> bool {
        !self.database.url.is_empty()
    }
}

#[bean(stereotypes(Adapter), each(T = [Account, Shipment, Invoice]))]
struct Table<T> {
    #[inject]
    _schema: Arc<Migrations>,
    rows: Mutex<HashMap<u64, T>>,
}

#[bean(each(T = [Account, Shipment, Invoice]))]
#[async_trait]
impl<T> Repository<T> for Table<T>
where
    T: Clone + Send + 'static,
{
    async fn save(&self, id: u64, value: T) -> Result<()> {
        self.rows.lock().unwrap().insert(id, value);
        Ok(())
    }

    async fn find(&self, id: u64) -> Result<Option<T>> {
        Ok(self.rows.lock().unwrap().get(&id).cloned())
    }
}

#[decorator(each(T = [Account, Shipment, Invoice]))]
struct Audited<T: Send + 'static> {
    #[delegate]
    table: Repo<T>,
    #[inject]
    journal: Arc<Journal>,
}

#[bean(each(T = [Account, Shipment, Invoice]))]
#[async_trait]
impl<T: Send + 'static> Repository<T> for Audited<T> {
    async fn save(&self, id: u64, value: T) -> Result<()> {
        self.journal.record(format!("saved {id}"));
        self.table.save(id, value).await
    }
}
