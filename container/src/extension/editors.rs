//! What an extension can do to one bean or injection point.

use std::any::{self, Any};
use std::fmt;

use cdi_rules::model::{self, Attributes, BeanId, BeanKind, Name, PointId, TypeId};

use super::Discovery;
use crate::annotations::{InterceptorBinding, Qualifiers, Scope, Stereotype, binding};
use crate::draft::Draft;
use crate::erased::TypeKey;
use crate::error::BoxError;
use crate::plan::catalog::{AfterInjection, Site};

fn find<T: ?Sized + 'static>(draft: &Draft) -> Option<TypeId> {
    draft.catalog.types.find(any::TypeId::of::<T>())
}

impl<'a> Discovery<'a> {
    /// Shows `visit` each bean, producer, interceptor and decorator, as it was declared.
    pub fn for_each_bean(&mut self, mut visit: impl FnMut(&mut BeanEditor<'_, 'a>)) {
        for id in self.draft.model.beans.ids() {
            visit(&mut BeanEditor {
                discovery: self,
                id,
            });
        }
    }

    /// Shows `visit` each injection point.
    pub fn for_each_point(&mut self, mut visit: impl FnMut(&mut PointEditor<'_, 'a>)) {
        let points: Vec<PointId> = self.draft.model.points.ids().collect();
        for id in points {
            visit(&mut PointEditor {
                discovery: self,
                id,
            });
        }
    }
}

/// One declared bean. It shows the keys as they are written, before stereotypes apply.
///
/// ```standalone_crate
/// use cdi::extension::{Discovery, Extension};
/// use cdi::prelude::*;
///
/// #[bean]
/// struct OrderService;
///
/// #[extension]
/// struct Conventions;
///
/// impl Extension for Conventions {
///     fn discover(&mut self, discovery: &mut Discovery<'_>) {
///         discovery.for_each_bean(|bean| {
///             if bean.ident().ends_with("Service") {
///                 bean.set_scope::<Singleton>();
///             }
///         });
///     }
/// }
///
/// let container = Container::builder().boot_blocking()?;
/// assert!(Arc::ptr_eq(&container.get::<OrderService>()?, &container.get()?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct BeanEditor<'a, 'b> {
    discovery: &'a mut Discovery<'b>,
    id: BeanId,
}

impl BeanEditor<'_, '_> {
    fn bean(&self) -> &model::Bean {
        &self.discovery.draft.model.beans[self.id]
    }

    fn change(&mut self) -> &mut Attributes {
        self.discovery
            .departs(&format!("changes `{}`", self.ident()));
        &mut self.discovery.draft.model.beans[self.id].attributes
    }

    /// The module that declares it.
    pub fn module(&self) -> &str {
        &self.bean().module
    }

    /// The name of its struct, function, field or constant.
    pub fn ident(&self) -> &str {
        &self.bean().ident
    }

