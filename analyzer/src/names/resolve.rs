//! Follows paths through modules, imports and globs.

use ra_ap_syntax::Edition;
use rustc_hash::{FxHashMap, FxHashSet};

use super::def::{DefKind, Miss, ModuleId, ModuleRef, Namespace, Res};
use super::expand::crate_of_dollar;
use super::tree::{Binding, Entry, ImportId, ModuleTree, Visibility};
use super::{exported, module_tree, resolved, standard};
use crate::db::Db;
use crate::limits;
use crate::project::{CrateId, Origin, Role};
use crate::summary::{Name, Path};

/// Which crates a path may be followed into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Search {
    Everywhere,
    /// Only where something of `cdi` could be found, so that `#[tokio::main]` reads no tokio.
    NearBeans,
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

        let mut miss = Miss::NotFound;
        for module in self.tree.ancestors(scope) {
            match self.in_module(module, name, Visibility::Within(module), wish) {
                Err(Miss::NotFound) => {}
                // Unseen code is not taken to shadow a crate or the prelude; an import is.
                Err(hidden @ Miss::Hidden(_)) if self.tree[module].entries(name).is_empty() => {
                    miss = hidden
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
            .ok_or(miss)
    }

    fn preluded_macro(&self, name: &Name, wish: Wish) -> Option<Res> {
        let mut crates = self
            .tree
            .macro_prelude
            .iter()
            .filter(|_| wish.namespace == Namespace::Macros);
        crates.find_map(|&krate| self.in_other_crate(ModuleRef::root(krate), name, wish).ok())
    }

    /// `name` in a module of this crate, or in what its globs lead to, as `viewer` sees it.
    fn in_module(
        &mut self,
        module: ModuleId,
        name: &Name,
        viewer: Visibility,
        wish: Wish,
    ) -> Answer {
        let mut search = GlobSearch::default();
        let mut next = Some((module, viewer));

        while let Some((current, viewer)) = next {
            match self.in_entries(current, name, viewer, wish) {
                Some(Ok(res)) => return Ok(res),
                Some(Err(miss)) => search.note(miss),
                None => {
                    if let Some(res) = self.in_globs(current, name, viewer, wish, &mut search) {
                        return Ok(res);
                    }
                }
            }
            next = search.unvisited.pop();
        }
        Err(search.miss.unwrap_or(Miss::NotFound))
    }

    /// Nothing when no entry has the name in that namespace, so that none shadows the globs.
    fn in_entries(
        &mut self,
        module: ModuleId,
        name: &Name,
        viewer: Visibility,
        wish: Wish,
    ) -> Option<Answer> {
        let entries = self.tree[module].entries(name);
        let visible = entries
            .iter()
            .filter(|it| self.tree.is_visible(it.visibility, viewer));
        if let [Some(gap), Some(_)] = first_two(visible.filter_map(|entry| entry.doubt.as_ref())) {
            return Some(Err(Miss::Hidden(gap.clone())));
        }

        let mut failure = None;
        for entry in entries {
            match self.entry(entry, wish) {
                Err(Miss::NotFound) => {}
                Ok(res) if self.tree.is_visible(entry.visibility, viewer) => return Some(Ok(res)),
                Err(miss) if self.tree.is_visible(entry.visibility, viewer) => failure = Some(miss),
                // What is private shadows a glob all the same.
                Ok(_) => failure = failure.or(Some(Miss::NotFound)),
                Err(_) => {}
            }
        }
        failure.map(Err)
    }

    fn entry(&mut self, entry: &Entry, wish: Wish) -> Answer {
        match &entry.binding {
            Binding::Item(def, _) if def.is_in(wish.namespace) => Ok(Res::Item(def.clone())),
            Binding::Direct(namespace, res) if *namespace == wish.namespace => Ok(res.clone()),
            Binding::Import(id)
                if wish.namespace == Namespace::Types || !self.tree[*id].is_of_types =>
            {
                self.import(*id, wish)
            }
            _ => Err(Miss::NotFound),
        }
    }

    /// Looks in the globs of `module` that lead out of the crate, and queues the others.
    fn in_globs(
        &mut self,
        module: ModuleId,
        name: &Name,
        viewer: Visibility,
        wish: Wish,
        search: &mut GlobSearch,
    ) -> Option<Res> {
        let tree = self.tree;
        if let Some(gap) = &tree[module].gap {
            search.note(Miss::Hidden(gap.clone()));
        }

        // A name must be visible both to the viewer and to each module that passes it on.
        let next_viewer = match viewer {
            Visibility::Public => viewer,
            Visibility::Within(_) => {
                let mut around = tree.ancestors(module).map(Visibility::Within);
                around
                    .find(|&scope| tree.is_visible(scope, viewer))
                    .unwrap_or(viewer)
            }
        };

        let indexed = tree[module].indexed_globs.get(name).into_iter().flatten();
        for glob in indexed.chain(&tree[module].globs) {
            if !tree.is_visible(glob.visibility, viewer) {
                continue;
            }
            let found = match self.import(glob.import, wish.of_types()) {
                Ok(Res::Module(target)) if target.krate == self.krate => {
                    search.queue(target.id, next_viewer);
                    continue;
                }
                Ok(Res::Standard(path)) if !standard::has_member(&path, name) => continue,
                Ok(target) => self.member(&target, name, wish),
                Err(miss) => Err(miss),
            };
            match found {
                Ok(res) => return Some(res),
                Err(hidden @ Miss::Hidden(_)) => search.note(hidden),
                Err(_) => {}
            }
        }
        None
    }

    fn import(&mut self, id: ImportId, wish: Wish) -> Answer {
        if let Some(answer) = self.imports.get(&(id, wish)) {
            return answer.clone();
        }
        if self.depth >= limits::INDIRECTIONS {
            return Err(Miss::BrokenImport);
        }

        self.imports.insert((id, wish), Err(Miss::NotFound));
        self.depth += 1;
        let answer = self.follow_import(id, wish);
        self.depth -= 1;

        if answer.is_ok() || self.depth == 0 {
            for key in self.tentative.drain(..) {
                self.imports.remove(&key);
            }
        } else {
            self.tentative.push((id, wish));
        }
        self.imports.insert((id, wish), answer.clone());
        answer
    }

    fn follow_import(&mut self, id: ImportId, wish: Wish) -> Answer {
        let import = &self.tree[id];
        let Some((last, prefix)) = import.path.segments.split_last() else {
            return Ok(self.own(ModuleId::ROOT));
        };
        let Some((first, middle)) = prefix.split_first() else {
            return self.import_start(id, last, wish);
        };

        let parent = self
            .import_start(id, first, wish.of_types())
            .and_then(|start| self.descend(start, middle, wish.of_types()));
        match parent {
            Ok(parent) => self.member(&parent, last, wish),
            Err(Miss::NotFound) => Err(Miss::BrokenImport),
            Err(miss) => Err(miss),
        }
    }

    /// The first segment of an import.
    fn import_start(&mut self, id: ImportId, name: &Name, wish: Wish) -> Answer {
        let import = &self.tree[id];
        if let Some(answer) = self.keyword(import.module, name) {
            return answer;
        }
        if import.path.is_global || self.is_2015() {
            return self.global(name, wish);
        }

        // An import that could mean both a crate and what a glob brings does not compile, so the
        // globs need no searching.
        let is_declared = |module: ModuleId| !self.tree[module].entries(name).is_empty();
        let outermost = self.tree.enclosing_module(import.module);
        let mut scopes = self
            .tree
            .ancestors(import.module)
            .take_while(|&it| it >= outermost);
        match self.extern_crate(name, wish) {
            Some(krate) if !scopes.any(is_declared) => Ok(krate),
            _ => self.in_scope(import.module, name, wish),
        }
    }
}

fn first_two<T>(mut items: impl Iterator<Item = T>) -> [Option<T>; 2] {
    [items.next(), items.next()]
}

/// The state of a search through globs, which may form cycles.
#[derive(Default)]
struct GlobSearch {
    unvisited: Vec<(ModuleId, Visibility)>,
    seen: FxHashSet<(ModuleId, Visibility)>,
    /// The first reason to think that the name exists after all.
    miss: Option<Miss>,
}

impl GlobSearch {
    fn queue(&mut self, module: ModuleId, viewer: Visibility) {
        if self.seen.insert((module, viewer)) {
            self.unvisited.push((module, viewer));
        }
    }

    fn note(&mut self, miss: Miss) {
        if miss != Miss::NotFound {
            self.miss.get_or_insert(miss);
        }
    }
}
