use cdi::prelude::*;

#[bean]
struct Shop;

#[bean]
impl Shop {
    #[pre_destroy]
    fn stop(&mut self) {}
}

#[bean]
impl Shop {
    #[inject]
    fn set(&self, _port: u16) {}
}

#[produces]
fn nothing() {}

#[produces]
fn opaque() -> impl Send {}

#[observes]
fn by_value(_event: u8) {}

fn main() {}
