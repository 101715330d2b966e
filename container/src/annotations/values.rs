//! The values of qualifiers and interceptor bindings, with their types erased.

use std::any::Any;
use std::fmt::Debug;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHasher;

use crate::erased::{Erased, TypeKey, Value, peek};

/// A struct marked [`#[qualifier]`](macro@crate::qualifier).
///
/// Only the attribute implements it, and its members are not part of the interface.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a qualifier",
    note = "mark the struct `#[qualifier]`"
)]
pub trait Qualifier: Any + Send + Sync + Sized {
    #[doc(hidden)]
    const NAME: &'static str;
    #[doc(hidden)]
    fn same(&self, other: &Self) -> bool;
    #[doc(hidden)]
    fn members(&self, members: &mut Members);
}

/// A struct marked [`#[interceptor_binding]`](macro@crate::interceptor_binding).
///
/// Only the attribute implements it, and its members are not part of the interface.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an interceptor binding",
    note = "mark the struct `#[interceptor_binding]`"
)]
pub trait InterceptorBinding: Any + Send + Sync + Sized {
    #[doc(hidden)]
    const NAME: &'static str;
    #[doc(hidden)]
    const INHERITS: &'static [fn() -> Annotation];
    #[doc(hidden)]
    const IS_REQUIRED: bool;
    #[doc(hidden)]
    fn same(&self, other: &Self) -> bool;
    #[doc(hidden)]
    fn members(&self, members: &mut Members);
}

/// A value of any qualifier or binding type.
#[derive(Clone)]
pub struct Annotation {
    value: Erased,
    pub(crate) ty: &'static AnnotationType,
}

pub(crate) struct AnnotationType {
    pub(crate) key: TypeKey,
    /// The bindings that a binding brings along. A qualifier has no such list.
    pub(crate) inherits: Option<&'static [fn() -> Annotation]>,
    pub(crate) is_required: bool,
    name: &'static str,
    same: fn(&Value, &Value) -> bool,
    members: fn(&Value, &mut Members),
}

/// Erases a qualifier.
pub fn qualifier<Q: Qualifier>(value: Q) -> Annotation {
    let ty = const {
        &AnnotationType {
            key: TypeKey::of::<Q>(),
            inherits: None,
            is_required: false,
            name: Q::NAME,
            same: |a, b| Q::same(peek(a), peek(b)),
            members: |value, members| Q::members(peek(value), members),
        }
    };
    let value = Arc::new(value);
    Annotation { value, ty }
}

/// Erases a binding.
pub fn binding<B: InterceptorBinding>(value: B) -> Annotation {
    let ty = const {
        &AnnotationType {
            key: TypeKey::of::<B>(),
            inherits: Some(B::INHERITS),
            is_required: B::IS_REQUIRED,
            name: B::NAME,
            same: |a, b| B::same(peek(a), peek(b)),
            members: |value, members| B::members(peek(value), members),
        }
    };
    let value = Arc::new(value);
    Annotation { value, ty }
}

impl Annotation {
    pub(crate) fn get<A: Any>(&self) -> Option<&A> {
        self.value.downcast_ref()
    }

    /// Whether the two have one type and equal binding members.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        self.ty.key.id == other.ty.key.id && (self.ty.same)(&*self.value, &*other.value)
    }

    /// A hash that is equal for values that are the same.
    pub(crate) fn fingerprint(&self) -> u64 {
        let mut members = Members::default();
        members.hash(&self.ty.key.id);
        (self.ty.members)(&*self.value, &mut members);
        members.hasher.finish()
    }

    /// The value as a user would write it.
    pub(crate) fn text(&self) -> String {
        let mut members = Members {
            shown: Some(Vec::new()),
            ..Members::default()
        };
        (self.ty.members)(&*self.value, &mut members);

        let (name, shown) = (self.ty.name, members.shown.unwrap_or_default());
        match (shown.is_empty(), members.is_tuple) {
            (true, _) => name.to_owned(),
            (false, true) => format!("{name}({})", shown.join(", ")),
            (false, false) => format!("{name} {{ {} }}", shown.join(", ")),
        }
    }
}

/// Receives the members of a qualifier or binding.
#[derive(Default)]
pub struct Members {
    hasher: FxHasher,
    shown: Option<Vec<String>>,
    is_tuple: bool,
}

impl Members {
    /// Takes a member for messages.
    pub fn show(&mut self, name: &str, value: Option<&dyn Debug>) {
        let Some(shown) = &mut self.shown else { return };
        let value = value.map_or("..".to_owned(), |value| format!("{value:?}"));

        self.is_tuple = name.starts_with(|c: char| c.is_ascii_digit());
        shown.push(if self.is_tuple {
            value
        } else {
            format!("{name}: {value}")
        });
    }

    pub(crate) fn hash(&mut self, value: &impl Hash) {
        value.hash(&mut self.hasher);
    }
}
