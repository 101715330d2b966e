//! Follows paths through modules, imports and globs.

mod imports;
mod modules;

use ra_ap_syntax::Edition;
use rustc_hash::FxHashMap;

use crate::db::Db;
use crate::names::def::{DefKind, Miss, ModuleId, ModuleRef, Namespace, Res};
use crate::names::expand::crate_of_dollar;
use crate::names::tree::{ImportId, ModuleTree, Visibility};
use crate::names::{exported, module_tree, resolved, standard};
use crate::project::{CrateId, Origin, Role};
use crate::summary::{Name, Path};

/// Which crates a path may be followed into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Search {
    Everywhere,
    /// Only where something of `cdi` could be found, so that `#[tokio::main]` reads no tokio.
    NearBeans,
    /// Everywhere, and then in the code that cannot be seen. It is for a name that was not found.
    Generated,
    /// As `Generated`, where a derive or attribute in the user's own code may define any name.
    Derived,
}

/// A question, apart from its path.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Wish {
    namespace: Namespace,
    search: Search,
}

impl Wish {
    fn of_types(self) -> Self {
        Self {
            namespace: Namespace::Types,
            ..self
        }
    }
}

type Answer = Result<Res, Miss>;

/// Resolves paths from the point of view of one crate, and remembers the answers.
pub(crate) struct Resolver<'a> {
    db: &'a dyn Db,
    krate: CrateId,
    tree: &'a ModuleTree,
    names: FxHashMap<(ModuleId, Name, Wish), Answer>,
    /// An import that is being followed is recorded as not found, which ends cycles.
    imports: FxHashMap<(ImportId, Wish), Answer>,
    /// Imports that failed while another was being followed, and may succeed once that has.
    tentative: Vec<(ImportId, Wish)>,
    depth: usize,
}

impl<'a> Resolver<'a> {
    pub(crate) fn of(db: &'a dyn Db, krate: CrateId) -> Self {
        Self::over(db, krate, module_tree(db, krate))
    }

    /// A resolver over a tree that may still be growing.
    pub(super) fn over(db: &'a dyn Db, krate: CrateId, tree: &'a ModuleTree) -> Self {
        Self {
            db,
            krate,
            tree,
            names: FxHashMap::default(),
            imports: FxHashMap::default(),
            tentative: Vec::new(),
            depth: 0,
        }
    }

    pub(crate) fn krate(&self) -> CrateId {
        self.krate
    }

