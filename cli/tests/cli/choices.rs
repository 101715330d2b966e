//! The quick fixes that guess or choose, which `--fix` so leaves to the user.

use insta::assert_snapshot;

use crate::fixes::cure;

#[test]
fn make_alternatives_of_the_rivals() {
    let two = cure(
        "
use cdi::prelude::*;
trait Clock: Send + Sync {}
#[bean] struct Wall;
#[bean(scope = Singleton)] struct Wrist;
#[bean] impl Clock for Wall {}
#[bean] impl Clock for Wrist {}
#[bean] struct Loans(#[inject] Arc<dyn Clock>);
",
    );
    let three = cure(
        "
#[cdi::produces] fn low() -> u8 { 1 }
#[cdi::produces] fn middle() -> u8 { 2 }
#[cdi::produces()] const HIGH: u8 = 3;
#[cdi::bean] struct Fan(#[inject] u8);
",
    );
    assert_snapshot!(format!("{two}\n{three}"));
}

#[test]
fn write_what_was_meant() {
    const BEANS: &str = "cdi::descriptor!();
mod fakes { #[cdi::bean(alternative)] struct Sandbox; }";

    let in_source = [
        "#[cdi::bean(scpoe = cdi::Singleton)] struct Till;",
        "#[cdi::bean(lints(allow(unused_beans)))] struct Till;",
    ];
    let in_descriptors = [
        ("toml", "alternative = []"),
        ("toml", "alternatives = ['crate::fakes::Sandbux']"),
        ("toml", "exclude = [\"app::fake::*\"]"),
        ("xml", "<beans><alternative>\n</alternative></beans>"),
        (
            "xml",
            "<beans><alternatives><class> app.Sandbox </class></alternatives></beans>",
        ),
        (
            "xml",
            "<beans><scan><exclude name='app.fake.*'/></scan></beans>",
        ),
    ];

    let descriptors =
        in_descriptors.map(|(kind, it)| format!("{BEANS}\n//- app/beans.{kind}\n{it}"));
    let all = in_source
        .into_iter()
        .chain(descriptors.iter().map(String::as_str));
    assert_snapshot!(all.map(cure).collect::<Vec<_>>().join("\n"));
}

#[test]
fn write_the_profile_that_was_meant() {
    let told = cure(
        "
//- app/src/bin/stage.rs
cdi::descriptor!();
fn main() { cdi::Container::builder().profile(\"stagnig\").boot_blocking().unwrap(); }
//- app/beans.toml
[profiles.staging]",
    );
    assert!(
        told.contains("+fn main() { cdi::Container::builder().profile(\"staging\")"),
        "{told}"
    );
}
