//! Which boots of which targets are deployments.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use smol_str::{SmolStr, format_smolstr};

use super::hidden::is_mentioned;
use super::linking::{linked, linked_into};
use crate::db::Db;
use crate::declarations::fragments;
use crate::names::module_tree;
use crate::program::{Booting, Certainty, TargetId, askers, program};
use crate::project::{CrateId, DeploymentKind, Root, TargetKind};
use crate::syntax::may_write_boot;

/// One boot in one target, or a library that is checked alone. Ids last until the workspace is
/// reloaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DeploymentId {
    pub(crate) target: TargetId,
    /// Its position among the boots of that target.
    boot: usize,
}

impl DeploymentId {
    pub(crate) fn root(self, db: &dyn Db) -> &Root {
        self.target.root(db)
    }

    pub(crate) fn is_library(self, db: &dyn Db) -> bool {
        self.root(db).kind == DeploymentKind::Library
    }

    /// A library is wired as if it were sure to boot without any calls.
    pub(crate) fn boot(self, db: &dyn Db) -> &Booting {
        static OPEN: LazyLock<Booting> = LazyLock::new(|| Booting::unseen(Certainty::Sure));
        static SUSPECTED: LazyLock<Booting> =
            LazyLock::new(|| Booting::unseen(Certainty::Suspected));

        match program(db, self.target).boots.get(self.boot) {
            Some(boot) => boot,
            None if self.is_library(db) => &OPEN,
            None => &SUSPECTED,
        }
    }

    /// The first boot of a target has the name of that.
    pub(crate) fn name(self, db: &dyn Db) -> SmolStr {
        let (root, boots) = (self.root(db), &program(db, self.target).boots);
        let test_of = |boot: &Booting| Some(boot.entries.first()?.get(db)?.name());

        let test = test_of(self.boot(db)).filter(|_| root.kind == DeploymentKind::Test);
        let is_only = |name| boots.iter().filter(|it| test_of(it) == Some(name)).count() == 1;
        let target = root.name.split(' ').next().unwrap_or_default();
        match (self.boot, test) {
            (0, _) => root.name.clone(),
            (_, Some(test)) if is_only(test) => format_smolstr!("{target} ({test})"),
            (earlier, Some(test)) => format_smolstr!("{target} ({test}, boot {})", earlier + 1),
            (earlier, None) => format_smolstr!("{target} (boot {})", earlier + 1),
        }
    }
}

/// The boots of every target, then the libraries that none of those links.
#[salsa::tracked(returns(ref))]
pub(crate) fn deployments(db: &dyn Db) -> Vec<DeploymentId> {
    let (libraries, programs): (Vec<_>, Vec<_>) =
        TargetId::all(db).partition(|it| it.root(db).kind == DeploymentKind::Library);
    let boots_of =
        |target| (0..boot_count(db, target, ())).map(move |boot| DeploymentId { target, boot });
    let mut found: Vec<_> = programs.into_iter().flat_map(boots_of).collect();

    let crates = found
        .iter()
        .flat_map(|&id| linked(db, id))
        .map(|&krate| db.krate(krate));
    let covered: BTreeSet<_> = (crates
        .filter(|it| it.kind == TargetKind::Library && !it.cfg.is_test))
    .map(|it| it.package)
    .collect();

    let alone = libraries
        .into_iter()
        .filter(|it| !covered.contains(&db.krate(it.root(db).krate).package));
    found.extend(alone.map(|target| DeploymentId { target, boot: 0 }));
    found
}

#[salsa::tracked]
fn boot_count(db: &dyn Db, target: TargetId, _: ()) -> usize {
    let program = program(db, target);
    match program.has_booted || target.is_listed(db).is_some() {
        true => program.boots.len(),
        false => usize::from(!program.exceeded.is_empty() || is_suspected(db, target)),
    }
}

/// Whether something says that a target boots, though no way to a boot is in sight.
fn is_suspected(db: &dyn Db, target: TargetId) -> bool {
    let root = target.root(db).krate;
    let linked = linked_into(db, root, ());

    // A program's own beans would be pointless otherwise.
    let has_means = || {
        let mut own = target.crates(db).iter().filter(|it| linked.contains(it));
        let tree = module_tree(db, root);
        own.any(|&it| !askers(db, it).booting.is_empty())
            || !tree.gaps.is_empty()
            || target.lacks_main(db)
    };
    let has_beans = || fragments(db, root).any(|it| !it.model.beans.is_empty());
    let is_program = !target.is_unit_test(db) && target.root(db).kind != DeploymentKind::Export;

    let booting = db
        .krate(root)
        .private_macros
        .iter()
        .filter(|&&it| writes_boot(db, it, ()));
    let mut macros = booting.flat_map(|&krate| module_tree(db, krate).procedural_macros());
    (is_program && has_beans() && has_means()) || macros.any(|name| is_mentioned(db, &[root], name))
}

/// Whether the source of a procedural macro looks as if what it writes boots.
#[salsa::tracked]
fn writes_boot(db: &dyn Db, krate: CrateId, _: ()) -> bool {
    let files = module_tree(db, krate).files.keys();
    files
        .filter_map(|&file| db.content(file).text())
        .any(|text| may_write_boot(text))
}
