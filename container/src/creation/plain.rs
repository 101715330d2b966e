//! The fast path: beans that one sync call makes, and that leave nothing to do or undo.
//!
//! Their arguments are fetched as they are asked for, with no [`Creation`] to keep track. An
//! injection point or a lookup that has had its bean once then remembers the way in a
//! [`TypedCell`], and no longer erases the type or consults the plan.

use std::any::Any;
use std::convert::identity;
use std::sync::{Arc, Weak};

use cdi_rules::model::BeanId;

use super::arguments::Arguments;
use super::code::{AnyConstructor, Code, Constructor, Made};
use super::creator::Creator;
use super::driver::{Creation, Mode};
use crate::container::Core;
use crate::erased::{Call, Erased, Step, This, Typed, TypedCell, Value, mistyped, peek};
use crate::error::{Error, ErrorKind};
use crate::plan::{Edge, Placement, Target, Way};

/// Makes a new instance of one plain bean, as `T`.
pub struct Factory<T: ?Sized>(Box<Make<T>>);

type Make<T> = dyn Fn(&Arc<Core>) -> Made<T> + Send + Sync;

/// Gives a `Factory` of `T`, for the beans of a type that implements the trait,
/// or for a product that comes as an `Arc<T>`.
pub struct Upcast<T: ?Sized>(pub fn(PlainBean) -> Option<Factory<T>>);

/// What a [`Factory`] is made of.
pub struct PlainBean {
    bean: BeanId,
    receiver: Option<BeanId>,
    constructor: &'static dyn AnyConstructor,
    edges: Arc<[Edge]>,
}

impl PlainBean {
    /// Its factory, if its constructor makes an `Own`.
    pub fn factory<Own: ?Sized + 'static, T: ?Sized>(
        self,
        upcast: impl Fn(Arc<Own>) -> Arc<T> + Copy + Send + Sync + 'static,
    ) -> Option<Factory<T>> {
        let call = (self.constructor as &dyn Any)
            .downcast_ref::<Constructor<Own>>()?
            .call;
        Some(Factory(Box::new(move |core| {
            let arguments = &mut Arguments::on_the_spot(core, &self.edges);
            let made = match self.receiver {
                None => call(None, arguments),
                Some(bean) => core.call_on(bean, call, arguments),
            };
            match made {
                Ok(made) => Ok(upcast(made)),
                Err(error) => Err(core.not_created(self.bean, error)),
            }
        })))
    }
}

