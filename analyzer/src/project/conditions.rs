//! Which builds of a crate have a dependency, whatever features and platform are being checked.

use cargo_platform::{CfgExpr, Platform};

use super::package::{Dependency, DependencyKind, Package, TargetKind};
use super::{CrateId, Project, Role};
use crate::cfg::Cfg;

/// When the source of a crate may name a dependency.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Presence {
    Always,
    When(Cfg),
    /// No `cfg` tells, as for a `[target]` table with a triple.
    Sometimes,
}

impl Project {
    /// When `user` has its dependency `name`.
    pub(crate) fn presence(&self, user: CrateId, name: &str) -> Presence {
        let package = self.package_of(user);
        let declared = (package.dependencies.iter())
            .filter(|it| it.extern_name == name && it.kind != DependencyKind::Build);

        let mut each = Vec::new();
        let mut is_expressible = true;
        for dependency in declared {
            match conditions(package, self.graph[user].kind, dependency) {
                Some(all) if all.is_empty() => return Presence::Always,
                Some(all) => each.push(joined(all, Cfg::All)),
                None => is_expressible = false,
            }
        }

        match (is_expressible, each.is_empty()) {
            (false, _) => Presence::Sometimes,
            // No entry declares the package's own library.
            (true, true) => Presence::Always,
            (true, false) => Presence::When(joined(each, Cfg::Any)),
        }
    }

    /// Whether every build of `user` can reach the items of `owner`.
    pub(crate) fn always_reaches(&self, user: CrateId, owner: CrateId) -> bool {
        let graph = &self.graph;
        let is_source = |krate: CrateId| {
            krate == owner
                || (graph[krate].role, graph[owner].role) == (Role::Container, Role::Macros)
        };
        let certain = |krate: CrateId| {
            let all = graph[krate].dependencies.iter();
            all.filter(move |(name, _)| self.presence(krate, name) == Presence::Always)
                .map(|&(_, id)| id)
        };

        // Source names a direct dependency directly, though there may be other ways to it.
        if (graph[user].dependencies.iter()).any(|&(_, id)| is_source(id)) {
            return certain(user).any(is_source);
        }
        (graph.reachable([user], |krate| certain(krate).collect())).contains(&owner)
    }
}

/// What must all hold for a target of `kind` to have `dependency`.
fn conditions(package: &Package, kind: TargetKind, dependency: &Dependency) -> Option<Vec<Cfg>> {
    let mut all = Vec::new();

    let is_for_development = matches!(kind, TargetKind::Test | TargetKind::Example);
    if dependency.kind == DependencyKind::Development && !is_for_development {
        all.push(Cfg::flag("test"));
    }
    match &dependency.platform {
        Some(Platform::Cfg(expression)) => all.push(convert(expression)),
        Some(Platform::Name(_)) => return None,
        None => {}
    }
    if dependency.is_optional {
        all.push(joined(enabling(package, &dependency.key), Cfg::Any));
    }
    Some(all)
}

/// The features that turn the optional dependency `key` on themselves.
fn enabling(package: &Package, key: &str) -> Vec<Cfg> {
    let enables = |value: &String| {
        let named = value.split_once('/').map(|(key, _)| key);
        named.or(value.strip_prefix("dep:")) == Some(key)
    };
    let features = package.features.iter();
    features
        .filter(|(_, values)| values.iter().any(enables))
        .map(|(name, _)| Cfg::Atom(("feature".into(), Some(name.into()))))
        .collect()
}

fn joined(mut parts: Vec<Cfg>, join: fn(Box<[Cfg]>) -> Cfg) -> Cfg {
    match parts.len() {
        1 => parts.remove(0),
        _ => join(parts.into()),
    }
}

fn convert(expression: &CfgExpr) -> Cfg {
    match expression {
        CfgExpr::Value(cfg) => Cfg::Atom(super::platform::atom(cfg)),
        CfgExpr::Not(inner) => Cfg::Not(Box::new(convert(inner))),
        CfgExpr::All(parts) => Cfg::All(parts.iter().map(convert).collect()),
        CfgExpr::Any(parts) => Cfg::Any(parts.iter().map(convert).collect()),
        CfgExpr::True => Cfg::flag("true"),
        CfgExpr::False => Cfg::flag("false"),
    }
}
