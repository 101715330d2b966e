//! The parts of an instance, and its state.

use std::slice::from_ref;
use std::sync::Arc;

use cdi_rules::model::BeanId;
use serde_json::{Map, Value as Json};

use super::catalog::Passivation;
use super::{Lens, Plan, View};
use crate::erased::{Erased, Typed, peek};
use crate::error::{Error, ErrorKind};

/// An instance of a bean that has interceptors or decorators.
pub(crate) struct Wrapped {
    pub(crate) facades: Box<[Erased]>,
    pub(crate) bare: Erased,
    pub(crate) interceptors: Arc<[Erased]>,
}

impl Wrapped {
    /// Whether anything else holds it by one of its types.
    pub(crate) fn is_borrowed(&self) -> bool {
        let reachable = match &*self.facades {
            [] => from_ref(&self.bare),
            facades => facades,
        };
        reachable.iter().any(|it| Arc::strong_count(it) > 1)
    }
}

impl Lens {
    pub(crate) fn apply(self, instance: &Erased) -> &Erased {
        match self {
            Self::Whole => instance,
            Self::Inner => &peek::<Wrapped>(&**instance).bare,
            Self::Facade(position) => &peek::<Wrapped>(&**instance).facades[position],
        }
    }
}

impl View {
    /// An instance as this type of its bean.
    #[inline]
    pub(crate) fn apply(&self, instance: Erased) -> Typed {
        let value = match self.lens {
            Lens::Whole => instance,
            lens => Arc::clone(lens.apply(&instance)),
        };
        let cast = self.cast;
        Typed { value, cast }
    }
}

impl Plan {
    /// The bare instance and the interceptors in an instance of `bean`.
    pub(crate) fn parts<'a>(
        &self,
        bean: BeanId,
        instance: &'a Erased,
    ) -> (&'a Erased, &'a [Erased]) {
        if !self.beans[bean].is_wrapped {
            return (instance, &[]);
        }
        let wrapped = peek::<Wrapped>(&**instance);
        (&wrapped.bare, &wrapped.interceptors)
    }

    /// How many `Arc`s there are of an instance of `bean`, by any of its types.
    pub(crate) fn references(&self, bean: BeanId, instance: &Erased) -> usize {
        if !self.beans[bean].is_wrapped {
            return Arc::strong_count(instance);
        }
        let wrapped = peek::<Wrapped>(&**instance);
        let parts = wrapped.facades.iter().chain([&wrapped.bare]);
        parts.map(Arc::strong_count).sum()
    }

    /// The paths under which the state of `bean` may be saved: its own, and then former ones.
    pub(crate) fn paths(&self, bean: BeanId) -> impl Iterator<Item = &str> {
        let former = self.catalog.beans[bean]
            .former_paths
            .iter()
            .map(String::as_str);
        [self.label(bean)].into_iter().chain(former)
    }

    /// The state of one `serializable` bean.
    pub(crate) fn save(&self, bean: BeanId, instance: &Erased) -> Result<Json, Error> {
        let (bare, _) = self.parts(bean, instance);
        let saved = match self.catalog.beans[bean].passivation {
            Some(Passivation::Whole { save, .. }) => save(&**bare),
            Some(Passivation::Fields { save, .. }) => {
                let mut fields = Map::new();
                save(&**bare, &mut fields).map(|()| fields.into())
            }
            Some(Passivation::Impossible) | None => Err(Error::of_program(
                "its type does not implement serde's traits",
            )),
        };

        let message = || format!("`{}` cannot be serialized", self.label(bean));
        saved.map_err(|error| error.explain(ErrorKind::Serialization, message))
    }
}
