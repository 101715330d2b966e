//! The interceptors and decorators around a bean.

use super::Wiring;
use crate::model::{
    AnnotationId, BeanId, BeanKind, Bindings, BoundMethodId, CallbackId, CallbackKind, ObstacleId,
    PointId, TypeId,
};

/// The interceptors and decorators around a bean.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Wrapping {
    /// For every method without bindings of its own, and for the lifecycle.
    pub bean_chain: Chain,
    /// For each method with bindings of its own.
    pub method_chains: Vec<(BoundMethodId, Chain)>,
    /// The decorators whose delegates match the bean, outermost first.
    pub decorators: Vec<BeanId>,
    /// Set when other interceptors or decorators may apply than those listed.
    pub doubt: Option<ObstacleId>,
}

/// The interceptors that a set of bindings selects.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Chain {
    /// Every binding in force: the method's, the bean's, and those that they bring along.
    pub bindings: Vec<AnnotationId>,
    /// Outermost first. Each takes part only in what it has a method for: see
    /// [`Wiring::interceptors`].
    pub interceptors: Vec<BeanId>,
    /// The bindings in force that come from a bound method rather than the bean, each with that.
    pub stated: Vec<(AnnotationId, BoundMethodId)>,
    /// The types of the bindings and interceptors that `#[exempt]` keeps away.
    pub(crate) waived: Vec<TypeId>,
}

impl Wiring {
    /// The bean whose declaration says what wraps `bean`: itself, or the original of a wrapped stand-in.
    pub fn wrapped_as(&self, bean: BeanId) -> BeanId {
        let original = self.beans[bean].stands_for;
        (original.filter(|_| self.model.beans[bean].attributes.is_wrapped)).unwrap_or(bean)
    }

    /// The chain around a method of `bean` that is called as `dyn Trait`.
    pub fn method_chain(&self, bean: BeanId, trait_type: TypeId, method: &str) -> Option<&Chain> {
        let wrapping = self.beans[bean].wrapping.as_deref()?;
        let supertraits = self.model.types[trait_type].shape.supertraits();

        let own = wrapping.method_chains.iter().find(|(id, _)| {
            let bound = &self.model.bound_methods[*id];
            bound.ident == method
                && bound
                    .trait_type
                    .is_some_and(|it| it == trait_type || supertraits.contains(&it))
        });
        Some(own.map_or(&wrapping.bean_chain, |(_, chain)| chain))
    }

    /// The chain for `kind`, one of the lifecycle kinds of an interceptor method, on `bean`.
    /// A product has none, since the container does not construct it.
    pub fn lifecycle_chain(&self, bean: BeanId, kind: CallbackKind) -> Option<&Chain> {
        let wrapping = self.beans[bean].wrapping.as_deref()?;
        let constructor = wrapping.method_chains.iter().find(|(id, _)| {
            kind == CallbackKind::AroundConstruct && self.model.bound_methods[*id].is_constructor
        });
        let chain = constructor.map_or(&wrapping.bean_chain, |(_, chain)| chain);
        self.model.beans[bean].is_struct().then_some(chain)
    }

    /// The interceptors of `chain` that have a method of `kind`, outermost first.
    pub fn interceptors(&self, chain: &Chain, kind: CallbackKind) -> impl Iterator<Item = BeanId> {
        let takes_part = move |&id: &BeanId| self.callbacks(id, kind).next().is_some();
        chain.interceptors.iter().copied().filter(takes_part)
    }

    /// The callbacks of one kind that `bean` has, in the model's order.
    pub fn callbacks(&self, bean: BeanId, kind: CallbackKind) -> impl Iterator<Item = CallbackId> {
        let all = self.beans[bean].callbacks.iter().copied();
        all.filter(move |&id| self.model.callbacks[id].kind == kind)
    }

    /// Whether calls through `ty`, or through any type, can be to the methods of `other`.
    pub fn has_methods_of(&self, ty: Option<TypeId>, other: TypeId) -> bool {
        ty.is_none_or(|ty| ty == other || self.model.types[ty].shape.supertraits().contains(&other))
    }

    /// The decorators that may take calls to `bean` as `ty`, or as any type, outermost first.
    /// They run after the interceptors.
    pub fn decorators(&self, bean: BeanId, ty: Option<TypeId>) -> impl Iterator<Item = BeanId> {
        let is_reached = move |&other: &TypeId| self.has_methods_of(ty, other);
        let all = (self.beans[bean].wrapping.iter()).flat_map(|wrapping| &wrapping.decorators);
        all.copied()
            .filter(move |&decorator| self.beans[decorator].types.iter().any(is_reached))
    }

    /// The delegate of a decorator: its first, if it wrongly has several.
    pub fn delegate_of(&self, decorator: BeanId) -> Option<PointId> {
        self.creation_points(decorator)
            .find(|&point| self.model.points[point].is_delegate)
    }

