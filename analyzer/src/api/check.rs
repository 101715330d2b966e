//! Checks every deployment, and makes one report of what they have.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use cdi_grammar::closest;
use smol_str::SmolStr;

use super::analysis::Analysis;
use super::diagnostic::{Refusal, Report};
use super::report::ReportBuilder;
use super::runner::Cancellable;
use crate::db::Db;
use crate::declarations::{declaring_files, fragment, fragments};
use crate::deployment::{Context, combinations, deployments, findings, linked, profiles};
use crate::names::module_tree;
use crate::program::{TargetId, own_askers};
use crate::project::{CrateId, DeploymentKind, Role};

/// How far a check has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    /// What it is doing.
    pub stage: Stage,
    /// How many steps of that are done.
    pub done: usize,
    /// How many there are.
    pub total: usize,
}

/// What a check is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Reading crates.
    Reading,
    /// Resolving the names in files.
    Resolving,
    /// Wiring deployments and their profiles.
    Wiring,
}

const FEW_CONTEXTS: usize = 4;

type Listener<'a> = &'a (dyn Fn(Progress) + Sync);

impl Analysis {
    /// Checks every deployment under `profile`, or else under each combination of those that it has.
    pub fn check(&self, profile: Option<&str>) -> Cancellable<Report> {
        self.check_with_progress(profile, &|_| {})
    }

    /// Does a [check](Self::check), and calls `listener` from its threads on the way.
    pub fn check_with_progress(
        &self,
        profile: Option<&str>,
        listener: Listener<'_>,
    ) -> Cancellable<Report> {
        self.read_workspace(listener)?;
        listener(Progress {
            stage: Stage::Wiring,
            done: 0,
            total: 1,
        });

        let contexts = self.run(|db| {
            let all = deployments(db)
                .iter()
                .map(|&id| combinations(db, id, profile));
            Vec::from_iter(all.flat_map(|it| it.contexts.iter().cloned()))
        })?;
        let wire = |db: &dyn Db, context: &Context| _ = findings::of_context(db, context);

        // Among many, the first is the base of the others, which each thread would else make anew.
        if contexts.len() > FEW_CONTEXTS {
            self.run(|db| wire(db, &contexts[0]))?;
        }
        self.stage(Stage::Wiring, &contexts, listener, wire)?;

        self.run(|db| {
            let mut builder = ReportBuilder::new(db, &contexts);
            checked_crates(db)
                .into_iter()
                .for_each(|krate| builder.add_crate(krate));
            contexts
                .iter()
                .for_each(|context| builder.add_context(context));

            for &id in deployments(db) {
                builder.add_doubts(&combinations(db, id, profile).findings);
            }

            let mut report = builder.finish();
            report
                .refusals
                .extend(profile.and_then(|name| unknown_profile(db, name)));
            report
        })
    }

    /// How each type is spelled that a declaration of the checked crates mentions.
    pub fn type_names(&self) -> Cancellable<Vec<SmolStr>> {
        self.run(|db| {
            let all = checked_crates(db)
                .into_iter()
                .flat_map(|it| fragments(db, it));
            all.flat_map(|it| it.model.types.rows())
                .map(|it| it.name.clone())
                .collect()
        })
    }

    /// Lowers the crates of every deployment, in parallel.
    pub(super) fn read_workspace(&self, listener: Listener<'_>) -> Cancellable<()> {
        // Even finding each file's answer ready would take far longer than an edit of a body may.
        if self.runner.is_lowered.load(Ordering::Relaxed) {
            return Ok(());
        }

        // Which libraries are checked alone, and so with which features, depends on the programs.
        let programs = self.run(|db| archives(db, TargetId::all(db), false))?;
        self.read_crates(&programs, listener)?;

        let mut libraries =
            self.run(|db| archives(db, deployments(db).iter().map(|it| it.target), true))?;
        libraries.retain(|krate| programs.binary_search(krate).is_err());
        self.read_crates(&libraries, listener)?;

        self.runner.is_lowered.store(true, Ordering::Relaxed);
        Ok(())
    }

    fn read_crates(&self, crates: &[CrateId], listener: Listener<'_>) -> Cancellable<()> {
        self.stage(Stage::Reading, crates, listener, |db, &krate| {
            module_tree(db, krate);
        })?;

        let files = self.run(|db| {
            let of_crate = |&krate| {
                declaring_files(db, krate)
                    .iter()
                    .map(move |&file| (krate, file))
            };
            crates.iter().flat_map(of_crate).collect::<Vec<_>>()
        })?;
        self.stage(Stage::Resolving, &files, listener, |db, &(krate, file)| {
            fragment(db, krate, file);
        })?;
        self.runner.prepare(crates, |db, &krate| {
            if db.krate(krate).role == Role::User {
                own_askers(db, krate, ());
            }
        })
    }

    fn stage<S: Sync>(
        &self,
        stage: Stage,
        subjects: &[S],
        listener: Listener<'_>,
        query: impl Fn(&dyn Db, &S) + Sync,
    ) -> Cancellable<()> {
        let finished = AtomicUsize::new(0);
        self.runner.prepare(subjects, |db, subject| {
            query(db, subject);
            let done = finished.fetch_add(1, Ordering::Relaxed) + 1;
            listener(Progress {
                stage,
                done,
                total: subjects.len(),
            });
        })
    }
}

/// The crates with beans that the libraries among `roots`, or else the programs, depend on.
fn archives(
    db: &dyn Db,
    roots: impl Iterator<Item = TargetId>,
    are_libraries: bool,
) -> Vec<CrateId> {
    let roots = roots
        .map(|id| id.root(db))
        .filter(|root| (root.kind == DeploymentKind::Library) == are_libraries);
    db.project().graph.archives(roots.map(|root| root.krate))
}

/// The crates whose declarations are checked: those of the deployments, and the other programs.
fn checked_crates(db: &dyn Db) -> BTreeSet<CrateId> {
    let programs = TargetId::all(db)
        .map(|id| id.root(db))
        .filter(|it| it.kind != DeploymentKind::Library);
    let linked = deployments(db)
        .iter()
        .flat_map(|&id| linked(db, id))
        .copied();
    programs.map(|root| root.krate).chain(linked).collect()
}

fn unknown_profile(db: &dyn Db, written: &str) -> Option<Refusal> {
    let defined = profiles(db, deployments(db));
    let name = defined
        .named(written)
        .into_iter()
        .find(|it| !defined.has(it))?;

    let hint = match closest(&name, defined.all().map(SmolStr::as_str)) {
        Some(similar) => format!("; did you mean `{similar}`?"),
        None if defined.all().next().is_none() => String::new(),
        None => format!("; {}", defined.describe()),
    };
    Some(Refusal {
        range: None,
        message: format!("no descriptor defines the profile `{name}`{hint}"),
    })
}
