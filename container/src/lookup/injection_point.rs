//! `InjectionPoint`.

use std::fmt;
use std::sync::Arc;

use cdi_rules::model::PointId;

use crate::annotations::{Qualifier, Qualifiers};
use crate::container::Core;
use crate::creation::Origin;
use crate::plan::BeanInfo;
use crate::plan::catalog::Site;

/// Where a dependent bean is being injected.
///
/// After a lookup through an [`Instance`](crate::Instance) it is that handle's point, with the
/// selected qualifiers added. After one on the container it has no owner, member or file.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[qualifier]
/// struct Setting(#[nonbinding] &'static str);
///
/// #[produces(qualifiers(Setting("")))]
/// fn setting(point: InjectionPoint) -> String {
///     let key = point.qualifier::<Setting>().unwrap().0;
///     format!("{key} for {}", point.member().unwrap())
/// }
///
/// #[bean]
/// struct Mailer {
///     #[inject(Setting("smtp.host"))]
///     host: String,
/// }
///
/// let container = Container::builder().boot_blocking()?;
/// assert_eq!(container.get::<Mailer>()?.host, "smtp.host for host");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct InjectionPoint {
    core: Arc<Core>,
    point: Option<PointId>,
    type_name: Option<&'static str>,
    qualifiers: Qualifiers,
}

impl InjectionPoint {
    pub(crate) fn new(origin: Origin, core: &Arc<Core>) -> Self {
        let (model, catalog) = (core.plan.wiring.model(), &core.plan.catalog);
        let written = origin
            .point
            .map(|point| catalog.point_qualifiers[point].clone());
        let ty = origin
            .ty
            .or(origin.point.map(|point| model.points[point].ty));

        Self {
            core: Arc::clone(core),
            point: origin.point,
            type_name: ty.map(|ty| catalog.types.keys[ty].name()),
            qualifiers: written.unwrap_or_default().with(origin.selected),
        }
    }

    /// Its path: `shop::Card::gateway`, or `shop::Card::new::gateway` for a parameter.
    pub fn path(&self) -> Option<String> {
        Some(self.core.plan.wiring.point_label(self.point?))
    }

    /// The bean in which it stands. A free observer or an `#[injectable]` is none.
    pub fn owner(&self) -> Option<BeanInfo<'_>> {
        let owner = self.core.plan.wiring.owner_of(self.point?)?;
        Some(BeanInfo::new(&self.core.plan, owner))
    }

    /// The name of the field or parameter.
    pub fn member(&self) -> Option<&str> {
        Some(&self.core.plan.wiring.model().points[self.point?].ident)
    }

    /// Its file.
    pub fn file(&self) -> Option<&str> {
        Some(self.site()?.0)
    }

    /// Its line in that file, from 1.
    pub fn line(&self) -> Option<u32> {
        Some(self.site()?.1)
    }

    fn site(&self) -> Option<Site> {
        let location = self.core.plan.wiring.model().points[self.point?].location;
        Some(self.core.plan.catalog.files.site(location))
    }

    /// The type that it requires. There is none if the container made the bean for its own use,
    /// to call an observer or a producer on it.
    pub fn type_name(&self) -> Option<&'static str> {
        self.type_name
    }

    /// Its qualifiers.
    pub fn qualifiers(&self) -> &Qualifiers {
        &self.qualifiers
    }

    /// Its qualifier of type `Q`, with the nonbinding members as they are written there.
    pub fn qualifier<Q: Qualifier>(&self) -> Option<&Q> {
        self.qualifiers.get()
    }
}

impl fmt::Debug for InjectionPoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("InjectionPoint")
            .field("path", &self.path())
            .field("type_name", &self.type_name)
            .field("qualifiers", &self.qualifiers)
            .finish()
    }
}
