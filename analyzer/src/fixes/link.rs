//! Additions to the root of a crate: `use infra as _;` and `cdi::descriptor!();`.

use std::path::Path;

use ra_ap_syntax::ast::{self, HasModuleItem};
use ra_ap_syntax::{AstNode, TextSize};

use super::draft::{Draft, Drafted};
use super::layout::{Splice, line_start};
use super::source::Source;
use super::stop::Stop;
use super::workshop::Workshop;
use crate::project::{Presence, Role};
use crate::{FileId, FilePosition};

pub(super) fn link_crate(workshop: &Workshop<'_>, name: &str) -> Drafted {
    let root = workshop.deployment.root_file;
    workshop.require_own(root)?;

    let top = FilePosition {
        file: root,
        offset: TextSize::new(0),
    };
    let (analysis, id) = (workshop.analysis, workshop.deployment.id);
    let presence = analysis.run(|db| db.project().presence(id.root(db).krate, name))?;
    let mut item = format!("use {name} as _;");
    let mut draft = Draft::new(format!("Link the crate with `{item}`"));

    if let Presence::When(condition) = &presence {
        item.insert_str(0, &format!("#[cfg({condition})]\n"));
    }
    draft.add((analysis.insert_use(id, top, &item)?).ok_or(Stop::Inapplicable)?);
    draft.safe_only_if(presence != Presence::Sometimes);
    draft.safe_only_if(workshop.sources.rust(root)?.is_well_formed());
    Ok(draft)
}

pub(super) fn load_descriptor(workshop: &Workshop<'_>) -> Drafted {
    // Beside a `beans.toml`, a `beans.xml` would still have no effect.
    let file = workshop.diagnostic.range.file;
    if default_descriptor(workshop, &workshop.analysis.path(file))? != Some(file) {
        return Err(Stop::Inapplicable);
    }

    let mut draft = Draft::new("Load the descriptor with `descriptor!()`".to_owned());
    let root = workshop
        .diagnostic
        .related
        .first()
        .ok_or(Stop::Inapplicable)?;
    add_loader(workshop, &mut draft, root.range.file)?;
    Ok(draft)
}

/// The file that `descriptor!()` would find in the package that has `sibling` at its top.
pub(super) fn default_descriptor(
    workshop: &Workshop<'_>,
    sibling: &Path,
) -> Drafted<Option<FileId>> {
    for name in cdi_grammar::DESCRIPTOR_NAMES {
        let file = workshop.analysis.open(&sibling.with_file_name(name));
        if workshop.analysis.exists(file)? {
            return Ok(Some(file));
        }
    }
    Ok(None)
}

/// Makes the crate whose root is `root` load the descriptor beside its manifest.
pub(super) fn add_loader(workshop: &Workshop<'_>, draft: &mut Draft, root: FileId) -> Drafted<()> {
    workshop.require_own(root)?;
    let source = workshop.sources.rust(root)?;

    let top = FilePosition {
        file: root,
        offset: TextSize::new(0),
    };
    let name = match container_name(workshop, root) {
        Some((cdi, presence)) => {
            draft.safe_only_if(presence == Presence::Always);
            format!("{cdi}::descriptor")
        }
        None => workshop.spell_ours(draft, "descriptor", top)?,
    };
    draft.edit(&source, below_imports(&source, &format!("{name}!();")));
    Ok(())
}

/// What the crate whose root is `root` calls `cdi` and when it has that, if it depends on it directly.
fn container_name<'a>(workshop: &Workshop<'a>, root: FileId) -> Option<(&'a str, Presence)> {
    let (project, path) = (workshop.analysis.project(), workshop.analysis.path(root));
    let graph = &project.graph;
    let crates = graph.archives(project.roots.iter().map(|it| it.krate));

    let krate = crates.into_iter().find(|&id| *graph[id].root == *path)?;
    let (name, _) = graph[krate]
        .dependencies
        .iter()
        .find(|(_, id)| graph[*id].role == Role::Container)?;
    Some((name, project.presence(krate, name)))
}

/// Puts `item` in a paragraph of its own, below the imports and modules that head the file.
fn below_imports(source: &Source, item: &str) -> Splice {
    let is_heading = |item: &ast::Item| match item {
        ast::Item::Use(_) | ast::Item::ExternCrate(_) => true,
        ast::Item::Module(module) => module.item_list().is_none(),
        _ => false,
    };
    let text = &*source.text;

    match source.syntax().items().find(|it| !is_heading(it)) {
        Some(first) => Splice::insert(first.syntax().text_range().start(), format!("{item}\n\n")),
        None if text.is_empty() => Splice::insert(0_usize, format!("{item}\n")),
        None if line_start(text, text.len()) == text.len() => {
            Splice::insert(text.len(), format!("\n{item}\n"))
        }
        None => Splice::insert(text.len(), format!("\n\n{item}\n")),
    }
}
