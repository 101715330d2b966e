//! Every quick fix, applied as a tool would apply it from the JSON report: the result compiles,
//! and the diagnostic is gone.

use std::collections::BTreeMap;

use insta::assert_snapshot;
use serde_json::Value;
use similar::TextDiff;

use crate::project::Project;

/// Applies the first fix that is offered, and gives the titles of all, with its changes.
#[track_caller]
pub(crate) fn cure(text: &str) -> String {
    let project = Project::new(text);
    let fixes = offered(&project);
    let mut told: String = fixes
        .iter()
        .map(|it| format!("{} safe: {}\n", it["title"], it["safe"]))
        .collect();

    for (name, after) in apply(&project, fixes.first().expect("a fix is offered")) {
        let before = std::fs::read_to_string(project.path(&name)).unwrap_or_default();
        let diff = TextDiff::from_lines(&before, &after);
        told += &format!("\n{name}\n{}", diff.unified_diff().context_radius(1));
        project.write(&name, &after);
    }

    assert_eq!(project.codes(""), [""; 0], "{told}");
    project.assert_compiles();
    told
}

#[test]
fn forgotten_attributes() {
    const CLOCK: &str = "use cdi::prelude::*;
trait Clock: Send + Sync {}
#[bean] struct Wall;
#[bean] impl Clock for Wall {}";

    let field = cure(&format!(
        "{CLOCK}\n#[bean]\nstruct Loans {{\n    pub clock: Arc<dyn Clock>,\n}}\n"
    ));
    let structure = cure(&format!(
        "{CLOCK}\nstruct Loans(#[inject] Arc<dyn Clock>);\n"
    ));
    assert_snapshot!(format!("{field}\n{structure}"));
}

/// The fixes of the first error, or else of the first warning.
fn offered(project: &Project) -> Vec<Value> {
    let report = project.run("--format json").json();
    let diagnostics = report["diagnostics"].as_array().unwrap().iter();
    let first = diagnostics
        .min_by_key(|it| it["severity"] != "error")
        .expect("something is wrong");
    first["fixes"].as_array().unwrap().clone()
}

fn apply(project: &Project, fix: &Value) -> BTreeMap<String, String> {
    let text_of = |value: &Value, key| value[key].as_str().unwrap().to_owned();
    let new_files = fix["new_files"].as_array().unwrap().iter();
    let mut files: BTreeMap<_, _> = new_files
        .map(|it| (text_of(it, "file"), text_of(it, "text")))
        .collect();

    for edit in fix["edits"].as_array().unwrap().iter().rev() {
        let text = files
            .entry(text_of(edit, "file"))
            .or_insert_with_key(|name| project.read(name));
        let range = offset(text, &edit["line"], &edit["column"])
            ..offset(text, &edit["end_line"], &edit["end_column"]);
        text.replace_range(range, &text_of(edit, "text"));
    }
    files
}

fn offset(text: &str, line: &Value, column: &Value) -> usize {
    let before = |position: &Value| position.as_u64().unwrap() as usize - 1;
    let start: usize = text
        .split_inclusive('\n')
        .take(before(line))
        .map(str::len)
        .sum();
    start
        + text[start..]
            .chars()
            .take(before(column))
            .map(char::len_utf8)
            .sum::<usize>()
}

