use cdi::prelude::*;

#[bean]
enum Choice {}

#[bean(constructor)]
struct Twice {
    #[inject]
    port: u16,
}

#[bean]
struct Shop {
    #[nonbinding]
    name: String,
}

struct Unmarked;

impl Unmarked {
    #[post_construct]
    fn start(&self) {}

    #[produces]
    fn port(&self) -> u16 {
        80
    }
}

#[bean]
impl Shop {
    fn plain(&self, #[inject] _port: u16) {}
}

fn main() {}
