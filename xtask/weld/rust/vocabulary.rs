//! What all generated wirings share. `Vocabulary.java` says the same in Java.

use std::sync::Mutex;

pub use cdi::prelude::*;

#[interface]
pub trait Left: Send + Sync {
    fn left(&self);
}

#[interface]
pub trait Right: Send + Sync {
    fn right(&self);
}

#[interface]
pub trait Sub: Left {
    fn sub(&self);
}

pub trait Plain: Send + Sync {}

#[derive(Clone)]
pub struct Value;

/// What the producers of traits return.
pub struct Product(pub &'static str);

impl Plain for Product {}

impl Left for Product {
    fn left(&self) {
        reached(self.0);
    }
}

impl Right for Product {
    fn right(&self) {
        reached(self.0);
    }
}

impl Sub for Product {
    fn sub(&self) {
        reached(self.0);
    }
}

pub trait News: Send + Sync {}

pub struct Saved;

#[event]
impl News for Saved {}

pub struct Deleted;

#[qualifier]
pub struct Fast;

#[qualifier]
pub struct Safe;

#[qualifier]
pub struct Region {
    pub code: u8,
    #[nonbinding]
    pub note: u8,
}

#[interceptor_binding]
pub struct Logged;

#[interceptor_binding(bindings(Logged))]
pub struct Audited;

#[interceptor_binding]
pub struct Guarded {
    pub level: u8,
    #[nonbinding]
    pub note: u8,
}

/// What calls passed through, as in `p1.left=X0>D1>B2, e3=on4,X0>on5,`.
static TRACE: Mutex<String> = Mutex::new(String::new());

fn append(parts: &[&str]) {
    TRACE.lock().unwrap().push_str(&parts.concat());
}

pub fn step(name: &str) {
    append(&[" ", name, "="]);
}

pub fn through(wrapper: &str) {
    append(&[wrapper, ">"]);
}

pub fn reached(target: &str) {
    append(&[target, ","]);
}

pub fn take_trace() -> String {
    std::mem::take(&mut *TRACE.lock().unwrap())
}
