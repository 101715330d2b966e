//! What the rules make of a model, and the questions that it answers.
//!
//! This module holds results. The passes that compute them are in `passes`.

mod access;
mod beans;
mod creation;
mod default_methods;
mod dependents;
mod events;
mod focus;
mod index;
mod names;
mod near_misses;
pub(crate) mod needs;
mod points;
mod resolution;
mod supplies;
mod uses;
mod wrappers;

use std::sync::{Arc, OnceLock};

use cdi_grammar::Severity;
use rustc_hash::FxHashMap;

pub use self::access::{Access, Obstruction};
pub use self::beans::{Cause, Disabled, Standing, Status, WiredBean};
pub use self::events::WiredObserver;
pub(crate) use self::focus::Focus;
pub(crate) use self::index::{Index, declared_types};
pub use self::near_misses::{Loss, NearMiss};
pub use self::points::{Holder, Verdict, WiredPoint};
pub use self::resolution::Lookup;
pub use self::wrappers::{Chain, Wrapping};
use crate::diagnostic::{Diagnostic, Site};
use crate::model::{
    Bean, BeanId, BoundMethodId, DisposerId, Model, ObserverId, PointId, Table, TargetId, TypeId,
};
use crate::profiles::Names;

/// A model with every rule applied: which beans are enabled, what each injection point gets,
/// what wraps each call, and everything that is wrong.
#[derive(Clone, Debug, Default)]
pub struct Wiring {
    pub(crate) model: Model,
    pub(crate) focus: Arc<Focus>,
    pub(crate) beans: Table<BeanId, WiredBean>,
    pub(crate) points: Table<PointId, WiredPoint>,
    pub(crate) observers: Table<ObserverId, WiredObserver>,
    /// The bean declared on each struct.
    pub(crate) structs: Table<TypeId, Option<BeanId>>,
    /// The bound default methods of each interface.
    pub(crate) default_methods: FxHashMap<TypeId, Vec<BoundMethodId>>,
    pub(crate) excluded_targets: Table<TargetId, bool>,
    pub(crate) excluded_disposers: Table<DisposerId, bool>,
    pub(crate) index: Index,
    /// The observers that each event type reaches, in order.
    pub(crate) audiences: FxHashMap<TypeId, Vec<ObserverId>>,
    pub(crate) profiles: Names,
    /// Whether it has only what some roots need.
    pub(crate) is_partial: bool,
    pub(crate) boot_order: OnceLock<Vec<BeanId>>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl Wiring {
    /// The declarations.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The profiles that are active.
    pub fn profiles(&self) -> &Names {
        &self.profiles
    }

    /// What the rules made of a bean.
    pub fn bean(&self, id: BeanId) -> &WiredBean {
        &self.beans[id]
    }

    /// Every bean, enabled or not.
    pub fn beans(&self) -> impl Iterator<Item = (BeanId, &WiredBean)> {
        self.beans.iter()
    }

    /// The bean, interceptor or decorator that is declared on a struct.
    pub fn bean_of_struct(&self, ty: TypeId) -> Option<BeanId> {
        self.structs.get(ty).copied().flatten()
    }

    /// What the rules made of an injection point.
    pub fn point(&self, id: PointId) -> &WiredPoint {
        &self.points[id]
    }

    /// The injection points that the container can come to fill.
    pub fn active_points(&self) -> impl Iterator<Item = (PointId, &WiredPoint)> {
        self.points
            .iter()
            .filter(|(_, point)| point.verdict != Verdict::Inactive)
    }

    /// The beans that are created during boot, each after those that it uses.
    pub fn boot_order(&self) -> &[BeanId] {
        self.boot_order.get_or_init(|| needs::boot_order(self))
    }

    /// Every problem, in an order that depends only on where each one is.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The problems that stand at `site`.
    pub fn diagnostics_at(&self, site: &Site) -> impl Iterator<Item = &Diagnostic> {
        let first = (self.diagnostics).partition_point(|it| it.site.sort_key() < site.sort_key());
        self.diagnostics[first..]
            .iter()
            .take_while(move |it| it.site == *site)
    }

    /// Whether the container refuses to boot.
    pub fn has_errors(&self) -> bool {
        self.diagnostics
            .iter()
            .any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// Every bean with its declaration, except those that were vetoed or excluded.
    pub(crate) fn discovered(&self) -> impl Iterator<Item = (BeanId, &Bean, &WiredBean)> {
        let beans = self
            .model
            .beans
            .iter()
            .map(|(id, bean)| (id, bean, &self.beans[id]));
        beans.filter(|(_, _, wired)| !wired.status.is_removed())
    }

    /// The injection points that are filled when an instance of a bean is made.
    pub fn creation_points(&self, id: BeanId) -> impl Iterator<Item = PointId> {
        let callbacks = self.beans[id]
            .callbacks
            .iter()
            .map(|&it| &self.model.callbacks[it]);
        self.model.beans[id]
            .points
            .iter()
            .chain(callbacks.flat_map(|it| &it.points))
            .copied()
    }
}
