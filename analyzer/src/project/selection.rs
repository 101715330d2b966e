//! Which targets are checked.

use std::path::Path;

use cdi_grammar::closest;
use smol_str::{SmolStr, format_smolstr};

use super::features::Features;
use super::graph::{CrateGraph, CrateId, GraphBuilder, Unit};
use super::package::{PackageId, Target, TargetKind, Workspace};
use super::{LoadError, Options};

/// What kind of target a deployment is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum DeploymentKind {
    /// A binary that boots a container.
    Binary,
    /// An example that boots a container.
    Example,
    /// A test target that boots a container.
    Test,
    /// A `cdylib` or `staticlib` that boots a container when its host calls it.
    Export,
    /// A library that no other deployment links, which is checked alone.
    Library,
}

/// A target that is a deployment, or would be if its code were different.
#[derive(Debug)]
pub(crate) struct Root {
    pub(crate) name: SmolStr,
    pub(crate) kind: DeploymentKind,
    pub(crate) krate: CrateId,
    /// False for the libraries that are only searched for beans that a deployment lacks.
    pub(crate) is_selected: bool,
}

pub(super) fn select(
    workspace: &Workspace,
    folder: &Path,
    options: &Options,
) -> Result<(CrateGraph, Vec<Root>), LoadError> {
    let selected = selected_packages(workspace, folder, options)?;
    for (kind, what) in [
        (TargetKind::Binary, "binary"),
        (TargetKind::Example, "example"),
    ] {
        let targets = selected.iter().flat_map(|&id| &workspace[id].targets);
        let known = targets
            .filter(|it| it.kind == kind)
            .map(|it| it.name.as_str());
        for name in options.named(kind) {
            require(what, name, known.clone())?;
        }
    }

    let mut selector = Selector {
        workspace,
        options,
        graph: GraphBuilder::new(workspace),
        roots: Vec::new(),
    };
    for (package, _) in workspace.members() {
        selector.add_package(package, selected.contains(&package))?;
    }

    let mut roots = selector.roots;
    roots.sort_by(|a, b| (a.kind, &a.name).cmp(&(b.kind, &b.name)));
    Ok((selector.graph.finish(), roots))
}

fn selected_packages(
    workspace: &Workspace,
    folder: &Path,
    options: &Options,
) -> Result<Vec<PackageId>, LoadError> {
    let members = workspace.members();

    if options.workspace {
        return Ok(members.map(|(id, _)| id).collect());
    }
    if !options.packages.is_empty() {
        // Members have one version each, so that of `name@version` adds nothing.
        let names: Vec<_> = options
            .packages
            .iter()
            .filter_map(|it| it.split('@').next())
            .collect();
        for name in &names {
            require(
                "package",
                name,
                members.clone().map(|(_, it)| it.name.as_str()),
            )?;
        }
        let named = members.filter(|(_, package)| names.contains(&package.name.as_str()));
        return Ok(named.map(|(id, _)| id).collect());
    }

    let below = members
        .clone()
        .filter(|(_, package)| package.folder().starts_with(folder));
    let mut selected: Vec<_> = below.map(|(id, _)| id).collect();
    if selected.is_empty() {
        let around = members.filter(|(_, package)| folder.starts_with(package.folder()));
        let nearest = around.max_by_key(|(_, package)| package.folder().as_os_str().len());
        selected.extend(nearest.map(|(id, _)| id));
    }

    if selected.is_empty() {
        return Err(LoadError::Selection(format!(
            "no package of the workspace at `{}` lies in `{}`",
            workspace.root.display(),
            folder.display()
        )));
    }
    Ok(selected)
}

fn require<'a>(
    what: &str,
    name: &str,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Result<(), LoadError> {
    if known.clone().any(|it| it == name) {
        return Ok(());
    }

    let hint = closest(name, known).map(|it| format!("; did you mean `{it}`?"));
    let message = format!(
        "there is no {what} `{name}` to check{}",
        hint.unwrap_or_default()
    );
    Err(LoadError::Selection(message))
}

struct Selector<'w> {
    workspace: &'w Workspace,
    options: &'w Options,
    graph: GraphBuilder<'w>,
    roots: Vec<Root>,
}

impl Selector<'_> {
    fn add_package(&mut self, package: PackageId, is_selected: bool) -> Result<(), LoadError> {
        for (index, target) in self.workspace[package].targets.iter().enumerate() {
            let is_named = self
                .options
                .named(target.kind)
                .iter()
                .any(|it| *it == target.name);
            let is_wanted = is_selected && (is_named || !self.options.names_targets());
            let unit = |is_test| Unit {
                package,
                target: index,
                is_test,
            };

            match target.kind {
                TargetKind::Library => self.add(unit(false), DeploymentKind::Library, is_wanted)?,
                TargetKind::Binary if is_wanted => {
                    self.add(unit(false), DeploymentKind::Binary, true)?
                }
                TargetKind::Example if is_wanted => {
                    self.add(unit(false), DeploymentKind::Example, true)?
                }
                _ => {}
            }
            let mut listed = self.workspace[package].boots.iter().flatten();
            let is_program = target.is_exported
                || (!self.has_namesake(package, target) && listed.any(|it| *it == target.name));
            if is_wanted && target.kind == TargetKind::Library && is_program {
                self.add(unit(false), DeploymentKind::Export, true)?;
            }
            if is_selected && self.options.tests && target.is_tested {
                self.add(unit(true), DeploymentKind::Test, true)?;
            }
        }
        Ok(())
    }

    /// A package's binary mostly has the name of its library, and is then what that name means.
    fn has_namesake(&self, package: PackageId, target: &Target) -> bool {
        let mut all = self.workspace[package].targets.iter();
        all.any(|it| it.name == target.name && it.kind != target.kind)
    }

    fn add(
        &mut self,
        unit: Unit,
        kind: DeploymentKind,
        is_selected: bool,
    ) -> Result<(), LoadError> {
        let is_for_development = matches!(kind, DeploymentKind::Example | DeploymentKind::Test);
        let features = Features::resolve(
            self.workspace,
            unit.package,
            is_for_development,
            self.options,
        );

        let target = &self.workspace[unit.package].targets[unit.target];
        match target
            .required_features
            .iter()
            .find(|it| !features.meets(it))
        {
            Some(feature)
                if kind != DeploymentKind::Test && !self.options.named(target.kind).is_empty() =>
            {
                Err(LoadError::Selection(format!(
                    "`{}` needs a feature that is off; add `--features {feature}`",
                    target.name
                )))
            }
            Some(_) => Ok(()),
            None => {
                self.roots.push(Root {
                    name: name_of(target, kind),
                    kind,
                    krate: self.graph.add_build(unit, &features),
                    is_selected,
                });
                Ok(())
            }
        }
    }
}

fn name_of(target: &Target, kind: DeploymentKind) -> SmolStr {
    if kind == DeploymentKind::Test && target.kind != TargetKind::Test {
        return format_smolstr!("{} (unit tests)", target.name);
    }
    target.name.clone()
}
