//! The type that a part of an expression must have, given that of the whole.

use super::env::Env;
use super::lower::Semantics;
use super::ty::{Head, Ty};
use crate::generators::cfg_options;
use crate::names::standard::VEC;
use crate::names::{Res, item_of};
use crate::summary::{ItemKind, configured};

impl Semantics<'_> {
    /// The type of the field `name` in what `constructor` makes, which is an `expected`.
    pub(super) fn field_type(
        &mut self,
        constructor: &Res,
        name: &str,
        expected: Option<&Ty>,
    ) -> Option<Ty> {
        let def = match constructor {
            Res::Item(def) => def,
            // `Some(..)`.
            Res::Standard(_) => return expected?.args().first().cloned(),
            _ => return None,
        };

        let item = item_of(self.db, def).filter(|it| it.generics.parameters.is_empty())?;
        let ItemKind::Struct(fields) = &item.kind else {
            return None;
        };
        let fields = configured(fields, cfg_options(self.db, def.module.krate));
        let field = fields.iter().find(|it| it.name == name)?;
        Some(self.ty(&field.ty, Env::of(def.module)))
    }
}

/// A reference counts as what it refers to.
pub(super) fn referent(ty: &Ty) -> &Ty {
    match (ty.head(), ty.args()) {
        (Head::Reference { .. }, [target]) => referent(target),
        _ => ty,
    }
}

/// The type at `position` in a tuple, array, slice or `Vec`.
pub(super) fn element(sequence: &Ty, position: usize) -> Option<&Ty> {
    match sequence.head() {
        Head::Tuple => sequence.args().get(position),
        Head::Array | Head::Slice => sequence.args().first(),
        _ => sequence.inside(VEC),
    }
}

/// Whether text that is converted into `ty` stays the same, and is compared as text.
pub(super) fn is_text(ty: &Ty) -> bool {
    match (ty.head(), ty.short_name(), ty.args()) {
        (Head::Primitive(_), "str", _) | (Head::Standard(_), "String", _) => true,
        (Head::Standard(_), "Arc" | "Box" | "Cow", [inner]) => is_text(inner),
        _ => false,
    }
}
