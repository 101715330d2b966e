//! Enters the names that items define, and notes the items that bear on wiring.

use std::collections::BTreeSet;

use super::{Collector, Site};
use crate::names::def::{Def, ModuleId, ModuleRef, Namespace, Res};
use crate::names::generated::is_extractor;
use crate::names::source::ItemRef;
use crate::names::tree::{self, Binding, Glob, ImportId, Visibility};
use crate::names::{Resolver, Search, standard};
use crate::project::{Role, TargetKind};
use crate::summary::{
    self, AttrKind, Field, Function, Impl, ImportKind, Item, ItemKind, MemberKind, Name, Path,
};

impl Collector<'_> {
    pub(super) fn declare(&mut self, site: &Site, item: &Item, at: &ItemRef) {
        self.note(site, item, at);

        // The inside of a disabled module is wired up like any other, but nothing leads to it.
        if item.attrs.rule_out(self.cfg) {
            return;
        }

        let visibility = self.visibility(site.module, &item.visibility);
        match &item.kind {
            ItemKind::Use(imports) => {
                for import in imports {
                    self.import(site, visibility, import);
                }
            }
            ItemKind::ExternCrate(name) => self.extern_crate(site, item, name, visibility),
            ItemKind::Function(_) if self.krate.kind == TargetKind::ProcMacro => {
                self.proc_macro(site, item)
            }
            _ => {
                if let ItemKind::Alias(target) = &item.kind {
                    self.rename(target.as_path(), &item.name);
                }
                let module = self.module_ref(site.module);
                if let Some(def) = Def::new(item, module, &self.tree[site.module].path) {
                    self.add_entry(site, &item.name, visibility, Binding::Item(def, at.clone()));
                }
            }
        }
    }

    pub(super) fn visibility(&self, scope: ModuleId, written: &summary::Visibility) -> Visibility {
        let module = self.tree.enclosing_module(scope);
        match written {
            summary::Visibility::Public => Visibility::Public,
            summary::Visibility::Private => Visibility::Within(module),
            summary::Visibility::Within(path) => {
                Visibility::Within(self.tree.follow(module, path).unwrap_or(ModuleId::ROOT))
            }
        }
    }

    fn import(&mut self, site: &Site, visibility: Visibility, written: &summary::Import) {
        let import = ImportId(self.tree.imports.len() as u32);
        self.tree.imports.push(tree::Import {
            module: site.module,
            path: written.path.clone(),
            is_of_types: !matches!(written.kind, ImportKind::Named(_)),
        });

        let head = written
            .path
            .segments
            .first()
            .filter(|_| !site.existence.is_disabled());
        if let Some(krate) = head.and_then(|name| self.krate.dependency(name)) {
            self.crate_imports.push((import, krate));
        }

        match &written.kind {
            ImportKind::Glob => self.tree[site.module]
                .globs
                .push(Glob { visibility, import }),
            ImportKind::Named(name) | ImportKind::Module(name) if name != "_" => {
                self.rename(Some(&written.path), name);
                self.add_entry(site, name, visibility, Binding::Import(import));
            }
            _ => {}
        }
    }

    fn rename(&mut self, old: Option<&Path>, new: &Name) {
        if let Some(old) = old.filter(|it| self.krate.role == Role::User && it.last() != new) {
            self.tree.renames.push((old.last().into(), new.clone()));
        }
    }

    pub(super) fn settle_imported_crates(&mut self) {
        let mut resolver = Resolver::over(self.db, self.id, &self.tree);
        let mut imported = BTreeSet::new();

        for &(import, krate) in self
            .crate_imports
            .iter()
            .filter(|(_, it)| matches!(self.db.krate(*it).role, Role::User | Role::Web))
        {
            let tree::Import { module, path, .. } = &self.tree[import];
            let (scope, head) = (
                self.module_ref(*module),
                Path::plain([path.segments[0].clone()]),
            );
            let mut means_crate = || {
                let found = resolver.resolve(scope, &head, Namespace::Types, Search::NearBeans);
                found
                    .ok()
                    .is_none_or(|it| it == Res::Module(ModuleRef::root(krate)))
            };
            if !imported.contains(&krate) && (path.is_global || means_crate()) {
                imported.insert(krate);
            }
        }
        self.tree.imported_crates.extend(imported);
    }

    fn extern_crate(&mut self, site: &Site, item: &Item, name: &Name, visibility: Visibility) {
        let krate = self.krate.dependency(name);
        let res = match (krate, standard::crate_root(name)) {
            (Some(krate), _) => Res::Module(ModuleRef::root(krate)),
            (None, Some(path)) => Res::Standard(path),
            (None, None) if name == "self" => Res::Module(ModuleRef::root(self.id)),
            (None, None) => return,
        };

        self.tree
            .imported_crates
            .extend(krate.filter(|_| !site.existence.is_disabled()));
        if site.module == ModuleId::ROOT {
            self.tree
                .extern_prelude
                .insert(item.name.clone(), res.clone());
        }
        if item
            .attrs
            .active(self.cfg)
            .any(|attr| *attr == AttrKind::MacroUse)
        {
            self.tree.macro_prelude.extend(krate);
        }
        self.add_entry(
            site,
            &item.name,
            visibility,
            Binding::Direct(Namespace::Types, res),
        );
    }

    fn proc_macro(&mut self, site: &Site, item: &Item) {
        for attr in item.attrs.active(self.cfg) {
            if let AttrKind::ProcMacro(derive) = attr {
                let name = derive.as_ref().unwrap_or(&item.name);
                let binding =
                    Binding::Direct(Namespace::Macros, Res::ProcMacro(self.id, name.clone()));
                self.add_entry(site, name, Visibility::Public, binding);
            }
        }
    }

    fn note(&mut self, site: &Site, item: &Item, at: &ItemRef) {
        if let ItemKind::Impl(written) = &item.kind {
            self.note_impl(site, written, at);
        }
        if self.krate.role.has_beans() && self.may_bear_on_wiring(item) {
            self.note_forwarded(site, item, at);
            self.add_declaration(site, at);
        }
    }

    pub(super) fn add_declaration(&mut self, site: &Site, at: &ItemRef) {
        let list = match site.existence.is_disabled() {
            true => &mut self.tree.disabled,
            false => self
                .tree
                .declarations
                .entry(site.source.file())
                .or_default(),
        };
        list.push(site.placed(at.clone()));
    }

    fn note_impl(&mut self, site: &Site, written: &Impl, at: &ItemRef) {
        if let Some(path) = written
            .trait_path
            .as_ref()
            .filter(|_| self.krate.role.has_beans())
        {
            let impls = self.tree.trait_impls.entry(path.last().into()).or_default();
            impls.push(site.placed(at.clone()));
        }

        for member in written
            .members
            .iter()
            .filter(|_| !site.existence.is_disabled())
        {
            if let MemberKind::Constant(_) | MemberKind::Type(_) = member.kind {
                let impls = self
                    .tree
                    .associated_items
                    .entry(member.name.clone())
                    .or_default();
                impls.push(site.placed(at.clone()));
            }
        }
    }

    pub(super) fn may_bear_on_wiring(&self, item: &Item) -> bool {
        let has_marked = |fields: &[Field]| fields.iter().any(|field| field.attrs.has_macro());
        let is_called = |function: &Function| {
            has_marked(&function.parameters)
                || (self.krate.may_have_handlers && !function.parameters.is_empty())
        };
        let may_derive_beans = || {
            (!self.krate.private_macros.is_empty()
                || self.db.project().package_of(self.id).has_generated_beans)
                && item.attrs.derives(self.cfg).next().is_some()
        };

        item.attrs.has_macro()
            || may_derive_beans()
            || match &item.kind {
                ItemKind::Struct(fields) => {
                    has_marked(fields)
                        || (self.krate.may_have_handlers && is_extractor(item, self.cfg))
                }
                ItemKind::Function(function) => is_called(function),
                ItemKind::Impl(written) => written.members.iter().any(|member| {
                    member.attrs.has_macro()
                        || matches!(&member.kind, MemberKind::Function(it) if is_called(it))
                }),
                _ => false,
            }
    }
}
