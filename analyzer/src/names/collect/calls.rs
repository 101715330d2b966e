//! Collects what calls of `macro_rules!` macros expand to.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use ra_ap_syntax::{TextRange, TextSize};

use super::{Collector, Site};
use crate::files::Place;
use crate::generators::Generator;
use crate::limits::{self, Limit};
use crate::names::def::MacroDef;
use crate::names::expand::{Expansion, Failure, expand};
use crate::names::source::{Expanded, ItemRef, Source};
use crate::names::tree::Refusal;
use crate::summary::{Context, Item, MacroCall, Summary};
use crate::syntax::{may_call_macro, may_define_names, may_hold_wiring};

/// A call whose expansion is being collected.
pub(super) struct Call<'a> {
    pub(super) def: Arc<MacroDef>,
    expansion: &'a Expansion,
    /// The call that made this one, and where in its expansion the input of this one starts.
    outer: Option<(Rc<Call<'a>>, TextSize)>,
    depth: usize,
    /// How many calls the outermost call has led to, or nothing once it is refused.
    calls: Rc<Cell<Option<usize>>>,
}

impl Call<'_> {
    /// The part of the outermost input that `range` of the expansion is a copy of.
    fn origin(&self, mut range: TextRange) -> Option<TextRange> {
        let mut call = self;
        while let Some((outer, input_start)) = &call.outer {
            range = call.expansion.origin(range)? + *input_start;
            call = outer;
        }
        call.expansion.origin(range)
    }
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
        let may_link = || self.may_link(&call.input) || self.may_link(&def.rules);
        in_either(may_declare)
            || (self.krate.role.has_beans() && (in_either(may_hold_wiring) || may_link()))
    }

    /// Tells whether the expansion was collected.
    pub(super) fn expand(
        &mut self,
        site: &Site<'a>,
        at: &ItemRef,
        call: &MacroCall,
        def: Arc<MacroDef>,
    ) -> bool {
        let is_refused = site
            .call
            .as_ref()
            .is_some_and(|outer| outer.calls.get().is_none());
        if is_refused || !self.is_worth_expanding(call, &def, self.tree[site.module].is_block) {
            return false;
        }

        match self.expansion(site, call, &def) {
            Ok(expansion) => {
                let inner = expansion_site(site, at, def, expansion);
                self.scope(&inner, &expansion.summarized.summary, Summary::TOP);
                return true;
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
        false
    }

    fn expansion(
        &mut self,
        site: &Site<'a>,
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
        self.macros.expanded_size += expansion.size;
        Ok(expansion)
    }

    /// Gives up the whole outermost call, whose other branches would only hit the limit again.
    fn refuse_call(&mut self, site: &Site<'a>, place: Place, limit: Limit) {
        if let Some(outer) = &site.call {
            outer.calls.set(None);
        }
        self.refuse(site, place, Refusal::at(place, limit));
    }
}

fn expansion_site<'a>(
    site: &Site<'a>,
    at: &ItemRef,
    def: Arc<MacroDef>,
    expansion: &'a Expansion,
) -> Site<'a> {
    let outer = site.call.clone().map(|outer| {
        let input = outer.expansion.summarized.ranges[(at.base + Item::INPUT).0 as usize];
        (outer, input.start())
    });
    let call = Call {
        def,
        expansion,
        depth: outer.as_ref().map_or(1, |(outer, _)| outer.depth + 1),
        calls: site
            .call
            .as_ref()
            .map_or_else(|| Rc::new(Cell::new(Some(0))), |it| it.calls.clone()),
        outer,
    };

    let expanded = Expanded {
        summary: expansion.summarized.summary.clone(),
        call: match &site.source {
            Source::File(file) => (*file, at.base),
            Source::Expansion(outer) => outer.call,
        },
        origins: expansion
            .summarized
            .ranges
            .iter()
            .map(|&range| call.origin(range))
            .collect(),
    };
    Site {
        source: Source::Expansion(Arc::new(expanded)),
        call: Some(Rc::new(call)),
        ..site.clone()
    }
}
