//! What `#[extension]` says about a struct.

#![expect(missing_docs, reason = "only generated code names these")]

use super::Extension;
use crate::declared::DeclaredInterface;
use crate::erased::TypeKey;
use crate::plan::catalog::Site;

pub struct DeclaredExtension {
    pub ident: &'static str,
    pub site: Site,
    pub priority: Option<i32>,
    pub claims: Option<Claims>,
    pub make: fn() -> Option<Box<dyn Extension>>,
}

pub struct Claims {
    pub provides: &'static [(TypeKey, Option<&'static DeclaredInterface>)],
    pub vetoes: &'static [TypeKey],
}
