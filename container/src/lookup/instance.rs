//! `Instance<T>`.

use std::any::type_name;
use std::fmt;
use std::marker::PhantomData;
use std::sync::{Arc, OnceLock};

use cdi_rules::model::{BeanId, Form};

use super::current::Current;
use super::provider::Provider;
use crate::annotations::Qualifiers;
use crate::container::Container;
use crate::contexts::Destruction;
use crate::erased::TypeKey;
use crate::error::Error;
use crate::plan::{BeanInfo, Question, Target};

/// Looks beans of type `T` up at run time.
///
/// A dependent instance that it hands out is destroyed by [`destroy`](Self::destroy), with the
/// bean that holds the `Instance`, or during a later lookup once every `Arc` of it is dropped.
/// So a long-lived `Instance` does not pile them up.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[qualifier]
/// struct Language(&'static str);
///
/// #[produces(qualifiers(Language("en")))]
/// const HELLO: &str = "Hello";
/// #[produces(qualifiers(Language("fr")))]
/// const BONJOUR: &str = "Bonjour";
///
/// #[bean]
/// struct Greeter {
///     #[inject(any)]
///     greetings: Instance<&'static str>,
/// }
///
/// let container = Container::builder().boot_blocking()?;
/// let greetings = &container.get::<Greeter>()?.greetings;
///
/// assert!(greetings.is_ambiguous());
/// assert_eq!(*greetings.select(Language("fr")).get()?, "Bonjour");
/// assert!(greetings.select(Language("de")).is_unsatisfied());
/// assert_eq!(greetings.iter().count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Instance<T: ?Sized> {
    provider: Provider,
    /// What `select` has added to the qualifiers of the injection point.
    selected: Qualifiers,
    resolved: OnceLock<Target>,
    ty: PhantomData<fn() -> Arc<T>>,
}

impl Container {
    /// The bean of type `T` that has these qualifiers.
    pub fn get_qualified<T: ?Sized + Send + Sync + 'static>(
        &self,
        qualifiers: impl Into<Qualifiers>,
    ) -> Result<Arc<T>, Error> {
        self.instance().select(qualifiers).get()
    }

    /// A handle on the default bean of type `T`, which then need not be proxyable.
    pub fn current<T: ?Sized + Send + Sync + 'static>(&self) -> Result<Current<T>, Error> {
        self.instance().current()
    }

    /// A lookup of the beans of type `T`.
    pub fn instance<T: ?Sized>(&self) -> Instance<T> {
        Instance::new(Provider::of(self))
    }
}

impl<T: ?Sized> Instance<T> {
    pub(crate) fn new(provider: Provider) -> Self {
        Self::selecting(provider, Qualifiers::new())
    }

    pub(super) fn selecting(provider: Provider, selected: Qualifiers) -> Self {
        Self {
            provider,
            selected,
            resolved: OnceLock::new(),
            ty: PhantomData,
        }
    }

    pub(super) fn into_type<U: ?Sized>(self) -> Instance<U> {
        Instance::selecting(self.provider, self.selected)
    }

    pub(crate) fn provider(&self) -> &Provider {
        &self.provider
    }

    /// A lookup that requires more qualifiers. `default` is no longer implied once there are any.
    #[must_use]
    pub fn select(&self, qualifiers: impl Into<Qualifiers>) -> Self {
        Self::selecting(
            self.provider.clone(),
            self.selected.clone().with(qualifiers),
        )
    }

    /// A lookup of another type, with the same qualifiers.
    pub fn select_type<U: ?Sized>(&self) -> Instance<U> {
        Instance::selecting(self.provider.clone(), self.selected.clone())
    }

    /// Destroys a dependent instance that came from this lookup, or from one related to it by
    /// `select`. Or destroys the instance of a normal-scoped bean, given that or its client proxy,
    /// so that the next call makes a new one. A singleton stays, and a warning is logged.
    ///
    /// Whoever holds the instance itself, rather than a proxy or a [`Current`], keeps the old one.
    ///
    /// ```standalone_crate
    /// use cdi::prelude::*;
    ///
    /// #[bean(scope = ApplicationScoped)]
    /// struct Prices;
    ///
    /// let container = Container::builder().boot_blocking()?;
    /// let prices = container.instance::<Prices>();
    ///
    /// let stale = prices.get()?;
    /// prices.destroy(&stale);
    /// assert!(!Arc::ptr_eq(&stale, &prices.get()?));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn destroy(&self, instance: &Arc<T>) -> Destruction {
        self.provider.destroy(instance)
    }

    pub(crate) fn qualifiers(&self) -> Qualifiers {
        self.provider.qualifiers(&self.selected)
    }
}

