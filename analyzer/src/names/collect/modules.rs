//! Modules, blocks and included files.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};

use super::{Collector, Site};
use crate::db::{Presence, file_at, presence, summary};
use crate::files::{Anchor, FileId, Place, normalize};
use crate::generators::Generator;
use crate::limits::{self, Limit};
use crate::names::def::{Gap, ModuleId, Namespace, Res};
use crate::names::generated::has_foreign_macro;
use crate::names::source::{ItemRef, Source};
use crate::names::tree::{Binding, Existence, Module, ModuleText, Refusal, Visibility};
use crate::summary::{AttrKind, Item, ScopeId, Summary};

impl Collector<'_> {
    pub(super) fn crate_root(&mut self) {
        let path = &self.krate.root;
        let file = file_at(self.db, path);
        let module = self.add_module(None, self.krate.name.clone(), ModuleText::File(file));

        let site = Site {
            source: Source::File(file),
            module,
            existence: Existence::Certain,
            is_under_test: false,
            module_folder: folder_of(path),
            path_folder: folder_of(path),
            call: None,
        };
        self.file(&site, file, folder_of(path), Place::new(file, Anchor(0)));
    }

    pub(super) fn add_module(
        &mut self,
        parent: Option<ModuleId>,
        path: SmolStr,
        text: ModuleText,
    ) -> ModuleId {
        self.tree.modules.push(Module {
            path,
            parent,
            is_block: false,
            text,
            entries: FxHashMap::default(),
            globs: Vec::new(),
            indexed_globs: FxHashMap::default(),
            gap: None,
        });
        ModuleId(self.tree.modules.len() as u32 - 1)
    }

    pub(super) fn module(
        &mut self,
        outer: &Site,
        summary: &Summary,
        item: &Item,
        at: &ItemRef,
        scope: Option<ScopeId>,
    ) {
        let place = at.place(Item::NAME);
        if self.tree.ancestors(outer.module).count() > limits::NESTING {
            return self.refuse(outer, place, Refusal::at(place, Limit::Nesting));
        }

        let text = scope.map_or(ModuleText::Unwritten, |_| inline_text(at));
        let mut site = Site {
            module: self.declare_module(outer, item, text),
            ..outer.clone()
        };
        if has_foreign_macro(item, self.cfg) {
            let description = format!("a procedural macro rewrites the module `{}`", item.name);
            self.tree[site.module].gap = Some(Gap::new(description, place).into());
        }

        let written_path = item.attrs.active(self.cfg).find_map(|attr| match attr {
            AttrKind::Path(path) => Some(normalize(&outer.path_folder.join(path.as_str()))),
            _ => None,
        });
        let own_folder = outer.module_folder.join(item.name.as_str());

        let outer_macros = self.macros.textual;
        let mut keeps_macros = item
            .attrs
            .active(self.cfg)
            .any(|it| *it == AttrKind::MacroUse);
        if let Some(scope) = scope {
            site.module_folder = written_path.unwrap_or(own_folder).into();
            site.path_folder = site.module_folder.clone();
            self.scope(&site, summary, scope);
        } else if let Some((file, folder)) = self.module_file(written_path, own_folder) {
            self.tree[site.module].text = ModuleText::File(file);
            self.file(&site, file, folder, place);

            let inner = &crate::db::summary(self.db, file).attrs;
            if inner.rule_out(self.cfg) {
                self.undeclare_module(outer, item, site.module);
            }
            keeps_macros |= inner.active(self.cfg).any(|it| *it == AttrKind::MacroUse);
        }

        if !keeps_macros {
            self.macros.textual = outer_macros;
        }
    }

    fn declare_module(&mut self, outer: &Site, item: &Item, text: ModuleText) -> ModuleId {
        let path = format_smolstr!("{}::{}", self.tree[outer.module].path, item.name);
        let module = self.add_module(Some(outer.module), path, text);

        if !item.attrs.rule_out(self.cfg) {
            let binding = Binding::Direct(Namespace::Types, Res::Module(self.module_ref(module)));
            let visibility = self.visibility(outer.module, &item.visibility);
            self.add_entry(outer, &item.name, visibility, binding);
        }
        module
    }

    /// A module whose file starts with a `#![cfg]` that is off does not exist, and shadows no glob.
    fn undeclare_module(&mut self, outer: &Site, item: &Item, module: ModuleId) {
        let binding = Binding::Direct(Namespace::Types, Res::Module(self.module_ref(module)));
        if let Some(entries) = self.tree[outer.module].entries.get_mut(&item.name) {
            entries.retain(|entry| entry.binding != binding);
        }
    }

    /// The file of `mod m;` and the folder of its own modules, once it is known which that is.
    fn module_file(
        &mut self,
        written: Option<PathBuf>,
        own_folder: PathBuf,
    ) -> Option<(FileId, Rc<Path>)> {
        if let Some(path) = written {
            return Some((self.known_file(&path)?, folder_of(&path)));
        }

        let beside = self.known_file(&own_folder.with_extension("rs"))?;
        if presence(self.db, beside) != Presence::Missing {
            return Some((beside, own_folder.into()));
        }

        let inside = self.known_file(&own_folder.join("mod.rs"))?;
        let is_missing = presence(self.db, inside) == Presence::Missing;
        Some((if is_missing { beside } else { inside }, own_folder.into()))
    }

    fn known_file(&mut self, path: &Path) -> Option<FileId> {
        let file = self.db.files().id(path);
        if file.is_none() {
            self.wanted.push(path.to_owned());
        }
        file
    }

    /// `include!(written)`.
    pub(super) fn include(&mut self, site: &Site, written: &str, place: Place) {
        let path = normalize(&folder_of(&self.db.files().path(site.source.file())).join(written));
        if let Some(file) = self.known_file(&path) {
            self.file(site, file, folder_of(&path), place);
        }
    }

    /// Collects `file` into the module of `outer`, as the item at `place` asks.
    fn file(&mut self, outer: &Site, file: FileId, module_folder: Rc<Path>, place: Place) {
        let path = self.db.files().path(file);
        if presence(self.db, file) == Presence::Missing {
            return self.missing_file(outer, file, place);
        }
        if let Some(refusal) = self.objection(file, place) {
            return self.refuse(outer, place, refusal);
        }

        let summary = summary(self.db, file);
        let site = Site {
            source: Source::File(file),
            module_folder,
            path_folder: folder_of(&path),
            call: None,
            ..outer.clone()
        };
        if let Some(site) = self.under(&site, &summary.attrs, place) {
            if !site.existence.is_disabled() {
                self.tree.files.entry(file).or_insert(site.module);
            }
            self.open_files.push(file);
            self.scope(&site, summary, Summary::TOP);
            self.open_files.pop();
        }
    }

    /// With a build script, the file is taken to be one that it writes.
    fn missing_file(&mut self, site: &Site, file: FileId, place: Place) {
        let description = format!("the file `{}` is missing", self.shown_path(file));
        let gap = Gap::new(description, place);

        match self.db.project().package_of(self.id).build_script {
            Some(_) => self.add_hidden(
                site,
                gap,
                Some(Generator::BuildScript(self.krate.package)),
                "",
            ),
            None => self.add_gap(site, gap),
        }
    }

    pub(super) fn shown_path(&self, file: FileId) -> String {
        let path = self.db.files().path(file);
        let shown = path.strip_prefix(&self.db.project().workspace.root);
        shown.unwrap_or(&path).display().to_string()
    }

    /// Collects `file` as `pub mod m;` would, had that been written at `place`.
    pub(super) fn undeclared_module(&mut self, outer: &Site, file: FileId, place: Place) {
        let path = self.db.files().path(file);
        let folder: Rc<Path> = match path.ends_with("mod.rs") {
            true => folder_of(&path),
            false => path.with_extension("").into(),
        };
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        let name = SmolStr::from(name.replace('-', "_"));

        let module_path = format_smolstr!("{}::{name}", self.tree[outer.module].path);
        let module = self.add_module(Some(outer.module), module_path, ModuleText::File(file));
        let binding = Binding::Direct(Namespace::Types, Res::Module(self.module_ref(module)));
        self.add_entry(outer, &name, Visibility::Public, binding);

        self.file(
            &Site {
                module,
                ..outer.clone()
            },
            file,
            folder,
            place,
        );
    }

    /// Why `file` will not be taken in at `place`.
    fn objection(&mut self, file: FileId, place: Place) -> Option<Refusal> {
        self.files_entered += 1;
        if self.open_files.contains(&file) {
            return Some(Refusal::at(place, "modules or `include!`s form a loop"));
        }
        if self.open_files.len() > limits::NESTING {
            return Some(Refusal::at(place, Limit::Nesting));
        }
        if self.files_entered > limits::MODULES {
            return Some(Refusal::at(place, Limit::Modules));
        }

        let reason = match presence(self.db, file) {
            Presence::Unreadable(reason) => reason.to_string(),
            _ => summary(self.db, file).exceeded?.to_string(),
        };
        Some(Refusal {
            file,
            place: None,
            reason,
        })
    }
}

fn folder_of(file: &Path) -> Rc<Path> {
    file.parent().unwrap_or(file).into()
}

pub(super) fn inline_text(at: &ItemRef) -> ModuleText {
    match at.is_written() {
        true => ModuleText::Inline(at.place(Item::EXTENT)),
        false => ModuleText::Unwritten,
    }
}
