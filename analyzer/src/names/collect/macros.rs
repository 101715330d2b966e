//! Defines macros, and finds the one that a call means.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Collector, Postponed, Site};
use crate::generators::{Generator, evidence, macros_of};
use crate::limits::{self};
use crate::names::def::{Gap, MacroDef, Miss, ModuleId, ModuleRef, Namespace, Res};
use crate::names::expand::THREAD_LOCAL;
use crate::names::source::ItemRef;
use crate::names::tree::{Binding, Visibility};
use crate::names::{Resolver, Search, cfg_select, paste};
use crate::project::{CrateId, Role};
use crate::summary::{
    AttrKind, Expr, Import, ImportKind, Item, ItemKind, Literal, MacroCall, Name, Snippet,
};
use crate::syntax::{may_hold_wiring, skim};

#[derive(Default)]
pub(super) struct State {
    /// The latest macro in textual scope.
    pub(super) textual: Option<usize>,
    /// Every macro so far, each with the one that was latest before it.
    defined: Vec<(Arc<MacroDef>, Option<usize>)>,
    /// Calls whose macro may be defined by something that is not collected yet.
    deferred: Vec<(Postponed, Miss)>,
    /// The macros that deferred calls defined, too late to take their place in textual scope.
    late: FxHashMap<Name, Arc<MacroDef>>,
    pub(super) expanded_size: usize,
    pub(super) expansions: u32,
}

impl State {
    /// The macro `name`, where `textual` is the latest in textual scope.
    pub(super) fn find(&self, name: &Name, textual: Option<usize>) -> Option<Arc<MacroDef>> {
        let in_scope = std::iter::successors(textual, |&index| self.defined[index].1);
        let found = in_scope
            .map(|index| &self.defined[index].0)
            .find(|def| def.name == *name);
        found.or_else(|| self.late.get(name)).cloned()
    }
}

