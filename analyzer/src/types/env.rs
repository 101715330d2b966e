//! What the names in a type or expression refer to.

use super::ty::Ty;
use crate::names::ModuleRef;
use crate::summary::{Item, ItemKind, Name, Path};

#[derive(Clone, Copy)]
pub(crate) struct Env<'e> {
    pub(crate) module: ModuleRef,
    /// The generic parameters in scope, and `Self`.
    pub(crate) parameters: &'e [(Name, Ty)],
    /// The item that declares them.
    pub(crate) item: Option<&'e Item>,
    pub(crate) lifetimes: Lifetimes,
}

/// What a lifetime is that is not spelled `'static`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lifetimes {
    /// The same, as in whatever the container holds.
    Static,
    /// One that the signature around it binds.
    Bound,
    /// Either, since it is a parameter of an alias that a signature uses.
    Unknown,
}

impl<'e> Env<'e> {
    pub(crate) fn of(module: ModuleRef) -> Self {
        Self {
            module,
            parameters: &[],
            item: None,
            lifetimes: Lifetimes::Static,
        }
    }

    pub(crate) fn within(item: &'e Item, module: ModuleRef) -> Self {
        Self {
            item: Some(item),
            ..Self::of(module)
        }
    }

    pub(super) fn with(self, parameters: &'e [(Name, Ty)]) -> Self {
        Self { parameters, ..self }
    }

    pub(super) fn in_signature(self) -> Self {
        match self.lifetimes {
            Lifetimes::Static => Self {
                lifetimes: Lifetimes::Bound,
                ..self
            },
            Lifetimes::Bound | Lifetimes::Unknown => self,
        }
    }

    pub(super) fn parameter(&self, name: &str) -> Option<&'e Ty> {
        self.parameters
            .iter()
            .find(|(known, _)| known == name)
            .map(|(_, ty)| ty)
    }

    /// The traits that the parameter `name`, or `Self`, is declared to have.
    pub(super) fn bounds(&self, name: &str) -> &'e [Path] {
        let Some(item) = self.item else {
            return &[];
        };
        match &item.kind {
            ItemKind::Impl(written) if name == "Self" => written.trait_path.as_slice(),
            _ => (item.generics.parameters.iter())
                .find(|it| it.name == name)
                .map_or(&[], |it| &it.bounds),
        }
    }
}
