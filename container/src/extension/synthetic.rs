//! A bean that an extension adds.

use std::fmt;
use std::sync::Arc;

use cdi_rules::model::Effects;

use crate::annotations::{DeclaredScope, Qualifiers, Scope};
use crate::container::Container;
use crate::creation::Code;
use crate::declared::{BeanType, Interface};
use crate::erased::{Erased, SeveralTypes, Step, TypeKey, Value, made, shared};
use crate::error::{BoxError, Error};

/// A bean whose instances a closure makes. It is dependent, with the default qualifier, until it
/// is told otherwise.
///
/// The dependent instances that the closure looks up are destroyed with the instance that it makes.
///
/// ```standalone_crate
/// use cdi::extension::{Discovery, Extension, SyntheticBean};
/// use cdi::prelude::*;
///
/// #[produces]
/// const PORT: u16 = 6379;
///
/// trait Cache: Send + Sync {
///     fn port(&self) -> u16;
/// }
///
/// struct Redis(u16);
///
/// impl Cache for Redis {
///     fn port(&self) -> u16 {
///         self.0
///     }
/// }
///
/// #[extension(provides(Redis, dyn Cache))]
/// struct Caching;
///
/// impl Extension for Caching {
///     fn discover(&mut self, discovery: &mut Discovery<'_>) {
///         let redis = SyntheticBean::fallible(|it| Ok(Arc::new(Redis(*it.get::<u16>()?))))
///             .depends_on::<u16>(cdi::Qualifiers::new())
///             .also::<Redis, dyn Cache>(|redis| redis)
///             .scope::<Singleton>()
///             .priority(10)
///             .disposer(|redis: &Redis, _| Ok(println!("leaving port {}", redis.0)));
///         discovery.add_bean(redis);
///     }
/// }
///
/// let container = Container::builder().boot_blocking()?;
/// assert_eq!(container.get::<dyn Cache>()?.port(), 6379);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use = "pass it to `Discovery::add_bean`"]
pub struct SyntheticBean {
    pub(super) ty: BeanType,
    more_types: Vec<BeanType>,
    /// To each of its types, if it has several.
    conversions: Vec<Conversion>,
    pub(super) effects: Effects,
    make: Code,
    pub(super) dispose: Option<Code>,
    pub(super) scope: Option<DeclaredScope>,
    pub(super) qualifiers: Qualifiers,
    pub(super) is_alternative: bool,
    pub(super) priority: Option<i32>,
    pub(super) dependencies: Vec<(TypeKey, Qualifiers)>,
    /// What it was told that does not fit its type.
    pub(super) faults: Vec<String>,
}

/// From an instance to the `Arc` of a further type, and the address in that.
type Conversion = Arc<dyn Fn(&Value) -> (Erased, usize) + Send + Sync>;

