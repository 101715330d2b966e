//! What leads to what in one wiring.
//!
//! Definitions follow these links, while references and lenses read them backwards, so the two
//! directions cannot disagree.

use cdi_rules::descriptor::{Entry, Span, absolute};
use cdi_rules::model::{
    AnnotationId, BeanId, BoundMethodId, DescriptorId, Form, Location, ObserverId, PointId,
};
use cdi_rules::{Cause, Disabled, Site, Status, Verdict};
use indexmap::IndexSet;

use super::view::View;

/// Something that leads elsewhere.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Source<'v> {
    Point(PointId),
    /// The entry at this position of a `bindings(..)` list.
    Binding(Bound, usize),
    Entry(DescriptorId, &'v Entry),
    Exclusion(DescriptorId, &'v Span),
}

/// A declaration with a `bindings(..)` list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bound {
    Bean(BeanId),
    Method(BoundMethodId),
    Observer(ObserverId),
    /// By its position in the model.
    Stereotype(usize),
}

/// Something that is led to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Target {
    Bean(BeanId),
    Observer(ObserverId),
    /// By its position in the model.
    Stereotype(usize),
}

impl View {
    pub(super) fn sources(&self) -> impl Iterator<Item = Source<'_>> {
        let points = self.model().points.ids().map(Source::Point);
        let bindings = self.bound().flat_map(|bound| {
            (0..self.bindings(bound).len()).map(move |index| Source::Binding(bound, index))
        });
        points.chain(bindings).chain(self.descriptor_sources())
    }

    /// The entries of every profile: where one leads does not depend on which is active.
    pub(super) fn descriptor_sources(&self) -> impl Iterator<Item = Source<'_>> {
        self.model()
            .descriptors
            .iter()
            .flat_map(|(id, descriptor)| {
                descriptor.content.all_sections().flat_map(move |section| {
                    let entries = [
                        &section.alternatives,
                        &section.interceptors,
                        &section.decorators,
                    ];
                    let entries = entries
                        .into_iter()
                        .flatten()
                        .map(move |it| Source::Entry(id, it));
                    entries.chain(
                        section
                            .exclude
                            .iter()
                            .map(move |it| Source::Exclusion(id, &it.span)),
                    )
                })
            })
    }

    pub(super) fn all_targets(&self) -> impl Iterator<Item = Target> + use<> {
        let model = self.model();
        let beans = model.beans.ids().map(Target::Bean);
        let observers = model.observers.ids().map(Target::Observer);
        beans
            .chain(observers)
            .chain((0..model.stereotypes.len()).map(Target::Stereotype))
    }

    pub(super) fn targets(&self, source: &Source<'_>) -> Vec<Target> {
        match *source {
            Source::Point(point) if self.model().points[point].form == Form::Event => self
                .observers_reached(point)
                .map(Target::Observer)
                .collect(),
            Source::Point(point) => self
                .wiring()
                .point(point)
                .beans
                .iter()
                .copied()
                .map(Target::Bean)
                .collect(),
            Source::Binding(bound, index) => self
                .interceptors_for(bound, index)
                .into_iter()
                .map(Target::Bean)
                .collect(),
            Source::Entry(descriptor, entry) => self.named_by(descriptor, entry),
            Source::Exclusion(descriptor, span) => {
                let site = Site::Descriptor(descriptor, span.clone());
                let excluded = Status::Disabled(Disabled::Removed(Cause::Excluded(site)));
                let beans = self
                    .wiring()
                    .beans()
                    .filter(|(_, bean)| bean.status == excluded);
                beans.map(|(id, _)| Target::Bean(id)).collect()
            }
        }
    }

    /// The name of a target.
    pub(super) fn location(&self, target: Target) -> Location {
        match target {
            Target::Bean(id) => self.model().beans[id].location,
            Target::Observer(id) => self.model().observers[id].location,
            Target::Stereotype(index) => self.model().stereotypes[index].location,
        }
    }

    /// Whether the container never fills the point, because its bean is disabled.
    pub(super) fn is_dormant(&self, point: PointId) -> bool {
        self.wiring().point(point).verdict == Verdict::Inactive
    }

    /// What a dormant point would get.
    pub(super) fn would_get(&self, point: PointId) -> Vec<BeanId> {
        let wiring = self.wiring();
        if self.model().points[point].form.is_built_in() {
            return Vec::new();
        }
        wiring.resolve(wiring.lookup_of(point)).into_vec()
    }

    /// The observers of what an `Event` point fires without `select`, in order.
    pub(super) fn observers_reached(&self, point: PointId) -> impl Iterator<Item = ObserverId> {
        let (wiring, point) = (self.wiring(), &self.model().points[point]);
        let of_type = wiring.observers_of(point.ty).iter().copied();
        of_type.filter(move |&observer| wiring.observes(observer, &point.qualifiers))
    }

    /// An interceptor's own list says what it serves, so it is none of these.
    pub(super) fn bound(&self) -> impl Iterator<Item = Bound> {
        let model = self.model();
        let beans = model.beans.iter().filter(|(_, bean)| !bean.is_wrapper());
        (beans.map(|(id, _)| Bound::Bean(id)))
            .chain(model.bound_methods.ids().map(Bound::Method))
            .chain(model.observers.ids().map(Bound::Observer))
            .chain((0..model.stereotypes.len()).map(Bound::Stereotype))
    }

    pub(super) fn bindings(&self, bound: Bound) -> &[AnnotationId] {
        let model = self.model();
        match bound {
            Bound::Bean(id) => &model.beans[id].attributes.bindings,
            Bound::Method(id) => &model.bound_methods[id].bindings,
            Bound::Observer(id) => &model.observers[id].bindings,
            Bound::Stereotype(index) => &model.stereotypes[index].bindings,
        }
    }

    pub(super) fn bound_location(&self, bound: Bound) -> Location {
        match bound {
            Bound::Bean(id) => self.location(Target::Bean(id)),
            Bound::Method(id) => self.model().bound_methods[id].location,
            Bound::Observer(id) => self.location(Target::Observer(id)),
            Bound::Stereotype(index) => self.location(Target::Stereotype(index)),
        }
    }

    /// The interceptors that apply because of one binding, outermost first.
    fn interceptors_for(&self, bound: Bound, index: usize) -> Vec<BeanId> {
        let wiring = self.wiring();
        let mut applied = match bound {
            Bound::Bean(id) => wiring.wrappers(id),
            Bound::Method(id) => {
                let wrappings = wiring.beans().flat_map(|(_, bean)| &bean.wrapping);
                let chains = wrappings.flat_map(|it| &it.method_chains);
                let own = chains.filter(|(method, _)| *method == id);
                let all = own.flat_map(|(_, chain)| &chain.interceptors).copied();
                IndexSet::<_>::from_iter(all).into_iter().collect()
            }
            Bound::Observer(id) => wiring.observer(id).chain.interceptors.clone(),
            Bound::Stereotype(_) => {
                let beans = self.model().beans.iter();
                let enabled = beans
                    .filter(|&(id, bean)| bean.is_wrapper() && wiring.bean(id).status.is_enabled());
                enabled.map(|(id, _)| id).collect()
            }
        };

        let in_force = self.model().with_inherited([self.bindings(bound)[index]]);
        applied.retain(|&id| {
            wiring
                .bean(id)
                .bindings
                .iter()
                .any(|it| in_force.contains(it))
        });
        applied
    }

    fn named_by(&self, descriptor: DescriptorId, entry: &Entry) -> Vec<Target> {
        let crate_name = self.model().descriptors[descriptor].crate_name.as_deref();
        let Some(path) = absolute(&entry.path, crate_name) else {
            return Vec::new();
        };

        let beans = self.wiring().beans().filter(|(_, bean)| bean.path == path);
        let stereotype = self
            .model()
            .stereotypes
            .iter()
            .position(|it| it.path == path);
        beans
            .map(|(id, _)| Target::Bean(id))
            .chain(stereotype.map(Target::Stereotype))
            .collect()
    }
}
