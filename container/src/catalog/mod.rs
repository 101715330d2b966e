//! Turns declarations into the model that the rules judge, and keeps the code that goes with
//! each of its rows.

mod annotations;
mod beans;
mod descriptors;
mod files;
mod members;
mod types;

use std::any;
use std::sync::Arc;

use cdi_rules::model::{
    BeanId, BoundMethodId, CallbackId, DescriptorId, DisposerId, ImplId, Model, ObserverId,
    PointId, ScopeId, SmolStr, Table, TargetId, TypeId,
};
use rustc_hash::FxHashMap;

pub(crate) use self::annotations::Annotations;
pub(crate) use self::beans::GivenBean;
pub(crate) use self::files::Files;
pub(crate) use self::types::Types;
use crate::context::built_in_scopes;
use crate::declared::{
    self, Body, Call, Declaration, DeclaredScope, Entry, Passivation, Step, View,
};
use crate::erased::{AnyCast, TypeKey, Value};
use crate::error::{BoxError, Error};
use crate::interception::AroundBody;
use crate::qualifiers::{Annotation, Qualifiers};
use crate::runtime::Arguments;

/// What the container needs besides the model, under the same ids.
#[derive(Default)]
pub(crate) struct Catalog {
    pub(crate) files: Files,
    pub(crate) types: Types,
    pub(crate) annotations: Annotations,
    pub(crate) scopes: Table<ScopeId, DeclaredScope>,
    pub(crate) beans: Table<BeanId, BeanCode>,
    pub(crate) impls: Table<ImplId, &'static declared::Impl>,
    pub(crate) callbacks: Table<CallbackId, CallbackCode>,
    pub(crate) disposers: Table<DisposerId, &'static declared::Function>,
    pub(crate) observers: Table<ObserverId, ObserverCode>,
    pub(crate) targets: Table<TargetId, &'static declared::Target>,
    /// From an event to one of its `#[event]` traits.
    pub(crate) event_casts: FxHashMap<(TypeId, TypeId), AnyCast>,
    pub(crate) descriptor_paths: Table<DescriptorId, String>,

    // The model shares one id among values that differ in nonbinding members. These are the
    // values as they were written.
    pub(crate) point_qualifiers: Table<PointId, Qualifiers>,
    pub(crate) method_bindings: Table<BoundMethodId, Vec<Annotation>>,
    pub(crate) stereotype_bindings: FxHashMap<TypeId, Vec<Annotation>>,
}

/// A function that the container can call.
#[derive(Clone)]
pub(crate) enum Code {
    Generated(Body),
    /// Handed over by the program or an extension.
    Given(Arc<GivenBody>),
}

type GivenBody =
    dyn for<'a> Fn(Call<'a>, &mut Arguments<'_>) -> Result<Step<'a>, Error> + Send + Sync;

/// Runs before a creation, and gives what runs on the injected instance.
pub(crate) type CreationWrapper = Box<dyn Fn() -> Result<AfterInjection, BoxError> + Send + Sync>;
pub(crate) type AfterInjection = Box<dyn FnOnce(&mut Value) -> Result<(), BoxError> + Send>;

pub(crate) struct BeanCode {
    /// From an instance to the bean's own type.
    pub(crate) cast: AnyCast,
    /// What makes an instance, unless a constructor does.
    pub(crate) make: Option<Code>,
    /// The type of the value that the program must supply.
    pub(crate) supplied: Option<TypeKey>,
    pub(crate) passivation: Option<Passivation>,
    pub(crate) view: Option<View>,
    pub(crate) qualifiers: Qualifiers,
    pub(crate) bindings: Vec<Annotation>,
    pub(crate) wrappers: Vec<CreationWrapper>,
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

impl Code {
    pub(crate) fn given<F>(body: F) -> Self
    where
        F: for<'a> Fn(Call<'a>, &mut Arguments<'_>) -> Result<Step<'a>, Error>,
        F: Send + Sync + 'static,
    {
        Self::Given(Arc::new(body))
    }

    pub(crate) fn of(function: &declared::Function) -> Self {
        Self::Generated(function.body.expect("only a bean can lack a body"))
    }

    #[inline]
    pub(crate) fn call<'a>(
        &self,
        call: Call<'a>,
        arguments: &mut Arguments<'_>,
    ) -> Result<Step<'a>, Error> {
        match self {
            Self::Generated(body) => body(call, arguments),
            Self::Given(body) => body(call, arguments),
        }
    }
}

impl Catalog {
    pub(crate) fn scope_id(&self, scope: any::TypeId) -> Option<ScopeId> {
        let (id, _) = self.scopes.iter().find(|(_, it)| it.ty.id == scope)?;
        Some(id)
    }
}

/// A model and its catalog, while they grow.
pub(crate) struct Draft {
    pub(crate) model: Model,
    pub(crate) catalog: Catalog,
}

impl Draft {
    /// Records all of `entries` but their extensions and descriptors.
    pub(crate) fn new(entries: &[&'static Entry]) -> Self {
        let mut draft = Self {
            model: Model::default(),
            catalog: Catalog::default(),
        };
        draft.catalog.scopes = built_in_scopes().into_iter().collect();

        for entry in entries {
            let module = module_name(entry.module);
            for declaration in entry.declarations {
                draft.declare(&module, entry.instantiation, declaration);
            }
        }
        draft
    }

    fn declare(
        &mut self,
        module: &SmolStr,
        instantiation: Option<&'static str>,
        declaration: &'static Declaration,
    ) {
        match declaration {
            Declaration::Bean(bean) => self.bean(module, instantiation, bean),
            Declaration::Impl(marked) => self.marked_impl(marked),
            Declaration::Callback(callback) => self.callback(callback),
            Declaration::Around(around) => self.around(around),
            Declaration::BoundMethod(method) => self.bound_method(method),
            Declaration::Disposer(disposer) => self.disposer(module, disposer),
            Declaration::Observer(observer) => self.observer(module, observer),
            Declaration::EventImpl(marked) => self.event_impl(marked),
            Declaration::Target(target) => self.target(module, target),
            Declaration::Stereotype(stereotype) => _ = self.stereotype(stereotype()),
            Declaration::Scope(scope) => _ = self.scope(scope()),
            Declaration::Extension(_) | Declaration::Descriptor(_) => {}
        }
    }
}

/// A module's path without `r#`.
pub(crate) fn module_name(path: &'static str) -> SmolStr {
    if path.contains('#') {
        path.replace("r#", "").into()
    } else {
        SmolStr::new_static(path)
    }
}
