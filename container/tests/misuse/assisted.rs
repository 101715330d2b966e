use cdi::prelude::*;

#[bean]
struct Shop {
    #[assisted]
    name: String,
}

#[injectable]
fn greet(#[assisted] name: &str) -> usize {
    name.len()
}

fn main() {
    let container = Container::builder().boot_blocking().unwrap();
    greet::call(&container, 7).unwrap();
}
