//! The formats of `graph`.

use insta::assert_snapshot;
use serde_json::Value;

use crate::project::Project;

/// Every kind of box and arrow, and a name that means something in every format.
const SHOP: &str = r#"
use cdi::prelude::*;

#[interface] trait Payments: Send + Sync { fn charge(&self); }
#[bean(scope = RequestScoped, name = "\"</script>&amp;`$$")] struct Card;
#[bean] impl Payments for Card { fn charge(&self) {} }
#[decorator(priority = 1)] struct Audit(#[delegate] Arc<dyn Payments>);
#[bean] impl Payments for Audit { fn charge(&self) {} }

#[bean] struct Settings { #[produces] limit: u32 }

struct Sold;
#[observes] fn count(_sold: &Sold, limit: u32) {}

#[bean] struct Till {
    #[inject] payments: Arc<dyn Payments>,
    #[inject] settings: Current<Settings>,
    #[inject] sold: Event<Sold>,
    #[inject] names: Vec<String>,
}
"#;

#[test]
fn json() {
    assert_snapshot!(Project::new(SHOP).run("graph --format json").transcript());
}

#[test]
fn dot() {
    assert_snapshot!(Project::new(SHOP).run("graph --format dot").stdout);
}

#[test]
fn mermaid() {
    assert_snapshot!(Project::new(SHOP).run("graph --format mermaid").stdout);
}

#[test]
fn the_page_holds_its_data_as_text_and_fetches_nothing() {
    let page = Project::new(SHOP).run("graph --format html").stdout;
    let (_, data) = page.split_once(r#"type="application/json">"#).unwrap();
    let (data, _) = data.split_once('<').unwrap();

    let diagrams: Value = serde_json::from_str(data).unwrap();
    let mut nodes = diagrams[0]["nodes"].as_array().unwrap().iter();
    let card = nodes.find(|node| node["label"] == "app::Card").unwrap();

    assert_eq!(card["bean"]["name"], "\"</script>&amp;`$$");
    assert!(page.contains("default-src 'none'"));
}