impl Core {
    /// The bean that `cell` remembers the way to, if one comparison tells.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn recall_quickly<T: ?Sized + 'static>(
        self: &Arc<Self>,
        cell: &TypedCell,
    ) -> Option<Made<T>> {
        match cell.get_quickly::<Factory<T>>() {
            Some(factory) => Some((factory.0)(self)),
            None => cell.get_quickly::<Weak<T>>()?.upgrade().map(Ok),
        }
    }

    /// The bean that `cell` remembers the way to.
    #[inline]
    pub(crate) fn recall<T: ?Sized + 'static>(
        self: &Arc<Self>,
        cell: &TypedCell,
    ) -> Option<Made<T>> {
        match cell.get::<Factory<T>>() {
            Some(factory) => Some((factory.0)(self)),
            None => cell.get::<Weak<T>>()?.upgrade().map(Ok),
        }
    }

    /// Whether what `target` gives is the same wherever it is asked for, or is made the same way.
    pub(crate) fn can_remember(&self, target: Target) -> bool {
        match (target.way, self.plan.beans[target.bean].placement) {
            (Way::Proxy { .. }, _) => true,
            (Way::Contextual, Placement::Container { slot }) => {
                self.instances.slot(slot).is_some_and(|it| !it.is_retired())
            }
            (Way::Contextual, _) => false,
            (Way::Dependent, _) => self.constructor(target.bean).is_some(),
        }
    }

    /// Has `cell` remember the way to `target`, which gave `found`.
    pub(crate) fn remember<T>(&self, cell: &TypedCell, target: Target, found: &Arc<T>)
    where
        T: ?Sized + Send + Sync + 'static,
    {
        if target.way != Way::Dependent {
            return cell.set(Arc::downgrade(found));
        }

        let Some(bean) = self.plain_bean(target.bean) else {
            return;
        };
        let factory = match self.plan.view(target).upcast {
            Some(upcast) => peek::<Upcast<T>>(upcast).0(bean),
            // A trait object always has an upcast, and so this is not compiled for one.
            None => match const { size_of::<&T>() == size_of::<usize>() } {
                true => bean.factory::<T, T>(identity),
                false => None,
            },
        };
        if let Some(factory) = factory {
            cell.set(factory);
        }
    }

    fn constructor(&self, bean: BeanId) -> Option<&'static dyn AnyConstructor> {
        match self.program.bean(bean).constructor.code {
            Code::Constructor(constructor) if self.plan.beans[bean].is_plain => Some(constructor),
            _ => None,
        }
    }

    fn plain_bean(&self, bean: BeanId) -> Option<PlainBean> {
        let lifecycle = self.program.bean(bean);
        Some(PlainBean {
            bean,
            receiver: lifecycle.receiver,
            constructor: self.constructor(bean)?,
            edges: Arc::clone(&lifecycle.constructor.edges),
        })
    }

    /// A target that is plain.
    pub(crate) fn fetch(self: &Arc<Self>, target: Target) -> Result<Typed, Error> {
        let instance = match target.way {
            Way::Dependent => self.create_plain(target.bean)?,
            Way::Contextual => self.contextual(target.bean)?,
            Way::Proxy { holds } => return Ok(self.client_proxy(target, holds)),
        };
        Ok(self.plan.view(target).apply(instance))
    }

    /// A new instance of a plain bean.
    pub(crate) fn create_plain(self: &Arc<Self>, bean: BeanId) -> Result<Erased, Error> {
        let lifecycle = self.program.bean(bean);
        let receiver = lifecycle.receiver.map(|it| self.bare_instance(it));
        let receiver = receiver.transpose()?;

        let this = receiver.as_deref().map_or(This::None, This::Shared);
        let mut arguments = Arguments::on_the_spot(self, &lifecycle.constructor.edges);
        match (lifecycle.constructor.code).call(Call { this, ..Call::NONE }, &mut arguments) {
            Ok(Step::Ready(Some(instance))) => Ok(instance),
            Ok(_) => mistyped(),
            Err(error) => Err(self.not_created(bean, error)),
        }
    }

    /// Calls a producer that is a member of `bean`.
    fn call_on<R>(
        self: &Arc<Self>,
        bean: BeanId,
        call: fn(Option<&Value>, &mut Arguments<'_>) -> Result<R, Error>,
        arguments: &mut Arguments<'_>,
    ) -> Result<R, Error> {
        match self.bare_instance(bean) {
            Ok(instance) => call(Some(&*instance), arguments),
            Err(error) => Err(error),
        }
    }

    fn bare_instance(self: &Arc<Self>, bean: BeanId) -> Result<Erased, Error> {
        match &self.plan.beans[bean] {
            it if it.placement == Placement::Dependent => self.create_plain(bean),
            it if it.is_wrapped => Ok(Arc::clone(self.plan.parts(bean, &self.contextual(bean)?).0)),
            _ => self.contextual(bean),
        }
    }

    #[inline]
    fn contextual(self: &Arc<Self>, bean: BeanId) -> Result<Erased, Error> {
        self.existing(bean)
            .map_or_else(|| self.create_now(bean), Ok)
    }

    #[inline(never)]
    fn create_now(self: &Arc<Self>, bean: BeanId) -> Result<Erased, Error> {
        let creation = Creation::new(self, Mode::Sync);
        creation.finish(Creator::new(&creation).contextual(bean))
    }

    /// Like [`Self::fetch`], for the instance in a context, and a caller that can wait for it.
    pub(crate) async fn fetch_async(self: &Arc<Self>, target: Target) -> Result<Typed, Error> {
        let instance = match self.existing(target.bean) {
            Some(instance) => instance,
            None if !self.may_wait(target) => self.create_now(target.bean)?,
            None => {
                let creation = Creation::new(self, Mode::Async);
                Box::pin(creation.drive(Creator::new(&creation).contextual(target.bean))).await?
            }
        };
        Ok(self.plan.view(target).apply(instance))
    }

    #[cold]
    pub(super) fn not_created(&self, bean: BeanId, error: Error) -> Error {
        let label = self.plan.label(bean);
        error.explain(ErrorKind::Creation, || format!("creating `{label}` failed"))
    }
}
