//! The code that goes with the rows of the model, until it is compiled.

use cdi_rules::model::{
    BeanId, BoundMethodId, CallbackId, DisposerId, ImplId, ObserverId, Table, TargetId, TypeId,
};
use rustc_hash::FxHashMap;

use crate::annotations::Annotation;
use crate::creation::Code;
use crate::declared::{self, BeanType, DeclaredInterface};
use crate::interception::AroundBody;

#[derive(Default)]
pub(crate) struct Codebook {
    pub(crate) interfaces: Table<TypeId, Option<&'static DeclaredInterface>>,
    pub(crate) beans: Table<BeanId, BeanCode>,
    pub(crate) impls: Table<ImplId, &'static declared::Impl>,
    pub(crate) callbacks: Table<CallbackId, CallbackCode>,
    pub(crate) disposers: Table<DisposerId, &'static declared::Function>,
    pub(crate) observers: Table<ObserverId, ObserverCode>,
    pub(crate) targets: Table<TargetId, &'static declared::Target>,

    // The model shares one id among values that differ in nonbinding members. These are the
    // values as they were written.
    pub(crate) method_bindings: Table<BoundMethodId, Vec<Annotation>>,
    pub(crate) stereotype_bindings: FxHashMap<TypeId, Vec<Annotation>>,
}

pub(crate) struct BeanCode {
    /// The bean's own type.
    pub(crate) ty: BeanType,
    /// The other types of a synthetic bean.
    pub(crate) more_types: Vec<BeanType>,
    /// The disposer of a synthetic bean.
    pub(crate) dispose: Option<Code>,
    /// What makes an instance, unless a constructor does.
    pub(crate) make: Option<Code>,
    pub(crate) bindings: Vec<Annotation>,
}

pub(crate) enum CallbackCode {
    Plain(&'static declared::Function),
    Around(AroundBody),
}

pub(crate) struct ObserverCode {
    pub(crate) name: &'static str,
    pub(crate) code: Code,
    pub(crate) bindings: Vec<Annotation>,
}
