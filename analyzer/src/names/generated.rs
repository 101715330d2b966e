//! Names that only hidden code can define.

use std::fmt;
use std::sync::Arc;

use cdi_grammar::Attribute;
use smol_str::{SmolStr, format_smolstr};

use crate::cfg::CfgOptions;
use crate::summary::{AttrKind, Item};

/// An item or module in hidden code, told by its defining path.
///
/// It has several when globs lead to several modules with such code, any of which may have it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Generated(Arc<[SmolStr]>);

impl Generated {
    /// The item `name` of the module at `module`.
    pub(super) fn new(module: &str, name: &str) -> Self {
        Self([format_smolstr!("{module}::{name}")].into())
    }

    /// Something that is one of `all`, if there are any.
    pub(super) fn one_of(all: &[Self]) -> Option<Self> {
        let mut paths: Vec<_> = all.iter().flat_map(|it| it.0.iter().cloned()).collect();
        paths.sort_unstable();
        paths.dedup();
        (!paths.is_empty()).then(|| Self(paths.into()))
    }

    pub(super) fn member(&self, name: &str) -> Self {
        let paths = self.0.iter();
        Self(paths.map(|it| format_smolstr!("{it}::{name}")).collect())
    }

    /// Whether they could be one item, given that a module may re-export from those inside it.
    pub(crate) fn may_be(&self, other: &Self) -> bool {
        let may_export = |outer: &str, inner: &str| {
            outer.rsplit_once("::").is_some_and(|(module, name)| {
                let below = inner.strip_prefix(module).filter(|it| it.starts_with("::"));
                below.is_some_and(|it| it.rsplit("::").next() == Some(name))
            })
        };
        let is_alike = |own| {
            let mut others = other.0.iter();
            others.any(|it| may_export(own, it) || may_export(it, own))
        };
        self.0.iter().map(SmolStr::as_str).any(is_alike)
    }
}

impl fmt::Display for Generated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.first().map_or("", SmolStr::as_str))
    }
}

/// Whether `item` has a derive or attribute that is spelled neither as one of ours nor of Rust's.
pub(crate) fn has_foreign_macro(item: &Item, options: &CfgOptions) -> bool {
    let mut attributes = item.attrs.active(options).filter_map(AttrKind::macro_name);
    let mut derives = item.attrs.derives(options);
    attributes.any(|name| Attribute::from_name(name).is_none())
        || derives.any(|it| !is_built_in_derive(it.last()))
}

pub(crate) fn is_built_in_derive(name: &str) -> bool {
    matches!(
        name,
        "Clone" | "Copy" | "Debug" | "Default" | "Eq" | "Hash" | "Ord" | "PartialEq" | "PartialOrd"
    )
}

/// Whether axum makes the struct `item` by extracting each of its fields.
pub(crate) fn is_extractor(item: &Item, options: &CfgOptions) -> bool {
    let mut derives = item.attrs.derives(options);
    derives.any(|it| matches!(it.last(), "FromRequest" | "FromRequestParts"))
}
