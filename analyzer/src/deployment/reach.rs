//! Whether running a program can come to an item of one of its crates.
//!
//! The search goes backwards from the item, through the items that use its name, until it comes to
//! code that is taken to run: anything in the root of a program, or a test of a library.

use memchr::memmem;
use smol_str::SmolStr;

use super::linking::{DeploymentId, linked};
use crate::cfg::Truth;
use crate::db::Db;
use crate::files::FileId;
use crate::names::{
    DefKind, Miss, ModuleRef, Namespace, Res, Resolver, Search, module_tree, type_behind,
};
use crate::project::{CrateId, Role};
use crate::summary::{Name, Path};
use crate::syntax::{Home, ItemName, Mention, Usage, is_capitalized, mentions_of};

/// How many items are followed before the search gives up.
const MOST_ITEMS: usize = 64;

/// An item to search from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Target {
    pub(super) item: ItemName,
    /// The first crate that could use it.
    pub(super) krate: CrateId,
    /// Where it is defined.
    pub(super) file: FileId,
}

/// Whether code of `krate` runs without anything else calling it.
pub(super) fn is_start(db: &dyn Db, id: DeploymentId, krate: CrateId, is_under_test: bool) -> bool {
    krate == id.root(db).krate && (is_under_test || !id.is_unit_test(db))
}

#[salsa::tracked]
pub(super) fn is_reached(db: &dyn Db, id: DeploymentId, target: Target) -> Truth {
    Walk {
        db,
        id,
        is_for_type: target.item.home == Home::Type,
        found: vec![(target, Truth::Yes)],
        verdict: Truth::No,
    }
    .run()
}

struct Walk<'a> {
    db: &'a dyn Db,
    id: DeploymentId,
    /// A search for a type takes methods by name alone, so that it starts no further search.
    is_for_type: bool,
    /// The items that lead to the first, each with how sure that is.
    found: Vec<(Target, Truth)>,
    verdict: Truth,
}

/// A file of a crate.
type User = (CrateId, FileId);

