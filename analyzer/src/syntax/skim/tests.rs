use super::*;

fn kept(text: &str) -> String {
    let mut kept = text.to_owned();
    for range in skim(text, &|_| false).skipped.into_iter().rev() {
        kept.replace_range(range, "");
    }
    kept
}

fn crates(text: &str) -> String {
    let signs = skim(text, &|name| name.len() == 1).signs;
    signs.iter().map(|(at, _)| &text[*at..=*at]).collect()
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
fn only_the_head_of_a_path_names_a_crate() {
    assert_eq!(
        crates("use a as z; use {b, ::c::y}; use d::{x, w::v};"),
        "abcd"
    );
    assert_eq!(
        crates("extern crate a; fn f() -> ::b::T { c::x::y(z); 0..d::N }"),
        "abcd"
    );
    assert_eq!(
        crates("fn f() { crate::x::y(); s.z::<u8>(); \"w::v\"; } // u::t"),
        ""
    );
}

#[test]
fn a_path_in_the_string_of_an_attribute_names_a_crate() {
    assert_eq!(
        crates(r#"#[x(with = "a::y")] #[doc = "z::y"] fn f() { g(s = "w::v") }"#),
        "a"
    );
}
