//! The Cargo workspaces that the client has open, kept in step with its buffers and the disk.

mod discovery;
mod load;
mod survey;
mod workspace;

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use cdi_analyzer::{Analysis, Cancellable, Options};

use self::load::{Order, Outcome};
use self::workspace::{Check, Load};
pub(crate) use self::workspace::{Findings, Workspace};
use crate::convert::Editor;
use crate::documents::Documents;
use crate::folders::Folders;
use crate::outbox::Progress;
use crate::worker;

/// How long after the start of a load requests wait for it. Cargo may be waiting for the network.
const PATIENCE: Duration = Duration::from_secs(20);

/// What the threads that load and check need of their surroundings.
pub(crate) trait Surroundings: Send + Sync {
    /// Starts to show that a workspace is loading.
    fn begin_progress(&self) -> Option<Progress>;

    /// Has [`Workspaces::collect`] called soon.
    fn wake(&self);
}

pub(crate) struct Workspaces {
    by_root: BTreeMap<PathBuf, Workspace>,
    options: Options,
    profile: Option<String>,
    surroundings: Arc<dyn Surroundings>,
    results: (Sender<Finished>, Receiver<Finished>),
    last_load: Instant,
}

enum Finished {
    Load(Box<Order>, Box<Outcome>),
    Check(PathBuf, Arc<()>, Findings),
}

