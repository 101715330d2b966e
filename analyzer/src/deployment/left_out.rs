//! Tells an item that only another build has from one that no build has.

use cdi_grammar::Attribute;
use cdi_rules::model::crate_of;
use rustc_hash::FxHashSet;

use super::booting::DeploymentId;
use super::linking::linked;
use crate::cfg::{CfgOptions, Truth};
use crate::db::Db;
use crate::generators::cfg_options;
use crate::layout::WrittenModule;
use crate::limits;
use crate::names::{Placed, module_tree};
use crate::project::CrateId;
use crate::summary::{Attr, Attrs, Item, ItemKind};
use crate::syntax::has_token;

/// Whether another build has the item at the defining path `path`, and this one does not.
pub(super) fn is_left_out(db: &dyn Db, id: DeploymentId, path: &str) -> bool {
    let (name, segments): (_, Vec<_>) = (crate_of(path), path.split("::").skip(1).collect());
    let mut crates = linked(db, id).iter().copied();

    // A binary may have the name of its library.
    let mut named = crates.clone().filter(|&it| db.krate(it).name == name);
    if named.clone().next().is_none() {
        return crates.any(|user| is_in_absent_dependency(db, user, name, &segments));
    }
    !named.clone().any(|krate| is_compiled(db, krate, &segments))
        && named.any(|krate| is_configured_out(db, krate, &segments))
}

/// Whether `name` is a dependency that `user` has only in another build, and may have the item.
fn is_in_absent_dependency(db: &dyn Db, user: CrateId, name: &str, segments: &[&str]) -> bool {
    let project = db.project();
    let mut conditional = project.package_of(user).conditional_crates.iter();
    if !conditional.any(|it| it == name) {
        return false;
    }

    // Cargo does not say where a dependency is that no feature turns on.
    let packages = project.workspace.packages.iter();
    let mut libraries = packages.filter_map(|it| it.targets.get(it.library()?));
    libraries
        .find(|it| it.crate_name() == name)
        .is_none_or(|library| {
            let root = Step::new(WrittenModule::root(&library.root), segments, true);
            is_written_but_off(db, root, &db.krate(user).cfg)
        })
}

fn is_compiled(db: &dyn Db, krate: CrateId, segments: &[&str]) -> bool {
    let declarations = module_tree(db, krate).declarations.values().flatten();
    let mut found = declarations.filter_map(|it| attrs_in(db, krate, it, segments));
    found.any(|attrs| !is_off(attrs, cfg_options(db, krate)))
}

/// The module tree has what macros write, but nothing that is only for tests.
fn is_configured_out(db: &dyn Db, krate: CrateId, segments: &[&str]) -> bool {
    let mut disabled = module_tree(db, krate).disabled.iter();
    let root = Step::new(WrittenModule::root(&db.krate(krate).root), segments, false);

    disabled.any(|it| attrs_in(db, krate, it, segments).is_some())
        || is_written_but_off(db, root, cfg_options(db, krate))
}

/// A module on the way to an item.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Step<'p> {
    module: WrittenModule,
    /// The path from there.
    rest: &'p [&'p str],
    /// Whether something on the way may leave it out.
    is_off: bool,
}

impl<'p> Step<'p> {
    fn new(module: WrittenModule, rest: &'p [&'p str], is_off: bool) -> Self {
        Self {
            module,
            rest,
            is_off,
        }
    }

    /// Where `item` leads. A macro that declares modules, as `cfg_if!` does, may leave any out.
    fn through(&self, item: &Item, is_off: bool) -> Vec<Self> {
        let step = |module: WrittenModule| match (&item.kind, self.rest) {
            (ItemKind::Module(_), [name, rest @ ..]) if item.name == *name => {
                Some(Self::new(module, rest, is_off))
            }
            (ItemKind::MacroCall(call), rest) if call.path.last() == "include" => {
                Some(Self::new(module, rest, is_off))
            }
            (ItemKind::MacroCall(_), [name, rest @ ..]) if module.is_named(name) => {
                Some(Self::new(module, rest, true))
            }
            _ => None,
        };
        self.module
            .inside(item)
            .into_iter()
            .filter_map(step)
            .collect()
    }

    /// Whether `item` is the end of the way, and left out.
    fn ends_off_at(&self, item: &Item, is_item_off: bool, options: &CfgOptions) -> bool {
        match (&item.kind, self.rest) {
            // A call that is not compiled is not expanded either, so its input has to tell.
            (ItemKind::MacroCall(call), [.., name]) => is_item_off && has_token(&call.input, name),
            _ => attrs_at(item, self.rest).is_some_and(|it| is_item_off || is_off(it, options)),
        }
    }
}

fn is_written_but_off(db: &dyn Db, root: Step<'_>, options: &CfgOptions) -> bool {
    let (mut unvisited, mut seen) = (vec![root], FxHashSet::default());

    while let Some(step) = unvisited.pop().filter(|_| seen.len() < limits::MODULES) {
        if !seen.insert(step.clone()) {
            continue;
        }
        let is_module_off = step.is_off || step.module.file_attrs(db).rule_out(options);

        for item in step.module.items(db) {
            let is_off = is_module_off || item.attrs.rule_out(options);
            if step.ends_off_at(item, is_off, options) {
                return true;
            }
            unvisited.extend(step.through(item, is_off));
        }
    }
    false
}

/// The attributes of what `segments` name in `krate`, if that is `placed` or a member of it.
fn attrs_in<'a>(
    db: &'a dyn Db,
    krate: CrateId,
    placed: &'a Placed,
    segments: &[&str],
) -> Option<&'a Attrs> {
    let module = &module_tree(db, krate)[placed.module].path;
    let module: Vec<_> = module.split("::").skip(1).collect();
    attrs_at(placed.at.item(db), segments.strip_prefix(&module[..])?)
}

/// The attributes of what `segments` name, if that is `item` or a member of it.
fn attrs_at<'i>(item: &'i Item, segments: &[&str]) -> Option<&'i Attrs> {
    match (&item.kind, segments) {
        (ItemKind::Impl(written), [owner, name])
            if written.self_type.as_path()?.last() == *owner =>
        {
            Some(&written.members.iter().find(|it| it.name == *name)?.attrs)
        }
        (ItemKind::Struct(fields), [owner, name]) if item.name == *owner => {
            Some(&fields.iter().find(|it| it.name == *name)?.attrs)
        }
        (_, [name]) if item.name == *name => Some(&item.attrs),
        _ => None,
    }
}

/// Whether a `cfg` leaves out what has `attrs`, or a `cfg_attr` our attribute on it.
fn is_off(attrs: &Attrs, options: &CfgOptions) -> bool {
    let is_ours = |attr: &&Attr| {
        attr.kind
            .macro_name()
            .and_then(Attribute::from_name)
            .is_some()
    };
    let marks = attrs.all().iter().filter(is_ours);
    attrs.rule_out(options) || marks.map(|it| it.applies(options)).min() == Some(Truth::No)
}
