//! The scopes, qualifiers and bindings that are declared. A model has only those in use.

use cdi_grammar::Attribute;
use cdi_rules::model::Location;
use smol_str::SmolStr;

use super::item::Completion;
use super::spot::Spot;
use crate::db::Db;
use crate::deployment::linked;
use crate::names::module_tree;
use crate::summary::{AttrKind, Item, ItemKind};
use crate::{Cancellable, DeploymentId, FilePosition, FileRange};

/// The structs with `attribute` that can be named at the spot.
pub(super) fn complete(spot: Spot<'_>, attribute: Attribute) -> Cancellable<Vec<Completion>> {
    let (analysis, deployment) = (spot.analysis, spot.view.deployment);

    let mut found = Vec::new();
    for (name, location) in analysis.run(|db| marked_structs(db, deployment, attribute))? {
        let FileRange { file, range } = analysis.range(location)?;
        let declared = FilePosition {
            file,
            offset: range.start(),
        };
        if let Some(definition) = analysis.resolve(deployment, declared, &name)? {
            found.extend(spot.item(&definition)?);
        }
    }
    Ok(found)
}

fn marked_structs(
    db: &dyn Db,
    deployment: DeploymentId,
    attribute: Attribute,
) -> Vec<(SmolStr, Location)> {
    let is_mark = |attr: &AttrKind| matches!(attr, AttrKind::Macro { path, .. } if path.last() == attribute.name());

    let mut found = Vec::new();
    for &krate in linked(db, deployment).iter() {
        for placed in module_tree(db, krate).declarations.values().flatten() {
            let item = placed.at.item(db);
            if matches!(item.kind, ItemKind::Struct(_))
                && item.attrs.active(&db.krate(krate).cfg).any(is_mark)
            {
                found.push((
                    item.name.as_str().into(),
                    placed.at.place(Item::NAME).into(),
                ));
            }
        }
    }
    found
}
