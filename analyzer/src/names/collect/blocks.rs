//! Blocks with items in them.

use super::modules::inline_text;
use super::{Collector, Postponed, Site};
use crate::project::Role;
use crate::summary::{ItemKind, ScopeId, Summary};

impl Collector<'_> {
    /// Enters the blocks that are waiting, and tells whether there were any.
    pub(super) fn enter_blocks(&mut self) -> bool {
        let blocks = std::mem::take(&mut self.blocks);
        for block in &blocks {
            self.block(block);
        }
        !blocks.is_empty()
    }

    fn block(&mut self, Postponed { site, at, textual }: &Postponed) {
        let summary = site.source.summary(self.db);
        let ItemKind::Block(scope) = summary.item(at.id).kind else {
            return;
        };

        // Leaving out those with only macro calls keeps the tree equal when they change.
        self.macros.textual = *textual;
        if !self.may_declare(site, summary, scope) {
            return self.marks_within(site, summary, scope);
        }

        let path = self.tree[site.module].path.clone();
        let module = self.add_module(Some(site.module), path, inline_text(at));
        self.tree[module].is_block = true;
        self.scope(
            &Site {
                module,
                ..site.clone()
            },
            summary,
            scope,
        );
    }

    fn may_declare(&self, site: &Site, summary: &Summary, scope: ScopeId) -> bool {
        let mut items = summary
            .scope(scope)
            .items
            .iter()
            .map(|&id| summary.item(id));
        items.any(|item| match &item.kind {
            ItemKind::Block(inner) | ItemKind::Module(Some(inner)) => {
                self.may_declare(site, summary, *inner)
            }
            ItemKind::Module(None) => true,
            ItemKind::MacroCall(call) => self.may_declare_in_block(site, call),
            _ => self.krate.role == Role::User || self.may_bear_on_wiring(item),
        })
    }

    fn marks_within(&mut self, site: &Site, summary: &Summary, scope: ScopeId) {
        let scope = summary.scope(scope);
        for mark in &scope.marks {
            self.mark(site, mark);
        }

        for &id in &scope.items {
            if let ItemKind::Block(inner) | ItemKind::Module(Some(inner)) = summary.item(id).kind {
                self.marks_within(site, summary, inner);
            }
        }
    }
}
