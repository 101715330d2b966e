//! A bean that an extension adds.

use std::fmt;
use std::sync::Arc;

use cdi_rules::model::Effects;

use crate::annotations::{DeclaredScope, Qualifiers, Scope};
use crate::container::Container;
use crate::creation::Code;
use crate::declared::{BeanType, Interface};
use crate::erased::{Step, made};
use crate::error::{BoxError, Error};

/// A bean whose instances a closure makes. It is dependent, with the default qualifier, until it
/// is told otherwise. See [`Extension`](super::Extension) for an example.
#[must_use = "pass it to `Discovery::add_bean`"]
pub struct SyntheticBean {
    pub(super) ty: BeanType,
    pub(super) effects: Effects,
    pub(super) make: Code,
    pub(super) scope: Option<DeclaredScope>,
    pub(super) qualifiers: Qualifiers,
}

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
            let instance = create(&Container::borrowed(arguments.core()));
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
            let instance = create(Container::borrowed(arguments.core()));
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
            effects: Effects { awaits, can_fail },
            make,
            scope: None,
            qualifiers: Qualifiers::new(),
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

    /// Says that its type is the `#[interface]` `I`, so that it can have a client proxy even if
    /// no declared bean has that type.
    ///
    /// # Panics
    ///
    /// If its type is another.
    #[track_caller]
    pub fn interface<I: ?Sized + Interface>(self) -> Self {
        let (own, ty) = (self.ty.key, BeanType::shared::<I>());
        assert!(
            own.id == ty.key.id,
            "the bean is a `{}`, not a `{}`",
            own.name(),
            ty.key.name()
        );

        let ty = ty.described(Some(I::DECLARATION));
        Self { ty, ..self }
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
