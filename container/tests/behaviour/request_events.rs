//! An observer of the end of requests, whose own `post_construct` begins one.

use cdi::prelude::*;

use crate::support::Log;

#[bean(scope = RequestScoped)]
struct Query;

#[bean]
struct Auditor(#[inject] Current<Query>, #[inject] Log);

#[bean]
impl Auditor {
    #[post_construct]
    fn start(&self) {
        self.1.add(format!("active: {}", self.0.try_get().is_ok()));
    }

    #[observes]
    fn served(&self, _: &Destroyed<RequestScoped>) {}
}

#[test]
fn is_not_notified_for_ever() {
    let (container, log) = boot!();
    container.with_request(|| {});
    assert_eq!(log.take(), ["active: true", "active: false"]);
}
