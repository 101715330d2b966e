//! What a container that boots finds amiss.

use cdi::prelude::*;

#[interceptor_binding]
struct Role(#[nonbinding] &'static str);

#[interceptor(bindings(Role("")))]
struct Porter;

#[interface]
trait Door {
    fn open(&self);
    fn lock(&self);
}

#[bean(scope = RequestScoped)]
struct Visitor {
    #[produces]
    name: String,
}

#[bean(scope = Singleton)]
struct Back(#[inject] String);

#[bean]
impl Door for Back {
    #[bindings(Role("clerk"))]
    fn open(&self) {
        assert!(self.0.is_empty());
    }

    #[bindings(Role("chief"))]
    fn lock(&self) {}
}

#[test]
fn boot_warns_of_what_it_can_know() {
    let container = builder!().boot_blocking().unwrap();
    let warnings = container.wiring().warnings();

    let codes: Vec<_> = warnings.iter().map(|it| it.code()).collect();
    let expected = [
        "inactive-wrapper",
        "captive-dependency",
        "unbound-binding",
        "unbound-binding",
    ];
    assert_eq!(codes, expected);

    assert!(warnings[2].message().ends_with(r#"`Role("clerk")`"#));
    assert!(warnings[3].message().ends_with(r#"`Role("chief")`"#));
}