#[test]
fn add_a_qualifier_with_its_imports() {
    assert_snapshot!(cure(
        r#"
use cdi::prelude::*;

#[bean]
struct Till {
    #[inject]
    fee: u32,
}

mod pay {
    #[derive(Debug, PartialEq, Eq, Hash)]
    pub enum Method { Card }
    #[cdi::qualifier]
    pub struct PayBy { pub method: Method, #[nonbinding] pub note: &'static str }

    #[cdi::produces(qualifiers(PayBy { method: Method::Card, note: "Method" }))]
    fn fee() -> u32 { 30 }
}
"#
    ));
}

#[test]
fn add_a_qualifier_whose_name_is_taken_to_a_parameter() {
    assert_snapshot!(cure(
        "
//- app/src/main.rs deps=rates
struct Fast;

#[cdi::produces]
fn total(fee: u32) -> u64 { fee.into() }

use rates as _;
//- rates/src/lib.rs
mod hidden { #[cdi::qualifier] pub struct Fast; }
pub use hidden::Fast;
#[cdi::produces(qualifiers(Fast))] fn fee() -> u32 { 30 }
"
    ));
}

#[test]
fn settle_an_ambiguity_by_name() {
    assert_snapshot!(cure(
        "
#[cdi::produces(named)] fn least() -> u8 { 1 }
#[cdi::produces(named)] fn most() -> u8 { 9 }
#[cdi::bean] struct Game(#[inject(any)] u8);
"
    ));
}

#[test]
fn a_qualifier_that_cannot_be_written_is_not_offered() {
    for definition in ["struct Zone(pub u8);", "pub struct Zone(u8);"] {
        let project = Project::new(&format!(
            "#[cdi::bean] struct Till(#[inject] u32);
            mod pay {{
                #[cdi::qualifier] {definition}
                #[cdi::produces(qualifiers(Zone(1)))] fn fee() -> u32 {{ 30 }}
            }}"
        ));
        assert!(offered(&project).is_empty(), "{definition}");
    }
}

#[test]
fn mark_the_impl() {
    assert_snapshot!(cure(
        "
trait Clock: Send + Sync {}
#[cdi::bean] struct Wall;
#[cdi::bean] struct Report(#[inject] std::sync::Arc<dyn Clock>);

mod time {
    /// The time of day.
    #[allow(unused)]
    impl super::Clock for super::Wall {}
}
"
    ));
}

#[test]
fn mark_the_struct() {
    assert_snapshot!(cure(
        "use cdi::prelude::*;\nstruct Wall;\n#[bean] struct Report(#[inject] Arc<Wall>);"
    ));
}

#[test]
fn marking_a_struct_with_fields_is_not_safe() {
    assert_snapshot!(cure(
        "use cdi::prelude::*;\nstruct Limits(u8);\n#[bean] struct Game(#[inject] Arc<Limits>);"
    ));
}

const BASKET: &str = "
#[cdi::bean(scope = cdi::RequestScoped)]
struct Basket;
impl Basket { fn total(&self) -> u64 { 0 } }
";

#[test]
fn make_the_trait_an_interface() {
    assert_snapshot!(cure(&format!(
        "
use std::sync::Arc;

trait Priced: Send + Sync {{
    fn price(&self) -> u64;
}}
#[cdi::bean] impl Priced for Basket {{ fn price(&self) -> u64 {{ 0 }} }}
#[cdi::bean] struct Till(#[inject] Arc<dyn Priced>);
{BASKET}"
    )));
}

#[test]
fn an_interface_with_a_plain_supertrait_is_not_safe() {
    for (supertrait, is_safe) in [("Plain", false), ("std::fmt::Debug + 'static", true)] {
        let project = Project::new(&format!(
            "trait Plain {{}}
            trait Priced: {supertrait} + Send + Sync {{}}
            #[cdi::bean] impl Priced for Basket {{}}
            #[cdi::bean] struct Till(#[inject] std::sync::Arc<dyn Priced>);
            {BASKET}"
        ));
        assert_eq!(offered(&project)[0]["safe"], is_safe, "{supertrait}");
    }
}

#[test]
fn use_current_where_an_interface_would_not_help() {
    assert_snapshot!(cure(&format!(
        "
trait Named: Send + Sync {{ fn name(&self) -> &str; }}
type Shared = std::sync::Arc<dyn Named>;
#[cdi::bean] impl Named for Basket {{ fn name(&self) -> &str {{ \"\" }} }}
#[cdi::bean] struct Till(u8, #[inject] Shared);
impl Till {{ fn length(&self) -> usize {{ self.1.name().len() }} }}
{BASKET}"
    )));
}

#[test]
fn use_current_in_a_constructor() {
    assert_snapshot!(cure(&format!(
        "
use std::sync::Arc;

#[cdi::bean(constructor)]
struct Till {{ basket: Arc<Basket> }}

#[cdi::bean]
impl Till {{
    #[inject]
    fn new(basket: Arc<Basket>) -> Self {{ Self {{ basket }} }}
    fn due(&self) -> u64 {{ self.basket.total() }}
    fn show(&self) {{ println!(\"{{}}\", self.basket.total()); }}
}}
{BASKET}"
    )));
}

#[test]
fn use_current_in_a_producer() {
    assert_snapshot!(cure(&format!(
        "use cdi::prelude::*;\n#[produces]\nfn due(basket: Arc<Basket>) -> u64 {{\n    basket.total()\n}}{BASKET}"
    )));
}

#[test]
fn use_current_to_break_a_cycle() {
    assert_snapshot!(cure(
        "use cdi::prelude::*;\n#[bean] struct Egg(#[inject] Arc<Hen>);\n#[bean] struct Hen(#[inject] Arc<Egg>);"
    ));
}

const UNSELECTED: &str = "
#[cdi::bean(alternative)] struct Outbox;
#[cdi::bean] struct Signup(#[inject] std::sync::Arc<Outbox>);
";

#[test]
fn select_the_alternative_in_a_new_descriptor() {
    assert_snapshot!(cure(&format!("//! The shop.\n{UNSELECTED}")));
}

#[test]
fn select_the_alternative_in_xml_that_is_not_loaded() {
    assert_snapshot!(cure(&format!(
        "{UNSELECTED}//- app/beans.xml\n<beans version=\"4.0\"/>"
    )));
}

#[test]
fn selecting_what_a_profile_selects_is_not_safe() {
    let descriptor = "[profiles.test]\nalternatives = [\"crate::Outbox\"]";
    assert_snapshot!(cure(&format!(
        "cdi::descriptor!();{UNSELECTED}//- app/beans.toml\n{descriptor}"
    )));
}

#[test]
fn select_the_alternative_in_the_profile_that_needs_it() {
    assert_snapshot!(cure(
        r#"
cdi::descriptor!();
#[cdi::produces] fn live() -> u8 { 1 }
#[cdi::produces(alternative)] fn fake() -> u8 { 0 }
#[cdi::bean] struct Client(#[inject] u8);
//- app/beans.toml
[profiles.offline] # no network
exclude = ["app::live"]
"#
    ));
}

#[test]
fn a_descriptor_that_cannot_be_read_is_not_edited() {
    let project = Project::new(&format!("cdi::descriptor!();{UNSELECTED}"));
    project.write("app/beans.toml", b"\xff\xfe\0\0");

    let report = project.run("--format json").json();
    let diagnostics = report["diagnostics"].as_array().unwrap();
    assert_eq!(diagnostics[0]["code"], "invalid-descriptor");
    assert!(diagnostics.iter().all(|it| it["fixes"][0].is_null()));
}

#[test]
fn link_the_crate() {
    assert_snapshot!(cure(
        "
//- app/src/main.rs deps=shop-infra
//! The shop.
#![allow(dead_code)]

#[cdi::bean] struct Client(#[inject] u8);
//- shop-infra/src/lib.rs
#[cdi::produces] fn retries() -> u8 { 3 }
"
    ));
}

#[test]
fn load_the_descriptor_of_a_library() {
    assert_snapshot!(cure(
        "
//- app/src/main.rs deps=mail
use mail as _;
//- mail/src/lib.rs
use cdi::prelude::*;

/// Keeps what would be sent.
#[bean(alternative)]
pub struct Outbox;
//- mail/beans.toml
alternatives = [\"crate::Outbox\"]
"
    ));
}

#[test]
fn the_input_of_a_macro_is_not_edited() {
    let project = Project::new(
        "
macro_rules! plain { ($name:ident) => { struct $name; }; }
plain!(Wall);
#[cdi::bean] struct Report(#[inject] std::sync::Arc<Wall>);
",
    );
    assert!(offered(&project).is_empty());
}

#[test]
fn a_fix_that_lets_a_crate_compile_stays_whatever_it_uncovers() {
    let project = Project::new(
        "trait Port: Send + Sync {}
        #[cdi::bean] struct Till { port: std::sync::Arc<dyn Port> }",
    );
    project.run("check --fix");
    assert_eq!(project.codes(""), ["unsatisfied-dependency"]);
}

#[test]
fn a_field_that_a_constructor_fills_is_not_marked() {
    let project = Project::new(
        "use cdi::prelude::*;
        #[bean] struct Till { sales: Event<u8> }
        #[bean] impl Till { #[inject] fn new(sales: Event<u8>) -> Self { Self { sales } } }",
    );
    let before = project.read("app/src/main.rs");
    project.run("check --fix");

    assert_eq!(project.read("app/src/main.rs"), before);
    assert_eq!(project.codes(""), ["invalid-declaration"]);
}

#[test]
fn put_a_wrapper_to_work() {
    const DOOR: &str = "use cdi::prelude::*;
#[interceptor_binding(required)] struct Staff;
#[interface] trait Door {}
#[bean(bindings(Staff))] struct Back;
#[bean] impl Door for Back {}";

    let enabled = cure(&format!(
        "{DOOR}
#[interceptor(bindings(Staff))]
struct Porter;
#[bean] impl Porter {{ #[around_invoke] fn ask(&self, call: Invocation<'_>) -> Outcome {{ call.proceed() }} }}"
    ));
    let marked = cure(&format!(
        "{DOOR}
#[interceptor(bindings(Staff), priority = 1)] struct Porter;
impl Porter {{
    fn ask(&self, call: Invocation<'_>) -> Outcome {{ call.proceed() }}
}}"
    ));

    const STORE: &str = "use cdi::prelude::*;
#[qualifier] struct Remote;
#[interface] trait Store {}
#[bean(qualifiers(Remote))] struct Cloud;
#[bean] impl Store for Cloud {}
#[bean] impl Store for Cache {}";

    let bare = cure(&format!(
        "{STORE}\n#[decorator]\nstruct Cache(#[delegate(any)] Arc<dyn Store>);"
    ));
    let qualified = cure(&format!(
        "{STORE}\n#[decorator(priority = 1)]\nstruct Cache(#[delegate] Arc<dyn Store>);"
    ));
    assert_snapshot!([enabled, marked, bare, qualified].join("\n"));
}

#[test]
fn cure_what_would_go_wrong_quietly() {
    let captive = cure(
        "use cdi::prelude::*;
#[bean(scope = RequestScoped)] struct Visitor { #[produces] name: String }
#[bean(scope = Singleton)]
struct Ledger {
    #[inject] name: String,
}
impl Ledger {
    fn length(&self) -> usize { self.name.len() }
}",
    );
    let unmarked = cure(
        "use cdi::prelude::*;
trait Probe: Send + Sync {}
#[bean] struct Status(#[inject] Vec<Arc<dyn Probe>>);
#[bean] struct Queue;
impl Probe for Queue {}",
    );

    let unsaved = cure(
        "use cdi::prelude::*;
#[interface] trait Till {}
#[bean(scope = SessionScoped, serializable)] struct Cart;
#[bean] impl Till for Cart {}
#[decorator(priority = 1,)]
struct Limit(#[delegate] Arc<dyn Till>, std::sync::Mutex<u32>);
#[bean] impl Till for Limit {}",
    );

    let fired = |observer: &str, function: &str, call: &str| {
        cure(&format!(
            "use cdi::prelude::*;
struct Sold;
#[observes] {observer} count(_: &Sold) {{}}
{function} sell(sold: &Event<Sold>) {{
    sold.{call}.unwrap();
}}"
        ))
    };
    assert_snapshot!(
        [
            captive,
            unmarked,
            unsaved,
            fired("async fn", "async fn", "fire(Sold)"),
            fired("async fn", "fn", "fire(Sold)"),
            fired("fn", "async fn", "fire_async(Sold).await"),
            fired("fn", "async fn", "fire_async(Sold).parallel().await"),
        ]
        .join("\n")
    );
}
