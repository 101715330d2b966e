use super::*;

fn kept(text: &str) -> String {
    let mut kept = text.to_owned();
    for range in skim(text).skipped.into_iter().rev() {
        kept.replace_range(range, "");
    }
    kept
}

#[test]
fn a_body_is_skipped_unless_it_may_declare() {
    assert_eq!(
        kept("fn f<const N: u8>() -> A<{ 1 }> where A: Fn() -> B, { println!(\"}\"); }"),
        "fn f<const N: u8>() -> A<{ 1 }> where A: Fn() -> B, {}"
    );
    assert_eq!(
        kept("fn f() { #[bean] struct A; fn g() { 1 } }"),
        "fn f() { #[bean] struct A; fn g() {} }"
    );
    assert_eq!(
        kept("fn f() { my::beans!(A); }"),
        "fn f() { my::beans!(); }"
    );
    assert_eq!(
        kept("trait T { fn f(); } struct S { a: u8 }"),
        "trait T { fn f(); } struct S { a: u8 }"
    );
}

#[test]
fn a_body_with_an_item_is_kept() {
    assert_eq!(kept("fn f() { use a::b; b() }"), "fn f() { use a::b; b() }");
    assert_eq!(
        kept("fn f() { let g: fn() = *p as *const u8; }"),
        "fn f() {}"
    );
}

#[test]
fn only_a_call_that_may_be_the_containers_asks() {
    let asks = |text| skim(text).asks.len();
    assert_eq!(
        asks("c.get::<A>(); i.get( /* */ ); b.boot(); Container::get(&c)"),
        4
    );
    assert_eq!(
        asks("map.get(&key); routing::get(list); thread::current(); get()"),
        0
    );
}
