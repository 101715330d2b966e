//! What every fix works with: the diagnostic, its deployment, and the names in scope.

use std::rc::Rc;

use cdi_rules::Wiring;
use cdi_rules::model::{Location, TypeId};
use ra_ap_syntax::AstNode;

use super::draft::{Draft, Drafted};
use super::source::{Source, Sources};
use super::stop::Stop;
use crate::names::module_tree;
use crate::summary::Item;
use crate::{
    Analysis, Cancellable, Definition, Deployment, Diagnostic, FileId, FilePosition, Wired,
};

pub(super) struct Workshop<'a> {
    pub(super) analysis: &'a Analysis,
    pub(super) sources: &'a Sources<'a>,
    pub(super) diagnostic: &'a Diagnostic,
    /// The first in which the diagnostic holds, to whose wiring the ids in its remedies belong.
    pub(super) deployment: Deployment,
    /// A profile that it takes for the diagnostic to hold, if it takes any.
    pub(super) profile: Option<&'a str>,
    pub(super) wired: Wired,
}

impl<'a> Workshop<'a> {
    pub(super) fn new(
        analysis: &'a Analysis,
        sources: &'a Sources<'a>,
        diagnostic: &'a Diagnostic,
    ) -> Cancellable<Option<Self>> {
        // The fault of one declaration holds in every deployment that has its file.
        let context = diagnostic.contexts.first();
        let id = match context {
            Some(context) => Some(context.deployment),
            None => analysis
                .deployments_of(diagnostic.range.file)?
                .first()
                .copied(),
        };
        let Some(id) = id else {
            return Ok(None);
        };

        let profile = diagnostic
            .profiles
            .first()
            .and_then(|it| it.last())
            .map(|it| it.as_str());
        let wired = match context {
            Some(context) => analysis.wired_in(context)?,
            None => analysis.wired(id, None)?,
        };
        Ok(Some(Self {
            analysis,
            sources,
            diagnostic,
            deployment: analysis.deployment(id)?,
            profile,
            wired,
        }))
    }

    pub(super) fn wiring(&self) -> &Wiring {
        self.wired.wiring()
    }

    /// The name of the struct or trait of `ty`, if a crate with beans defines that.
    pub(super) fn definition_of(&self, ty: TypeId) -> Drafted<Location> {
        let def = self.wired.def(ty).ok_or(Stop::Inapplicable)?;
        let found = self.analysis.run(|db| {
            let krate = Some(def.module.krate).filter(|&it| db.krate(it).role.has_beans())?;
            Some(module_tree(db, krate).item_of(def)?.place(Item::NAME))
        })?;
        found.map(Location::from).ok_or(Stop::Inapplicable)
    }

    /// The syntax at `location`, to read.
    pub(super) fn find<N: AstNode>(&self, location: Location) -> Drafted<(Rc<Source>, N)> {
        let range = self.analysis.range(location)?;
        let source = self.sources.rust(range.file)?;
        let node = source.enclosing(range.range.start())?;
        Ok((source, node))
    }

    /// The syntax at `location`, to change.
    pub(super) fn find_own<N: AstNode>(&self, location: Location) -> Drafted<(Rc<Source>, N)> {
        self.require_own(FileId::of(location))?;
        self.find(location)
    }

    /// Stops at a file that belongs to a dependency rather than to a member of the workspace.
    pub(super) fn require_own(&self, file: FileId) -> Drafted<()> {
        self.analysis
            .is_in_member(file)
            .then_some(())
            .ok_or(Stop::Inapplicable)
    }

    /// How to name `definition` at `position`. The import that this needs goes into `draft`.
    pub(super) fn spell(
        &self,
        draft: &mut Draft,
        definition: &Definition,
        position: FilePosition,
    ) -> Drafted<String> {
        let spelling = self
            .analysis
            .spell(self.deployment.id, definition, position)?;
        let spelling = spelling.ok_or(Stop::Inapplicable)?;
        draft.safe_only_if(spelling.is_certain);
        if let Some(import) = spelling.import {
            draft.add(import);
        }
        Ok(spelling.text)
    }

    /// [Spells](Self::spell) an item of the `cdi` crate.
    pub(super) fn spell_ours(
        &self,
        draft: &mut Draft,
        name: &str,
        position: FilePosition,
    ) -> Drafted<String> {
        let item = self.analysis.container_item(self.deployment.id, name)?;
        self.spell(draft, &item.ok_or(Stop::Inapplicable)?, position)
    }
}
