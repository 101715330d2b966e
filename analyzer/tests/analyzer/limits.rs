//! Input past a limit is refused, and input just within it is read.

use cdi_analyzer::Fixture;

use crate::marks::check;

#[track_caller]
fn assert_refused(source: &str, reason: &str) {
    let report = Fixture::new(source).host.analysis().check(None).unwrap();
    let [refusal] = &report.refusals[..] else {
        panic!("expected one refusal: {:?}", report.refusals);
    };
    assert!(
        refusal.message.contains("app/src/main.rs") && refusal.message.contains(reason),
        "{refusal:?}"
    );
}

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), middle, &close.repeat(depth)].concat()
}

fn injecting(ty: &str) -> String {
    format!("#[cdi::bean] struct User {{ #[inject] field: {ty} }}")
}

#[test]
fn deep_nesting_is_refused() {
    const DEPTH: usize = 20_000;

    assert_refused(&nested("mod m {", "", "}", DEPTH), "nested deeper");
    assert_refused(&injecting(&nested("(", "u8", ")", DEPTH)), "nested deeper");
    assert_refused(&injecting(&nested("Vec<", "u8", ">", 300)), "nested deeper");
    assert_refused(
        &format!(
            "macro_rules! m {{ ($t:tt) => {{ struct S; }} }} m!{{{}}}",
            nested("(", "", ")", DEPTH)
        ),
        "nested deeper",
    );
}

#[test]
fn long_chains_of_operators_are_refused() {
    let types = [
        ("Map<u8, ", ">"),
        ("&", ""),
        ("fn() -> ", ""),
        ("dyn ", ""),
        ("impl ", ""),
        ("for<> ", ""),
    ];
    for (open, close) in types {
        assert_refused(&injecting(&nested(open, "u8", close, 20_000)), "operators");
    }
    for open in [
        "-",
        "|| ",
        "1 + ",
        "a = ",
        "if a {} else ",
        "return ",
        "a::",
        "become ",
        "while ",
        "let _ = ",
    ] {
        assert_refused(
            &format!("const C: u8 = {};", nested(open, "a", "", 20_000)),
            "operators",
        );
    }
}

#[test]
fn a_body_may_be_as_deep_as_it_likes() {
    check(&Fixture::new(&format!(
        "fn f() {{ {} }}",
        nested("(", "1", ")", 20_000)
    )));
}

#[test]
fn long_lists_are_no_chains() {
    let items =
        "#[doc = \"x\"] impl A for &B { fn f() -> &C {} }\n#[cfg(a = \"b\")] fn g() -> D {}\n"
            .repeat(3_000);
    check(&Fixture::new(&format!(
        "{items} const T: [i32; 20_000] = [{}];",
        "-1 << 2, ".repeat(20_000)
    )));
}

#[test]
fn a_long_chain_of_aliases_is_followed() {
    let aliases: String = (0..200)
        .map(|n| format!("type A{} = A{n};\n", n + 1))
        .collect();
    let source = format!(
        "type A0 = u8;\n{aliases}#[cdi::produces] fn one() -> u8 {{ 1 }}\n{} //~ -> app::one",
        injecting("A200")
    );
    check(&Fixture::new(&source));
}

#[test]
fn types_that_double_are_refused() {
    let by_alias: String = (0..64)
        .map(|n| format!("type A{} = (A{n}, A{n});\n", n + 1))
        .collect();
    assert_refused(
        &format!("type A0 = u8;\n{by_alias}{}", injecting("A64")),
        "parts",
    );

    let by_argument = format!(
        "type Pair<T> = (T, T);\n{}",
        injecting(&nested("Pair<", "u8", ">", 64))
    );
    assert_refused(&by_argument, "parts");
}

#[test]
fn a_macro_that_nests_blocks_is_refused() {
    assert_refused(
        "macro_rules! m { () => { #[cdi::produces] fn f() -> u8 { m!(); 0 } } } m!();",
        "limit of 256",
    );
}

#[test]
fn a_macro_that_doubles_is_refused() {
    let word = "x".repeat(1000);
    assert_refused(
        &format!("macro_rules! m {{ ($($t:tt)*) => {{ m!($($t)* $($t)*); }} }} m!({word});"),
        "MiB",
    );
}

#[test]
fn too_many_instantiations_are_refused() {
    let list = format!("[{}]", "u8, ".repeat(20));
    let source = format!(
        "#[cdi::bean(each(A = {list}, B = {list}, C = {list}))] struct S<A, B, C>(A, B, C);"
    );
    assert_refused(&source, "instantiations");
}

#[test]
fn a_huge_file_is_refused() {
    assert_refused(&format!("//{}", " ".repeat(17 << 20)), "16 MiB");
}

#[test]
fn interfaces_that_extend_themselves_end() {
    let source = "
        #[cdi::interface] trait A<T>: A<(T, T)> + A<Vec<T>> {}
        #[cdi::bean] struct User { #[inject] a: Option<std::sync::Arc<dyn A<u8>>> }";
    check(&Fixture::new(source));
}

fn booting(code: &str) -> String {
    format!("fn main() {{ let it = cdi::Container::builder().boot_blocking().unwrap(); {code} }}")
}

#[test]
fn a_body_past_a_limit_is_refused() {
    assert_refused(&booting(&nested("{", "", "}", 20_000)), "nested deeper");
    assert_refused(
        &booting(&format!("it{}", ".f()".repeat(3000))),
        "nested deeper",
    );
    assert_refused(&booting(&"f();".repeat(40_000)), "calls, paths and arms");
}

#[test]
fn a_huge_or_deep_body_within_the_limits_is_read() {
    let lookup = "\nit.get::<u8>().unwrap(); //~ error unsatisfied-dependency\n";
    for code in [
        "if f() { g() } else { h() };".repeat(3000) + lookup,
        nested("if f() {", lookup, "}", 200),
        nested("f(|| {", lookup, "});", 100),
        nested("loop {", lookup, "}", 100),
    ] {
        check(&Fixture::new(&booting(&code)));
    }
}

#[test]
fn calls_that_double_at_each_step_are_a_warning() {
    let steps = (0..40).map(|it| {
        format!(
            "fn f{it}(it: cdi::Builder) -> cdi::Builder {{ f{0}(f{0}(it)) }}\n",
            it + 1
        )
    });
    check(&Fixture::new(&format!(
        "fn main() {{ f0(cdi::Container::builder()).boot_blocking(); }} //~ warning unverified-dependency \"steps\"
        fn f40(it: cdi::Builder) -> cdi::Builder {{ it }}
        {}",
        steps.collect::<String>()
    )));
}
