//! Misused attributes get errors that point at the mistake.

#[test]
fn each_gets_a_spanned_error() {
    trybuild::TestCases::new().compile_fail("tests/misuse/*.rs");
}
