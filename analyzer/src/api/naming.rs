//! What a path means at a position, and how to name a definition there.

use ra_ap_syntax::{Edition, SyntaxKind};

use super::analysis::Analysis;
use super::conditions::is_there_for;
use super::imports::insert_use;
use super::ranges::range_of;
use super::runner::Cancellable;
use crate::db::Db;
use crate::deployment::DeploymentId;
use crate::files::{FilePosition, TextEdit};
use crate::names::{
    Def, Miss, ModuleRef, ModuleText, Namespace, Res, Resolver, Search, module_tree,
};
use crate::project::{CrateId, Presence, Role};
use crate::summary::{Name, Path, TypeRef};

/// A type, trait, constant, function, module or macro.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub(crate) res: Res,
    namespace: Namespace,
    /// The path where it is defined.
    segments: Vec<Name>,
}

/// How to name a [`Definition`] at some position.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spelling {
    /// What to write.
    pub text: String,
    /// The `use` that this takes, if any.
    pub import: Option<TextEdit>,
    /// Whether it holds under any features and on any platform, and not only as checked.
    pub(crate) is_certain: bool,
}

impl Definition {
    pub(super) fn of_item(def: &Def) -> Self {
        Self {
            res: Res::Item(def.clone()),
            namespace: if def.is_in(Namespace::Types) {
                Namespace::Types
            } else {
                Namespace::Values
            },
            segments: split(&def.path()),
        }
    }

    fn new(db: &dyn Db, res: Res, namespace: Namespace) -> Self {
        let path = match &res {
            Res::Item(def) => def.path(),
            Res::Variant(def, name) => format!("{}::{name}", def.path()),
            Res::Module(module) => module_tree(db, module.krate)[module.id].path.to_string(),
            Res::Standard(path) | Res::Primitive(path) => path.to_string(),
            Res::Macro(def) => format!("{}::{}", db.krate(def.krate).name, def.name),
            Res::ProcMacro(krate, name) => format!("{}::{name}", db.krate(*krate).name),
            Res::Generated(name) => name.to_string(),
        };
        Self {
            res,
            namespace,
            segments: split(&path),
        }
    }

    /// The path where it is defined, as the model spells paths.
    pub fn path(&self) -> String {
        self.segments.join("::")
    }

    fn name(&self) -> Name {
        self.segments.last().cloned().unwrap_or_default()
    }
}

impl Analysis {
    /// What the path `written` means at a position in a deployment: a type, else a value, else a
    /// macro. Its generic arguments are ignored, and an alias is not followed.
    pub fn resolve(
        &self,
        deployment: DeploymentId,
        at: FilePosition,
        written: &str,
    ) -> Cancellable<Option<Definition>> {
        self.run(|db| {
            resolve(
                db,
                module_at(db, deployment, at)?,
                TypeRef::parse(written)?.as_path()?,
            )
        })
    }

    /// What the `cdi` crate of a deployment exports as `name`, at its root or in its prelude.
    pub fn container_item(
        &self,
        deployment: DeploymentId,
        name: &str,
    ) -> Cancellable<Option<Definition>> {
        self.run(|db| {
            let crates = db.project().graph.archives([deployment.root(db).krate]);
            let container = crates
                .into_iter()
                .find(|&krate| db.krate(krate).role == Role::Container)?;

            let paths = [format!("crate::{name}"), format!("crate::prelude::{name}")];
            paths
                .iter()
                .find_map(|path| resolve(db, ModuleRef::root(container), &Path::plain(split(path))))
        })
    }

    /// How to name `definition` at a position in a deployment, unless it is out of reach there.
    pub fn spell(
        &self,
        deployment: DeploymentId,
        definition: &Definition,
        at: FilePosition,
    ) -> Cancellable<Option<Spelling>> {
        self.run(|db| {
            let module = module_at(db, deployment, at)?;
            let mut resolver = Resolver::of(db, module.krate);
            let name = Path::plain([definition.name()]);
            let is_there = is_there_for(db, module, &definition.res);

            let is_taken =
                match resolver.resolve(module, &name, definition.namespace, Search::Everywhere) {
                    Ok(res) if res == definition.res => {
                        return Some(Spelling {
                            text: source(&name),
                            import: None,
                            is_certain: is_there,
                        });
                    }
                    found => !matches!(found, Err(Miss::NotFound | Miss::Hidden(_))),
                };

            let path = path_to(db, &mut resolver, module, definition)?;
            let is_certain = is_there
                && db.project().presence(module.krate, &path.segments[0]) == Presence::Always;
            let path = source(&path);
            Some(
                match (!is_taken)
                    .then(|| insert_use(db, module, at, &format!("use {path};")))
                    .flatten()
                {
                    Some(import) => Spelling {
                        text: source(&name),
                        import: Some(import),
                        is_certain,
                    },
                    None => Spelling {
                        text: path,
                        import: None,
                        is_certain,
                    },
                },
            )
        })
    }

