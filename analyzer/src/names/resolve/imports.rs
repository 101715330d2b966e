//! Follows imports, which may lead through one another in cycles.

use super::{Answer, Resolver, Wish};

use crate::limits;
use crate::names::def::{Miss, ModuleId};
use crate::names::tree::ImportId;
use crate::summary::Name;

impl Resolver<'_> {
    pub(super) fn import(&mut self, id: ImportId, wish: Wish) -> Answer {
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
