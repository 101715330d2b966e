//! Compiles beans, observers and targets.

use std::any;

use cdi_rules::Verdict;
use cdi_rules::model::{BeanId, BeanKind, CallbackKind, DisposerId, Home, ObserverId, PointId};
use rustc_hash::FxHashMap;

use super::order::are_plain;
use super::{Compiler, layout};
use crate::creation::{Disposer, InjectedFunction, Lifecycle, ObserverMethod};
use crate::declared::Function;
use crate::draft::CallbackCode;

impl Compiler<'_> {
    pub(super) fn compile_lifecycle(&self, bean: BeanId) -> Option<Lifecycle> {
        let (declared, wired) = (&self.wiring.model().beans[bean], self.wiring.bean(bean));
        if !wired.is_active {
            return None;
        }

        let home = declared.producer().map_or(Home::Free, |it| it.home);
        Some(Lifecycle {
            receiver: wired.declaring_bean.filter(|_| home.needs_instance()),
            constructor: self.constructor(bean),
            initializers: self.callbacks(bean, CallbackKind::Initializer).collect(),
            post_construct: self.callbacks(bean, CallbackKind::PostConstruct).collect(),
            pre_destroy: self.callbacks(bean, CallbackKind::PreDestroy).collect(),
            disposer: (wired.disposer.map(|it| self.disposer(bean, it)))
                .or_else(|| self.synthetic_disposer(bean))
                .map(Box::new),
            wrapping: (self.plan.beans[bean].is_wrapped)
                .then(|| Box::new(self.compile_wrapping(bean))),
        })
    }

    /// A declared function, whose points have the ids `points`.
    fn function(&self, function: &Function, points: &[PointId]) -> InjectedFunction {
        InjectedFunction {
            code: function.code(),
            edges: self.plan.edges(points),
            looks_up: false,
        }
    }

    fn constructor(&self, bean: BeanId) -> InjectedFunction {
        let declared = &self.wiring.model().beans[bean];
        let Some(code) = &self.code.beans[bean].make else {
            let constructor = self.callbacks(bean, CallbackKind::Constructor).next();
            return constructor.expect("the rules refuse a `constructor` bean that has none");
        };

        InjectedFunction {
            code: code.clone(),
            edges: self.plan.edges(&declared.points),
            looks_up: matches!(declared.kind, BeanKind::Synthetic(_)),
        }
    }

    fn callbacks(
        &self,
        bean: BeanId,
        kind: CallbackKind,
    ) -> impl Iterator<Item = InjectedFunction> {
        let function = |id| match self.code.callbacks[id] {
            CallbackCode::Plain(function) => {
                Some(self.function(function, &self.wiring.model().callbacks[id].points))
            }
            CallbackCode::Around(_) => None,
        };
        self.wiring.callbacks(bean, kind).filter_map(function)
    }

    fn disposer(&self, producer: BeanId, id: DisposerId) -> Disposer {
        let declared = &self.wiring.model().disposers[id];
        let declaring = self.wiring.bean(producer).declaring_bean;

        Disposer {
            receiver: declaring.filter(|_| declared.home.needs_instance()),
            function: self.function(self.code.disposers[id], &declared.points),
            cast: layout::cast(self.wiring, self.code, producer, declared.disposed),
        }
    }

    fn synthetic_disposer(&self, bean: BeanId) -> Option<Disposer> {
        let code = &self.code.beans[bean];
        let function = InjectedFunction {
            code: code.dispose.clone()?,
            edges: self.plan.edges(&[]),
            looks_up: true,
        };
        Some(Disposer {
            receiver: None,
            function,
            cast: code.ty.cast,
        })
    }

    pub(super) fn compile_observer(&self, id: ObserverId) -> Option<ObserverMethod> {
        let (declared, wired) = (&self.wiring.model().observers[id], self.wiring.observer(id));
        if !wired.is_active {
            return None;
        }

        let function = InjectedFunction {
            code: self.code.observers[id].code.clone(),
            edges: self.plan.edges(&declared.points),
            looks_up: false,
        };
        let receiver = wired.bean.filter(|_| declared.home.needs_instance());
        let chain = receiver.and_then(|bean| self.observer_chain(bean, id));

        Some(ObserverMethod {
            is_plain: chain.is_none() && are_plain(self.plan, &function.edges),
            receiver,
            function,
            chain,
        })
    }

    /// Those whose points were resolved, which in a partial boot they may not be.
    pub(super) fn compile_targets(&self) -> FxHashMap<any::TypeId, InjectedFunction> {
        let is_resolved = |&point: &_| self.wiring.point(point).verdict == Verdict::Resolved;

        let targets = self.wiring.model().targets.iter();
        let targets = targets.filter(|(_, target)| target.points.iter().all(is_resolved));
        let compiled = targets.map(|(id, target)| {
            let declared = self.code.targets[id];
            let function = self.function(&declared.function, &target.points);
            ((declared.ty)().id, function)
        });
        compiled.collect()
    }
}
