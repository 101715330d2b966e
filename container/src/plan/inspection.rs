//! What a container knows about its beans.

use std::any::TypeId;
use std::fmt;

use cdi_rules::graph::{Deployment, Graph};
use cdi_rules::model::{self, BeanId, Form, PointId};
use cdi_rules::{Standing, WiredBean};

use super::Plan;
use super::catalog::Site;
use super::problem::Problem;
use super::resolution::Question;
use crate::annotations::{Qualifiers, Scope, Stereotype};
use crate::erased::TypeKey;

/// Which beans a container has, and what each injection point gets.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[bean(scope = Singleton, named)]
/// struct PriceList(#[inject] Arc<Parameters>);
///
/// let container = Container::builder().boot_blocking()?;
/// let bean = container.wiring().named("price_list").unwrap();
///
/// assert!(bean.has_type::<PriceList>());
/// assert_eq!(bean.scope_name(), "Singleton");
/// assert!(container.wiring().to_json().contains(bean.id()));
///
/// let point = bean.injection_points().next().unwrap();
/// assert!(point.resolved().all(|it| it.has_type::<Parameters>()));
/// # Ok::<(), cdi::BootError>(())
/// ```
#[derive(Clone, Copy)]
pub struct Wiring<'a>(&'a Plan);

impl<'a> Wiring<'a> {
    pub(crate) fn new(plan: &'a Plan) -> Self {
        Self(plan)
    }

    /// The document that `cdi-lint graph --format json` gives, with this program as its one
    /// deployment.
    pub fn to_json(self) -> String {
        let program = std::env::current_exe().unwrap_or_default();
        let name = program.file_stem().unwrap_or_default().to_string_lossy();

        let locate = |location| {
            let Site(file, line, _) = self.0.catalog.files.site(location);
            (file.to_owned(), line)
        };
        Graph::new(vec![Deployment::new(name, &self.0.wiring, &locate)]).to_json()
    }

    /// Every bean that the container can create, interceptors and decorators included.
    pub fn beans(self) -> impl Iterator<Item = BeanInfo<'a>> {
        let active = self.0.wiring.beans().filter(|(_, bean)| bean.is_active);
        active.map(move |(id, _)| BeanInfo::new(self.0, id))
    }

    /// The beans that a lookup of `T` with these qualifiers gets.
    pub fn resolve<T: ?Sized + 'static>(
        self,
        qualifiers: impl Into<Qualifiers>,
    ) -> Vec<BeanInfo<'a>> {
        let beans = self.0.matching(Question {
            ty: TypeKey::of::<T>(),
            qualifiers: &qualifiers.into(),
            form: Form::Shared,
            point: None,
        });
        beans
            .into_iter()
            .map(|id| BeanInfo::new(self.0, id))
            .collect()
    }

    /// The bean that a name stands for.
    pub fn named(self, name: &str) -> Option<BeanInfo<'a>> {
        Some(BeanInfo::new(self.0, self.0.named(name)?))
    }

    /// The problems that did not keep the container from booting.
    pub fn warnings(self) -> Vec<Problem> {
        let (model, catalog) = (self.0.wiring.model(), &self.0.catalog);
        let all = self.0.wiring.diagnostics().iter();
        all.map(|it| Problem::new(it, model, catalog)).collect()
    }
}

impl fmt::Debug for Wiring<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.beans()).finish()
    }
}

/// A bean, with its stereotypes and specialization applied. It displays as its
/// [`label`](Self::label). See [`Wiring`] for an example.
#[derive(Clone, Copy)]
pub struct BeanInfo<'a> {
    plan: &'a Plan,
    id: BeanId,
}

impl<'a> BeanInfo<'a> {
    pub(crate) fn new(plan: &'a Plan, id: BeanId) -> Self {
        Self { plan, id }
    }

    fn wired(self) -> &'a WiredBean {
        self.plan.wiring.bean(self.id)
    }

    fn is_among<T: ?Sized + 'static>(self, types: &[model::TypeId]) -> bool {
        let ty = self.plan.catalog.types.find(TypeId::of::<T>());
        ty.is_some_and(|ty| types.contains(&ty))
    }

    /// The path where it is defined.
    pub fn id(self) -> &'a str {
        &self.wired().path
    }

    /// Its id with the arguments of `each(..)`, which tells instantiations apart.
    pub fn label(self) -> &'a str {
        self.plan.label(self.id)
    }

    /// Its name.
    pub fn name(self) -> Option<&'a str> {
        self.wired().name.as_deref()
    }

    /// The name of its scope.
    pub fn scope_name(self) -> &'a str {
        self.plan.wiring.scope_name(self.id)
    }

    /// Whether its scope is `S`.
    pub fn has_scope<S: Scope>(self) -> bool {
        self.plan.catalog.scope_id(TypeId::of::<S>()) == Some(self.wired().scope)
    }

    /// The names of its bean types.
    pub fn type_names(self) -> impl Iterator<Item = &'a str> {
        (self.wired().types.iter()).map(move |&ty| self.plan.wiring.type_name(ty))
    }

    /// Whether `T` is one of its bean types.
    pub fn has_type<T: ?Sized + 'static>(self) -> bool {
        self.is_among::<T>(&self.wired().types)
    }

    /// Whether it has the stereotype `S`, directly or not.
    pub fn has_stereotype<S: Stereotype>(self) -> bool {
        self.is_among::<S>(&self.wired().stereotypes)
    }

    /// Its qualifiers, without the `any` that every bean has.
    pub fn qualifiers(self) -> Qualifiers {
        let catalog = &self.plan.catalog;
        (catalog.annotations)
            .values_of(&self.wired().qualifiers, &catalog.beans[self.id].qualifiers)
    }

    /// Whether it is an alternative, or a producer in one.
    pub fn is_alternative(self) -> bool {
        self.wired().standing == Standing::Alternative
    }

    /// Its priority.
    pub fn priority(self) -> Option<i32> {
        self.wired().priority
    }

    /// The injection points that are filled when it is made.
    pub fn injection_points(self) -> impl Iterator<Item = PointInfo<'a>> {
        let (plan, points) = (self.plan, self.plan.wiring.creation_points(self.id));
        points.map(move |id| PointInfo { plan, id })
    }
}

impl fmt::Display for BeanInfo<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.label())
    }
}

impl fmt::Debug for BeanInfo<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// An injection point of a bean. See [`Wiring`] for an example.
#[derive(Clone, Copy)]
pub struct PointInfo<'a> {
    plan: &'a Plan,
    id: PointId,
}

impl<'a> PointInfo<'a> {
    /// Its path: `shop::Card::gateway`, or `shop::Card::new::gateway` for a parameter.
    pub fn path(self) -> String {
        self.plan.wiring.point_label(self.id)
    }

    /// The beans that it gets, in order.
    pub fn resolved(self) -> impl ExactSizeIterator<Item = BeanInfo<'a>> {
        let beans = self.plan.wiring.point(self.id).resolved().iter();
        beans.map(move |&id| BeanInfo::new(self.plan, id))
    }
}

impl fmt::Debug for PointInfo<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.path())
    }
}
