//! Deployments and their wirings.

use std::path::PathBuf;
use std::sync::Arc;

use cdi_rules::Wiring;
use cdi_rules::graph::{self, Graph};
use cdi_rules::model::{Absentee, AnnotationId, DescriptorId, Location, TypeId};
use cdi_rules::profiles::Profiles;

use super::analysis::{Analysis, line_index, shown_path};
use super::naming::Definition;
use super::ranges::range_of;
use super::runner::Cancellable;
use crate::db::{Db, file_at};
use crate::deployment::{
    Absentees, Assembled, Context, DeploymentId, combinations, deployments, in_words, linked,
    loaded_files, profiles, wired,
};
use crate::files::{FileId, FileRange};
use crate::finding::Spot;
use crate::names::{Def, module_tree};
use crate::project::DeploymentKind;

/// One boot of a container in one target, or a library that is checked alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Deployment {
    /// Its id.
    pub id: DeploymentId,
    /// The name of its target, with what tells it from the earlier boots of that.
    pub name: String,
    /// The name of the crate of that target.
    pub crate_name: String,
    /// What kind of target it is.
    pub kind: DeploymentKind,
    /// The root file of that target.
    pub root_file: FileId,
    /// The manifest of its package.
    pub manifest: PathBuf,
}

/// The wiring of a deployment under a profile.
#[derive(Clone, Debug)]
pub struct Wired {
    deployment: DeploymentId,
    assembled: Arc<Assembled>,
}

impl Wired {
    /// What the rules made of it.
    pub fn wiring(&self) -> &Wiring {
        &self.assembled.wiring
    }

    /// The file of one of its descriptors.
    pub fn descriptor_file(&self, id: DescriptorId) -> FileId {
        self.assembled.descriptors[id]
    }

    /// The struct or enum of a type, or the trait of a trait object.
    pub fn definition(&self, ty: TypeId) -> Option<Definition> {
        self.def(ty).map(Definition::of_item)
    }

    pub(crate) fn def(&self, ty: TypeId) -> Option<&Def> {
        self.assembled.types[ty].def()
    }

    /// Where the `text` of a qualifier or binding is written.
    pub(crate) fn annotation_location(&self, id: AnnotationId) -> Location {
        self.assembled.annotations[id]
    }
}

impl Analysis {
    /// Every deployment: of binaries, examples, tests, exported and then other libraries.
    pub fn deployments(&self) -> Cancellable<Vec<Deployment>> {
        self.read_workspace(&|_| {})?;
        self.run(|db| deployments(db).iter().map(|&id| describe(db, id)).collect())
    }

    pub(crate) fn deployment(&self, id: DeploymentId) -> Cancellable<Deployment> {
        self.run(|db| describe(db, id))
    }

    /// The deployments that compile `file`, or load it as a descriptor.
    pub(crate) fn deployments_of(&self, file: FileId) -> Cancellable<Vec<DeploymentId>> {
        self.run(|db| {
            let has_file = |&id: &DeploymentId| {
                linked(db, id)
                    .iter()
                    .any(|&krate| module_tree(db, krate).files.contains_key(&file))
                    || loaded_files(db, id).any(|it| it == file)
            };
            deployments(db).iter().copied().filter(has_file).collect()
        })
    }

    /// The wiring of a deployment on the way to its boot with the fewest calls. It is under
    /// `profile` if the deployment has that and does not choose another.
    pub fn wired(&self, deployment: DeploymentId, profile: Option<&str>) -> Cancellable<Wired> {
        let plainest = self.contexts(deployment, profile)?.swap_remove(0);
        self.wired_in(&plainest)
    }

    /// Each wiring that a deployment can have, where `profile` stands for `CDI_PROFILE`.
    pub fn contexts(
        &self,
        deployment: DeploymentId,
        profile: Option<&str>,
    ) -> Cancellable<Vec<Context>> {
        self.run(|db| combinations(db, deployment, profile).contexts.clone())
    }

    /// Names the contexts `having` something at `locations`, among `all` that were looked at.
    pub fn name_contexts(
        &self,
        locations: &[Location],
        having: &[Context],
        all: &[Context],
    ) -> Cancellable<Vec<String>> {
        let spots: Vec<_> = locations.iter().map(|&it| Spot::Place(it.into())).collect();
        self.run(|db| in_words(db, &spots, having, all))
    }

    /// The wiring of `context`.
    pub fn wired_in(&self, context: &Context) -> Cancellable<Wired> {
        self.run(|db| Wired {
            deployment: context.deployment,
            assembled: wired(db, context.clone(), ()).clone(),
        })
    }

    /// What would have had the type `ty` of `wired`, but is not in its model.
    pub fn absentees(&self, wired: &Wired, ty: TypeId) -> Cancellable<Vec<Absentee>> {
        self.run(|db| Absentees::new(db, wired.deployment).of(&wired.assembled, wired.wiring(), ty))
    }

    /// The profiles that the descriptors of all deployments define.
    pub fn profiles(&self) -> Cancellable<Profiles> {
        self.read_workspace(&|_| {})?;
        self.run(|db| profiles(db, deployments(db)))
    }

    /// The document that describes every deployment, under `profile` where it has that.
    pub fn graph(&self, profile: Option<&str>) -> Cancellable<Graph> {
        let all = self.deployments()?;
        let describe = |deployment: &Deployment| {
            let wired = self.wired(deployment.id, profile)?;
            self.run(|db| {
                let locate = |location| file_and_line(db, location);
                let boot = deployment.id.boot(db).place.map(|it| locate(it.into()));
                graph::Deployment {
                    boot: boot.map(|(file, line)| graph::Boot { file, line }),
                    ..graph::Deployment::new(&deployment.name, wired.wiring(), &locate)
                }
            })
        };
        all.iter()
            .map(describe)
            .collect::<Cancellable<_>>()
            .map(Graph::new)
    }
}

fn describe(db: &dyn Db, id: DeploymentId) -> Deployment {
    let root = id.root(db);
    Deployment {
        id,
        name: id.name(db).to_string(),
        crate_name: db.krate(root.krate).name.to_string(),
        kind: root.kind,
        root_file: file_at(db, &db.krate(root.krate).root),
        manifest: db.project().package_of(root.krate).manifest.clone(),
    }
}

fn file_and_line(db: &dyn Db, location: Location) -> (String, u32) {
    let FileRange { file, range } = range_of(db, location.into());
    let path = shown_path(&db.project().workspace.root, &db.files().path(file));
    (
        path,
        line_index(db, file, ()).line_col(range.start()).line + 1,
    )
}