impl SyntheticBean {
    /// A bean of type `T`.
    pub fn new<T: ?Sized + Send + Sync + 'static>(
        create: impl Fn(&Container) -> Arc<T> + Send + Sync + 'static,
    ) -> Self {
        let mut bean = Self::fallible(move |container| Ok(create(container)));
        bean.effects.can_fail = false;
        bean
    }

    /// A bean of type `T` whose creation can fail.
    pub fn fallible<T: ?Sized + Send + Sync + 'static>(
        create: impl Fn(&Container) -> Result<Arc<T>, BoxError> + Send + Sync + 'static,
    ) -> Self {
        let make = Code::given(move |_, arguments| {
            let instance = create(&arguments.own_container());
            Ok(Step::Ready(made(instance.map_err(Error::of_program)?)))
        });
        Self::with::<T>(make, false)
    }

    /// A bean of type `T` whose creation awaits, and can fail.
    pub fn new_async<T, F>(create: impl Fn(Container) -> F + Send + Sync + 'static) -> Self
    where
        T: ?Sized + Send + Sync + 'static,
        F: Future<Output = Result<Arc<T>, BoxError>> + Send + 'static,
    {
        let make = Code::given(move |_, arguments| {
            let instance = create(arguments.own_container());
            Ok(Step::pending(async {
                instance.await.map(made).map_err(Error::of_program)
            }))
        });
        Self::with::<T>(make, true)
    }

    fn with<T: ?Sized + Send + Sync + 'static>(make: Code, awaits: bool) -> Self {
        let can_fail = true;
        Self {
            ty: BeanType::shared::<T>(),
            more_types: Vec::new(),
            conversions: Vec::new(),
            effects: Effects { awaits, can_fail },
            make,
            dispose: None,
            scope: None,
            qualifiers: Qualifiers::new(),
            is_alternative: false,
            priority: None,
            dependencies: Vec::new(),
            faults: Vec::new(),
        }
    }

    /// Sets its scope.
    pub fn scope<S: Scope>(self) -> Self {
        let scope = Some(S::declaration());
        Self { scope, ..self }
    }

    /// Sets its qualifiers.
    pub fn qualifiers(self, qualifiers: impl Into<Qualifiers>) -> Self {
        let qualifiers = qualifiers.into();
        Self { qualifiers, ..self }
    }

    /// Sets its priority, which orders it among the beans of a type, and selects an alternative.
    pub fn priority(self, priority: i32) -> Self {
        let priority = Some(priority);
        Self { priority, ..self }
    }

    /// Makes it an alternative.
    pub fn alternative(mut self) -> Self {
        self.is_alternative = true;
        self
    }

    /// Gives it the type `U` too. Boot fails unless the closure makes a `T`.
    pub fn also<T, U>(mut self, convert: fn(Arc<T>) -> Arc<U>) -> Self
    where
        T: ?Sized + Send + Sync + 'static,
        U: ?Sized + Send + Sync + 'static,
    {
        self.require::<T>("`also`");
        let ty = BeanType::shared::<U>();
        if self.types().any(|it| it.key.id == ty.key.id) {
            (self.faults).push(format!("is given the type `{}` twice", ty.key.spelling()));
        }

        let conversion =
            move |instance: &Value| SeveralTypes::part(convert(Arc::clone(shared::<T>(instance))));
        if self.more_types.is_empty() {
            let own = |instance: &Value| SeveralTypes::part(Arc::clone(shared::<T>(instance)));
            self.conversions.push(Arc::new(own));
        }
        self.conversions.push(Arc::new(conversion));
        self.more_types.push(ty);
        self
    }

    /// Says that one of its types is the `#[interface]` `I`, so that it can have a client proxy
    /// even if no declared bean has that type.
    ///
    /// # Panics
    ///
    /// If it has no such type.
    #[track_caller]
    pub fn interface<I: ?Sized + Interface>(mut self) -> Self {
        let (own, key) = (self.ty.key, TypeKey::of::<I>());
        let mut types = std::iter::once(&mut self.ty).chain(&mut self.more_types);
        let Some(ty) = types.find(|it| it.key.id == key.id) else {
            panic!("the bean is a `{}`, not a `{}`", own.name(), key.name());
        };

        *ty = ty.described(Some(I::DECLARATION));
        self
    }

    /// Declares that the closure looks up the bean of type `T` with these qualifiers.
    ///
    /// Boot checks that as it does an injection point. A bean that has a context is then made
    /// before this one, even if it is async and the closure is not, and is destroyed after it.
    pub fn depends_on<T: ?Sized + 'static>(mut self, qualifiers: impl Into<Qualifiers>) -> Self {
        (self.dependencies).push((TypeKey::of::<T>(), qualifiers.into()));
        self
    }

    /// Has `dispose` called when an instance is destroyed. What that looks up is destroyed after
    /// it, and its error is logged. Boot fails unless the bean's own type is `T`.
    pub fn disposer<T: ?Sized + Send + Sync + 'static>(
        mut self,
        dispose: impl Fn(&T, &Container) -> Result<(), BoxError> + Send + Sync + 'static,
    ) -> Self {
        self.require::<T>("its disposer");
        self.dispose = Some(Code::given(move |call, arguments| {
            dispose(call.subject.get(), &arguments.own_container()).map_err(Error::of_program)?;
            Ok(Step::Ready(None))
        }));
        self
    }

    /// Like [`disposer`](Self::disposer), for one that awaits.
    pub fn async_disposer<T, F>(
        mut self,
        dispose: impl Fn(Arc<T>, Container) -> F + Send + Sync + 'static,
    ) -> Self
    where
        T: ?Sized + Send + Sync + 'static,
        F: Future<Output = Result<(), BoxError>> + Send + 'static,
    {
        self.require::<T>("its disposer");
        self.dispose = Some(Code::given(move |call, arguments| {
            let instance = Arc::clone(shared::<T>(call.subject.value));
            let disposed = dispose(instance, arguments.own_container());
            Ok(Step::pending(async {
                disposed.await.map(|()| None).map_err(Error::of_program)
            }))
        }));
        self
    }

    fn require<T: ?Sized + 'static>(&mut self, taker: &str) {
        let taken = TypeKey::of::<T>();
        if taken.id != self.ty.key.id {
            (self.faults).push(format!(
                "is not the `{}` that {taker} takes",
                taken.spelling()
            ));
        }
    }

    /// Its own type, and then the others.
    pub(super) fn types(&self) -> impl Iterator<Item = BeanType> {
        [self.ty].into_iter().chain(self.more_types.iter().copied())
    }

    /// What makes an instance that has all of its types.
    pub(super) fn constructor(&self) -> Code {
        if self.more_types.is_empty() {
            return self.make.clone();
        }

        let conversions = Arc::<[_]>::from(self.conversions.as_slice());
        let convert = move |made: Option<Erased>| -> Option<Erased> {
            let made = made?;
            Some(Arc::new(SeveralTypes(
                conversions.iter().map(|it| it(&*made)).collect(),
            )))
        };
        let make = self.make.clone();
        Code::given(move |call, arguments| match make.call(call, arguments)? {
            Step::Ready(made) => Ok(Step::Ready(convert(made))),
            Step::Pending(made) => {
                let convert = convert.clone();
                Ok(Step::pending(async move { made.await.map(convert) }))
            }
        })
    }
}

impl fmt::Debug for SyntheticBean {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "SyntheticBean<{}>({})",
            self.ty.key.name(),
            self.qualifiers
        )
    }
}
