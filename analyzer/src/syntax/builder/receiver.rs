//! Traces the receiver of a method back through its chain, locals and fields.

use std::cell::OnceCell;
use std::ops::Range;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::syntax::bindings::{Binding, Bindings, Source};
use crate::syntax::outline::Entry;
use crate::syntax::tokens::{Segments, Tokens, is_capitalized};
use crate::syntax::vocabulary::{BuilderCall, is_builder_type, is_lookup_method};

/// How many tokens one trace looks at before it gives up.
const MOST_STEPS: usize = 1024;

/// How many tokens of the arguments of one call are kept as clues.
const MOST_PASSED: usize = 16;

/// Something that a value may have come from.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Clue {
    /// A declaration whose type has this path in it.
    Type(Segments),
    /// A call of the function at this path.
    Call(Segments),
    /// `builder` of the type at this path.
    Factory(Segments),
    /// A call of a method of this name.
    Method(SmolStr),
    /// A field of this name, which another file declares.
    Field(SmolStr),
    /// A word among the arguments of a call in its chain, which a generic function may give back.
    Passed(SmolStr),
    /// Something that tokens do not tell.
    Untraced,
}

/// Traces the receivers in one text.
pub(in crate::syntax) struct Receivers<'a, 't> {
    tokens: &'a Tokens<'t>,
    positions: OnceCell<FxHashMap<&'t str, Vec<usize>>>,
    bindings: OnceCell<Bindings<'t>>,
}

impl<'a, 't> Receivers<'a, 't> {
    pub(in crate::syntax) fn new(tokens: &'a Tokens<'t>) -> Self {
        Self {
            tokens,
            positions: OnceCell::new(),
            bindings: OnceCell::new(),
        }
    }

    /// The clues to the expression that ends at `last`, in `entry`.
    pub(in crate::syntax) fn clues(&self, last: usize, entry: Option<&Entry>) -> Vec<Clue> {
        let mut trace = Trace {
            receivers: self,
            tokens: self.tokens,
            scope: entry.map_or(0, |it| it.tokens.start)..last + 1,
            owner: entry.and_then(|it| it.name.as_ref()?.owner()),
            locals: Vec::new(),
            steps: 0,
            clues: Vec::new(),
        };
        trace.chain(last);

        trace.clues.sort_unstable();
        trace.clues.dedup();
        trace.clues
    }

    /// The parameter or local that the word at `at` is.
    pub(in crate::syntax) fn binding(&self, at: usize) -> Option<&Binding> {
        let bindings = self.bindings.get_or_init(|| Bindings::new(self.tokens));
        bindings.of(self.tokens.text(at), at)
    }

    /// Where `binding` is used within `range`.
    pub(super) fn uses(
        &self,
        binding: &Binding,
        range: &Range<usize>,
    ) -> impl Iterator<Item = usize> {
        let all = self.positions(self.tokens.text(binding.at), range).iter();
        all.copied().take(MOST_STEPS).filter(move |&at| {
            !self.tokens.is_member(at) && self.binding(at).is_some_and(|it| it.at == binding.at)
        })
    }

    /// Where `word` stands within `range`.
    fn positions(&self, word: &str, range: &Range<usize>) -> &[usize] {
        let all = self.positions.get_or_init(|| {
            let mut all = FxHashMap::<_, Vec<_>>::default();
            for at in 0..self.tokens.len() {
                if let Some(word) = self.tokens.word(at) {
                    all.entry(word).or_default().push(at);
                }
            }
            all
        });
        let all = all.get(word).map_or(&[][..], Vec::as_slice);
        let before = |limit| all.partition_point(|&at| at < limit);
        all.get(before(range.start)..before(range.end))
            .unwrap_or_default()
    }
}

struct Trace<'a, 't> {
    receivers: &'a Receivers<'a, 't>,
    tokens: &'a Tokens<'t>,
    /// The function, up to the receiver.
    scope: Range<usize>,
    owner: Option<&'a SmolStr>,
    /// Where the locals that have been followed are bound.
    locals: Vec<usize>,
    steps: usize,
    clues: Vec<Clue>,
}

impl Trace<'_, '_> {
    /// Counts `steps`, and tells whether the trace may take them.
    fn spend(&mut self, steps: usize) -> bool {
        self.steps += steps;
        if self.steps > MOST_STEPS {
            self.clues.push(Clue::Untraced);
        }
        self.steps <= MOST_STEPS
    }

    fn chain(&mut self, last: usize) {
        let mut next = Some(last);
        while let Some(last) = next.filter(|_| self.spend(1)) {
            next = self.link(last);
        }
    }

    /// Reads the link of a chain that ends at `last`, and gives the end of the one before it.
    fn link(&mut self, last: usize) -> Option<usize> {
        match (self.tokens.text(last), self.tokens.word(last)) {
            ("?", _) => return last.checked_sub(1),
            ("await", _) => return last.checked_sub(2),
            (")", _) => return self.call(self.tokens.partner(last)..last),
            ("}", _) => self.anything_in(self.tokens.partner(last)..last),
            (_, Some(_)) => self.value(last),
            _ => self.clues.push(Clue::Untraced),
        }
        None
    }

