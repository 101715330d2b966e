use super::{SHOP, ask, shop_at, text_at};
use crate::{Dependency, FilePosition, TextSize};

fn jump(fixture: &str, profile: Option<&str>) -> Vec<String> {
    ask(fixture, |analysis, at| {
        let targets = analysis
            .jump(at, profile)
            .unwrap()
            .into_iter()
            .flat_map(|it| it.to);
        targets.map(|it| text_at(analysis, it)).collect()
    })
}

#[track_caller]
fn check_jump(marked: &str, expected: &[&str]) {
    assert_eq!(jump(&shop_at(marked), None), expected, "{marked}");
}

#[track_caller]
fn check_references(marked: &str, expected: &[&str]) {
    let found: Vec<_> = ask(&shop_at(marked), |analysis, at| {
        let found = analysis.references(at, false, None).unwrap();
        found.into_iter().map(|it| text_at(analysis, it)).collect()
    });
    assert_eq!(found, expected, "{marked}");
}

#[test]
fn every_part_of_an_injection_point_leads_to_its_bean() {
    check_jump("$0quick", &["Cash"]);
    check_jump("quick: Arc<dyn P$0ay>", &["Cash"]);
    check_jump("#[inject(F$0ast)]", &["Cash"]);
    check_jump("led$0ger: Arc<Ledger>", &["Ledger"]);
    check_jump("$0every", &["Card", "Cash", "Sandbox"]);
}

#[test]
fn a_profile_narrows_the_answer() {
    assert_eq!(jump(&shop_at("$0usual"), None), ["Card", "Sandbox"]);
    assert_eq!(jump(&shop_at("$0usual"), Some("staging")), ["Sandbox"]);
    assert_eq!(jump(&shop_at("$0usual"), Some("other")), ["Card"]);
}

#[test]
fn an_ambiguous_point_leads_to_every_candidate() {
    let fixture = "use cdi::prelude::*;
        #[produces] fn one() -> u8 { 1 }
        #[produces] const TWO: u8 = 2;
        #[bean] struct User(#[inject] $0u8);";
    assert_eq!(jump(fixture, None), ["TWO", "one"]);
}

#[test]
fn a_point_of_a_disabled_bean_leads_to_what_it_would_get() {
    assert_eq!(jump(&shop_at("$0spare"), Some("other")), ["Ledger"]);
}

#[test]
fn each_instantiation_of_a_generic_bean_counts() {
    let fixture = "use cdi::prelude::*;
        #[bean] struct A;
        #[bean] struct B;
        #[bean(each(T = [A, B]))] struct Holder<T> { #[inject] $0held: Arc<T> }";
    assert_eq!(jump(fixture, None), ["A", "B"]);
}

#[test]
fn events_bindings_delegates_and_entries_lead_on() {
    check_jump("$0paid", &["record", "mail"]);
    check_jump("RequestScoped, bindings($0Secure)", &["Guard"]);
    check_jump("#[bindings(Timed$0)]", &["Watch"]);
    check_jump("$0inner", &["Card", "Sandbox"]);
    check_jump("crate::$0Sandbox", &["Sandbox"]);
}

#[test]
fn a_binding_is_followed_through_stereotypes_and_other_bindings() {
    let fixture = "use cdi::prelude::*;
        #[interceptor_binding] struct Inner;
        #[interceptor_binding(bindings(Inner))] struct Outer;
        #[interceptor(bindings(Inner), priority = 1)] struct Guard;
        #[stereotype(bindings($0Outer))] #[derive(Debug)] pub(crate) struct Service;";
    assert_eq!(jump(fixture, None), ["Guard"]);
}