impl<T: ?Sized + Send + Sync + 'static> Instance<T> {
    /// The one bean that matches, just as it would be injected.
    ///
    /// `T` may also be [`Container`], the `Instance` of a type that some bean has, or the
    /// [`Event`](crate::Event) of one that is observed. Those two get the qualifiers of the lookup.
    pub fn get(&self) -> Result<Arc<T>, Error> {
        match self.built_in() {
            Some(handle) => Ok(handle),
            None => self.provider.get(self.target()?, &self.selected),
        }
    }

    /// Like [`get`](Self::get), even if the bean's creation is async.
    pub async fn get_async(&self) -> Result<Arc<T>, Error> {
        match self.built_in() {
            Some(handle) => Ok(handle),
            None => {
                self.provider
                    .get_async(self.target()?, &self.selected)
                    .await
            }
        }
    }

    /// A handle on the one bean that matches, whose type then need not be proxyable.
    pub fn current(&self) -> Result<Current<T>, Error> {
        let target = self.ask(Form::Current, |question| {
            self.provider.core.plan.one(question)
        })?;
        Ok(Current::new(self.provider.clone(), target))
    }

    /// Each bean that matches, highest priority first and then by path. Where alternatives match,
    /// only those that take precedence are left.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Result<Arc<T>, Error>> + use<T> {
        let (mut built_in, mut handles) = (self.built_in(), self.handles());
        let count = handles.len() + usize::from(built_in.is_some());
        (0..count).map(move |_| match handles.next() {
            Some(handle) => handle.get(),
            None => Ok(built_in.take().expect("it has been counted")),
        })
    }

    /// Like [`iter`](Self::iter), but an instance is created only if its handle is asked for it.
    pub fn handles(&self) -> impl ExactSizeIterator<Item = Handle<T>> + use<T> {
        let instance = self.clone();
        self.matching().into_iter().map(move |bean| Handle {
            instance: instance.clone(),
            bean,
            value: OnceLock::new(),
        })
    }

    /// Whether no bean matches.
    pub fn is_unsatisfied(&self) -> bool {
        self.matching().is_empty() && self.built_in().is_none()
    }

    /// Whether several beans match, and none takes precedence.
    pub fn is_ambiguous(&self) -> bool {
        self.matching().len() > 1
    }

    fn built_in(&self) -> Option<Arc<T>> {
        match self.resolved.get() {
            Some(_) => None,
            None => self.provider.built_in(&self.selected),
        }
    }

    fn matching(&self) -> Vec<BeanId> {
        self.ask(Form::Shared, |question| {
            self.provider.core.plan.matching(question)
        })
    }

    fn target(&self) -> Result<Target, Error> {
        if let Some(&target) = self.resolved.get() {
            return Ok(target);
        }
        let target = self.ask(Form::Shared, |question| {
            self.provider.core.plan.one(question)
        })?;
        Ok(*self.resolved.get_or_init(|| target))
    }

    fn ask<R>(&self, form: Form, ask: impl FnOnce(Question<'_>) -> R) -> R {
        ask(Question {
            ty: TypeKey::of::<T>(),
            qualifiers: &self.qualifiers(),
            form,
            point: self.provider.point,
        })
    }
}

impl<T: ?Sized> Clone for Instance<T> {
    fn clone(&self) -> Self {
        Self {
            resolved: self.resolved.clone(),
            ..self.select_type()
        }
    }
}

impl<T: ?Sized> fmt::Debug for Instance<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Instance<{}>({})", type_name::<T>(), self.qualifiers())
    }
}

/// One bean that an [`Instance`] matches, and the instance of it once that is asked for.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[produces(name = "small")]
/// const SMALL: u8 = 1;
///
/// #[produces(name = "large")]
/// const LARGE: u8 = 9;
///
/// let container = Container::builder().boot_blocking()?;
/// let sizes = container.instance::<u8>();
/// let large = sizes.handles().find(|it| it.bean().name() == Some("large")).unwrap();
/// assert_eq!(*large.get()?, 9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Handle<T: ?Sized> {
    instance: Instance<T>,
    bean: BeanId,
    value: OnceLock<Arc<T>>,
}

impl<T: ?Sized + Send + Sync + 'static> Handle<T> {
    /// What is known about the bean.
    pub fn bean(&self) -> BeanInfo<'_> {
        BeanInfo::new(&self.instance.provider.core.plan, self.bean)
    }

    /// The instance, which is the same at each call.
    pub fn get(&self) -> Result<Arc<T>, Error> {
        if let Some(value) = self.value.get() {
            return Ok(Arc::clone(value));
        }
        let Instance {
            provider, selected, ..
        } = &self.instance;
        Ok(self.keep(provider.get(self.target()?, selected)?))
    }

    /// Like [`get`](Self::get), even if the bean's creation is async.
    pub async fn get_async(&self) -> Result<Arc<T>, Error> {
        if let Some(value) = self.value.get() {
            return Ok(Arc::clone(value));
        }
        let Instance {
            provider, selected, ..
        } = &self.instance;
        Ok(self.keep(provider.get_async(self.target()?, selected).await?))
    }

    /// Destroys the instance, if it has been created, as [`Instance::destroy`] does.
    pub fn destroy(self) -> Destruction {
        let destroy = |value| self.instance.provider.destroy(value);
        self.value.get().map_or(Destruction::DONE, destroy)
    }

    fn keep(&self, value: Arc<T>) -> Arc<T> {
        Arc::clone(self.value.get_or_init(|| value))
    }

    fn target(&self) -> Result<Target, Error> {
        let plan = &self.instance.provider.core.plan;
        (self.instance).ask(Form::Shared, |question| plan.answer(question, self.bean))
    }
}

impl<T: ?Sized> fmt::Debug for Handle<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Handle({})",
            self.instance.provider.core.plan.label(self.bean)
        )
    }
}
