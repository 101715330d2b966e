//! Settles which calls are made on the container's builder.

use std::collections::BTreeSet;

use super::{Collector, Site};
use crate::cfg::Truth;
use crate::db::Db;
use crate::names::def::{Miss, ModuleId, ModuleRef, Namespace, Res};
use crate::names::tree::BuilderUse;
use crate::names::{Resolver, Search, builder_sources, type_behind};
use crate::project::{CrateId, Role};
use crate::summary::{Mark, Name, Path};
use crate::syntax::{
    BuilderCall, Candidate, Clue, Home, ItemName, Operand, Segments, is_capitalized,
};

/// What waits until every name of the crate is known.
#[derive(Default)]
pub(super) struct State {
    calls: Vec<(ModuleId, Candidate, BuilderUse)>,
    results: Vec<(ModuleId, ItemName, Segments)>,
}

impl State {
    pub(super) fn add_call(&mut self, site: &Site<'_>, mark: &Mark, candidate: &Candidate) {
        let made = BuilderUse {
            call: candidate.call,
            operand: None,
            within: candidate.within.clone(),
            file: site.source.file(),
            place: mark.anchor.map(|anchor| site.source.place(anchor)),
            is_under_test: site.is_under_test || mark.needs_test(),
        };
        self.calls.push((site.module, candidate.clone(), made));
    }

    pub(super) fn add_result(&mut self, site: &Site<'_>, function: &ItemName, ty: &Segments) {
        self.results
            .push((site.module, function.clone(), ty.clone()));
    }
}

impl Collector<'_> {
    pub(super) fn settle_builder_calls(&mut self) {
        let State { calls, results } = std::mem::take(&mut self.builder);
        let mut judge = Judge {
            db: self.db,
            krate: self.id,
            resolver: Resolver::over(self.db, self.id, &self.tree),
            sources: BTreeSet::new(),
            libraries: None,
        };

        for (module, function, ty) in results {
            if judge.is_ours(module, &ty, "Builder") == Truth::Yes {
                judge.sources.insert(function);
            }
        }

        let mut uses = Vec::new();
        for (module, candidate, mut made) in calls {
            if judge.counts(module, &candidate) {
                made.operand = candidate.operand.and_then(|it| judge.spelled(module, it));
                uses.push(made);
            }
        }
        self.tree.builder_sources = judge.sources;
        self.tree.builder_uses = uses;
    }
}

struct Judge<'a> {
    db: &'a dyn Db,
    krate: CrateId,
    resolver: Resolver<'a>,
    /// The functions of this crate that return a builder.
    sources: BTreeSet<ItemName>,
    /// Those of its dependencies, once they are needed.
    libraries: Option<Vec<&'a ItemName>>,
}

impl Judge<'_> {
    fn counts(&mut self, module: ModuleId, candidate: &Candidate) -> bool {
        // To take too many of these only hides a warning.
        if candidate.call == BuilderCall::Supply {
            return true;
        }

        let truths = candidate.clues.iter().map(|it| self.is_builder(module, it));
        match truths.max() {
            Some(Truth::Yes) => true,
            Some(Truth::Unknown) => candidate.is_distinctive,
            Some(Truth::No) | None => false,
        }
    }

    fn is_builder(&mut self, module: ModuleId, clue: &Clue) -> Truth {
        match clue {
            Clue::Type(path) => self.is_ours(module, path, "Builder"),
            Clue::Factory(path) => self.is_ours(module, path, "Container"),
            Clue::Call(path) => match &**path {
                [.., ty, name] if is_capitalized(ty) => {
                    self.associated(module, &path[..path.len() - 1], name)
                }
                _ => self.function(module, path),
            },
            Clue::Method(name) => {
                self.source(|it| it.name == *name && it.home != Home::Module, Truth::No)
            }
            Clue::Passed(_) => Truth::No,
            Clue::Field(_) | Clue::Untraced => Truth::Unknown,
        }
    }

    fn associated(&mut self, module: ModuleId, ty: &[Name], name: &Name) -> Truth {
        let ours = match name.as_str() {
            "builder" => self.is_ours(module, ty, "Container"),
            _ => self.is_ours(module, ty, "Builder"),
        };
        let owner = match self.ty(module, ty) {
            Ok(Res::Item(def)) => Some(def.name.clone()),
            _ if ours == Truth::Unknown => None,
            _ => return ours,
        };

        let is_it = |it: &ItemName| {
            it.name == *name && owner.as_ref().is_none_or(|own| it.owner() == Some(own))
        };
        match ours {
            Truth::Yes => ours,
            _ => self.source(is_it, ours),
        }
    }

    fn function(&mut self, module: ModuleId, segments: &[Name]) -> Truth {
        let (scope, path) = (self.scope(module), Path::plain(segments.iter().cloned()));
        let found = self
            .resolver
            .resolve(scope, &path, Namespace::Values, Search::NearBeans);
        let name = match &found {
            Ok(Res::Item(def)) => def.name.as_str(),
            Ok(_) | Err(Miss::Unread) => return Truth::No,
            Err(_) => path.last(),
        };
        // It may yet return a builder by another name, or whatever it is given.
        self.source(|it| it.name == name && it.owner().is_none(), Truth::Unknown)
    }

    /// Yes if a function that returns a builder passes `test`.
    fn source(&mut self, test: impl Fn(&ItemName) -> bool, otherwise: Truth) -> Truth {
        let (db, krate) = (self.db, self.krate);
        let libraries = &*self.libraries.get_or_insert_with(|| {
            let all = db.project().graph.archives([krate]).into_iter();
            all.filter(|&it| it != krate && db.krate(it).role == Role::User)
                .flat_map(|it| builder_sources(db, it, ()))
                .collect()
        });

        match self
            .sources
            .iter()
            .chain(libraries.iter().copied())
            .any(test)
        {
            true => Truth::Yes,
            false => otherwise,
        }
    }

    /// Whether `path` is the container's type `name`.
    fn is_ours(&mut self, module: ModuleId, path: &[Name], name: &str) -> Truth {
        match self.ty(module, path) {
            Ok(Res::Item(def))
                if def.name == name && self.db.krate(def.module.krate).role == Role::Container =>
            {
                Truth::Yes
            }
            Ok(_) | Err(Miss::Unread) => Truth::No,
            // The imports of a body that was skipped are not known.
            Err(_) if path.last().is_some_and(|it| it == name) => Truth::Yes,
            Err(_) => Truth::Unknown,
        }
    }

    fn spelled(&mut self, module: ModuleId, operand: Operand) -> Option<Name> {
        match operand {
            Operand::Text(text) => Some(text),
            Operand::Type(path) => match self.ty(module, &path) {
                Ok(Res::Item(def)) => Some(def.path().into()),
                _ => None,
            },
        }
    }

    fn ty(&mut self, module: ModuleId, path: &[Name]) -> Result<Res, Miss> {
        let scope = self.scope(module);
        type_behind(self.db, &mut self.resolver, scope, path)
    }

    fn scope(&self, id: ModuleId) -> ModuleRef {
        ModuleRef {
            krate: self.krate,
            id,
        }
    }
}
