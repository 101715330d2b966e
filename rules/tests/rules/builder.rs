//! Builds small models by name.

use std::collections::HashMap;

use cdi_rules::descriptor::{Descriptor, Format};
use cdi_rules::model::{
    Annotation, Bean, BeanId, BeanKind, Form, Impl, LoadedDescriptor, Location, Model, Obstacle,
    ObstacleId, Point, PointId, Qualifier, Reach, Type, TypeId,
};
use cdi_rules::{Settings, Wiring, wire};

#[derive(Default)]
pub(crate) struct Builder {
    pub(crate) model: Model,
    types: HashMap<String, TypeId>,
    locations: u64,
}

impl Builder {
    pub(crate) fn ty(&mut self, name: &str) -> TypeId {
        let types = &mut self.model.types;
        *self
            .types
            .entry(name.to_owned())
            .or_insert_with(|| types.push(Type::concrete(name)))
    }

    fn location(&mut self) -> Location {
        self.locations += 1;
        Location(self.locations)
    }

    /// The struct bean `app::NAME`, with a marked impl of each of `traits`.
    pub(crate) fn bean(&mut self, name: &str, traits: &[&str]) -> BeanId {
        let (owner, location) = (self.ty(name), self.location());
        for name in traits {
            let trait_type = Some(self.ty(name));
            self.model.impls.push(Impl {
                owner,
                trait_type,
                location,
                written: Default::default(),
                doubt: None,
            });
        }
        self.model
            .beans
            .push(Bean::new("app", name, location, BeanKind::Struct, owner))
    }

    /// An `Arc<TYPE>` field.
    pub(crate) fn inject(&mut self, bean: BeanId, ty: &str) -> PointId {
        let point = Point::new("field", self.location(), Form::Shared, self.ty(ty));
        let point = self.model.points.push(point);
        self.model.beans[bean].points.push(point);
        point
    }

    /// A new value of the qualifier type `name`.
    pub(crate) fn qualifier(&mut self, name: &str, doubt: Option<ObstacleId>) -> Qualifier {
        let annotation = Annotation {
            ty: self.ty(name),
            text: name.into(),
            doubt,
        };
        Qualifier::Value(self.model.annotations.push(annotation))
    }

    pub(crate) fn obstacle(&mut self, reach: Reach) -> ObstacleId {
        self.model.obstacles.push(Obstacle {
            description: "fog".into(),
            location: None,
            reach,
        })
    }

    /// The `beans.toml` of the application.
    pub(crate) fn descriptor(&mut self, text: &str) {
        self.model.descriptors.push(LoadedDescriptor {
            content: Descriptor::parse(text, Format::Toml).into(),
            crate_name: Some("app".into()),
            is_application_wide: true,
        });
    }

    pub(crate) fn wire(self) -> Wiring {
        wire(self.model, &Settings::default())
    }
}

pub(crate) fn codes(wiring: &Wiring) -> Vec<&'static str> {
    wiring
        .diagnostics()
        .iter()
        .map(|diagnostic| diagnostic.code.name())
        .collect()
}
