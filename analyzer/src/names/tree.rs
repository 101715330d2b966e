//! The modules of one crate, with what they declare and import.

use std::collections::BTreeSet;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use smol_str::SmolStr;

use super::def::{Def, Gap, MacroDef, ModuleId, Namespace, Res};
use super::source::{ItemRef, Source, SourceId};
use crate::files::{FileId, Place};
use crate::generators::Generator;
use crate::project::CrateId;
use crate::summary::{Name, Path, ScopeId};

type FxIndexMap<K, V> = IndexMap<K, V, FxBuildHasher>;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct ModuleTree {
    pub(super) modules: Vec<Module>,
    pub(super) imports: Vec<Import>,
    /// What `extern crate` in the root adds to the names that every module has.
    pub(super) extern_prelude: FxHashMap<Name, Res>,
    /// The crates with `#[macro_use]`.
    pub(super) macro_prelude: Vec<CrateId>,
    /// The files that are compiled, in the order of their modules, each with the first module
    /// that has it.
    pub(crate) files: FxIndexMap<FileId, ModuleId>,
    /// The items that may bear on wiring, by the file in which they are written. The order does not
    /// depend on the ids of files, which differ from run to run.
    pub(crate) declarations: FxIndexMap<FileId, Vec<Placed>>,
    /// The items that would, but for a `cfg`.
    pub(crate) disabled: Vec<Placed>,
    /// The impls of traits, by the name that they give the trait.
    pub(crate) trait_impls: FxHashMap<Name, Vec<Placed>>,
    /// The impls with constants or types, by the name of each.
    pub(crate) associated_items: FxHashMap<Name, Vec<Placed>>,
    /// The dependencies that its imports name.
    pub(crate) imported_crates: BTreeSet<CrateId>,
    /// The files and expansions that are compiled.
    pub(crate) sources: FxIndexMap<SourceId, Source>,
    /// The first module that has the items of each scope of those.
    pub(crate) scopes: FxHashMap<(SourceId, ScopeId), ModuleId>,
    /// Its `macro_rules!`, in order, each with the module that defines it.
    pub(crate) macros: Vec<(Arc<MacroDef>, ModuleId)>,
    /// The names that its imports and type aliases stand for, each with the new name.
    pub(crate) renames: Vec<(Name, Name)>,
    /// The user's own code that could not be read, and so might declare any bean.
    pub(crate) gaps: Vec<Arc<Gap>>,
    /// The code that a build script or a macro writes.
    pub(crate) hidden: Vec<HiddenCode>,
    /// Those of both that plainly declare beans.
    pub(crate) unread_declarations: Vec<Arc<Gap>>,
    pub(crate) refusals: Vec<Refusal>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Module {
    /// As `module_path!()` gives it. A block has that of the module around it.
    pub(crate) path: SmolStr,
    pub(crate) parent: Option<ModuleId>,
    pub(crate) is_block: bool,
    pub(crate) text: ModuleText,
    pub(super) entries: FxHashMap<Name, SmallVec<[Entry; 1]>>,
    pub(super) globs: Vec<Glob>,
    /// Globs whose names are all known, by each name. They are not in `globs`.
    pub(super) indexed_globs: FxHashMap<Name, SmallVec<[Glob; 1]>>,
    /// Code in it that cannot be seen, and so may define any name.
    pub(super) gap: Option<Arc<Gap>>,
}

/// Where the items of a module are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ModuleText {
    File(FileId),
    /// Between braces, at the end of this place.
    Inline(Place),
    /// In a macro, or nowhere.
    Unwritten,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Entry {
    pub(super) visibility: Visibility,
    pub(super) binding: Binding,
    /// Set when a `cfg` that cannot be evaluated decides whether it exists.
    pub(super) doubt: Option<Arc<Gap>>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Binding {
    Item(Def, ItemRef),
    /// A module, crate or macro.
    Direct(Namespace, Res),
    Import(ImportId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ImportId(pub(super) u32);

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Import {
    pub(super) module: ModuleId,
    pub(super) path: Path,
    /// Whether it imports only from the namespace of types.
    pub(super) is_of_types: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Glob {
    pub(super) visibility: Visibility,
    pub(super) import: ImportId,
}

/// Who can see a name. It also describes a viewer, by the least visibility that it can see.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Visibility {
    Public,
    Within(ModuleId),
}

/// An item in the module that has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Placed {
    pub(crate) at: ItemRef,
    pub(crate) module: ModuleId,
    pub(crate) existence: Existence,
}

/// Whether something is compiled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Existence {
    Certain,
    Doubtful(Arc<Gap>),
    /// With the condition that does not hold.
    Disabled(SmolStr),
}

/// Code that it takes running something to see.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct HiddenCode {
    pub(crate) gap: Arc<Gap>,
    pub(crate) module: ModuleId,
    /// Nothing for a macro that is published, or not found.
    pub(crate) generator: Option<Generator>,
    /// The input of the macro, if that has one of our attributes.
    pub(crate) declarations: Option<Arc<str>>,
}

/// Input that cannot be read, or that goes past a limit.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Refusal {
    pub(crate) file: FileId,
    /// Nothing when it is about the whole file.
    pub(crate) place: Option<Place>,
    pub(crate) reason: String,
}

impl Refusal {
    pub(crate) fn at(place: Place, reason: impl ToString) -> Self {
        Self {
            file: place.file,
            place: Some(place),
            reason: reason.to_string(),
        }
    }
}

