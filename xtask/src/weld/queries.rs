//! Questions about a wiring.

use super::wiring::{
    Attributes, Bean, BeanId, Item, Point, Producer, Scope, Stereotype, StereotypeId, Wiring,
};

impl Wiring {
    /// How many wirings share a parent module. Excluding whole groups keeps descriptors short.
    const GROUP: u32 = 10;

    /// The names of its group and of its own module.
    pub(super) fn module(&self) -> (String, String) {
        let group = self.number / Self::GROUP;
        (format!("g{group}"), format!("w{}", self.number))
    }

    /// The path of its module, or with `.` its Java package.
    pub(super) fn path(&self, separator: &str) -> String {
        let (group, module) = self.module();
        ["app", &group, &module].join(separator)
    }

    pub(super) fn bean(&self, id: BeanId) -> Option<&Bean> {
        self.beans.iter().find(|bean| bean.id == id)
    }

    /// `bean`, its parent, and so on.
    pub(super) fn lineage<'a>(&'a self, bean: &'a Bean) -> impl Iterator<Item = &'a Bean> {
        std::iter::successors(Some(bean), |bean| self.bean(bean.parent?))
    }

    /// The producer that `producer` overrides in Java.
    pub(super) fn overridden(&self, producer: &Producer) -> Option<&Producer> {
        let parent = self.bean(producer.home.owner()?)?.parent?;
        let mut namesakes = self.producers.iter().filter(|it| it.id == producer.id);
        namesakes.find(|it| it.home.owner() == Some(parent))
    }

    /// The attributes of every struct bean and producer.
    pub(super) fn attributes(&self) -> impl Iterator<Item = &Attributes> {
        let of_beans = self.beans.iter().map(|it| &it.attributes);
        of_beans.chain(self.producers.iter().map(|it| &it.attributes))
    }

    /// `written`, and the stereotypes that are stacked on them.
    pub(super) fn stacked(&self, written: &[StereotypeId]) -> Vec<&Stereotype> {
        let direct = self
            .stereotypes
            .iter()
            .filter(|it| written.contains(&it.id));
        direct
            .flat_map(|it| [it].into_iter().chain(self.stacked(&it.stereotypes)))
            .collect()
    }

    pub(super) fn points(&self) -> impl Iterator<Item = &Point> {
        (self.beans.iter().flat_map(Bean::all_points))
            .chain(self.producers.iter().flat_map(|it| &it.points))
            .chain(self.disposers.iter().flat_map(|it| &it.points))
            .chain(self.observers.iter().flat_map(|it| &it.points))
            .chain(self.interceptors.iter().flat_map(|it| &it.points))
            .chain(self.decorators.iter().flat_map(|it| &it.points))
            .chain(&self.probes)
    }

    pub(super) fn point_lists(&mut self) -> impl Iterator<Item = &mut Vec<Point>> {
        let beans = self.beans.iter_mut();
        (beans.flat_map(|it| [&mut it.points, &mut it.initializer]))
            .chain(self.producers.iter_mut().map(|it| &mut it.points))
            .chain(self.disposers.iter_mut().map(|it| &mut it.points))
            .chain(self.observers.iter_mut().map(|it| &mut it.points))
            .chain(self.interceptors.iter_mut().map(|it| &mut it.points))
            .chain(self.decorators.iter_mut().map(|it| &mut it.points))
            .chain([&mut self.probes])
    }
}

/// The little that the generator and the departures must know about what a bean is.
impl Wiring {
    pub(super) fn scope(&self, attributes: &Attributes) -> Scope {
        let stereotypes = self.stacked(&attributes.stereotypes);
        let stereotyped = stereotypes.iter().find_map(|it| it.scope);
        attributes.scope.or(stereotyped).unwrap_or(Scope::Dependent)
    }

    pub(super) fn is_alternative_stereotype(&self, id: StereotypeId) -> bool {
        self.stacked(&[id]).iter().any(|it| it.alternative)
    }

    pub(super) fn is_alternative(&self, attributes: &Attributes) -> bool {
        let mut stereotypes = attributes.stereotypes.iter();
        attributes.alternative || stereotypes.any(|&it| self.is_alternative_stereotype(it))
    }

    pub(super) fn priority(&self, attributes: &Attributes) -> Option<u32> {
        let stereotypes = self.stacked(&attributes.stereotypes);
        attributes
            .priority
            .or(stereotypes.iter().find_map(|it| it.priority))
    }

    /// Whether a bean, or a producer in `owner`, is no alternative or a selected one.
    pub(super) fn is_selected(&self, attributes: &Attributes, owner: Option<&Bean>) -> bool {
        let stereotypes = self.stacked(&attributes.stereotypes);
        let mut entries = (stereotypes.iter().map(|it| Item::Stereotype(it.id)))
            .chain(owner.map(|it| Item::Bean(it.id)));

        !self.is_alternative(attributes)
            || self.priority(attributes).is_some()
            || owner.is_some_and(|it| self.priority(&it.attributes).is_some())
            || entries.any(|it| self.descriptor.alternatives.contains(&it))
    }

    pub(super) fn is_bean_selected(&self, bean: &Bean) -> bool {
        self.is_selected(&bean.attributes, Some(bean))
    }

    pub(super) fn is_discovered(&self, bean: &Bean) -> bool {
        !bean.vetoed && !self.descriptor.exclude.contains(&Item::Bean(bean.id))
    }

    /// Whether a selected bean specializes `bean` directly.
    pub(super) fn is_replaced(&self, bean: &Bean) -> bool {
        let mut heirs = self
            .beans
            .iter()
            .filter(|it| it.specializes && it.parent == Some(bean.id));
        heirs.any(|it| self.is_discovered(it) && self.is_bean_selected(it))
    }
}
