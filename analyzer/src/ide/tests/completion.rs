use super::{SHOP, ask};
use crate::Completion;

fn complete(fixture: &str) -> Vec<Completion> {
    ask(fixture, |analysis, at| {
        analysis.completions(at, None).unwrap()
    })
}

fn labels(fixture: &str) -> Vec<String> {
    complete(fixture).into_iter().map(|it| it.label).collect()
}

/// The labels for `code` at the top of the shop.
fn in_code(code: &str) -> Vec<String> {
    labels(&format!("{code}\n{SHOP}"))
}

/// The labels for a descriptor of the shop.
fn in_descriptor(name: &str, text: &str) -> Vec<String> {
    let (code, _) = SHOP.split_once("//- ").unwrap();
    labels(&format!("{code}//- app/{name}\n{text}"))
}

#[test]
fn keys_depend_on_the_attribute_its_place_and_the_other_keys() {
    assert_eq!(in_code("#[bean($0)] impl Ledger {}"), ["each", "lints"]);
    assert_eq!(
        in_code("#[observes(priority = 1, dur$0, lints())] fn f(_: &u8) {}"),
        ["qualifiers", "during", "if_exists"]
    );
    assert_eq!(
        in_code("#[cfg_attr(all(), cdi::scope($0))] struct S;"),
        ["normal", "passivating"]
    );
    assert_eq!(
        in_code("use cdi::scope as lifetime; #[lifetime(normal, $0)] struct S;"),
        ["passivating"]
    );
    assert_eq!(in_code("cdi::supplied!(u8, $0);")[0], "scope");
}

#[test]
fn an_attribute_need_not_be_closed() {
    assert_eq!(
        in_code("#[scope($0\npub struct S;"),
        ["normal", "passivating"]
    );
    assert_eq!(
        in_code("#[scope(nor$0]\npub struct S;"),
        ["normal", "passivating"]
    );
}

#[test]
fn values_depend_on_the_key() {
    let scopes = in_code("#[scope(normal)] struct Tenant; #[bean(scope = $0)] struct S;");
    assert_eq!([&scopes[0], &scopes[7]], ["Dependent", "Tenant"]);

    assert_eq!(
        in_code("#[observes(during = After$0)] fn f(_: &u8) {}").len(),
        5
    );
    assert_eq!(
        in_code("#[bean(bindings($0))] struct S;"),
        ["Secure", "Timed"]
    );
    assert_eq!(
        in_code("#[bean(qualifiers($0))] struct S;"),
        ["Fast", "default"]
    );
    assert_eq!(in_code("#[bean(stereotypes($0))] struct S;"), ["Model"]);
}

#[test]
fn there_is_nothing_outside_our_attributes() {
    for code in [
        "#[derive($0)] struct S;",
        "#[be$0an] struct S;",
        "#[bean(name = \"$0\")] struct S;",
        "#[bean(/* $0 */)] struct S;",
        "#[bean(priority = $0)] struct S;",
        "cdi::supplied!($0);",
        "fn f() { bean($0) }",
    ] {
        assert_eq!(in_code(code), [""; 0], "{code}");
    }
}

const REGIONS: &str = r#"
mod stock {
    use cdi::prelude::*;
    #[qualifier] pub struct Region(pub &'static str);
    #[qualifier] pub struct Cold;
    #[produces(qualifiers(Region("eu")))] fn paris() -> u8 { 1 }
    #[produces(qualifiers(Region("us"), Cold))] fn nome() -> u8 { 2 }
    #[produces(qualifiers(Region("us")))] fn miami() -> u8 { 3 }
    #[produces(qualifiers(Region("ca"), Cold))] fn yukon() -> u8 { 4 }
    #[produces(qualifiers(Region("au")), alternative)] fn perth() -> u8 { 5 }
    #[produces(qualifiers(Region("nz")))] fn other_type() -> u16 { 6 }
}
"#;

