//! The orders that have been placed.

use std::fmt;

use cdi::prelude::*;
use cdi_axum::transaction::{Database, Transactional};
use serde::Serialize;
use sqlx::Sqlite;

use crate::account::User;
use crate::draft::Line;

#[interface]
pub(crate) trait OrderBook {
    /// Records an order and takes it from the stock: all of it, or nothing.
    ///
    /// One `draft` makes one order at most. A double click drops the first request, perhaps
    /// between the commit and the end of the conversation.
    async fn place(&self, customer: &str, draft: &str, lines: &[Line]) -> anyhow::Result<()>;
}

pub(crate) struct OrderPlaced {
    pub(crate) id: i64,
}

#[derive(Debug)]
pub(crate) struct OutOfStock {
    product: String,
    stock: i64,
}

impl fmt::Display for OutOfStock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "We have only {} of {} left.", self.stock, self.product)
    }
}

impl std::error::Error for OutOfStock {}

#[bean(scope = ApplicationScoped, bindings(Transactional))]
struct SqlOrderBook {
    #[inject]
    database: Database<Sqlite>,
    #[inject]
    placed: Event<OrderPlaced>,
}

#[bean]
impl OrderBook for SqlOrderBook {
    async fn place(&self, customer: &str, draft: &str, lines: &[Line]) -> anyhow::Result<()> {
        let insert = "INSERT OR IGNORE INTO orders (customer, draft) VALUES (?, ?) RETURNING id";
        let id = sqlx::query_scalar(insert)
            .bind(customer)
            .bind(draft)
            .fetch_optional(&mut *self.database.connection().await?)
            .await?;
        let Some(id) = id else {
            return Ok(());
        };

        // A line may yet fail. Observers of `AfterSuccess` hear of this only after the commit.
        self.placed.fire(OrderPlaced { id })?;

        for &line in lines {
            self.add_line(id, line).await?;
        }
        Ok(())
    }
}

impl SqlOrderBook {
    async fn add_line(&self, order: i64, line: Line) -> anyhow::Result<()> {
        let mut connection = self.database.connection().await?;

        let (product, cents, stock): (String, i64, i64) =
            sqlx::query_as("SELECT name, cents, stock FROM products WHERE id = ?")
                .bind(line.product)
                .fetch_one(&mut *connection)
                .await?;
        anyhow::ensure!(
            stock >= i64::from(line.quantity),
            OutOfStock { product, stock }
        );

        sqlx::query("UPDATE products SET stock = stock - ? WHERE id = ?")
            .bind(line.quantity)
            .bind(line.product)
            .execute(&mut *connection)
            .await?;
        sqlx::query("INSERT INTO order_lines VALUES (?, ?, ?, ?)")
            .bind(order)
            .bind(line.product)
            .bind(line.quantity)
            .bind(cents)
            .execute(&mut *connection)
            .await?;
        Ok(())
    }
}

#[derive(Serialize)]
struct PastOrder {
    id: i64,
    summary: String,
    cents: i64,
}

/// The orders of whoever is signed in, newest first.
#[produces(scope = RequestScoped, named)]
async fn history(
    database: Database<Sqlite>,
    user: Current<User>,
) -> anyhow::Result<Vec<PastOrder>> {
    let query = sqlx::query_as(
        "SELECT o.id, group_concat(l.quantity || ' × ' || p.name, ', '), sum(l.quantity * l.cents)
         FROM orders o
         JOIN order_lines l ON l.order_id = o.id
         JOIN products p ON p.id = l.product_id
         WHERE o.customer = ? GROUP BY o.id ORDER BY o.id DESC",
    );
    let rows = query
        .bind(&user.try_get()?.name)
        .fetch_all(database.pool())
        .await?;

    let order = |(id, summary, cents)| PastOrder { id, summary, cents };
    Ok(rows.into_iter().map(order).collect())
}
