//! What is for sale.

use cdi::prelude::*;
use cdi_axum::transaction::Database;
use serde::Serialize;
use sqlx::Sqlite;

#[derive(Serialize)]
pub(crate) struct Catalog {
    products: Vec<Product>,
}

#[derive(Serialize)]
struct Product {
    id: i64,
    name: String,
    description: String,
    cents: i64,
    stock: i64,
}

impl Catalog {
    pub(crate) fn has(&self, product: i64) -> bool {
        self.products.iter().any(|it| it.id == product)
    }
}

/// It is read at most once for each request, and only if a handler or template wants it.
#[produces(scope = RequestScoped, named)]
async fn catalog(database: Database<Sqlite>) -> sqlx::Result<Catalog> {
    let query = "SELECT id, name, description, cents, stock FROM products ORDER BY id";
    let rows = sqlx::query_as(query).fetch_all(database.pool()).await?;

    let product = |(id, name, description, cents, stock)| Product {
        id,
        name,
        description,
        cents,
        stock,
    };
    let products = rows.into_iter().map(product).collect();
    Ok(Catalog { products })
}