impl Workspaces {
    pub(crate) fn new(surroundings: Arc<dyn Surroundings>) -> Self {
        Self {
            by_root: BTreeMap::new(),
            options: Options::default(),
            profile: None,
            surroundings,
            results: mpsc::channel(),
            last_load: Instant::now(),
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Path, &Workspace)> {
        self.by_root
            .iter()
            .map(|(root, workspace)| (root.as_path(), workspace))
    }

    pub(crate) fn is_loading(&self) -> bool {
        self.by_root.values().any(|it| it.load != Load::Done)
    }

    /// Ends the progress of each workspace that has been checked.
    pub(crate) fn end_progress(&mut self) {
        for workspace in self
            .by_root
            .values_mut()
            .filter(|it| it.findings().is_some())
        {
            workspace.progress = None;
        }
    }

    pub(crate) fn configure(&mut self, options: Options, profile: Option<&str>) {
        if self.profile.as_deref() != profile {
            self.profile = profile.map(str::to_owned);
            self.by_root
                .values_mut()
                .for_each(|it| it.check = Check::Needed);
        }
        if self.options != options {
            self.options = options;
            self.by_root.values_mut().for_each(|it| it.survey = None);
            self.reload(|_| true);
        }
    }

    /// Loads the workspaces of the folders and of the open files in them, and drops the others.
    pub(crate) fn discover(&mut self, folders: &Folders, documents: &Documents) {
        let open = documents.values().flat_map(|document| &document.paths);
        let seeds = open
            .chain(self.by_root.keys())
            .filter(|path| folders.has_in_view(path));

        let mut roots: BTreeSet<_> = seeds
            .filter_map(|path| discovery::root_around(path))
            .collect();
        roots.extend(folders.real_paths().flat_map(discovery::roots_of_folder));

        self.by_root.retain(|root, _| roots.contains(root));
        roots.retain(|root| !self.by_root.contains_key(root));
        self.by_root.extend(
            roots
                .iter()
                .map(|root| (root.clone(), Workspace::default())),
        );
        self.reload(|root| roots.contains(root));
    }

    /// Whether the workspace that a file belongs to has been discovered.
    pub(crate) fn covers(&self, path: &Path) -> bool {
        discovery::root_around(path).is_none_or(|root| self.by_root.contains_key(&root))
    }

    /// Every workspace gets the buffer, since any may have a path dependency on its crate.
    pub(crate) fn set_buffer(&mut self, paths: &[PathBuf], text: Option<&str>) {
        for workspace in self.by_root.values_mut() {
            paths
                .iter()
                .for_each(|path| workspace.set_buffer(path, text));
        }
    }

    /// Takes in changes on disk, each with whether the path came or went. Returns whether they
    /// may concern Cargo.
    pub(crate) fn files_changed(&mut self, mut changes: Vec<(PathBuf, bool)>) -> bool {
        changes.retain(|(path, _)| !self.is_generated(path));
        for workspace in self.by_root.values_mut() {
            changes
                .iter()
                .for_each(|(path, _)| workspace.read_again(path));
        }

        changes.retain(|(path, came_or_went)| *came_or_went || survey::is_read_by_cargo(path));

        // Cargo's configuration and a path dependency may be anywhere. The survey will tell.
        let is_read = (changes.iter()).any(|(path, _)| survey::is_read_by_cargo(path));
        self.reload(|root| is_read || changes.iter().any(|(path, _)| path.starts_with(root)));
        !changes.is_empty()
    }

    /// Takes in whatever has changed on disk.
    pub(crate) fn look_at_disk(&mut self) {
        (self.by_root.values_mut()).for_each(Workspace::read_all_again);
        self.reload(|_| true);
    }

    /// Whether `path` is in a folder such as `target`, where a build changes thousands of files.
    fn is_generated(&self, path: &Path) -> bool {
        let is_inside = |folder: &&Path| self.by_root.keys().any(|root| folder.starts_with(root));
        let is_root = |folder: &&Path| self.by_root.contains_key(*folder);
        path.ancestors()
            .take_while(|it| is_inside(it) && !is_root(it))
            .any(discovery::is_generated)
    }

    fn reload(&mut self, is_concerned: impl Fn(&Path) -> bool) {
        for (root, workspace) in self
            .by_root
            .iter_mut()
            .filter(|(root, _)| is_concerned(root))
        {
            if workspace.load != Load::Done {
                workspace.load = Load::Outdated;
                continue;
            }
            workspace.load = Load::Running;
            self.last_load = Instant::now();

            let order = Order {
                root: root.clone(),
                options: self.options.clone(),
                known: workspace.survey.clone(),
            };
            let (surroundings, results) = (self.surroundings.clone(), self.results.0.clone());
            worker::spawn(move || {
                let outcome = catch_unwind(AssertUnwindSafe(|| {
                    order.run(|| surroundings.begin_progress())
                }));
                let outcome = outcome.unwrap_or_else(|_| Outcome::Failed(worker::BUG.to_owned()));
                _ = results.send(Finished::Load(Box::new(order), Box::new(outcome)));
                surroundings.wake();
            });
        }
    }

    /// Starts the checks that changes have made necessary. The next change cancels them.
    pub(crate) fn start_checks(&mut self) {
        for (root, workspace) in &mut self.by_root {
            let (Check::Needed, Some(analysis)) = (&workspace.check, workspace.analysis()) else {
                continue;
            };
            let ticket = Arc::new(());
            workspace.check = Check::Running(ticket.clone());

            let (root, profile) = (root.clone(), self.profile.clone());
            let (surroundings, results) = (self.surroundings.clone(), self.results.0.clone());
            worker::spawn(move || {
                if let Ok(findings) = Findings::of(&analysis, profile.as_deref()) {
                    _ = results.send(Finished::Check(root, ticket, findings));
                    surroundings.wake();
                }
            });
        }
    }

    /// Brings the findings of every workspace up to date before it returns.
    pub(crate) fn check_now(&mut self) -> Cancellable<()> {
        for workspace in self
            .by_root
            .values_mut()
            .filter(|it| it.findings().is_none())
        {
            if let Some(analysis) = workspace.analysis() {
                workspace.check =
                    Check::Done(Arc::new(Findings::of(&analysis, self.profile.as_deref())?));
            }
        }
        Ok(())
    }

    /// Takes in the loads and checks that have finished.
    pub(crate) fn collect(&mut self, editor: &mut Editor) {
        while let Ok(finished) = self.results.1.try_recv() {
            self.finish(finished, editor);
        }
    }

    /// Waits for the loads under way, so that an answer reflects all that the client has said.
    pub(crate) fn settle(&mut self, editor: &mut Editor) {
        while self.is_loading()
            && let Ok(finished) = self
                .results
                .1
                .recv_timeout(PATIENCE.saturating_sub(self.last_load.elapsed()))
        {
            self.finish(finished, editor);
        }
    }

    fn finish(&mut self, finished: Finished, editor: &mut Editor) {
        match finished {
            Finished::Check(root, ticket, findings) => {
                if let Some(workspace) = self.by_root.get_mut(&root)
                    && matches!(&workspace.check, Check::Running(expected) if Arc::ptr_eq(expected, &ticket))
                {
                    workspace.check = Check::Done(Arc::new(findings));
                }
            }
            Finished::Load(order, outcome) => {
                let Some(workspace) = self.by_root.get_mut(&order.root) else {
                    return;
                };
                let is_outdated = std::mem::take(&mut workspace.load) == Load::Outdated;
                if order.options == self.options {
                    if let Outcome::Ready(survey, ..) = &*outcome {
                        editor.set_links(&order.root, &survey.links);
                    }
                    workspace.finish_load(*outcome, &editor.documents);
                }
                if is_outdated {
                    self.reload(|root| root == order.root);
                }
            }
        }
    }

    /// A snapshot of each workspace that uses `cdi`, with its root.
    pub(crate) fn analyses(&self) -> impl Iterator<Item = (&Path, Analysis)> {
        self.iter()
            .filter_map(|(root, workspace)| Some((root, workspace.analysis()?)))
    }
}
