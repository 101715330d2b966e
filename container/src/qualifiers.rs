//! Qualifiers and interceptor bindings as values.

use std::any::Any;
use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHasher;

use crate::erased::{Erased, TypeKey, Value, peek};

/// A struct marked [`#[qualifier]`](macro@crate::qualifier).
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
    fn same(&self, other: &Self) -> bool;
    #[doc(hidden)]
    fn members(&self, members: &mut Members);
}

/// A type that stands for a fixed set of qualifiers, so that a lookup by it can be remembered.
///
/// A qualifier without fields selects itself, a tuple what all of its parts do, and so `()` the
/// default bean.
///
/// ```
/// use cdi::{Qualifiers, Selector, qualifier};
///
/// #[qualifier]
/// struct Region(&'static str);
///
/// struct Europe;
///
/// impl Selector for Europe {
///     fn qualifiers() -> Qualifiers {
///         Region("eu").into()
///     }
/// }
/// ```
pub trait Selector: 'static {
    /// The qualifiers, which must be the same at each call.
    fn qualifiers() -> Qualifiers;
}

macro_rules! tuple_selectors {
    ($(($($part:ident),*))*) => {$(
        impl<$($part: Selector),*> Selector for ($($part,)*) {
            fn qualifiers() -> Qualifiers {
                Qualifiers::new()$(.with($part::qualifiers()))*
            }
        }
    )*};
}

tuple_selectors!(()(A)(A, B)(A, B, C)(A, B, C, D)(A, B, C, D, E)(
    A, B, C, D, E, F
));

/// The qualifiers of a lookup or an event. A single qualifier converts into it.
///
/// ```
/// use cdi::{Qualifiers, qualifier};
///
/// #[qualifier]
/// struct Region(&'static str);
///
/// let qualifiers = Qualifiers::new().with(Region("eu")).with_name("archive");
/// assert_eq!(qualifiers.get::<Region>().unwrap().0, "eu");
/// assert_eq!(qualifiers.to_string(), r#"Region("eu"), name = "archive""#);
/// ```
#[derive(Clone, Default)]
pub struct Qualifiers(pub(crate) Vec<Entry>);

#[derive(Clone)]
pub(crate) enum Entry {
    Default,
    Any,
    New,
    Name(Arc<str>),
    Value(Annotation),
}

impl Qualifiers {
    /// No qualifiers, which a lookup takes for `default`.
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    /// `any`, which every bean and event has.
    pub fn any() -> Self {
        Self(vec![Entry::Any])
    }

    /// `name = ".."`.
    pub fn named(name: &str) -> Self {
        Self::new().with_name(name)
    }

    /// Adds more qualifiers.
    #[must_use]
    pub fn with(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    /// Adds `name = ".."`.
    #[must_use]
    pub fn with_name(mut self, name: &str) -> Self {
        self.0.push(Entry::Name(name.into()));
        self
    }

    /// Adds `default`.
    #[must_use]
    pub fn with_default(mut self) -> Self {
        self.0.push(Entry::Default);
        self
    }

    /// The qualifier of type `Q`, with its nonbinding members as they were written.
    pub fn get<Q: Qualifier>(&self) -> Option<&Q> {
        self.0.iter().find_map(|entry| match entry {
            Entry::Value(value) => value.get(),
            _ => None,
        })
    }

    /// The name among them.
    pub fn name(&self) -> Option<&str> {
        self.0.iter().find_map(|entry| match entry {
            Entry::Name(name) => Some(&**name),
            _ => None,
        })
    }
}

impl<Q: Qualifier> From<Q> for Qualifiers {
    fn from(value: Q) -> Self {
        Self(vec![Entry::Value(qualifier(value))])
    }
}

impl fmt::Display for Qualifiers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spelled = self.0.iter().map(|entry| match entry {
            Entry::Default => "default".to_owned(),
            Entry::Any => "any".to_owned(),
            Entry::New => "new".to_owned(),
            Entry::Name(name) => format!("name = {name:?}"),
            Entry::Value(value) => value.text(),
        });
        match spelled.collect::<Vec<_>>() {
            all if all.is_empty() => f.write_str("default"),
            all => f.write_str(&all.join(", ")),
        }
    }
}

impl Debug for Qualifiers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Qualifiers({self})")
    }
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
