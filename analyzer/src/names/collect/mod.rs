//! Builds the module tree of a crate from the summaries of its files.

mod blocks;
mod calls;
mod expressions;
mod globs;
mod hidden;
mod items;
mod macros;
mod modules;

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::def::{Gap, ModuleId, ModuleRef};
use super::source::{ItemRef, Source};
use super::tree::{Binding, Entry, Existence, ImportId, ModuleTree, Placed, Refusal, Visibility};
use crate::cfg::{Cfg, CfgOptions, Truth};
use crate::db::{Db, want};
use crate::files::{FileId, Place};
use crate::generators::cfg_options;
use crate::project::{Crate, CrateId, Origin, Role};
use crate::summary::{Attrs, Item, ItemId, ItemKind, Name, ScopeId, Summary};

pub(super) fn collect(db: &dyn Db, id: CrateId) -> ModuleTree {
    let mut collector = Collector {
        db,
        id,
        krate: db.krate(id),
        cfg: cfg_options(db, id),
        tree: ModuleTree::default(),
        wanted: Vec::new(),
        open_files: Vec::new(),
        files_entered: 0,
        macros: macros::State::default(),
        unsearched: Vec::new(),
        blocks: Vec::new(),
        crate_imports: Vec::new(),
        inner_calls: Vec::new(),
    };

    collector.crate_root();
    loop {
        collector.require_files();
        collector.retry_macros();
        collector.require_files();
        if collector.enter_blocks() || collector.adopt_unreached_files() {
            continue;
        }
        if !collector.give_up_macros() {
            break;
        }
    }

    collector.settle_imported_crates();
    globs::index(&mut collector.tree);
    collector.settle_inner_calls();
    collector.tree
}

struct Collector<'a> {
    db: &'a dyn Db,
    id: CrateId,
    krate: &'a Crate,
    cfg: &'a CfgOptions,
    tree: ModuleTree,
    /// Files that have not been read. They are asked for together, a level of the tree at a time.
    wanted: Vec<PathBuf>,
    /// The files that are being collected, outermost first.
    open_files: Vec<FileId>,
    files_entered: usize,
    macros: macros::State,
    unsearched: Vec<hidden::Unsearched>,
    /// Blocks wait for all the modules, so that what a body holds renumbers none of those.
    blocks: Vec<Postponed>,
    /// The imports that start with the name of a dependency, which may yet mean a module.
    crate_imports: Vec<(ImportId, CrateId)>,
    inner_calls: Vec<expressions::InnerCall>,
}

/// Where a list of items stands.
#[derive(Clone)]
struct Site {
    source: Source,
    module: ModuleId,
    existence: Existence,
    is_under_test: bool,
    /// Where `mod m;` looks.
    module_folder: Rc<Path>,
    /// What `#[path]` is relative to.
    path_folder: Rc<Path>,
    /// The macro call that gave `source`.
    call: Option<Rc<calls::Call>>,
}

/// An item to come back to, with the macros that are in textual scope there.
struct Postponed {
    site: Site,
    at: ItemRef,
    textual: Option<usize>,
}

impl Site {
    fn item_ref(&self, summary: &Summary, id: ItemId) -> ItemRef {
        ItemRef {
            source: self.source.clone(),
            id,
            base: summary.base(id),
        }
    }

    fn placed(&self, at: ItemRef) -> Placed {
        Placed {
            at,
            module: self.module,
            existence: self.existence.clone(),
        }
    }
}

impl<'a> Collector<'a> {
    fn require_files(&mut self) {
        if !self.wanted.is_empty() {
            want(std::mem::take(&mut self.wanted));
        }
    }

    fn module_ref(&self, id: ModuleId) -> ModuleRef {
        ModuleRef { krate: self.id, id }
    }

    fn postpone(&self, site: &Site, at: &ItemRef) -> Postponed {
        Postponed {
            site: site.clone(),
            at: at.clone(),
            textual: self.macros.textual,
        }
    }

    fn is_member(&self) -> bool {
        self.db.project().package_of(self.id).origin == Origin::Member
    }

    fn scope(&mut self, site: &Site, summary: &Summary, scope: ScopeId) {
        if !site.existence.is_disabled() {
            let source = site.source.id();
            self.tree
                .sources
                .entry(source)
                .or_insert_with(|| site.source.clone());
            self.tree
                .scopes
                .entry((source, scope))
                .or_insert(site.module);
        }

        let scope = summary.scope(scope);
        let mut items = Vec::with_capacity(scope.items.len());
        for &id in &scope.items {
            let (item, at) = (summary.item(id), site.item_ref(summary, id));
            items.extend(
                self.under(site, &item.attrs, at.place(Item::NAME))
                    .map(|site| (site, item, at)),
            );
        }

        // Names do not depend on order, and a macro call may need one that comes after it.
        for (site, item, at) in &items {
            self.declare(site, item, at);
        }

        for (site, item, at) in &items {
            match &item.kind {
                ItemKind::Module(scope) => self.module(site, summary, item, at, *scope),
                _ if site.existence.is_disabled() => {}
                ItemKind::Block(_) if self.krate.role.has_beans() => {
                    self.blocks.push(self.postpone(site, at))
                }
                ItemKind::MacroRules(rules) => self.define_macro(site, item, rules),
                ItemKind::Use(imports) => self.import_textual_macros(site, item, imports),
                ItemKind::MacroCall(_) => self.call_macro(site, at),
                _ => {}
            }
        }

        for mark in &scope.marks {
            self.mark(site, mark);
        }
    }

    /// The site of something with `attrs`, unless it is of no interest even as a near miss.
    fn under(&self, site: &Site, attrs: &Attrs, place: Place) -> Option<Site> {
        let options = self.cfg;
        let mut inner = site.clone();
        inner.is_under_test |= attrs.conditions(options).any(Cfg::needs_test);

        match attrs.unmet(options) {
            Some((Truth::No, _)) if inner.is_under_test && !options.is_test => return None,
            Some((Truth::No, _)) if self.krate.role != Role::User => return None,
            _ if site.existence.is_disabled() => {}
            Some((Truth::No, cfg)) => inner.existence = Existence::Disabled(cfg.to_string().into()),
            Some((_, cfg)) => inner.existence = Existence::Doubtful(Gap::of_cfg(cfg, place)),
            None => {}
        }
        Some(inner)
    }

    fn add_entry(&mut self, site: &Site, name: &Name, visibility: Visibility, binding: Binding) {
        let entry = Entry {
            visibility,
            binding,
            doubt: site.existence.doubt().cloned(),
        };
        self.tree[site.module]
            .entries
            .entry(name.clone())
            .or_default()
            .push(entry);
    }

    /// Records that `site` has code which cannot be read.
    fn add_gap(&mut self, site: &Site, gap: Gap) {
        let gap = Arc::new(gap);
        if self.krate.role == Role::User && !site.existence.is_disabled() {
            self.tree.gaps.push(gap.clone());
        }
        self.tree[site.module].gap.get_or_insert(gap);
    }

    /// Records that `site` has code which will not be read. That stops a check only when it is
    /// the user's own.
    fn refuse(&mut self, site: &Site, place: Place, refusal: Refusal) {
        let gap = Gap::new(
            format!("some code was not read, since {}", refusal.reason),
            place,
        );
        self.add_gap(site, gap);

        if self.is_member() && !site.existence.is_disabled() {
            self.tree.refusals.push(refusal);
        }
    }
}
