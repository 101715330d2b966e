//! The order that one browser tab is putting together.

use std::sync::Mutex;

use cdi::prelude::*;
use serde::{Deserialize, Serialize};

const MOST_OF_ONE: u32 = 99;

#[bean(scope = ConversationScoped, serializable, named)]
pub(crate) struct Draft {
    lines: Mutex<Vec<Line>>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Line {
    pub(crate) product: i64,
    pub(crate) quantity: u32,
}

impl Draft {
    pub(crate) fn lines(&self) -> Vec<Line> {
        self.lines.lock().unwrap().clone()
    }

    /// Adds to the quantity of a product, or takes from it.
    pub(crate) fn change(&self, product: i64, by: i32) {
        let mut lines = self.lines.lock().unwrap();
        if lines.iter().all(|line| line.product != product) {
            lines.push(Line {
                product,
                quantity: 0,
            });
        }

        for line in lines.iter_mut().filter(|line| line.product == product) {
            line.quantity = line.quantity.saturating_add_signed(by).min(MOST_OF_ONE);
        }
        lines.retain(|line| line.quantity > 0);
    }
}