    fn call(&mut self, arguments: Range<usize>) -> Option<usize> {
        let at = self
            .tokens
            .before_turbofish(arguments.start.wrapping_sub(1));
        let passed = (at..arguments.end).skip(1).take(MOST_PASSED);
        let passed = passed.filter_map(|it| self.tokens.word(it));
        self.clues.extend(passed.map(|it| Clue::Passed(it.into())));

        match self.tokens.word(at) {
            // What comes out of a container is no longer its builder.
            Some(name) if self.tokens.is_member(at) => {
                let is_past = BuilderCall::is_boot(name) || is_lookup_method(name);
                self.clues.push(Clue::Method(name.into()));
                return at.checked_sub(2).filter(|_| !is_past);
            }
            None | Some("take" | "replace" | "return" | "match") => self.anything_in(arguments),
            Some(name) => {
                self.clues.push(Clue::Call(self.tokens.path_to(at)));
                self.declared_types(name, &self.scope.clone());
            }
        }
        None
    }

    /// A field, local, static or unit struct.
    fn value(&mut self, at: usize) {
        match self.tokens.text(at) {
            name if self.tokens.is_member(at) => self.field(name),
            "self" => self.clues.push(match self.owner {
                Some(owner) => Clue::Type([owner.clone()].into()),
                None => Clue::Untraced,
            }),
            name if is_capitalized(name) => self.clues.push(Clue::Type(self.tokens.path_to(at))),
            _ => self.local(at),
        }
    }

    /// A field is mostly used in the file that declares it.
    fn field(&mut self, name: &str) {
        let everywhere = 0..self.tokens.len();
        if name.parse::<u8>().is_ok() {
            self.tuple_fields(&everywhere);
        } else if !self.declared_types(name, &everywhere) {
            self.clues.push(Clue::Field(name.into()));
        }
    }

    fn tuple_fields(&mut self, range: &Range<usize>) {
        self.clues.push(Clue::Untraced);

        for &at in self.receivers.positions("struct", range) {
            if !self.spend(1) {
                break;
            }
            if self.owner.is_some_and(|it| it == self.tokens.text(at + 1)) {
                let fields = at + 2..self.tokens.find(at, &["{", ";"]);
                let paths = self.tokens.paths_in(fields, is_builder_type);
                self.clues.extend(paths.map(Clue::Type));
            }
        }
    }

    /// A local comes from what it is bound to, and from all that is assigned to it.
    fn local(&mut self, at: usize) {
        let (tokens, receivers) = (self.tokens, self.receivers);
        let Some(binding) = receivers.binding(at) else {
            return self.clues.push(Clue::Untraced);
        };
        if self.locals.contains(&binding.at) {
            return;
        }
        self.locals.push(binding.at);
        self.bound(binding);

        for at in receivers.uses(binding, &(binding.scope.start..self.scope.end)) {
            if tokens.is_assigned(at) && self.spend(1) {
                self.initializer(at + 2..tokens.find(at, &[";"]));
            }
        }
    }

    fn bound(&mut self, binding: &Binding) {
        let types = self.tokens.paths_in(binding.ty.clone(), is_capitalized);
        self.clues.extend(types.take(MOST_STEPS).map(Clue::Type));

        let pattern = &binding.pattern;
        let is_whole = pattern.len() == 1 || self.tokens.text(pattern.start) == "mut";
        match binding.source.clone() {
            Source::Expression(value) if is_whole => self.initializer(value),
            Source::Expression(value) => {
                self.anything_in(pattern.start..binding.at);
                self.anything_in(value);
            }
            _ if !binding.ty.is_empty() => {}
            Source::Closure(start) => self.taker_of_closure(start),
            Source::Elsewhere => self.clues.push(Clue::Untraced),
        }
    }

    fn initializer(&mut self, expression: Range<usize>) {
        match self.tokens.before(expression.end, 1) {
            "}" => self.anything_in(expression),
            _ => self.chain(expression.end - 1),
        }
    }

    /// A closure's parameter comes from what stands before the closure in its statement.
    fn taker_of_closure(&mut self, start: usize) {
        let is_inside = |&it: &usize| !matches!(self.tokens.text(it), ";" | "{" | "}");
        let before = (self.scope.start..start).rev().take(MOST_STEPS);
        self.anything_in(start - before.take_while(is_inside).count()..start);
    }

    /// Takes the type of each `name: Type` in `range`, and tells whether there was one.
    fn declared_types(&mut self, name: &str, range: &Range<usize>) -> bool {
        let known = self.clues.len();

        for &at in self
            .receivers
            .positions(name, range)
            .iter()
            .take(MOST_STEPS)
        {
            if self.tokens.text(at + 1) == ":" && self.spend(1) {
                let ty = at + 2..self.tokens.find(at, &[",", "=", ";", "|", "{"]);
                let paths = self.tokens.paths_in(ty, is_capitalized);
                self.clues.extend(paths.take(MOST_STEPS).map(Clue::Type));
            }
        }
        self.clues.len() > known
    }

    /// Takes every call and local in an expression that is no plain chain.
    fn anything_in(&mut self, range: Range<usize>) {
        let tokens = self.tokens;
        let boots = |at| tokens.is_member(at) && BuilderCall::is_boot(tokens.text(at));
        if !self.spend(range.len()) || range.clone().any(boots) {
            return;
        }

        self.clues.push(Clue::Untraced);
        for at in range {
            match tokens.word(at) {
                Some(_) if tokens.arguments_of(at).is_none() => self.value_among_others(at),
                Some(name) if tokens.is_member(at) => self.clues.push(Clue::Method(name.into())),
                Some(_) => self.clues.push(Clue::Call(tokens.path_to(at))),
                None => {}
            }
        }
    }

    fn value_among_others(&mut self, at: usize) {
        let is_keyword = matches!(
            self.tokens.text(at),
            "let" | "mut" | "if" | "else" | "match" | "for" | "in" | "while" | "move" | "as" | "_"
        );
        if !is_keyword && !matches!(self.tokens.text(at + 1), "::" | "!") {
            self.value(at);
        }
    }
}