impl Walk<'_> {
    fn run(mut self) -> Truth {
        let mut next = 0;
        while let Some((target, truth)) = self.found.get(next).cloned() {
            if next == MOST_ITEMS {
                return Truth::Unknown;
            }
            // Asking for the type first spares most searches for names such as `new`.
            if truth > self.verdict && self.has_owner(&target) != Truth::No {
                self.visit(&target, truth);
            }
            if self.verdict == Truth::Yes {
                break;
            }
            next += 1;
        }
        self.verdict
    }

    fn visit(&mut self, target: &Target, truth: Truth) {
        let db = self.db;
        let can_use = |it: &&CrateId| **it >= target.krate && db.krate(**it).role == Role::User;

        for &krate in linked(db, self.id).iter().rev().filter(can_use) {
            for &file in module_tree(db, krate).files.keys() {
                for mention in mentions(db, file, target.item.name.clone()) {
                    self.follow(target, truth, (krate, file), mention);
                    if self.verdict == Truth::Yes {
                        return;
                    }
                }
            }
        }

        // `parse`, `into`, operators and `drop` call a trait's method without naming it.
        if matches!(&target.item.home, Home::TraitImpl(owner) if owner != "Builder") {
            let implicit = self.names_owner(target).min(Truth::Unknown);
            self.verdict = self.verdict.max(implicit);
        }
    }

    fn follow(&mut self, target: &Target, truth: Truth, (krate, file): User, mention: &Mention) {
        let is_under_test =
            mention.is_under_test || module_tree(self.db, krate).test_files.contains(&file);
        if is_under_test && !self.db.krate(krate).cfg.is_test {
            return;
        }

        if let Usage::Renamed(name) = &mention.usage {
            if matches!(target.item.home, Home::Module | Home::Type | Home::Macro) && name != "_" {
                let mut renamed = target.clone();
                (renamed.item.name, renamed.krate) = (name.clone(), krate);
                self.add(renamed, truth);
            }
            return;
        }

        let truth = truth.min(self.means(target, (krate, file), mention));
        if is_start(self.db, self.id, krate, is_under_test) {
            self.verdict = self.verdict.max(truth);
        } else if let Some(item) = mention.within.clone() {
            // The members of a type are of no use to code that has no other way to it.
            let is_own = target.item.home == Home::Type && item.owner() == Some(&target.item.name);
            if !is_own {
                self.add(Target { item, krate, file }, truth);
            }
        }
    }

    fn add(&mut self, target: Target, truth: Truth) {
        let is_known = |(known, sure): &(Target, Truth)| *known == target && *sure >= truth;
        if truth != Truth::No && self.found.len() <= MOST_ITEMS && !self.found.iter().any(is_known)
        {
            self.found.push((target, truth));
        }
    }

    /// Whether `mention` is of `target`, and not of something else with its name.
    fn means(&self, target: &Target, user: User, mention: &Mention) -> Truth {
        match (&target.item.home, &mention.usage) {
            (Home::Macro, Usage::Macro | Usage::Path(_) | Usage::Bare)
            | (Home::Type, Usage::Path(_) | Usage::Prefix | Usage::Bare) => Truth::Yes,
            (Home::Module, Usage::Path(path)) => {
                self.means_value(target, user, path).unwrap_or(Truth::Yes)
            }
            (Home::Module, Usage::Bare) => {
                let name = &target.item.name;
                let verdict = self.means_value(target, user, std::slice::from_ref(name));
                verdict.unwrap_or_else(|| is_capitalized(name).into())
            }
            (Home::Impl(_) | Home::TraitImpl(_) | Home::Trait, Usage::Method) => {
                self.has_owner(target)
            }
            (Home::Impl(_) | Home::TraitImpl(_) | Home::Trait, Usage::Path(path)) => {
                self.means_member(target, user, &path[..path.len() - 1], mention)
            }
            _ => Truth::No,
        }
    }

    /// Nothing if the path leads nowhere, as with a local variable or an import in a body.
    fn means_value(&self, target: &Target, user: User, segments: &[Name]) -> Option<Truth> {
        if matches!(segments, [.., ty, _] if is_capitalized(ty)) {
            return Some(Truth::No);
        }

        let path = Path::plain(segments.iter().cloned());
        self.in_each_module(user, |resolver, module| {
            match resolver.resolve(module, &path, Namespace::Values, Search::NearBeans) {
                Ok(Res::Item(def)) => {
                    let at = module_tree(self.db, def.module.krate).item_of(&def)?;
                    Some(at.file() == target.file)
                }
                Ok(_) | Err(Miss::Unread) => Some(false),
                Err(_) => None,
            }
        })
    }

    /// Whether `ty::name` is `target`.
    fn means_member(&self, target: &Target, user: User, ty: &[Name], mention: &Mention) -> Truth {
        let written = match ty.last() {
            Some(last) if last == "Self" => mention.within.as_ref().and_then(ItemName::owner),
            Some(last) => Some(last),
            None => return Truth::No,
        };
        let Some(owner) = target.item.owner().filter(|&owner| written != Some(owner)) else {
            return Truth::Yes;
        };

        let verdicts = self.in_each_module(user, |resolver, module| {
            match type_behind(self.db, resolver, module, ty) {
                Ok(Res::Item(def)) if def.kind == DefKind::Trait => None,
                Ok(Res::Item(def)) => Some(def.name == *owner),
                Ok(_) | Err(Miss::Unread) => Some(false),
                Err(_) => None,
            }
        });
        // What is left is a trait, a parameter or `<T>`.
        let is_possible = matches!(target.item.home, Home::TraitImpl(_)) || ty == ["_"];
        verdicts.unwrap_or_else(|| match is_possible {
            true => self.has_owner(target),
            false => Truth::No,
        })
    }

    /// Asks in every module of a file, since a mention does not tell which it is in. Nothing if
    /// none has an answer.
    fn in_each_module(
        &self,
        (krate, file): User,
        ask: impl Fn(&mut Resolver<'_>, ModuleRef) -> Option<bool>,
    ) -> Option<Truth> {
        let mut resolver = Resolver::of(self.db, krate);
        let modules = resolver.tree().modules_in(file);
        let answers = modules.filter_map(|id| ask(&mut resolver, ModuleRef { krate, id }));
        answers.max().map(Truth::from)
    }

    /// Whether the program can have the type that `target` is a member of.
    fn has_owner(&self, target: &Target) -> Truth {
        let is_foreign = |owner: &Name| {
            let verdict = self.in_each_module((target.krate, target.file), |resolver, module| {
                let found = type_behind(self.db, resolver, module, std::slice::from_ref(owner));
                Some(matches!(found, Ok(Res::Item(def)) if self.db.krate(def.module.krate).role == Role::User))
            });
            verdict != Some(Truth::Yes)
        };

        // A value of another library's type can be had without ever naming that type.
        match &target.item.home {
            Home::TraitImpl(owner) if is_foreign(owner) => Truth::Yes,
            _ => self.names_owner(target),
        }
    }

    fn names_owner(&self, target: &Target) -> Truth {
        let Some(owner) = target.item.owner().filter(|_| !self.is_for_type) else {
            return Truth::Yes;
        };
        let mut ty = target.clone();
        (ty.item.name, ty.item.home) = (owner.clone(), Home::Type);
        is_reached(self.db, self.id, ty)
    }
}

#[salsa::tracked(returns(ref))]
fn mentions(db: &dyn Db, file: FileId, name: SmolStr) -> Vec<Mention> {
    let text = db.content(file).text();
    let text = text.filter(|text| memmem::find(text.as_bytes(), name.as_bytes()).is_some());
    text.map(|text| mentions_of(text, &name))
        .unwrap_or_default()
}
