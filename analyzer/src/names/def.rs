//! What a name can stand for.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use smol_str::SmolStr;

use super::generated::Generated;
use crate::cfg::Cfg;
use crate::files::Place;
use crate::fingerprint::Fingerprint;
use crate::project::CrateId;
use crate::summary::{Item, ItemKind, Name};

/// A module, or a block with items, in the tree of one crate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ModuleId(pub(super) u32);

impl ModuleId {
    pub(crate) const ROOT: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ModuleRef {
    pub(crate) krate: CrateId,
    pub(crate) id: ModuleId,
}

impl ModuleRef {
    pub(crate) fn root(krate: CrateId) -> Self {
        Self {
            krate,
            id: ModuleId::ROOT,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Namespace {
    Types,
    Values,
    Macros,
}

/// A named item. It is told by where and what it is, so it outlasts edits around it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Def(Arc<DefData>);

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct DefData {
    fingerprint: Fingerprint,
    pub(crate) module: ModuleRef,
    pub(crate) name: Name,
    pub(crate) kind: DefKind,
    /// The path of its module.
    pub(crate) module_path: SmolStr,
    /// Whether some of its generic parameters can be left out.
    pub(crate) has_defaults: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DefKind {
    Struct,
    /// With its variants.
    Enum(Box<[Name]>),
    Union,
    Trait,
    Alias,
    Function,
    Constant,
}

impl Def {
    /// The definition that `item` makes, if it is of a kind that makes one.
    pub(super) fn new(item: &Item, module: ModuleRef, module_path: &SmolStr) -> Option<Self> {
        let kind = match &item.kind {
            ItemKind::Struct(_) => DefKind::Struct,
            ItemKind::Enum(variants) => {
                DefKind::Enum(variants.iter().map(|it| it.name.clone()).collect())
            }
            ItemKind::Union => DefKind::Union,
            ItemKind::Trait(_) => DefKind::Trait,
            ItemKind::Alias(_) => DefKind::Alias,
            ItemKind::Function(_) => DefKind::Function,
            ItemKind::Constant(_) => DefKind::Constant,
            _ => return None,
        };

        let has_defaults = item
            .generics
            .parameters
            .iter()
            .any(|it| it.default.is_some());
        Some(Self(Arc::new(DefData {
            fingerprint: Fingerprint::of((module, &item.name, &kind, module_path, has_defaults)),
            module,
            name: item.name.clone(),
            kind,
            module_path: module_path.clone(),
            has_defaults,
        })))
    }

    /// Its defining path.
    pub(crate) fn path(&self) -> String {
        [&self.module_path, "::", &self.name].concat()
    }

    /// A struct stands for its constructor too. One with named fields has none, but then no
    /// value of that name is looked for.
    pub(crate) fn is_in(&self, namespace: Namespace) -> bool {
        match self.kind {
            DefKind::Struct => namespace != Namespace::Macros,
            DefKind::Function | DefKind::Constant => namespace == Namespace::Values,
            _ => namespace == Namespace::Types,
        }
    }
}

impl Deref for Def {
    type Target = DefData;

    fn deref(&self) -> &DefData {
        &self.0
    }
}

impl Hash for Def {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.fingerprint.hash(state);
    }
}

/// A `macro_rules!` macro.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct MacroDef {
    pub(crate) krate: CrateId,
    pub(crate) name: Name,
    pub(crate) rules: Arc<str>,
    pub(super) has_local_inner_macros: bool,
    /// Whether it stands for `paste!`, which joins the words in `[<..>]`.
    pub(super) pastes: bool,
}

/// What a path stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Res {
    Module(ModuleRef),
    Item(Def),
    Variant(Def, Name),
    /// Something in `std`, `core` or `alloc`, by its usual path in `std`.
    Standard(SmolStr),
    Primitive(Name),
    Macro(Arc<MacroDef>),
    ProcMacro(CrateId, Name),
    /// Found only by [`Search::Generated`](super::Search::Generated).
    Generated(Generated),
}

/// Why a path stands for nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Miss {
    NotFound,
    /// It leads through an import that leads nowhere.
    BrokenImport,
    /// It may be defined in code that cannot be seen.
    Hidden(Arc<Gap>),
    /// It leads into a crate that the [search](super::Search) leaves out.
    Unread,
}

/// Code that cannot be seen, or that may not be compiled.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Gap {
    /// A clause: "the macro `m!` is procedural".
    pub(crate) description: String,
    pub(crate) place: Place,
    /// Whether the name that it hides may stand for any type, as an alias can.
    pub(crate) hides_alias: bool,
}

impl Gap {
    pub(crate) fn new(description: String, place: Place) -> Self {
        Self {
            description,
            place,
            hides_alias: false,
        }
    }

    pub(crate) fn of_cfg(cfg: &Cfg, place: Place) -> Arc<Self> {
        let description = format!("only a build script knows whether `cfg({cfg})` holds");
        Arc::new(Self::new(description, place))
    }
}
