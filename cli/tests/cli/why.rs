//! `why`.

use insta::assert_snapshot;

use crate::project::Project;

const SHOP: &str = r#"
use cdi::prelude::*;

#[qualifier] struct Fast;
#[interface] trait Payments: Send + Sync { fn charge(&self); }

#[bean(scope = RequestScoped)] struct Bank;
#[bean] impl Payments for Bank { fn charge(&self) {} }
#[bean(qualifiers(Fast))] struct Card;
#[bean] impl Payments for Card { fn charge(&self) {} }
#[bean(alternative)] struct Mock;
#[bean] impl Payments for Mock { fn charge(&self) {} }
#[bean] struct Cash;
impl Payments for Cash { fn charge(&self) {} }

#[decorator(priority = 1)] struct Audit(#[delegate(Fast)] Arc<dyn Payments>);
#[bean] impl Payments for Audit { fn charge(&self) {} }

struct Sold;
#[observes] fn count(_sold: &Sold) {}

#[bean] struct Refunds(#[inject] Arc<dyn Payments>);
#[bean] struct Till {
    #[inject] usual: Arc<dyn Payments>,
    #[inject(Fast)] express: Arc<dyn Payments>,
    #[inject] sold: Event<Sold>,
}
"#;

#[test]
fn a_trait() {
    let project = Project::new(SHOP);
    let told = project.run("why Payments");

    assert_snapshot!(told.transcript());
    assert_eq!(project.run("why Arc<app::Payments>").stdout, told.stdout);
}

#[test]
fn a_bean_a_decorator_and_an_event() {
    let project = Project::new(SHOP);
    let told = ["Mock", "Audit", "Sold"].map(|it| project.run(&format!("why {it}")).stdout);
    assert_snapshot!(told.join("\n"));
}

#[test]
fn a_mistyped_name() {
    assert_snapshot!(Project::new(SHOP).run("why Paymnets").transcript());
}

#[test]
fn deployments_that_agree_get_one_answer_and_profiles_each_their_own() {
    let project = Project::new(
        r#"
use shop as _;
cdi::descriptor!();
#[cdi::bean] struct Till(#[inject] std::sync::Arc<dyn shop::Store>);
//- app/beans.toml
profiles.files = { group = "storage", default = true }
profiles.sql = { group = "storage", alternatives = ["shop::Sql"] }
profiles.light = { group = "theme", default = true }
profiles.dark = { group = "theme" }
//- tool/src/main.rs deps=shop
#[cdi::bean] struct Export(#[inject] std::sync::Arc<dyn shop::Store>);
//- app/src/unused.rs deps=shop
//- shop/src/lib.rs
pub trait Store: Send + Sync {}
#[cdi::bean] struct Files;
#[cdi::bean] impl Store for Files {}
#[cdi::bean(alternative)] struct Sql;
#[cdi::bean] impl Store for Sql {}
"#,
    );
    assert_snapshot!(project.run("why Store").transcript());
}