#[test]
fn qualifiers_are_those_that_would_resolve_the_point() {
    let found = complete(&format!(
        "#[cdi::bean] struct S {{ #[inject(Re$0)] count: u8 }}{REGIONS}"
    ));
    let offered: Vec<_> = found
        .iter()
        .map(|it| format!("{} {}", it.text, it.detail))
        .collect();
    let expected = [
        r#"Region("us"), Cold → app::stock::nome"#,
        r#"Region("eu") → app::stock::paris"#,
        r#"Region("ca") → app::stock::yukon"#,
    ];
    assert_eq!(offered, expected);
    assert!(found[1].imports[0].text.contains("stock::Region;"));
}

#[test]
fn qualifiers_already_written_count() {
    let fixture =
        format!("#[cdi::bean] struct S {{ #[inject(stock::Cold, $0)] count: u8 }}{REGIONS}");
    assert_eq!(labels(&fixture), [r#"Region("us")"#, r#"Region("ca")"#]);
}

#[test]
fn qualifiers_suit_the_form_of_the_point() {
    let of = |ty: &str| in_code(&format!("#[bean] struct S {{ #[inject($0)] it: {ty} }}"));
    assert_eq!(of("Arc<Ledger>"), ["default", "name = \"books\"", "new"]);
    assert_eq!(of("Vec<Arc<dyn Pay>>"), ["default", "Fast", "any"]);
    assert_eq!(of("Event<Paid>"), ["Fast"]);
}

#[test]
fn toml_keys_and_paths() {
    let lists = ["alternatives", "interceptors", "decorators", "exclude"];
    let of = |text| in_descriptor("beans.toml", text);

    assert_eq!(of("alt$0"), lists);
    assert_eq!(
        of("decorators = []\n[profiles.a]\n$0"),
        [&lists[..], &["group", "default"]].concat()
    );
    assert_eq!(of("[$0"), ["profiles"]);
    assert_eq!(of("exclude = [{ path = 'a', $0 }]")[1], "if-env");

    assert_eq!(of("alternatives = [\"$0\"]"), ["app::Sandbox"]);
    assert_eq!(
        of("interceptors = [\n  'app::Guard', # ] first\n  'app::W$0"),
        ["app::Guard", "app::Watch"]
    );
    assert_eq!(of("profiles.a = { decorators = [$0] }"), ["app::Retry"]);
    assert_eq!(
        of("exclude = [{ if-env = 'A', path = '$0' }]")[0],
        "app::**"
    );

    for nothing in [
        "# $0",
        "alternatives = $0",
        "alternatives = ['a'$0]",
        "exclude = [{ if-env = '$0' }]",
    ] {
        assert_eq!(of(nothing), [""; 0], "{nothing}");
    }
}

#[test]
fn a_path_replaces_the_whole_entry_and_brings_its_quotes() {
    let of = |text: &str| complete(&SHOP.replace("\"crate::Sandbox\"", text)).remove(0);

    let inside = of("\"app::Sa$0ndpit\"");
    assert_eq!(
        (inside.text.as_str(), inside.range.len()),
        ("app::Sandbox", 12.into())
    );
    assert_eq!(of("$0").text, "\"app::Sandbox\"");
}

#[test]
fn xml_elements_and_paths() {
    let of = |text| in_descriptor("beans.xml", text);

    assert_eq!(
        of("<?xml version='1.0'?><beans><!-- <scan> --><alternatives><$0"),
        ["class", "stereotype"]
    );
    assert_eq!(
        of("<beans><scan/><decorators><class>$0</class>"),
        ["app::Retry"]
    );
    assert_eq!(
        of("<beans><alternatives><class>a</class><class>app.$0"),
        ["app::Sandbox"]
    );
    assert_eq!(of("<beans><scan><exclude name=\"$0\"/>")[0], "app::**");
    assert_eq!(of("<beans><!-- <$0"), [""; 0]);
}