    /// Whether every build of a deployment compiles the module around a position.
    pub(crate) fn is_always_compiled(
        &self,
        deployment: DeploymentId,
        at: FilePosition,
    ) -> Cancellable<bool> {
        self.run(|db| {
            let root = ModuleRef::root(deployment.root(db).krate);
            module_at(db, deployment, at).is_some_and(|it| is_there_for(db, root, &Res::Module(it)))
        })
    }

    /// The edit that adds the import `item` to the module around a position, unless a macro wrote that.
    pub(crate) fn insert_use(
        &self,
        deployment: DeploymentId,
        at: FilePosition,
        item: &str,
    ) -> Cancellable<Option<TextEdit>> {
        self.run(|db| insert_use(db, module_at(db, deployment, at)?, at, item))
    }
}

fn split(path: &str) -> Vec<Name> {
    path.split("::").map(Name::from).collect()
}

/// `path` as it has to be written, with raw identifiers.
fn source(path: &Path) -> String {
    let escaped = |segment: &Name| {
        let is_keyword = SyntaxKind::from_keyword(segment, Edition::LATEST).is_some();
        let prefix = if is_keyword && segment != "crate" {
            "r#"
        } else {
            ""
        };
        format!("{prefix}{segment}")
    };
    path.segments
        .iter()
        .map(escaped)
        .collect::<Vec<_>>()
        .join("::")
}

fn resolve(db: &dyn Db, module: ModuleRef, path: &Path) -> Option<Definition> {
    let mut resolver = Resolver::of(db, module.krate);
    [Namespace::Types, Namespace::Values, Namespace::Macros]
        .into_iter()
        .find_map(|namespace| {
            let res = resolver
                .resolve(module, path, namespace, Search::Everywhere)
                .ok()?;
            Some(Definition::new(db, res, namespace))
        })
}

/// The innermost module or block around a position.
fn module_at(db: &dyn Db, deployment: DeploymentId, at: FilePosition) -> Option<ModuleRef> {
    let in_crate = |krate: CrateId| {
        let tree = module_tree(db, krate);
        let outermost = *tree.files.get(&at.file)?;

        let inline = tree.modules().filter_map(|(id, module)| match module.text {
            ModuleText::Inline(place) if place.file == at.file => {
                Some((range_of(db, place).range, id))
            }
            _ => None,
        });
        let around =
            inline.filter(|(range, _)| range.contains(at.offset) && range.start() != at.offset);
        let id = around
            .min_by_key(|(range, _)| range.len())
            .map_or(outermost, |(_, id)| id);
        Some(ModuleRef { krate, id })
    };
    db.project()
        .graph
        .archives([deployment.root(db).krate])
        .into_iter()
        .rev()
        .find_map(in_crate)
}

/// The shortest path to `definition` that `from` may write, among those that crates tend to offer:
/// the defining path, that of a module above it which re-exports it, and that of a prelude.
fn path_to(
    db: &dyn Db,
    resolver: &mut Resolver<'_>,
    from: ModuleRef,
    definition: &Definition,
) -> Option<Path> {
    if let Res::Standard(_) | Res::Primitive(_) = definition.res {
        return Some(Path::plain(definition.segments.iter().cloned()));
    }

    let modules = definition
        .segments
        .get(1..definition.segments.len() - 1)
        .unwrap_or_default();
    let mut middles: Vec<_> = (0..=modules.len())
        .map(|length| modules[..length].to_vec())
        .collect();
    middles.push(vec!["prelude".into()]);

    // The defining crate is tried first, so that a re-export elsewhere is only a last resort.
    let dependencies = db.krate(from.krate).dependencies.iter();
    let mut starts: Vec<_> = dependencies.map(|(name, id)| (name.clone(), *id)).collect();
    starts.retain(|&(_, id)| {
        db.krate(id).role.has_beans() || db.krate(id).name == definition.segments[0]
    });
    starts.push(("crate".into(), from.krate));
    starts.sort_by_key(|&(_, id)| {
        (
            db.krate(id).name != definition.segments[0],
            db.krate(id).role != Role::Container,
        )
    });

    let candidates = starts.iter().flat_map(|(start, _)| {
        middles.iter().map(move |middle| {
            Path::plain(
                [start.clone()]
                    .into_iter()
                    .chain(middle.clone())
                    .chain([definition.name()]),
            )
        })
    });
    candidates.into_iter().find(|path| {
        let found = resolver.resolve(from, path, definition.namespace, Search::Everywhere);
        let is_own = path.segments[0] == "crate";
        found.as_ref() == Ok(&definition.res)
            && (!is_own
                || resolver.is_accessible(from.id, &path.segments[1..], definition.namespace))
    })
}
