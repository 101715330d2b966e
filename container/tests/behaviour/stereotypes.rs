//! What a stereotype makes the container do.

use cdi::prelude::*;

use crate::support::Log;

#[stereotype(scope = Singleton, eager)]
struct Warm;

#[bean(stereotypes(Warm))]
struct Cache(#[inject] Log);

#[bean]
impl Cache {
    #[post_construct]
    fn fill(&self) {
        self.0.add("filled");
    }
}

#[test]
fn a_bean_with_an_eager_stereotype_is_made_at_boot() {
    let (_container, log) = boot!();
    assert_eq!(log.take(), ["filled"]);
}
