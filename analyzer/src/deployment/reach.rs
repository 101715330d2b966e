//! Whether running a program can come to an item of one of its crates.
//!
//! The search goes backwards from the item, through the items that use its name, until it comes to
//! code that is taken to run: anything in the root of a program, or a test.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::linking::{DeploymentId, linked};
use super::meaning::{Question, Target, text_with};
use crate::cfg::{Cfg, Truth};
use crate::db::{Db, file_at};
use crate::files::FileId;
use crate::names::module_tree;
use crate::project::{CrateId, Role, TargetKind};
use crate::syntax::{Home, ItemName, Mention, Usage, mentions_of};

/// How many items are followed before the search gives up. Each is looked for in every file, so a
/// larger program gets fewer.
const FEWEST_ITEMS: usize = 64;
const MOST_ITEMS: usize = 1024;
const MOST_FILE_SEARCHES: usize = 32 * 1024;

/// Whether the code of `krate` in the item `within` runs without anything else calling it.
pub(super) fn is_start(
    db: &dyn Db,
    id: DeploymentId,
    krate: CrateId,
    within: Option<&ItemName>,
    is_under_test: bool,
) -> Truth {
    if krate != id.root(db).krate {
        return Truth::No;
    }

    match within {
        _ if id.is_unit_test(db) => is_under_test.into(),
        // Test targets share modules of helpers, of which each calls only some.
        Some(item) if db.krate(krate).kind == TargetKind::Test && item.name != "main" => {
            item.is_entry
        }
        _ => Truth::Yes,
    }
}

#[salsa::tracked]
pub(super) fn is_reached(db: &dyn Db, id: DeploymentId, target: Target) -> Truth {
    let users = linked(db, id).iter().copied();
    let mut walk = Walk {
        db,
        id,
        users: users
            .filter(|&it| db.krate(it).role == Role::User)
            .collect(),
        is_for_type: target.item.home == Home::Type,
        found: Vec::new(),
        certainties: FxHashMap::default(),
        pending: BinaryHeap::new(),
        verdict: Truth::No,
    };
    walk.add(Lead::to(target), Truth::Yes);
    walk.run()
}

/// An item that leads to the one that is asked about.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Lead {
    target: Target,
    /// Its own name, or one that an import gives it.
    name: SmolStr,
}

impl Lead {
    fn to(target: Target) -> Self {
        let name = target.item.name.clone();
        Self { target, name }
    }
}

struct Walk<'a> {
    db: &'a dyn Db,
    id: DeploymentId,
    users: Vec<CrateId>,
    /// A search for a type takes methods by name alone, so that it starts no further search.
    is_for_type: bool,
    found: Vec<Lead>,
    certainties: FxHashMap<Lead, Truth>,
    /// Positions in `found`. The surest and latest goes first, since among many callers the first
    /// that is followed all the way mostly settles the matter.
    pending: BinaryHeap<(Truth, usize)>,
    verdict: Truth,
}

/// A file of a crate.
type User = (CrateId, FileId);

