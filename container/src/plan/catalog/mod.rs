//! What a container knows about the rows of the model besides what the rules do, under the same
//! ids: Rust's types, the values of qualifiers, places in the source.

mod annotations;
mod files;
mod state;
mod types;

use std::any;

use cdi_rules::model::{BeanId, DescriptorId, PointId, ScopeId, Table, TypeId};
use rustc_hash::FxHashMap;

use self::annotations::Annotations;
pub(crate) use self::annotations::translate;
use self::files::Files;
pub use self::files::Site;
pub use self::state::{Passivation, View};
use self::types::Types;
use crate::annotations::{DeclaredScope, Qualifiers};
use crate::erased::{AnyCast, Value};
use crate::error::BoxError;

#[derive(Default)]
pub(crate) struct Catalog {
    pub(crate) files: Files,
    pub(crate) types: Types,
    pub(crate) annotations: Annotations,
    pub(crate) scopes: Table<ScopeId, DeclaredScope>,
    pub(crate) beans: Table<BeanId, BeanDetails>,
    /// From an event to one of its `#[event]` traits.
    pub(crate) event_casts: FxHashMap<(TypeId, TypeId), AnyCast>,
    /// The `BuiltIn` for each type of handle that can be looked up.
    pub(crate) built_ins: FxHashMap<any::TypeId, &'static Value>,
    /// Each `Failure` that an impl has brought along.
    pub(crate) failures: Vec<&'static Value>,
    pub(crate) descriptor_paths: Table<DescriptorId, String>,
    /// As they were written: the model has one id for values that differ in nonbinding members.
    pub(crate) point_qualifiers: Table<PointId, Qualifiers>,
}

pub(crate) struct BeanDetails {
    pub(crate) passivation: Option<Passivation>,
    pub(crate) former_paths: Vec<String>,
    pub(crate) view: Option<View>,
    pub(crate) qualifiers: Qualifiers,
    pub(crate) wrappers: Vec<CreationWrapper>,
}

/// Runs before a creation, and gives what runs on the injected instance.
pub(crate) type CreationWrapper = Box<dyn Fn() -> Result<AfterInjection, BoxError> + Send + Sync>;
pub(crate) type AfterInjection = Box<dyn FnOnce(&mut Value) -> Result<(), BoxError> + Send>;

impl Catalog {
    pub(crate) fn scope_id(&self, scope: any::TypeId) -> Option<ScopeId> {
        let (id, _) = self.scopes.iter().find(|(_, it)| it.ty.id == scope)?;
        Some(id)
    }
}
