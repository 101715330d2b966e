use cdi::prelude::*;

#[bean(scoep = Singleton)]
struct Slip {
    #[inject]
    port: u16,
}

#[bean(RequestScoped)]
struct Bare;

#[bean(alternative, reserve)]
struct Torn;

#[bean(qualifiers(new))]
struct Fresh;

#[bean(lints(allow(unused_beans)))]
struct Quiet;

#[bean]
struct Generic<T>(T);

#[scope(passivating)]
struct Pseudo;

#[observes(during = AfterCommit)]
fn late(_: &u8) {}

cdi::descriptor!("missing.toml");

fn main() {}
