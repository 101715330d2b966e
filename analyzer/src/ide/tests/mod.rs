//! Each test gives a fixture with `$0` at the cursor, and reads the answer as text.

mod annotations;
mod completion;
mod hover;
mod lookups;
mod navigation;

use crate::{Analysis, FilePosition, FileRange, Fixture};

/// An application with some of everything. A test adds the `$0`.
const SHOP: &str = r#"
use cdi::prelude::*;
cdi::descriptor!();

#[qualifier] pub struct Fast;
#[interceptor_binding] pub struct Secure;
#[interceptor_binding] pub struct Timed;
#[interface] pub trait Pay: Send + Sync { fn charge(&self); fn refund(&self); }
pub struct Paid;

#[bean(scope = RequestScoped, bindings(Secure))] pub struct Card;
#[bean] impl Pay for Card { fn charge(&self) {} #[bindings(Timed)] fn refund(&self) {} }
#[bean(qualifiers(Fast))] pub struct Cash;
#[bean] impl Pay for Cash { fn charge(&self) {} fn refund(&self) {} }
#[bean(alternative)] pub struct Sandbox { #[inject] spare: Arc<Ledger> }
#[bean] impl Pay for Sandbox { fn charge(&self) {} fn refund(&self) {} }
#[bean(name = "books")] pub struct Ledger;

#[interceptor(bindings(Secure), priority = 1)] pub struct Guard;
#[bean] impl Guard { #[around_invoke] fn f(&self, call: Invocation<'_>) -> Outcome { call.proceed() } }
#[interceptor(bindings(Timed), priority = 2)] pub struct Watch;
#[bean] impl Watch { #[around_invoke] fn f(&self, call: Invocation<'_>) -> Outcome { call.proceed() } }
#[decorator(priority = 1)] pub struct Retry { #[delegate] inner: Arc<dyn Pay> }
#[bean] impl Pay for Retry { fn charge(&self) {} fn refund(&self) {} }

#[bean] pub struct Checkout {
    #[inject] usual: Arc<dyn Pay>,
    #[inject(Fast)] quick: Arc<dyn Pay>,
    #[inject(any)] every: Vec<Arc<dyn Pay>>,
    #[inject] paid: Event<Paid>,
    total: u64,
}
#[observes(priority = 2)] fn mail(_: &Paid) {}
#[observes(priority = 1)] fn record(_: &Paid, ledger: Arc<Ledger>) {}
#[observes(qualifiers(Fast))] fn hurry(_: &Paid) {}

//- app/beans.toml
[profiles.staging]
alternatives = ["crate::Sandbox"]
"#;

/// [`SHOP`] with the text of `marked`, which has a `$0`, where that text first occurs.
fn shop_at(marked: &str) -> String {
    let plain = marked.replace("$0", "");
    assert!(SHOP.contains(&plain), "the shop lacks {plain:?}");
    SHOP.replacen(&plain, marked, 1)
}

fn ask<T>(fixture: &str, question: impl FnOnce(&Analysis, FilePosition) -> T) -> T {
    let Fixture { host, cursor, .. } = Fixture::new(fixture);
    question(&host.analysis(), cursor.expect("the fixture has a `$0`"))
}

fn text_at(analysis: &Analysis, at: FileRange) -> String {
    analysis.text(at.file).unwrap()[at.range].to_owned()
}
