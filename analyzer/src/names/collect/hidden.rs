//! Code that cannot be seen, and the files with beans that it may declare as modules.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cdi_grammar::Attribute;

use super::{Collector, Site};
use crate::db::{Db, files_at, is_source, summary};
use crate::files::FileId;
use crate::generators::{
    Generator, evidence, files_under, folders_named_in, has_declaration, unreached,
};
use crate::names::def::Gap;
use crate::names::source::ItemRef;
use crate::names::tree::{Existence, HiddenCode};
use crate::project::Role;
use crate::summary::{Attr, AttrKind, Item, ItemKind, ScopeId, Summary};
use crate::syntax::{has_our_attribute, is_declaring_attribute};

/// Hidden code whose folders have not been searched yet.
pub(super) struct Unsearched {
    site: Site,
    /// The latest macro in textual scope there.
    textual: Option<usize>,
    gap: Arc<Gap>,
    /// The folders that its input or its generator names.
    named: BTreeSet<PathBuf>,
}

impl Collector<'_> {
    /// Records that `site` has code which `generator` makes of `input`.
    pub(super) fn add_hidden(
        &mut self,
        site: &Site,
        gap: Gap,
        generator: Option<Generator>,
        input: &str,
    ) {
        let gap = Arc::new(gap);
        self.tree[site.module].gap.get_or_insert(gap.clone());
        if self.krate.role != Role::User || site.existence.is_disabled() {
            return;
        }

        let mut named = folders_named_in(self.db, self.db.project().package_of(self.id), input);
        if let Some(generator) = &generator {
            named.extend(evidence(self.db, generator).folders.iter().cloned());
        }
        self.unsearched.push(Unsearched {
            site: site.clone(),
            textual: self.macros.textual,
            gap: gap.clone(),
            named,
        });

        let declarations = has_declaration(input).then(|| input.into());
        if has_our_attribute(input) {
            self.tree.unread_declarations.push(gap.clone());
        }
        self.tree.hidden.push(HiddenCode {
            gap,
            module: site.module,
            generator,
            declarations,
        });
    }

    /// Records the attribute macros on `item` that have one of ours among their arguments.
    pub(super) fn note_forwarded(&mut self, site: &Site, item: &Item, at: &ItemRef) {
        for attr in item.attrs.active(self.cfg) {
            if let AttrKind::Macro {
                path,
                input,
                path_anchor,
                ..
            } = attr
                && (input.contains('#') || input.contains("cdi"))
                && Attribute::from_name(path.last()).is_none()
                && has_declaration(input)
            {
                let description = format!("the macro `{path}` is procedural");
                let gap = Gap::new(description, at.place(*path_anchor));
                self.add_hidden(site, gap, None, &format!("{input} {}", offered_name(item)));
            }
        }
    }

    /// Takes in the files with beans that no `mod` reaches, as modules that hidden code may
    /// declare. Tells whether there was such code.
    pub(super) fn adopt_unreached_files(&mut self) -> bool {
        let mut all = std::mem::take(&mut self.unsearched);
        let mut searched = BTreeSet::new();

        // The innermost module has the best claim to a file.
        all.sort_by_key(|it| std::cmp::Reverse(it.site.module_folder.components().count()));
        for hidden in &all {
            for folder in hidden
                .named
                .iter()
                .filter(|&it| searched.insert((it.clone(), true)))
            {
                self.adopt_under(hidden, folder, true);
            }
        }
        for hidden in &all {
            let folder = &*hidden.site.module_folder;
            if searched.insert((folder.to_owned(), false)) {
                self.adopt_under(hidden, folder, false);
            }
        }
        !all.is_empty()
    }

    /// Unless `folder` is named, only what a plain `mod m;` finds there is taken in.
    fn adopt_under(&mut self, hidden: &Unsearched, folder: &Path, is_named: bool) {
        let paths = files_under(self.db, folder);
        let sources = paths
            .iter()
            .map(PathBuf::as_path)
            .filter(|it| is_source(it));

        let mut files = files_at(self.db, sources);
        files.retain(|file| !self.tree.files.contains_key(file));
        if !files.iter().any(|&file| may_have_beans(self.db, file)) {
            return;
        }

        let files = unreached(self.db, self.db.project().package_of(self.id), files);
        for &file in files.iter().filter(|&&it| may_have_beans(self.db, it)) {
            let head = head_of(folder, &self.db.files().path(file))
                .filter_map(|path| self.db.files().id(&path))
                .find(|head| files.contains(head));

            for file in head.into_iter().chain(is_named.then_some(file)) {
                self.adopt(hidden, file);
            }
        }
    }

    fn adopt(
        &mut self,
        Unsearched {
            site, textual, gap, ..
        }: &Unsearched,
        file: FileId,
    ) {
        if self.tree.files.contains_key(&file) {
            return;
        }

        let description = format!(
            "no `mod` declares `{}`, but {} and may do so",
            self.shown_path(file),
            gap.description
        );
        let site = Site {
            existence: Existence::Doubtful(Arc::new(Gap::new(description, gap.place))),
            ..site.clone()
        };
        self.macros.textual = *textual;
        self.undeclared_module(&site, file, gap.place);
        self.require_files();
    }
}

/// The type that one of our attributes on `item` would make available.
fn offered_name(item: &Item) -> &str {
    match &item.kind {
        ItemKind::Impl(written) => written.trait_path.as_ref().map_or("", |path| path.last()),
        _ => &item.name,
    }
}

/// Where the module directly in `folder` may be written that has `file` in or below it.
fn head_of(folder: &Path, file: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let child = file.ancestors().find(|it| it.parent() == Some(folder));
    let places = child.map(|child| [child.with_extension("rs"), child.join("mod.rs")]);
    places.into_iter().flatten()
}

/// Whether `file` has one of our attributes, or calls a macro that could write one.
fn may_have_beans(db: &dyn Db, file: FileId) -> bool {
    fn in_scope(summary: &Summary, scope: ScopeId) -> bool {
        let is_ours = |attr: &Attr| attr.kind.macro_name().is_some_and(is_declaring_attribute);

        let mut items = summary
            .scope(scope)
            .items
            .iter()
            .map(|&id| summary.item(id));
        items.any(|item| match item.kind {
            ItemKind::Module(Some(inner)) => in_scope(summary, inner),
            ItemKind::MacroCall(_) => true,
            _ => item.attrs.all().iter().any(is_ours),
        })
    }
    in_scope(summary(db, file), Summary::TOP)
}