impl Existence {
    pub(crate) fn doubt(&self) -> Option<&Arc<Gap>> {
        match self {
            Self::Doubtful(gap) => Some(gap),
            Self::Certain | Self::Disabled(_) => None,
        }
    }

    pub(crate) fn unmet_condition(&self) -> Option<&SmolStr> {
        match self {
            Self::Disabled(condition) => Some(condition),
            Self::Certain | Self::Doubtful(_) => None,
        }
    }

    pub(crate) fn is_disabled(&self) -> bool {
        self.unmet_condition().is_some()
    }
}

impl ModuleTree {
    pub(crate) fn modules(&self) -> impl Iterator<Item = (ModuleId, &Module)> {
        (0..).map(ModuleId).zip(&self.modules)
    }

    /// The names of the procedural macros that the crate defines.
    pub(crate) fn procedural_macros(&self) -> impl Iterator<Item = &Name> {
        let entries = self[ModuleId::ROOT].entries.values().flatten();
        entries.filter_map(|entry| match &entry.binding {
            Binding::Direct(_, Res::ProcMacro(_, name)) => Some(name),
            _ => None,
        })
    }

    /// `module` and all that it lies in, outwards.
    pub(crate) fn ancestors(&self, module: ModuleId) -> impl Iterator<Item = ModuleId> + Clone {
        std::iter::successors(Some(module), |&inner| self[inner].parent)
    }

    /// The paths that are imported in `scope`, and in the blocks and the module around it.
    pub(crate) fn imports_around(&self, scope: ModuleId) -> impl Iterator<Item = &Path> {
        let module = self.enclosing_module(scope);
        let is_around = move |id: ModuleId| {
            id == module || (self[id].is_block && self.ancestors(scope).any(|it| it == id))
        };
        self.imports
            .iter()
            .filter(move |it| is_around(it.module))
            .map(|it| &it.path)
    }

    /// What `self` means in `scope`.
    pub(crate) fn enclosing_module(&self, scope: ModuleId) -> ModuleId {
        self.ancestors(scope)
            .find(|&id| !self[id].is_block)
            .unwrap_or(ModuleId::ROOT)
    }

    /// What `super` means in `scope`.
    pub(super) fn parent_module(&self, scope: ModuleId) -> Option<ModuleId> {
        let parent = self[self.enclosing_module(scope)].parent?;
        Some(self.enclosing_module(parent))
    }

    /// Follows a path through declared modules alone.
    pub(crate) fn follow(&self, from: ModuleId, segments: &[Name]) -> Option<ModuleId> {
        segments
            .iter()
            .try_fold(from, |module, segment| match segment.as_str() {
                "crate" => Some(ModuleId::ROOT),
                "self" => Some(self.enclosing_module(module)),
                "super" => self.parent_module(module),
                _ => self.child(module, segment),
            })
    }

    /// The module `name` that `parent` declares.
    pub(super) fn child(&self, parent: ModuleId, name: &str) -> Option<ModuleId> {
        self[parent]
            .entries(name)
            .iter()
            .find_map(|entry| match entry.binding {
                Binding::Direct(_, Res::Module(child)) if child.id != ModuleId::ROOT => {
                    Some(child.id)
                }
                _ => None,
            })
    }

    pub(crate) fn is_visible(&self, visibility: Visibility, viewer: Visibility) -> bool {
        match (visibility, viewer) {
            (Visibility::Public, _) => true,
            (Visibility::Within(_), Visibility::Public) => false,
            (Visibility::Within(scope), Visibility::Within(viewer)) => {
                self.ancestors(viewer).any(|outer| outer == scope)
            }
        }
    }

    /// The definition that an item of `module` makes.
    pub(crate) fn def_of(&self, placed: &Placed, name: &str) -> Option<&Def> {
        let mut items = self[placed.module].items(name);
        items
            .find(|(_, at)| at.id == placed.at.id)
            .map(|(def, _)| def)
    }

    pub(crate) fn item_of(&self, def: &Def) -> Option<&ItemRef> {
        let mut items = self.modules.get(def.module.id.0 as usize)?.items(&def.name);
        items.find(|(known, _)| *known == def).map(|(_, at)| at)
    }
}

impl Module {
    pub(super) fn entries(&self, name: &str) -> &[Entry] {
        self.entries.get(name).map_or(&[], |entries| entries)
    }

    /// The items that it defines, in no order.
    pub(super) fn all_items(&self) -> impl Iterator<Item = (&Def, &ItemRef)> {
        self.entries.keys().flat_map(|name| self.items(name))
    }

    fn items(&self, name: &str) -> impl Iterator<Item = (&Def, &ItemRef)> + use<'_> {
        self.entries(name)
            .iter()
            .filter_map(|entry| match &entry.binding {
                Binding::Item(def, at) => Some((def, at)),
                _ => None,
            })
    }
}

impl Index<ModuleId> for ModuleTree {
    type Output = Module;

    fn index(&self, id: ModuleId) -> &Module {
        &self.modules[id.0 as usize]
    }
}

impl IndexMut<ModuleId> for ModuleTree {
    fn index_mut(&mut self, id: ModuleId) -> &mut Module {
        &mut self.modules[id.0 as usize]
    }
}

impl Index<ImportId> for ModuleTree {
    type Output = Import;

    fn index(&self, id: ImportId) -> &Import {
        &self.imports[id.0 as usize]
    }
}
