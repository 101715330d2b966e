//! Applies the rules to a deployment.

use std::cell::OnceCell;
use std::ffi::OsStr;
use std::sync::Arc;

use cdi_grammar::{Code, Level};
use cdi_rules::model::{AnnotationId, DescriptorId, Location, Model, Table, TypeId};
use cdi_rules::{Diagnostic, Settings, Wiring};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::absentees::Absentees;
use super::assemble::assemble;
use super::linking::{DeploymentId, linked};
use super::{adjustments, descriptors};
use crate::db::Db;
use crate::declarations::fragments;
use crate::files::FileId;
use crate::names::module_tree;
use crate::project::{DeploymentKind, Role};
use crate::syntax::words_near_lookups;
use crate::types::Ty;

/// A wiring, with what its ids stand for.
#[derive(Debug)]
pub(crate) struct Assembled {
    pub(crate) wiring: Wiring,
    pub(crate) types: Table<TypeId, Ty>,
    pub(crate) annotations: Table<AnnotationId, Location>,
    pub(crate) descriptors: Table<DescriptorId, FileId>,
    /// The warnings about the alternatives that the program selects.
    pub(super) once_selected: Vec<Diagnostic>,
}

/// Comparing two would cost as much as making one, so each is equal only to itself.
impl PartialEq for Assembled {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

#[salsa::tracked(returns(ref))]
pub(crate) fn wired(db: &dyn Db, id: DeploymentId, profile: Option<SmolStr>) -> Arc<Assembled> {
    Arc::new(wire(db, id, profile.as_deref()))
}

pub(super) fn wire(db: &dyn Db, id: DeploymentId, profile: Option<&str>) -> Assembled {
    let whole = assemble(db, linked(db, id));
    let (mut model, types) = (whole.model, whole.types);

    let (descriptors, loaded): (Vec<_>, Vec<_>) = descriptors::loaded(db, id).into_iter().unzip();
    model.descriptors = loaded.into_iter().collect();

    let of_beans: Vec<_> = model.beans.rows().map(|bean| bean.ty).collect();
    let bean_types = OnceCell::new();
    let is_bean = |ty: &Ty| {
        let all = bean_types.get_or_init(|| {
            FxHashSet::from_iter(of_beans.iter().map(|&id| types[id].fingerprint()))
        });
        all.contains(&ty.fingerprint())
    };
    let absentees = Absentees::new(db, id);

    let reports_unused = reports_unused(db, id);
    let environment = &db.project().environment;
    let settings = Settings {
        profile,
        environment: Some(&|name| Some(environment.get(OsStr::new(name))?.to_str()?.to_owned())),
        is_open: id.root(db).kind == DeploymentKind::Library,
        reports_unused,
        looked_up: &if reports_unused {
            looked_up(db, id, &types)
        } else {
            Vec::new()
        },
        absentees: Some(&|ty| absentees.of(&types[ty], &is_bean)),
        ..Settings::default()
    };
    let wiring = adjusted(db, id, model, &settings);

    Assembled {
        once_selected: adjustments::faults_once_selected(db, id, &wiring, &settings),
        wiring,
        annotations: whole.annotations.map(|_, source| source.location),
        descriptors: descriptors.into_iter().collect(),
        types,
    }
}

/// Wires `model`, and again if the program may change the outcome when it runs.
fn adjusted(db: &dyn Db, id: DeploymentId, model: Model, settings: &Settings<'_>) -> Wiring {
    let wiring = cdi_rules::wire(model, settings);
    let obstacles = adjustments::obstacles(db, id, settings.profile, &wiring);
    if obstacles.is_empty() {
        return wiring;
    }

    let mut model = wiring.model().clone();
    for obstacle in obstacles {
        model.obstacles.push(obstacle);
    }
    cdi_rules::wire(model, settings)
}

/// Whether anything turns on one of the codes that are off by default.
fn reports_unused(db: &dyn Db, id: DeploymentId) -> bool {
    let turns_on =
        |code: Code, level: Level| code.default_level() == Level::Allow && level != Level::Allow;
    let mut on_items = linked(db, id)
        .iter()
        .flat_map(|&krate| fragments(db, krate))
        .flat_map(|it| &it.lints);

    db.project()
        .levels
        .iter()
        .any(|&(code, level)| turns_on(code, level))
        || on_items.any(|lint| turns_on(lint.code, lint.level))
}

/// The types whose name stands near a run-time lookup. To take too many only hides a note.
fn looked_up(db: &dyn Db, id: DeploymentId, types: &Table<TypeId, Ty>) -> Vec<TypeId> {
    let crates = linked(db, id)
        .iter()
        .filter(|&&krate| db.krate(krate).role == Role::User);
    let files = crates.flat_map(|&krate| module_tree(db, krate).files.keys());
    let words: FxHashSet<&str> = files
        .flat_map(|&file| lookup_words(db, file, ()))
        .map(SmolStr::as_str)
        .collect();

    types
        .iter()
        .filter(|(_, ty)| words.contains(ty.short_name()))
        .map(|(id, _)| id)
        .collect()
}

#[salsa::tracked(returns(ref))]
fn lookup_words(db: &dyn Db, file: FileId, _: ()) -> Vec<SmolStr> {
    db.content(file)
        .text()
        .map(|text| words_near_lookups(text))
        .unwrap_or_default()
}
