use cdi::prelude::*;

#[mockall::automock]
#[interface]
trait Mail {
    async fn send(&self, to: &str) -> u8;
    fn queued(&self) -> u8;
}

fn main() {}
