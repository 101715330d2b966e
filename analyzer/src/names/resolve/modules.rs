//! Looks a name up in a module and in what its globs lead to.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Answer, Resolver, Search, Wish};
use crate::generators::cfg_options;
use crate::names::def::{DefKind, Gap, Miss, ModuleId, Namespace, Res};
use crate::names::generated::{Generated, has_foreign_macro};
use crate::names::standard;
use crate::names::tree::{Binding, Entry, Visibility};
use crate::project::Origin;
use crate::summary::Name;

impl Resolver<'_> {
    /// `name` in a module of this crate, or in what its globs lead to, as `viewer` sees it.
    pub(super) fn in_module(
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
                Some(Ok(Res::Generated(found))) => search.generated.push(found),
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
        match (search.miss, Generated::one_of(&search.generated)) {
            (None, Some(found)) => Ok(Res::Generated(found)),
            (miss, _) => Err(miss.unwrap_or(Miss::NotFound)),
        }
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
            return Some(Err(Miss::Hidden(Arc::new(Gap {
                hides_alias: entries.iter().any(may_be_alias),
                ..Gap::new(gap.description.clone(), gap.place)
            }))));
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
        let is_generated = matches!(wish.search, Search::Generated | Search::Derived);
        if is_generated
            && (tree[module].gap.is_some() || self.may_derive(module, name, wish.search))
        {
            search
                .generated
                .push(Generated::new(&tree[module].path, name));
        } else if let Some(gap) = &tree[module].gap {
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

        // The index has only the names that are written.
        let index = &tree[module].indexed_globs;
        let all = is_generated.then(|| index.values()).into_iter().flatten();
        let indexed = index.get(name).into_iter().chain(all).flatten();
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
                Ok(Res::Generated(found)) => search.generated.push(found),
                Ok(res) => return Some(res),
                Err(hidden @ Miss::Hidden(_)) => search.note(hidden),
                Err(_) => {}
            }
        }
        None
    }

    /// Whether a macro on an item of `module` may define `name`. Most name what they define after
    /// the item, as `MockRepo` comes of `Repo`.
    fn may_derive(&self, module: ModuleId, name: &str, search: Search) -> bool {
        let is_member = self.db.project().package_of(self.krate).origin == Origin::Member;
        let is_any_name = search == Search::Derived && is_member;
        let options = cfg_options(self.db, self.krate);
        self.tree[module].all_items().any(|(def, at)| {
            (is_any_name || name.contains(def.name.as_str()))
                && has_foreign_macro(at.item(self.db), options)
        })
    }
}

fn may_be_alias(entry: &Entry) -> bool {
    match &entry.binding {
        Binding::Item(def, _) => def.kind == DefKind::Alias,
        Binding::Direct(..) | Binding::Import(_) => true,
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
    /// What it would be in each piece of hidden code on the way.
    generated: Vec<Generated>,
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