#[test]
fn xml_entries_and_exclusions_lead_to_their_items() {
    let code = "use cdi::prelude::*;
        cdi::descriptor!();
        #[stereotype(alternative)] struct Mock;
        mod old { #[cdi::bean] struct A; #[cdi::bean] struct B; }
        #[bean] struct C;
//- app/beans.xml
";
    let stereotype =
        "<beans><alternatives><stereotype>app.$0Mock</stereotype></alternatives></beans>";
    assert_eq!(jump(&format!("{code}{stereotype}"), None), ["Mock"]);

    let exclusion = "<beans><scan><exclude name='app.$0old.**'/></scan></beans>";
    assert_eq!(jump(&format!("{code}{exclusion}"), None), ["A", "B"]);
}

#[test]
fn nothing_else_leads_anywhere() {
    check_jump("$0total", &[]);
    check_jump("struct $0Card", &[]);
    check_jump("call.$0proceed", &[]);
    check_jump("scope = $0RequestScoped", &[]);
}

#[test]
fn references_are_the_reverse_of_each_jump() {
    check_references("struct $0Cash", &["Arc<dyn Pay>", "Vec<Arc<dyn Pay>>"]);
    check_references(
        "struct $0Sandbox",
        &[
            "\"crate::Sandbox\"",
            "Arc<dyn Pay>",
            "Arc<dyn Pay>",
            "Vec<Arc<dyn Pay>>",
        ],
    );
    check_references("struct $0Guard", &["Secure"]);
    check_references("struct $0Watch", &["Timed"]);
    check_references("fn $0mail", &["Event<Paid>"]);
    check_references("fn $0hurry", &[]);
    check_references("struct $0Paid", &[]);
}

#[test]
fn the_hierarchy_follows_the_graph_both_ways() {
    let names = |found: Vec<Dependency>| -> Vec<_> {
        found
            .into_iter()
            .map(|it| format!("{} {}", it.symbol.name, it.points.len()))
            .collect()
    };

    ask(&shop_at("struct $0Checkout"), |analysis, at| {
        let used = names(analysis.dependencies(at, None).unwrap());
        assert_eq!(
            used,
            ["Card 2", "Cash 2", "Sandbox 2", "mail 1", "record 1"]
        );
    });
    ask(&shop_at("struct $0Ledger"), |analysis, at| {
        assert_eq!(
            names(analysis.dependents(at, None).unwrap()),
            ["Sandbox 1", "record 1"]
        );
    });
    ask(&shop_at("$0quick"), |analysis, at| {
        assert_eq!(analysis.hierarchy_roots(at, None).unwrap()[0].name, "Cash");
    });
}

#[test]
fn no_question_fails_anywhere_in_half_typed_files() {
    let code = "use cdi::prelude::*; #[bean] struct É { #[inject(name = \"é\", )] a: u8, #[inject(] b: u8 }\n\
        #[cfg_attr(all(), bean(bindings(, scope = \nstruct B; #[] #[pub] supplied!( #[bean(scope = ] pub( #[";
    let descriptors = "\n//- app/beans.toml\n]é = [{ 'é\n//- app/beans.xml\n</é><<!-- <a b='é";

    ask(&format!("$0{code}{descriptors}"), |analysis, _| {
        for path in ["app/src/main.rs", "app/beans.toml", "app/beans.xml"] {
            let file = analysis.open(&crate::Fixture::path(path));
            for (offset, _) in analysis.text(file).unwrap().char_indices() {
                let at = FilePosition {
                    file,
                    offset: TextSize::new(offset as u32),
                };
                assert!(analysis.completions(at, None).is_ok() && analysis.hover(at, None).is_ok());
            }
        }
    });
}

#[test]
fn symbols_match_letters_in_order_and_bean_names() {
    ask(&format!("$0{SHOP}"), |analysis, _| {
        let names = |query| -> Vec<_> {
            analysis
                .symbols(query, None)
                .unwrap()
                .into_iter()
                .map(|it| it.name)
                .collect()
        };
        assert_eq!(names("CH"), ["Cash", "Watch", "Checkout"]);
        assert_eq!(names("books"), ["Ledger"]);
        assert_eq!(names("app::gu"), ["Guard"]);
    });
}
