use cdi::prelude::*;

struct Plain;

#[bean(scope = Plain)]
struct NoScope;

#[bean(qualifiers(Plain))]
struct NoQualifier;

#[bean]
struct ByValue {
    #[inject]
    plain: Plain,
}

#[bean]
struct NoDefault {
    plain: Plain,
}

trait Local {}

#[bean]
struct NotShared {
    #[inject]
    local: Arc<dyn Local>,
}

#[interface]
trait Pay {
    fn pay(&self);
}

#[bean]
impl Pay for NoScope {}

fn main() {}