impl Walk<'_> {
    fn run(mut self) -> Truth {
        let files = |&krate: &CrateId| module_tree(self.db, krate).files.len();
        let files: usize = self.users.iter().map(files).sum();

        for _ in 0..(MOST_FILE_SEARCHES / files.max(1)).clamp(FEWEST_ITEMS, MOST_ITEMS) {
            let Some((truth, next)) = self.pending.pop().filter(|it| it.0 > self.verdict) else {
                return self.verdict;
            };
            // Asking for the type first spares most searches for names such as `new`.
            let lead = self.found[next].clone();
            if self.has_owner(&lead.target) != Truth::No {
                self.visit(&lead, truth);
            }
        }
        self.verdict.max(Truth::Unknown)
    }

    fn visit(&mut self, lead: &Lead, truth: Truth) {
        let (db, target) = (self.db, &lead.target);
        let users = self.users.clone();

        for &krate in users.iter().rev().filter(|&&it| it >= target.krate) {
            for &file in module_tree(db, krate).files.keys() {
                for mention in mentions(db, file, lead.name.clone()) {
                    self.follow(lead, truth, (krate, file), mention);
                    if self.verdict == Truth::Yes {
                        return;
                    }
                }
            }
        }
        self.verdict = self.verdict.max(truth.min(self.is_called_unnamed(lead)));
    }

    fn is_called_unnamed(&self, lead: &Lead) -> Truth {
        match &lead.target.item.home {
            Home::Module if lead.name == "main" => self.is_main(lead),
            // This is how `lazy_static!` writes a static.
            Home::TraitImpl(owner) if lead.name == "deref" && *owner == owner.to_uppercase() => {
                self.names_owner(&lead.target)
            }
            // `parse`, `into`, operators and `drop` call a trait's method without naming it.
            Home::TraitImpl(owner) if owner != "Builder" => {
                self.names_owner(&lead.target).min(Truth::Unknown)
            }
            _ => Truth::No,
        }
    }

    /// A program may import its `main`.
    fn is_main(&self, lead: &Lead) -> Truth {
        let krate = self.id.root(self.db).krate;
        let call = Mention {
            usage: Usage::Bare,
            within: None,
            conditions: Vec::new(),
            imports: Vec::new(),
        };
        let file = file_at(self.db, &self.db.krate(krate).root);
        let runs = is_start(self.db, self.id, krate, None, false);
        runs.min(self.means(lead, (krate, file), &call))
    }

    fn follow(&mut self, lead: &Lead, truth: Truth, (krate, file): User, mention: &Mention) {
        let (db, item) = (self.db, &lead.target.item);
        let conditions = mention.conditions.iter();
        let truth = conditions.fold(truth, |all, it| all.min(db.krate(krate).cfg.check(it)));
        if truth == Truth::No {
            return;
        }

        if let Usage::Renamed(name) = &mention.usage {
            if matches!(item.home, Home::Module | Home::Type | Home::Macro) && name != "_" {
                let (target, name) = (lead.target.clone(), name.clone());
                self.add(Lead { target, name }, truth);
            }
            return;
        }

        let truth = truth.min(self.means(lead, (krate, file), mention));
        let is_under_test = mention.conditions.iter().any(Cfg::needs_test)
            || module_tree(db, krate).test_files.contains(&file);
        let runs = is_start(db, self.id, krate, mention.within.as_ref(), is_under_test);
        self.verdict = self.verdict.max(truth.min(runs));

        match &mention.within {
            // The members of a type are of no use to code that has no other way to it.
            Some(within) if item.home == Home::Type && within.owner() == Some(&item.name) => {}
            Some(within) => {
                let item = within.clone();
                self.add(Lead::to(Target { item, krate, file }), truth);
            }
            // For a type, this is the header of an impl.
            None if item.home == Home::Type => {}
            // A macro in place of an item may write a function of any name.
            None => self.verdict = self.verdict.max(truth.min(Truth::Unknown)),
        }
    }

    fn add(&mut self, lead: Lead, truth: Truth) {
        let known = self.certainties.get(&lead).copied();
        if truth > known.unwrap_or(Truth::No).max(self.verdict) {
            self.certainties.insert(lead.clone(), truth);
            self.pending.push((truth, self.found.len()));
            self.found.push(lead);
        }
    }

    fn means(&self, lead: &Lead, (krate, file): User, mention: &Mention) -> Truth {
        if self.is_for_type && matches!(mention.usage, Usage::Method(_)) {
            let is_free = matches!(
                lead.target.item.home,
                Home::Module | Home::Type | Home::Macro
            );
            return (!is_free).into();
        }

        let question = Question {
            db: self.db,
            users: &self.users,
            target: &lead.target,
            name: &lead.name,
            krate,
            file,
            mention,
        };
        question.answer()
    }

    /// Whether the program can have the type that `target` is a member of.
    fn has_owner(&self, target: &Target) -> Truth {
        match &target.item.home {
            // A value of another library's type can be had without ever naming that type.
            Home::TraitImpl(_) if target.owner(self.db).is_none() => Truth::Yes,
            _ => self.names_owner(target),
        }
    }

    fn names_owner(&self, target: &Target) -> Truth {
        let Some(owner) = target.item.owner().filter(|_| !self.is_for_type) else {
            return Truth::Yes;
        };
        let item = ItemName::new(owner.clone(), Home::Type);
        is_reached(self.db, self.id, Target { item, ..*target })
    }
}

#[salsa::tracked(returns(ref))]
pub(super) fn mentions(db: &dyn Db, file: FileId, name: SmolStr) -> Vec<Mention> {
    let text = text_with(db, file, &name);
    text.map(|text| mentions_of(text, &name))
        .unwrap_or_default()
}
