//! Sets of qualifiers.

use std::fmt::{self, Debug};
use std::sync::Arc;

use super::values::{Annotation, Qualifier, qualifier};

/// A type that stands for a fixed set of qualifiers, so that a lookup by it can be remembered.
///
/// A qualifier that is a unit struct selects itself, a tuple what all of its parts do, and so `()`
/// the default bean. Write your own for a value or a name; `cdi-lint` cannot verify what that selects.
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
