//! Selecting an alternative in the descriptor of the application.

use cdi_rules::descriptor::{Format, Section};
use cdi_rules::model::BeanId;
use ra_ap_syntax::{AstNode, ast};

use super::draft::{Draft, Drafted};
use super::stop::Stop;
use super::workshop::Workshop;
use super::{descriptor, link};
use crate::{DeploymentKind, FileId, deployment};

pub(super) fn draft(workshop: &Workshop<'_>, bean: BeanId) -> Drafted {
    let deployment = &workshop.deployment;
    if deployment.kind == DeploymentKind::Library {
        return Err(Stop::Inapplicable);
    }

    let path = workshop.wiring().bean(bean).path.as_str();
    let mut draft = Draft::new(format!("Select the alternative `{path}`"));
    draft.safe_only_if(is_in_every_build(workshop, bean)?);

    if let Some(file) = loaded_descriptor(workshop) {
        add_entry(workshop, &mut draft, file, path)?;
        return Ok(draft);
    }

    match link::default_descriptor(workshop, &deployment.manifest)? {
        Some(file) => add_entry(workshop, &mut draft, file, path)?,
        None => {
            let content = descriptor::add_alternative("", Format::Toml, workshop.profile, path);
            draft.create(
                deployment.manifest.with_file_name("beans.toml"),
                content.ok_or(Stop::Inapplicable)?.text,
            );
        }
    }
    link::add_loader(workshop, &mut draft, deployment.root_file)?;
    Ok(draft)
}

/// A descriptor has no `cfg`, and a boot is refused if it names a bean that is not there.
fn is_in_every_build(workshop: &Workshop<'_>, bean: BeanId) -> Drafted<bool> {
    let location = workshop.wiring().model().beans[bean].location;
    let (source, name) = match workshop.find::<ast::Name>(location) {
        Err(Stop::Inapplicable) => return Ok(false),
        found => found?,
    };

    let attributes = (name.syntax().ancestors()).flat_map(|it| it.children());
    let mut metas = attributes.filter_map(|it| ast::Attr::cast(it)?.meta());
    let at = source.position(name.syntax());
    Ok(
        !metas.any(|it| matches!(it, ast::Meta::CfgMeta(_) | ast::Meta::CfgAttrMeta(_)))
            && (workshop.analysis).is_always_compiled(workshop.deployment.id, at)?,
    )
}

fn loaded_descriptor(workshop: &Workshop<'_>) -> Option<FileId> {
    let mut loaded = workshop.wiring().model().descriptors.iter();
    let (id, _) = loaded.find(|(_, it)| it.is_application_wide && it.crate_name.is_some())?;
    Some(workshop.wired.descriptor_file(id))
}

fn add_entry(workshop: &Workshop<'_>, draft: &mut Draft, file: FileId, path: &str) -> Drafted<()> {
    workshop.require_own(file)?;
    let source = workshop.sources.text(file)?;
    let format = Format::of(workshop.analysis.path(file));
    let content = workshop
        .analysis
        .run(|db| deployment::descriptor(db, file).clone())?;
    if !content.problems.is_empty() {
        return Err(Stop::Inapplicable);
    }

    let from_root = path
        .strip_prefix(&workshop.deployment.crate_name)
        .map(|rest| format!("crate{rest}"));
    let lists = |section: &Section| {
        let mut entries = section.alternatives.iter();
        entries.any(|it| it.path == path || Some(it.path.as_str()) == from_root.as_deref())
    };
    if content.sections(workshop.wiring().profiles()).any(lists) {
        return Ok(());
    }

    // What some profile selects was meant for that profile alone, and a test or an example must
    // not choose for the program that shares its descriptor.
    let is_meant_for_another = content.all_sections().any(lists);
    draft.safe_only_if(!is_meant_for_another && holds_in_whole_package(workshop)?);

    let splice = descriptor::add_alternative(&source.text, format, workshop.profile, path);
    draft.edit(&source, splice.ok_or(Stop::Inapplicable)?);
    Ok(())
}

fn holds_in_whole_package(workshop: &Workshop<'_>) -> Drafted<bool> {
    let deployments = workshop.analysis.deployments()?;
    let mut siblings = deployments
        .iter()
        .filter(|it| it.manifest == workshop.deployment.manifest);
    let contexts = &workshop.diagnostic.contexts;

    let holds_in_all =
        siblings.all(|sibling| contexts.iter().any(|it| it.deployment == sibling.id));
    Ok(holds_in_all && workshop.deployment.kind == DeploymentKind::Binary)
}
