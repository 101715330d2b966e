//! Proxyability: how a bean is handed over when it is asked for by a type.

use super::Wiring;
use crate::model::{BeanId, Form, PointId, Qualifier, ScopeId, Shape, TypeId};

/// How a bean is handed over. Interceptors and decorators wrap it in every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// The instance itself, which must therefore exist first.
    Direct,
    /// A client proxy, which finds the current instance at each call.
    Proxy,
    /// A new dependent instance, whatever the bean's scope.
    Fresh,
    /// A handle that finds the instance when it is asked.
    Lazy,
}

/// Why a bean cannot be handed over by a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstruction {
    /// Its scope needs a client proxy, and the type can have none.
    NeedsProxy,
    /// Calls would go around its interceptors or decorators.
    BypassesWrappers,
}

impl Wiring {
    /// How `bean` is handed to something of this `form` that asks for it as `ty`.
    pub fn access(&self, bean: BeanId, ty: TypeId, form: Form) -> Result<Access, Obstruction> {
        let is_final = matches!(self.model.types[ty].shape, Shape::Final(_));
        let scope = self.beans[bean].scope;

        if is_final && self.is_wrapped(bean) {
            Err(Obstruction::BypassesWrappers)
        } else if !form.is_immediate() {
            Ok(Access::Lazy)
        } else if !self.model.scopes[scope].is_normal() {
            Ok(Access::Direct)
        } else if !is_final {
            Ok(Access::Proxy)
        } else if scope == ScopeId::APPLICATION {
            Ok(Access::Direct)
        } else {
            Err(Obstruction::NeedsProxy)
        }
    }

    /// How `bean` is handed to an injection point that resolves to it.
    pub fn access_at(&self, point: PointId, bean: BeanId) -> Result<Access, Obstruction> {
        let point = &self.model.points[point];
        match self.access(bean, point.ty, point.form) {
            Ok(Access::Direct | Access::Proxy) | Err(Obstruction::NeedsProxy)
                if point.qualifiers.contains(&Qualifier::New) =>
            {
                Ok(Access::Fresh)
            }
            access => access,
        }
    }

    /// The beans that are handed to an injection point when it is filled, and how. A delegate
    /// has none, since the container passes it the next link of a chain.
    pub(crate) fn handed_to(&self, point: PointId) -> impl Iterator<Item = (BeanId, Access)> {
        let is_delegate = self.model.points[point].is_delegate;
        let beans = if is_delegate {
            &[]
        } else {
            self.points[point].resolved()
        };
        beans
            .iter()
            .filter_map(move |&bean| Some((bean, self.access_at(point, bean).ok()?)))
    }
}
