//! Compiles the interceptors and decorators around a bean.

use std::sync::Arc;

use cdi_rules::model::{AnnotationId, BeanId, BoundMethodId, CallbackKind, ObserverId, TypeId};

use super::{Compiler, layout};
use crate::annotations::Annotation;
use crate::creation::{FacadePlan, MethodPlan, Wrapping};
use crate::declared::Method;
use crate::draft::CallbackCode;
use crate::interception::{Chain, Link};
use crate::plan::Lens;

/// What a chain goes around.
struct Wrapped<'a> {
    kind: CallbackKind,
    method: &'a Method,
    /// The bindings on the method itself.
    bindings: &'a [Annotation],
}

impl Compiler<'_> {
    pub(super) fn compile_wrapping(&self, bean: BeanId) -> Wrapping {
        let wrapping = self.wiring.bean(bean).wrapping.iter();
        let decorators = wrapping.flat_map(|it| it.decorators.iter().rev().copied());
        let layers: Vec<_> = [bean].into_iter().chain(decorators).collect();

        let with_delegate = |layer: usize| {
            let point = self.wiring.delegate_of(layers[layer]);
            let point = point.expect("the rules refuse a decorator that has no delegate");
            let ty = self.wiring.model().points[point].ty;
            (layers[layer], self.facade(ty, &layers[..layer], false))
        };
        let views = self.plan.beans[bean].views.iter();
        let faced = views.filter(|view| matches!(view.lens, Lens::Facade(_)));

        use CallbackKind::*;
        Wrapping {
            interceptors: self.interceptors(bean).into(),
            decorators: (1..layers.len()).map(with_delegate).collect(),
            facades: faced
                .map(|view| self.facade(view.ty, &layers, true))
                .collect(),
            construct: self.lifecycle_chain(bean, AroundConstruct, Constructor),
            post_construct: self.lifecycle_chain(bean, AroundPostConstruct, PostConstruct),
            pre_destroy: self.lifecycle_chain(bean, AroundPreDestroy, PreDestroy),
        }
    }

    fn interceptors(&self, bean: BeanId) -> Vec<BeanId> {
        let mut wrappers = self.wiring.wrappers(bean);
        wrappers.retain(|&it| self.wiring.delegate_of(it).is_none());
        wrappers
    }

    fn facade(&self, ty: TypeId, layers: &[BeanId], is_outermost: bool) -> Arc<FacadePlan> {
        let supertraits = self.wiring.model().types[ty].shape.supertraits();
        let mut methods = Vec::new();

        for &declaring in [ty].iter().chain(supertraits) {
            let interface = self.code.interfaces[declaring];
            for method in interface.into_iter().flat_map(|it| it.methods) {
                let (layer, as_type) = self.destination(layers, ty, declaring, method.name);
                methods.push(MethodPlan {
                    name: method.name,
                    chain: self
                        .method_chain(layers[0], ty, method)
                        .filter(|_| is_outermost),
                    layer,
                    cast: layout::cast(self.wiring, self.code, layers[layer], as_type),
                });
            }
        }

        let proxying = layout::proxying(self.wiring, self.code, ty);
        Arc::new(FacadePlan {
            proxying: proxying.expect("only proxyable interfaces are wrapped"),
            methods: methods.into(),
            bare: layout::cast(self.wiring, self.code, layers[0], ty),
        })
    }

    /// The outermost layer that takes `method` of `declaring`, and the type as which it does.
    fn destination(
        &self,
        layers: &[BeanId],
        ty: TypeId,
        declaring: TypeId,
        method: &str,
    ) -> (usize, TypeId) {
        let marked = |decorator, ty| {
            let mut impls = self.wiring.bean(decorator).impls.iter();
            let id = impls.find(|&&it| self.wiring.model().impls[it].trait_type == Some(ty))?;
            Some(self.code.impls[*id])
        };

        let takes = |layer: usize| match marked(layers[layer], declaring) {
            Some(written) => written.writes(method).then_some((layer, declaring)),
            // Its impl of the supertrait is not marked, so what that holds is not known.
            None => marked(layers[layer], ty).map(|_| (layer, ty)),
        };
        (1..layers.len()).rev().find_map(takes).unwrap_or((0, ty))
    }

    fn method_chain(&self, bean: BeanId, ty: TypeId, method: &Method) -> Option<Chain> {
        let chain = self.wiring.method_chain(bean, ty, method.name)?;
        let wrapped = Wrapped {
            kind: CallbackKind::AroundInvoke,
            method,
            bindings: &self.method_bindings(chain),
        };
        self.chain(bean, chain, &wrapped)
    }

    fn lifecycle_chain(
        &self,
        bean: BeanId,
        around: CallbackKind,
        of: CallbackKind,
    ) -> Option<Chain> {
        let chain = self.wiring.lifecycle_chain(bean, around)?;
        let callbacks = &self.wiring.model().callbacks;

        let name = match of {
            CallbackKind::Constructor => "new",
            _ => of.attribute().name(),
        };
        let is_async = (self.wiring.callbacks(bean, of)).any(|it| callbacks[it].effects.awaits);
        let wrapped = Wrapped {
            kind: around,
            method: &Method {
                name,
                is_async,
                parameters: &[],
            },
            bindings: &self.method_bindings(chain),
        };
        self.chain(bean, chain, &wrapped)
    }

    pub(super) fn observer_chain(&self, bean: BeanId, id: ObserverId) -> Option<Chain> {
        let code = &self.code.observers[id];
        let wrapped = Wrapped {
            kind: CallbackKind::AroundInvoke,
            method: &Method {
                name: code.name,
                is_async: self.wiring.model().observers[id].effects.awaits,
                parameters: &["event"],
            },
            bindings: &code.bindings,
        };
        self.chain(bean, &self.wiring.observer(id).chain, &wrapped)
    }

    /// The bindings that `chain` has from methods, as those write them.
    fn method_bindings(&self, chain: &cdi_rules::Chain) -> Vec<Annotation> {
        let written = |&(binding, method): &(AnnotationId, BoundMethodId)| {
            let mut all = with_inherited(&self.code.method_bindings[method]).into_iter();
            all.find(|it| it.is_same(&self.plan.catalog.annotations.values[binding]))
        };
        chain.stated.iter().filter_map(written).collect()
    }

    fn chain(
        &self,
        bean: BeanId,
        chain: &cdi_rules::Chain,
        wrapped: &Wrapped<'_>,
    ) -> Option<Chain> {
        let (instances, method) = (self.interceptors(bean), wrapped.method);
        let callbacks = &self.wiring.model().callbacks;

        let link = |interceptor| {
            let mut twins = self.wiring.callbacks(interceptor, wrapped.kind);
            let twin = twins.find(|&it| callbacks[it].effects.awaits == method.is_async)?;
            let CallbackCode::Around(body) = self.code.callbacks[twin] else {
                return None;
            };
            let instance = instances.iter().position(|&it| it == interceptor)?;
            Some(Link { instance, body })
        };
        let links = (self.wiring.interceptors(chain, wrapped.kind))
            .map(|it| link(it).expect("the rules refuse an interceptor that lacks the twin"));
        let links: Box<[_]> = links.collect();

        (!links.is_empty()).then(|| Chain {
            bean,
            method: method.name,
            parameters: method.parameters,
            is_async: method.is_async,
            bindings: self.binding_values(bean, wrapped.bindings, &chain.bindings),
            links,
        })
    }

    /// For each binding in force, the value written nearest to the method: values that share an
    /// id may differ in their nonbinding members.
    fn binding_values(
        &self,
        bean: BeanId,
        own: &[Annotation],
        ids: &[AnnotationId],
    ) -> Box<[Annotation]> {
        let bean = self.wiring.wrapped_as(bean);
        let stereotypes = self.wiring.bean(bean).stereotypes.iter();
        let mut levels = vec![own, &self.code.beans[bean].bindings];
        levels.extend(stereotypes.map(|it| self.code.stereotype_bindings[it].as_slice()));
        let written: Vec<_> = levels.into_iter().flat_map(with_inherited).collect();

        let value = |&id: &AnnotationId| {
            let first = &self.plan.catalog.annotations.values[id];
            written
                .iter()
                .find(|it| it.is_same(first))
                .unwrap_or(first)
                .clone()
        };
        ids.iter().map(value).collect()
    }
}

fn with_inherited(written: &[Annotation]) -> Vec<Annotation> {
    let mut all = written.to_vec();
    let mut next = 0;

    while let Some(binding) = all.get(next) {
        for inherited in binding.ty.inherits.unwrap_or_default() {
            let inherited = inherited();
            if !all.iter().any(|it| it.ty.key.id == inherited.ty.key.id) {
                all.push(inherited);
            }
        }
        next += 1;
    }
    all
}