impl Collector<'_> {
    pub(super) fn define_macro(&mut self, site: &Site, item: &Item, rules: &Arc<str>) {
        let export = item.attrs.active(self.cfg).find_map(|attr| match attr {
            AttrKind::MacroExport {
                has_local_inner_macros,
            } => Some(*has_local_inner_macros),
            _ => None,
        });
        let def = Arc::new(MacroDef {
            krate: self.id,
            name: item.name.clone(),
            rules: rules.clone(),
            has_local_inner_macros: export == Some(true),
            pastes: false,
        });

        if export.is_some() {
            let root = Site {
                module: ModuleId::ROOT,
                ..site.clone()
            };
            let binding = Binding::Direct(Namespace::Macros, Res::Macro(def.clone()));
            self.add_entry(&root, &item.name, Visibility::Public, binding);
        }
        if self.krate.role == Role::User {
            self.tree.macros.push((def.clone(), site.module));
        }
        self.macros.defined.push((def, self.macros.textual));
        self.macros.textual = Some(self.macros.defined.len() - 1);
    }

    /// `use m;` gives a macro that is in textual scope a path.
    pub(super) fn import_textual_macros(&mut self, site: &Site, item: &Item, imports: &[Import]) {
        for import in imports {
            if let ImportKind::Named(name) = &import.kind
                && let Some(def) = import.path.as_name().and_then(|it| self.textual_macro(it))
            {
                let visibility = self.visibility(site.module, &item.visibility);
                self.add_entry(
                    site,
                    name,
                    visibility,
                    Binding::Direct(Namespace::Macros, Res::Macro(def)),
                );
            }
        }
    }

    fn textual_macro(&self, name: &Name) -> Option<Arc<MacroDef>> {
        self.macros.find(name, self.macros.textual)
    }

    fn find_macro(&self, site: &Site, call: &MacroCall, is_in_block: bool) -> Result<Res, Miss> {
        // A body calls many macros of other crates, none of which declares a bean unasked.
        let search = match is_in_block && !may_hold_wiring(&call.input) {
            true => Search::NearBeans,
            false => Search::Everywhere,
        };
        let mut resolver = Resolver::over(self.db, self.id, &self.tree);
        let mut resolve = |module| resolver.resolve(module, &call.path, Namespace::Macros, search);

        if let Some(name) = call.path.as_name() {
            let outer = site.call.as_ref().map(|call| &call.def);
            if let Some(def) = outer.filter(|def| def.has_local_inner_macros)
                && let Ok(res) = resolve(ModuleRef::root(def.krate))
            {
                return Ok(res);
            }
            if let Some(def) = self.textual_macro(name) {
                return Ok(Res::Macro(def));
            }
        }
        resolve(self.module_ref(site.module))
    }

    /// Whether a call in a block that is not entered yet might declare a bean.
    pub(super) fn may_declare_in_block(&self, site: &Site, call: &MacroCall) -> bool {
        match self.find_macro(site, call, true) {
            Ok(Res::Macro(def)) => self.is_worth_expanding(call, &def, true),
            Ok(Res::ProcMacro(krate, _)) if self.db.krate(krate).role == Role::Macros => true,
            Ok(Res::ProcMacro(krate, _)) => {
                self.may_write_wiring(call, macros_of(self.db, krate).as_ref())
            }
            Ok(_) | Err(Miss::Unread) => may_hold_wiring(&call.input),
            // The block itself may import it.
            Err(_) => true,
        }
    }

    /// Deals with a macro call now or later.
    pub(super) fn call_macro(&mut self, site: &Site, at: &ItemRef) {
        if let Err(miss) = self.try_call(site, at) {
            self.macros.deferred.push((self.postpone(site, at), miss));
        }
    }

    /// Tries the deferred calls again, for as long as that finds the macro of any.
    pub(super) fn retry_macros(&mut self) {
        let mut has_progressed = true;

        while std::mem::take(&mut has_progressed) {
            for (call, _) in std::mem::take(&mut self.macros.deferred) {
                let known = self.macros.defined.len();
                self.macros.textual = call.textual;

                match self.try_call(&call.site, &call.at) {
                    Ok(()) => has_progressed = true,
                    Err(miss) => self.macros.deferred.push((call, miss)),
                }
                let added = self.macros.defined[known..].iter();
                self.macros
                    .late
                    .extend(added.map(|(def, _)| (def.name.clone(), def.clone())));
            }
        }
    }

    /// Tells whether there were any calls to give up.
    pub(super) fn give_up_macros(&mut self) -> bool {
        let deferred = std::mem::take(&mut self.macros.deferred);
        for (Postponed { site, at, .. }, miss) in &deferred {
            let why = match miss {
                Miss::Hidden(gap) => format!("was not found: {}", gap.description),
                _ => "was not found".to_owned(),
            };
            self.unexpanded(site, at, &why, None);
        }
        !deferred.is_empty()
    }

    fn try_call(&mut self, site: &Site, at: &ItemRef) -> Result<(), Miss> {
        let item = at.item(self.db).clone();
        let ItemKind::MacroCall(call) = &item.kind else {
            return Ok(());
        };
        let is_ours = |krate: CrateId, name: &str| {
            matches!(self.db.krate(krate).role, Role::Container | Role::Macros)
                && matches!(name, "descriptor" | "supplied")
        };

        match self.find_macro(site, call, self.tree[site.module].is_block) {
            Ok(Res::Macro(def)) if !is_ours(def.krate, &def.name) => {
                self.expand(site, at, call, def);
            }
            Ok(Res::ProcMacro(krate, name))
                if paste::is_paste(&self.db.project().package_of(krate).name, &name) =>
            {
                self.expand(site, at, call, self.paste());
            }
            Ok(Res::ProcMacro(krate, name)) if !is_ours(krate, &name) => {
                self.unexpanded(site, at, "is procedural", macros_of(self.db, krate));
            }
            Ok(Res::Macro(_) | Res::ProcMacro(..)) => self.add_declaration(site, at),
            Ok(Res::Standard(path)) if path == "std::include" => self.call_include(site, at, call),
            Ok(Res::Standard(path)) if path == "std::cfg_select" => {
                self.expand(site, at, call, cfg_select(self.id).into());
            }
            Ok(Res::Standard(path))
                if path == "std::thread_local" && !skim(&call.input).asks.is_empty() =>
            {
                let (name, rules) = ("thread_local".into(), THREAD_LOCAL.into());
                self.expand(
                    site,
                    at,
                    call,
                    MacroDef {
                        name,
                        rules,
                        ..cfg_select(self.id)
                    }
                    .into(),
                );
            }
            Ok(_) | Err(Miss::Unread) => {}
            Err(miss) => return Err(miss),
        }
        Ok(())
    }

    /// `paste!` as a macro by example.
    fn paste(&self) -> Arc<MacroDef> {
        Arc::new(MacroDef {
            krate: self.id,
            name: "paste".into(),
            rules: paste::RULES.into(),
            has_local_inner_macros: false,
            pastes: true,
        })
    }

    /// Records a call whose expansion cannot be seen, because its macro `why`.
    pub(super) fn unexpanded(
        &mut self,
        site: &Site,
        at: &ItemRef,
        why: &str,
        generator: Option<Generator>,
    ) {
        let item = at.item(self.db).clone();
        let ItemKind::MacroCall(call) = &item.kind else {
            return;
        };

        // A body calls many macros, few of which declare anything.
        if self.tree[site.module].is_block && !self.may_write_wiring(call, generator.as_ref()) {
            return;
        }
        let gap = Gap::new(
            format!("the macro `{}!` {why}", call.path.last()),
            at.place(Item::NAME),
        );
        self.add_hidden(site, gap, generator, &call.input);
    }

    fn may_write_wiring(&self, call: &MacroCall, generator: Option<&Generator>) -> bool {
        may_hold_wiring(&call.input)
            || generator.is_some_and(|it| evidence(self.db, it).may_write_beans())
    }

    fn call_include(&mut self, site: &Site, at: &ItemRef, call: &MacroCall) {
        match self.included_path(&call.input, 0) {
            Some(path) => self.include(site, &path, at.place(Item::NAME)),
            None => {
                let script = Generator::BuildScript(self.krate.package);
                let why = "reads a file that only the build can name";
                self.unexpanded(site, at, why, Some(script));
            }
        }
    }

    /// Evaluates string literals, `concat!` and `env!("CARGO_MANIFEST_DIR")`, one after another.
    fn included_path(&self, list: &str, depth: usize) -> Option<String> {
        let part = |entry: Snippet<'_>| match Expr::parse(entry.text)? {
            Expr::Literal(Literal::String(text)) => Some(text.to_string()),
            Expr::Macro(path, input) if path.last() == "concat" => {
                self.included_path(&input, depth + 1)
            }
            Expr::Macro(path, input)
                if path.last() == "env" && input.trim() == "\"CARGO_MANIFEST_DIR\"" =>
            {
                self.db
                    .project()
                    .package_of(self.id)
                    .folder()
                    .to_str()
                    .map(str::to_owned)
            }
            _ => None,
        };
        (depth < limits::NESTING)
            .then(|| Snippet::new(list).split().into_iter().map(part).collect())?
    }
}