    /// Whether `T` is its struct or product, or a trait that a `#[bean] impl` gives that.
    pub fn has_type<T: ?Sized + 'static>(&self) -> bool {
        let (draft, own) = (&*self.discovery.draft, self.bean().ty);
        let is_marked =
            |ty| (draft.model.impls.rows()).any(|it| it.owner == own && it.trait_type == Some(ty));
        find::<T>(draft).is_some_and(|ty| ty == own || is_marked(ty))
    }

    /// Whether it lists the stereotype `S`.
    pub fn has_stereotype<S: Stereotype>(&self) -> bool {
        let listed = &self.bean().attributes.stereotypes;
        find::<S>(self.discovery.draft).is_some_and(|ty| listed.contains(&ty))
    }

    /// Whether it is an interceptor.
    pub fn is_interceptor(&self) -> bool {
        self.bean().kind == BeanKind::Interceptor
    }

    /// Whether it is a decorator.
    pub fn is_decorator(&self) -> bool {
        self.bean().kind == BeanKind::Decorator
    }

    /// Whether it is marked `alternative`.
    pub fn is_alternative(&self) -> bool {
        self.bean().attributes.alternative
    }

    /// Its qualifiers.
    pub fn qualifiers(&self) -> &Qualifiers {
        &self.discovery.draft.catalog.beans[self.id].qualifiers
    }

    /// Its priority.
    pub fn priority(&self) -> Option<i32> {
        self.bean().attributes.priority
    }

    /// Removes it. What `vetoes(..)` lists is removed without this.
    pub fn veto(&mut self) {
        if !self.discovery.claims_veto(self.bean().ty) {
            let predicate = format!(
                "vetoes `{}`, which `vetoes(..)` does not list",
                self.ident()
            );
            self.discovery.departs(&predicate);
            self.discovery.draft.model.beans[self.id].attributes.vetoed = true;
        }
    }

    /// Sets its scope.
    pub fn set_scope<S: Scope>(&mut self) {
        let scope = self.discovery.draft.scope(S::declaration());
        self.change().scope = Some(scope);
    }

    /// Replaces its qualifiers.
    pub fn set_qualifiers(&mut self, qualifiers: impl Into<Qualifiers>) {
        let qualifiers = qualifiers.into();
        self.change().qualifiers = self.discovery.draft.qualifiers(&qualifiers);
        self.discovery.draft.catalog.beans[self.id].qualifiers = qualifiers;
    }

    /// Sets its name.
    pub fn set_name(&mut self, name: &str) {
        self.change().name = Some(Name::Given(name.into()));
    }

    /// Makes it an alternative, or an ordinary bean.
    pub fn set_alternative(&mut self, is_alternative: bool) {
        self.change().alternative = is_alternative;
    }

    /// Sets its priority, which enables and orders an alternative, interceptor or decorator.
    /// Without one, only a descriptor can enable it.
    pub fn set_priority(&mut self, priority: Option<i32>) {
        self.change().priority = priority;
    }

    /// Adds an interceptor binding.
    pub fn add_binding(&mut self, value: impl InterceptorBinding) {
        let value = [binding(value)];
        let ids = self.discovery.draft.bindings(&value);
        self.change().bindings.extend(ids);
        self.discovery.draft.code.beans[self.id]
            .bindings
            .extend(value);
    }

    /// Adds an interceptor, as `interceptors(..)` does.
    pub fn add_interceptor<I: 'static>(&mut self) {
        let interceptor = self.discovery.draft.ty(TypeKey::of::<I>());
        self.change().interceptors.push(interceptor);
    }

    /// Wraps each creation of the bean. `before` runs first, and gives what runs on the instance
    /// once that is injected, ahead of `post_construct`. An error from either fails the creation.
    ///
    /// This changes no wiring, so an extension with `provides(..)` or `vetoes(..)` may do it too.
    pub fn wrap_creation<After>(
        &mut self,
        before: impl Fn() -> Result<After, BoxError> + Send + Sync + 'static,
    ) where
        After: FnOnce(&mut dyn Any) -> Result<(), BoxError> + Send + 'static,
    {
        let wrappers = &mut self.discovery.draft.catalog.beans[self.id].wrappers;
        wrappers.push(Box::new(move || {
            let after = before()?;
            let after: AfterInjection = Box::new(move |instance| after(instance));
            Ok(after)
        }));
    }
}

impl fmt::Debug for BeanEditor<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "BeanEditor({}::{})", self.module(), self.ident())
    }
}

/// One injection point. Its type is fixed by the code, so only its qualifiers can change.
///
/// [`Discovery::for_each_point`] shows each, as in the example of [`BeanEditor`].
pub struct PointEditor<'a, 'b> {
    discovery: &'a mut Discovery<'b>,
    id: PointId,
}

impl PointEditor<'_, '_> {
    fn point(&self) -> &model::Point {
        &self.discovery.draft.model.points[self.id]
    }

    /// The name of the field or parameter.
    pub fn member(&self) -> &str {
        &self.point().ident
    }

    /// Its file.
    pub fn file(&self) -> &str {
        self.site().0
    }

    /// Its line in that file, from 1.
    pub fn line(&self) -> u32 {
        self.site().1
    }

    fn site(&self) -> Site {
        let files = &self.discovery.draft.catalog.files;
        files.site(self.point().location)
    }

    /// Whether it requires a `T`, in whatever form.
    pub fn requires<T: ?Sized + 'static>(&self) -> bool {
        find::<T>(self.discovery.draft) == Some(self.point().ty)
    }

    /// Its qualifiers.
    pub fn qualifiers(&self) -> &Qualifiers {
        &self.discovery.draft.catalog.point_qualifiers[self.id]
    }

    /// Replaces its qualifiers.
    pub fn set_qualifiers(&mut self, qualifiers: impl Into<Qualifiers>) {
        let predicate = format!("changes the injection point `{}`", self.member());
        self.discovery.departs(&predicate);

        let (draft, qualifiers) = (&mut *self.discovery.draft, qualifiers.into());
        draft.model.points[self.id].qualifiers = draft.qualifiers(&qualifiers);
        draft.catalog.point_qualifiers[self.id] = qualifiers;
    }
}

impl fmt::Debug for PointEditor<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PointEditor({})", self.member())
    }
}