    pub(crate) fn tree(&self) -> &'a ModuleTree {
        self.tree
    }

    /// What `path` means where `module`, of any crate, writes it.
    pub(crate) fn resolve(
        &mut self,
        module: ModuleRef,
        path: &Path,
        namespace: Namespace,
        search: Search,
    ) -> Answer {
        if module.krate != self.krate {
            let mut bare = Path::plain(path.segments.iter().cloned());
            bare.is_global = path.is_global;
            return resolved(self.db, module, bare, namespace, search);
        }
        if module.id.0 as usize >= self.tree.modules.len() {
            return Err(Miss::NotFound);
        }

        let wish = Wish { namespace, search };
        let (first, rest) = path.segments.split_first().ok_or(Miss::NotFound)?;
        let first_wish = if rest.is_empty() {
            wish
        } else {
            wish.of_types()
        };
        let start = match path.is_global {
            true => self.global(first, first_wish),
            false => self.remembered(module.id, first, first_wish),
        };

        match start {
            // `str` and `u8` stay types where a module of that name is imported.
            Ok(Res::Module(_) | Res::Standard(_))
                if rest.is_empty() && standard::is_primitive(first) =>
            {
                Ok(Res::Primitive(first.clone()))
            }
            start => self.descend(start?, rest, wish),
        }
    }

    pub(super) fn exported(
        &mut self,
        module: ModuleId,
        name: &Name,
        namespace: Namespace,
        search: Search,
    ) -> Answer {
        if module.0 as usize >= self.tree.modules.len() {
            return Err(Miss::NotFound);
        }
        self.in_module(module, name, Visibility::Public, Wish { namespace, search })
    }

    /// Whether code in `viewer` is allowed to write `crate::segments`.
    pub(crate) fn is_accessible(
        &mut self,
        viewer: ModuleId,
        segments: &[Name],
        namespace: Namespace,
    ) -> bool {
        let mut module = ModuleId::ROOT;
        for (position, segment) in segments.iter().enumerate() {
            let is_last = position + 1 == segments.len();
            let wish = Wish {
                namespace: if is_last { namespace } else { Namespace::Types },
                search: Search::Everywhere,
            };
            match self.in_module(module, segment, Visibility::Within(viewer), wish) {
                Ok(Res::Module(inner)) if inner.krate == self.krate => module = inner.id,
                answer => return is_last && answer.is_ok(),
            }
        }
        true
    }

    fn own(&self, id: ModuleId) -> Res {
        Res::Module(ModuleRef {
            krate: self.krate,
            id,
        })
    }

    fn is_2015(&self) -> bool {
        self.db.krate(self.krate).edition == Edition::Edition2015
    }

    fn descend(&mut self, mut res: Res, segments: &[Name], wish: Wish) -> Answer {
        for (position, segment) in segments.iter().enumerate() {
            let is_last = position + 1 == segments.len();
            res = self.member(&res, segment, if is_last { wish } else { wish.of_types() })?;
        }
        Ok(res)
    }

    /// `parent::name`.
    fn member(&mut self, parent: &Res, name: &Name, wish: Wish) -> Answer {
        match parent {
            Res::Module(module) if module.krate != self.krate => {
                self.in_other_crate(*module, name, wish)
            }
            Res::Module(module) if name == "super" => {
                let parent = self.tree.parent_module(module.id).ok_or(Miss::NotFound)?;
                Ok(self.own(parent))
            }
            Res::Module(module) => {
                self.in_module(module.id, name, Visibility::Within(module.id), wish)
            }
            Res::Standard(path) => Ok(Res::Standard(standard::member(path, name))),
            Res::Generated(parent) => Ok(Res::Generated(parent.member(name))),
            Res::Item(def) => match &def.kind {
                DefKind::Enum(variants)
                    if variants.contains(name) && wish.namespace != Namespace::Macros =>
                {
                    Ok(Res::Variant(def.clone(), name.clone()))
                }
                _ => Err(Miss::NotFound),
            },
            _ => Err(Miss::NotFound),
        }
    }

    fn in_other_crate(&self, module: ModuleRef, name: &Name, wish: Wish) -> Answer {
        let krate = self.db.krate(module.krate);
        let is_far = krate.role == Role::Foreign
            && !krate.private_macros.contains(&module.krate)
            && self.db.project().package_of(module.krate).origin == Origin::CratesIo;

        if is_far && wish.search == Search::NearBeans {
            return Err(Miss::Unread);
        }
        exported(self.db, module, name.clone(), wish.namespace, wish.search)
    }

    /// `::name`.
    fn global(&mut self, name: &Name, wish: Wish) -> Answer {
        if self.is_2015() {
            let viewer = Visibility::Within(ModuleId::ROOT);
            let found = self.in_module(ModuleId::ROOT, name, viewer, wish);
            return found.or_else(|miss| self.extern_crate(name, wish).ok_or(miss));
        }
        self.extern_crate(name, wish).ok_or(Miss::NotFound)
    }

    fn extern_crate(&self, name: &Name, wish: Wish) -> Option<Res> {
        if wish.namespace != Namespace::Types {
            return None;
        }
        let declared = || self.tree.extern_prelude.get(name).cloned();
        let dependency = || self.db.krate(self.krate).dependency(name);
        declared()
            .or_else(|| dependency().map(|krate| Res::Module(ModuleRef::root(krate))))
            .or_else(|| standard::crate_root(name).map(Res::Standard))
    }

    fn keyword(&self, scope: ModuleId, name: &str) -> Option<Answer> {
        Some(Ok(match name {
            "crate" => self.own(ModuleId::ROOT),
            "self" => self.own(self.tree.enclosing_module(scope)),
            "super" => {
                return Some(
                    self.tree
                        .parent_module(scope)
                        .map(|it| self.own(it))
                        .ok_or(Miss::NotFound),
                );
            }
            _ => Res::Module(ModuleRef::root(crate_of_dollar(self.krate, name)?)),
        }))
    }

    fn remembered(&mut self, scope: ModuleId, name: &Name, wish: Wish) -> Answer {
        let key = (scope, name.clone(), wish);
        if let Some(answer) = self.names.get(&key) {
            return answer.clone();
        }

        let answer = self.in_scope(scope, name, wish);
        self.names.insert(key, answer.clone());
        answer
    }

    /// The first segment of a path in `scope`.
    fn in_scope(&mut self, scope: ModuleId, name: &Name, wish: Wish) -> Answer {
        if let Some(answer) = self.keyword(scope, name) {
            return answer;
        }

        let mut unseen = Err(Miss::NotFound);
        for module in self.tree.ancestors(scope) {
            match self.in_module(module, name, Visibility::Within(module), wish) {
                Err(Miss::NotFound) => {}
                // Unseen code is not taken to shadow a crate or the prelude; an import is.
                hidden @ (Err(Miss::Hidden(_)) | Ok(Res::Generated(_)))
                    if self.tree[module].entries(name).is_empty() =>
                {
                    unseen = hidden
                }
                answer => return answer,
            }
            if !self.tree[module].is_block {
                break;
            }
        }

        let crate_or_macro = self
            .extern_crate(name, wish)
            .or_else(|| self.preluded_macro(name, wish));
        crate_or_macro
            .or_else(|| standard::prelude(name, wish.namespace))
            .map_or(unseen, Ok)
    }

    fn preluded_macro(&self, name: &Name, wish: Wish) -> Option<Res> {
        let mut crates = self
            .tree
            .macro_prelude
            .iter()
            .filter(|_| wish.namespace == Namespace::Macros);
        crates.find_map(|&krate| self.in_other_crate(ModuleRef::root(krate), name, wish).ok())
    }
}
