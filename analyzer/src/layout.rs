//! The modules of a crate as they are written: whatever `cfg`s say, and with no macro expanded.
//!
//! This serves where there is no module tree to ask: for build scripts, for the other targets of a
//! package, and for what only another build has.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::db::{Db, Presence, file_at, files_at, presence, summary};
use crate::files::{FileId, normalize};
use crate::limits;
use crate::summary::{AttrKind, Attrs, Expr, Item, ItemKind, Literal, ScopeId, Summary};
use crate::syntax::Scanner;

/// A list of items in a file, which may be missing.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct WrittenModule {
    path: PathBuf,
    scope: ScopeId,
    /// Where `mod m;` looks.
    module_folder: PathBuf,
    /// What `#[path]` is relative to.
    path_folder: PathBuf,
}

impl WrittenModule {
    /// A file whose modules lie beside it, as those of a crate's root do.
    pub(crate) fn root(path: &Path) -> Self {
        let folder = path.parent().unwrap_or(path);
        Self {
            path: path.to_owned(),
            scope: Summary::TOP,
            module_folder: folder.to_owned(),
            path_folder: folder.to_owned(),
        }
    }

    pub(crate) fn items<'a>(
        &self,
        db: &'a dyn Db,
    ) -> impl Iterator<Item = &'a Arc<Item>> + use<'a> {
        let summary = summary(db, file_at(db, &self.path));
        let ids = summary.scope(self.scope).items.iter();
        ids.map(|&id| summary.item(id))
    }

    /// The `#![..]` attributes of its file.
    pub(crate) fn file_attrs<'a>(&self, db: &'a dyn Db) -> &'a Attrs {
        &summary(db, file_at(db, &self.path)).attrs
    }

    /// Each place where the items that `item` brings in may be written.
    pub(crate) fn inside(&self, item: &Item) -> Vec<Self> {
        let mut written = item.attrs.all().iter().filter_map(|attr| match &attr.kind {
            AttrKind::Path(path) => Some(normalize(&self.path_folder.join(path.as_str()))),
            _ => None,
        });

        match &item.kind {
            ItemKind::Module(Some(scope)) => {
                let own_folder = || self.module_folder.join(item.name.as_str());
                vec![self.inline(*scope, written.next().unwrap_or_else(own_folder))]
            }
            ItemKind::Module(None) => written
                .map(|path| Self::root(&path))
                .chain(self.outlined(&item.name))
                .collect(),
            ItemKind::MacroCall(call) if call.path.last() == "include" => {
                Vec::from_iter(self.included(&call.input))
            }
            ItemKind::MacroCall(call) => declared_modules(&call.input)
                .flat_map(|name| self.outlined(name))
                .collect(),
            _ => Vec::new(),
        }
    }

    /// Whether it is where a plain `mod name;` looks.
    pub(crate) fn is_named(&self, name: &str) -> bool {
        self.module_folder.ends_with(name)
    }

    fn inline(&self, scope: ScopeId, folder: PathBuf) -> Self {
        Self {
            path: self.path.clone(),
            scope,
            module_folder: folder.clone(),
            path_folder: folder,
        }
    }

    /// Both places of `mod name;`.
    fn outlined(&self, name: &str) -> [Self; 2] {
        let folder = self.module_folder.join(name);
        let inside = Self::root(&folder.join("mod.rs"));
        let beside = Self {
            module_folder: folder.clone(),
            ..Self::root(&folder.with_extension("rs"))
        };
        [beside, inside]
    }

    fn included(&self, input: &str) -> Option<Self> {
        let Expr::Literal(Literal::String(written)) = Expr::parse(input)? else {
            return None;
        };
        let path = self.path.parent()?.join(written.as_str());
        Some(Self::root(&normalize(&path)))
    }
}

/// The `m` of each `mod m;` in the input of a macro, such as `cfg_if!`.
fn declared_modules(input: &str) -> impl Iterator<Item = &str> {
    let mut recent = ["", ""];
    Scanner::new(input).code().filter_map(move |token| {
        let [keyword, name] = recent;
        recent = [name, &input[token.range()]];
        (keyword == "mod" && recent[1] == ";").then_some(name)
    })
}

/// The files that some build of the crate at `root` compiles.
pub(crate) fn written_files<'a>(db: &'a dyn Db, root: &Path) -> &'a [FileId] {
    #[salsa::tracked(returns(ref))]
    fn written_files(db: &dyn Db, root: FileId, _: ()) -> Vec<FileId> {
        let mut level = vec![WrittenModule::root(&db.files().path(root))];
        let (mut files, mut seen) = (Vec::new(), FxHashSet::default());

        // Through a link to a folder, modules could go on for ever under ever new paths.
        while !level.is_empty() && seen.len() < limits::MODULES {
            let read = files_at(db, level.iter().map(|module| module.path.as_path()));
            let mut next = Vec::new();

            for (module, file) in level.iter().zip(read) {
                if presence(db, file) == Presence::Readable && seen.insert((file, module.scope)) {
                    files.extend((module.scope == Summary::TOP).then_some(file));
                    next.extend(module.items(db).flat_map(|item| module.inside(item)));
                }
            }
            level = next;
        }
        files
    }
    written_files(db, file_at(db, root), ())
}