    /// Every interceptor and decorator that an instance of `bean` needs an instance of.
    pub fn wrappers(&self, bean: BeanId) -> Vec<BeanId> {
        let wired = &self.beans[bean];
        let Some(wrapping) = &wired.wrapping else {
            return Vec::new();
        };

        let mut wrappers = Vec::new();
        for &id in self
            .chains(bean)
            .flat_map(|chain| &chain.interceptors)
            .chain(&wrapping.decorators)
        {
            if !wrappers.contains(&id) {
                wrappers.push(id);
            }
        }
        wrappers
    }

    /// Whether `bean` is an interceptor that has no around method.
    pub fn lacks_around_method(&self, bean: BeanId) -> bool {
        let mut callbacks = self.beans[bean].callbacks.iter();
        self.model.beans[bean].kind == BeanKind::Interceptor
            && !callbacks.any(|&id| self.model.callbacks[id].kind.is_around())
    }

    /// Whether `bean` is an interceptor that is ready for calls, or a decorator of some bean.
    pub fn is_working_wrapper(&self, bean: BeanId) -> bool {
        self.beans[bean].is_active
            && match self.model.beans[bean].kind {
                BeanKind::Interceptor => !self.lacks_around_method(bean),
                BeanKind::Decorator => {
                    (self.delegate_of(bean)).is_some_and(|it| !self.points[it].beans.is_empty())
                }
                _ => false,
            }
    }

    /// What `bean` and then each of its stereotypes has in `bindings(..)`.
    pub(crate) fn stated_bindings(&self, bean: BeanId) -> impl Iterator<Item = &Bindings> {
        let bean = self.wrapped_as(bean);
        let stereotypes = self.beans[bean].stereotypes.iter();
        let stereotypes =
            stereotypes.filter_map(|&ty| self.model.stereotypes.iter().find(|it| it.ty == ty));
        [&self.model.beans[bean].attributes.bindings]
            .into_iter()
            .chain(stereotypes.map(|it| &it.bindings))
    }

    /// `binding` as it is written for `bean`, or for a method of it that states `own`.
    pub(crate) fn binding_text<'a>(
        &'a self,
        bean: BeanId,
        own: Option<&'a Bindings>,
        binding: AnnotationId,
    ) -> &'a str {
        let model = &self.model;
        let written = |stated: &'a Bindings| {
            stated.text_of(binding).or_else(|| {
                let mut all = model.with_inherited(stated.iter().copied()).into_iter();
                all.find_map(|it| model.binding_type(it)?.inherits.text_of(binding))
            })
        };
        (own.into_iter().chain(self.stated_bindings(bean)))
            .find_map(written)
            .unwrap_or(&model.annotations[binding].text)
    }

    /// Whether enabling `wrapper` may make a difference to `bean`.
    pub(crate) fn may_wrap(&self, wrapper: BeanId, bean: BeanId) -> bool {
        let (model, wired) = (&self.model, &self.beans[bean]);
        if let Some(delegate) = self.delegate_of(wrapper).map(|it| &model.points[it]) {
            return !model.beans[bean].is_wrapper()
                && wired.types.contains(&delegate.ty)
                && wired.has_qualifiers(&delegate.qualifiers);
        }

        let served = &self.beans[wrapper].bindings;
        let mut bindings = self.chains(bean).flat_map(|it| &it.bindings);
        bindings.any(|&own| served.iter().any(|&it| model.are_alike(own, it)))
    }

    /// The chains around `bean`, its methods and its observers.
    fn chains(&self, bean: BeanId) -> impl Iterator<Item = &Chain> {
        let wired = &self.beans[bean];
        wired.wrapping.iter().flat_map(|wrapping| {
            let observers = wired.observers.iter().map(|&id| &self.observers[id].chain);
            let methods = wrapping.method_chains.iter().map(|(_, chain)| chain);
            [&wrapping.bean_chain]
                .into_iter()
                .chain(methods)
                .chain(observers)
        })
    }

    /// Whether calls to `bean` pass through an interceptor or a decorator.
    pub fn is_wrapped(&self, bean: BeanId) -> bool {
        self.call_wrappers(bean).next().is_some()
    }

    /// The interceptors and decorators that some call to `bean` passes through, with repeats.
    pub(crate) fn call_wrappers(&self, bean: BeanId) -> impl Iterator<Item = BeanId> {
        self.beans[bean].wrapping.iter().flat_map(move |wrapping| {
            let on_traits = wrapping
                .method_chains
                .iter()
                .filter_map(move |(id, chain)| {
                    self.model.bound_methods[*id].trait_type.map(|_| chain)
                });
            let chains = [&wrapping.bean_chain].into_iter().chain(on_traits);
            chains
                .flat_map(move |chain| self.interceptors(chain, CallbackKind::AroundInvoke))
                .chain(wrapping.decorators.iter().copied())
        })
    }
}
