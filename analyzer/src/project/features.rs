//! Resolves features as `cargo build --package` would for one package.
//!
//! `cargo metadata` reports only their union over the whole workspace, which would give one
//! binary the beans that another one asks for.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Options;
use super::package::{Dependency, DependencyKind, PackageId, Workspace};

/// The features and optional dependencies that are on in one build.
pub(super) struct Features<'w> {
    workspace: &'w Workspace,
    root: PackageId,
    /// Whether the root's development dependencies count.
    is_for_development: bool,
    packages: FxHashMap<PackageId, Enabled<'w>>,
    pending: Vec<(PackageId, &'w str)>,
}

#[derive(Default)]
struct Enabled<'w> {
    features: BTreeSet<&'w str>,
    optional: FxHashSet<&'w str>,
    /// The `key?/feature`s that wait for their dependency.
    weak: Vec<(&'w str, &'w str)>,
}

impl<'w> Features<'w> {
    pub(super) fn resolve(
        workspace: &'w Workspace,
        root: PackageId,
        is_for_development: bool,
        options: &'w Options,
    ) -> Self {
        let mut features = Self {
            workspace,
            root,
            is_for_development,
            packages: FxHashMap::default(),
            pending: requested(workspace, root, options)
                .map(|it| (root, it))
                .collect(),
        };

        features.reach(root);
        while let Some((package, value)) = features.pending.pop() {
            features.enable(package, value);
        }
        features
    }

    pub(super) fn of(&self, package: PackageId) -> impl Iterator<Item = &'w str> {
        let enabled = self.packages.get(&package).into_iter();
        enabled.flat_map(|enabled| enabled.features.iter().copied())
    }

    /// Whether an entry of the root's `required-features` is met.
    pub(super) fn meets(&self, required: &str) -> bool {
        let Some((key, feature)) = required.split_once('/') else {
            return self.of(self.root).any(|it| it == required);
        };
        let mut named = self.dependencies(self.root).filter(|it| it.key == key);
        named.any(|dependency| self.of(dependency.package).any(|it| it == feature))
    }

    /// The dependencies of `package` that are on.
    pub(super) fn dependencies(&self, package: PackageId) -> impl Iterator<Item = &'w Dependency> {
        let enabled = self.packages.get(&package);
        self.declared(package).filter(move |dependency| {
            !dependency.is_optional
                || enabled.is_some_and(|it| it.optional.contains(&*dependency.key))
        })
    }

    /// The dependencies of `package` through which features flow.
    fn declared(&self, package: PackageId) -> impl Iterator<Item = &'w Dependency> + use<'w> {
        let unifies = self.workspace.unifies_all_features;
        let has_development = package == self.root && (self.is_for_development || unifies);
        let is_for_host = self.workspace[package].is_proc_macro();

        let all = self.workspace[package].dependencies.iter();
        all.filter(move |dependency| match dependency.kind {
            DependencyKind::Normal => unifies || !is_for_host,
            DependencyKind::Development => has_development,
            DependencyKind::Build => unifies,
        })
    }

    /// Makes `package` part of the build, with all that it always needs.
    fn reach(&mut self, package: PackageId) {
        let mut unvisited = vec![package];
        while let Some(package) = unvisited.pop() {
            if self.packages.contains_key(&package) {
                continue;
            }
            self.packages.insert(package, Enabled::default());

            for dependency in self.declared(package).filter(|it| !it.is_optional) {
                self.request(dependency);
                unvisited.push(dependency.package);
            }
        }
    }

    fn request(&mut self, dependency: &'w Dependency) {
        let default = dependency.uses_default_features.then_some("default");
        let features = dependency
            .features
            .iter()
            .map(String::as_str)
            .chain(default);
        self.pending
            .extend(features.map(|feature| (dependency.package, feature)));
    }

    fn state(&mut self, package: PackageId) -> &mut Enabled<'w> {
        self.packages.entry(package).or_default()
    }

    fn enable(&mut self, package: PackageId, value: &'w str) {
        if let Some(key) = value.strip_prefix("dep:") {
            return self.enable_dependency(package, key);
        }
        if let Some((key, feature)) = value.split_once("?/") {
            self.state(package).weak.push((key, feature));
            return self.forward(package, key, feature);
        }
        if let Some((key, feature)) = value.split_once('/') {
            if self
                .declared(package)
                .any(|it| it.key == key && it.is_optional)
            {
                self.pending.push((package, key));
                self.enable_dependency(package, key);
            }
            return self.forward(package, key, feature);
        }

        let Some(implied) = self.workspace[package].features.get(value) else {
            return;
        };
        if self.state(package).features.insert(value) {
            self.pending
                .extend(implied.iter().map(|it| (package, it.as_str())));
        }
    }

    fn enable_dependency(&mut self, package: PackageId, key: &'w str) {
        if !self.state(package).optional.insert(key) {
            return;
        }

        for dependency in self.declared(package).filter(|it| it.key == key) {
            self.reach(dependency.package);
            self.request(dependency);
        }
        for (waiting, feature) in self.state(package).weak.clone() {
            if waiting == key {
                self.forward(package, key, feature);
            }
        }
    }

    /// Enables `feature` in the dependency `key`, if that is on.
    fn forward(&mut self, package: PackageId, key: &str, feature: &'w str) {
        let named = self.dependencies(package).filter(|it| it.key == key);
        let requests: Vec<_> = named.map(|it| (it.package, feature)).collect();
        self.pending.extend(requests);
    }
}

/// What the command line enables in `root`.
fn requested<'w>(
    workspace: &'w Workspace,
    root: PackageId,
    options: &'w Options,
) -> impl Iterator<Item = &'w str> {
    let package = &workspace[root];
    let all = package.features.keys().filter(|_| options.all_features);
    let named = options
        .feature_names()
        .map(|name| match name.split_once('/') {
            Some((owner, feature)) if owner == package.name => feature,
            _ => name,
        });

    let default = (!options.no_default_features).then_some("default");
    all.map(String::as_str).chain(named).chain(default)
}
