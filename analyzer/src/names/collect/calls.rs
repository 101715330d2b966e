//! Collects what calls of `macro_rules!` macros expand to.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use super::{Collector, Site};
use crate::files::Place;
use crate::generators::Generator;
use crate::limits::{self, Limit};
use crate::names::def::MacroDef;
use crate::names::expand::{Expansion, Failure, expand};
use crate::names::source::{Expanded, ItemRef, Source};
use crate::names::tree::Refusal;
use crate::project::Role;
use crate::summary::{Context, Item, MacroCall, Summary};
use crate::syntax::{has_token, may_call_macro, may_define_names, may_hold_wiring};

/// A call whose expansion is being collected.
pub(super) struct Call {
    pub(super) def: Arc<MacroDef>,
    depth: usize,
    /// How many calls the outermost call has led to, or nothing once it is refused.
    calls: Rc<Cell<Option<usize>>>,
}

impl<'a> Collector<'a> {
    pub(super) fn is_worth_expanding(
        &self,
        call: &MacroCall,
        def: &MacroDef,
        is_in_block: bool,
    ) -> bool {
        let in_either = |test: fn(&str) -> bool| test(&call.input) || test(&def.rules);
        let may_declare = match is_in_block {
            true => may_call_macro,
            false => may_define_names,
        };
        in_either(may_declare)
            || (self.krate.role.has_beans() && in_either(may_hold_wiring))
            || (self.krate.role == Role::User && in_either(|text| has_token(text, "fn")))
    }

    pub(super) fn expand(
        &mut self,
        site: &Site,
        at: &ItemRef,
        call: &MacroCall,
        def: Arc<MacroDef>,
    ) {
        let is_refused = site
            .call
            .as_ref()
            .is_some_and(|outer| outer.calls.get().is_none());
        if is_refused || !self.is_worth_expanding(call, &def, self.tree[site.module].is_block) {
            return;
        }

        match self.expansion(site, call, &def) {
            Ok(expansion) => {
                self.macros.expansions += 1;
                let inner = expansion_site(site, at, def, expansion, self.macros.expansions);
                self.scope(&inner, &expansion.summarized.summary, Summary::TOP);
            }
            Err(Failure::Mismatch) if def.pastes => {
                self.unexpanded(site, at, "is procedural", None)
            }
            Err(Failure::Mismatch) => {
                let rules = Generator::Rules(def.rules.clone());
                self.unexpanded(site, at, "has no rule for its input", Some(rules));
            }
            Err(Failure::Exceeded(limit)) => self.refuse_call(site, at.place(Item::NAME), limit),
        }
    }

    fn expansion(
        &mut self,
        site: &Site,
        call: &MacroCall,
        def: &Arc<MacroDef>,
    ) -> Result<&'a Expansion, Failure> {
        if let Some(outer) = &site.call {
            outer.calls.update(|calls| calls.map(|calls| calls + 1));
            if outer.depth >= limits::MACRO_DEPTH {
                return Err(Failure::Exceeded(Limit::MacroDepth));
            }
            // Each name is looked up in every block around it.
            if self
                .tree
                .ancestors(site.module)
                .nth(limits::NESTING)
                .is_some()
            {
                return Err(Failure::Exceeded(Limit::Nesting));
            }
            if outer.calls.get() > Some(limits::MACRO_CALLS) {
                return Err(Failure::Exceeded(Limit::MacroCalls));
            }
        }
        if self.macros.expanded_size > limits::CRATE_EXPANSION_SIZE {
            return Err(Failure::Exceeded(Limit::CrateExpansionSize));
        }

        let context = match self.tree[site.module].is_block {
            true => Context::Statements,
            false => Context::Items,
        };
        let expansion = expand(self.db, def.clone(), call.input.clone(), context);
        let expansion = expansion.as_ref().map_err(|failure| *failure)?;
        self.macros.expanded_size += expansion.text.len();
        Ok(expansion)
    }

    /// Gives up the whole outermost call, whose other branches would only hit the limit again.
    fn refuse_call(&mut self, site: &Site, place: Place, limit: Limit) {
        if let Some(outer) = &site.call {
            outer.calls.set(None);
        }
        self.refuse(site, place, Refusal::at(place, limit));
    }
}

fn expansion_site(
    site: &Site,
    at: &ItemRef,
    def: Arc<MacroDef>,
    expansion: &Expansion,
    number: u32,
) -> Site {
    let outer = site.call.as_ref();
    let call = Call {
        def,
        depth: outer.map_or(1, |it| it.depth + 1),
        calls: outer.map_or_else(|| Rc::new(Cell::new(Some(0))), |it| it.calls.clone()),
    };

    let (outermost, copies) = match &site.source {
        Source::File(file) => ((*file, at.base), expansion.copies.clone()),
        Source::Expansion(outer) => {
            let input = outer.ranges[(at.base + Item::INPUT).0 as usize];
            (
                outer.call,
                expansion.copies.through(&outer.copies, input.start()),
            )
        }
    };
    let expanded = Expanded {
        number,
        text: expansion.text.clone(),
        summary: expansion.summarized.summary.clone(),
        ranges: expansion.summarized.ranges.clone(),
        call: outermost,
        copies,
    };
    Site {
        source: Source::Expansion(Arc::new(expanded)),
        call: Some(Rc::new(call)),
        ..site.clone()
    }
}
