//! The state that following a function takes, and the two ways to start.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::branches::{Branches, Subject};
use super::builder::Booted;
use super::closures::Code;
use super::conditions::Asking;
use super::control::Target;
use super::lookups::Asked;
use super::outcomes::Attempt;
use super::store::{Cell, Store};
use super::trace::{Firing, Handling, Run, Survey, Use};
use super::types;
use super::value::{AttemptId, Value};
use super::ways::Passage;
use crate::body::{Body, Caller, Site};
use crate::cfg::{Cfg, Truth};
use crate::db::Db;
use crate::fingerprint::Fingerprint;
use crate::functions::{Function, FunctionId};
use crate::generators::cfg_options;
use crate::limits::{self, Limit};
use crate::names::{ModuleRef, Search};
use crate::project::{CrateId, Role};
use crate::summary::{Name, TypeRef};
use crate::types::{Env, Head, Semantics, Ty};

/// The functions from which a program may come to a boot.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Leading {
    pub(crate) functions: FxHashSet<FunctionId>,
    /// Those that are members of impls and traits, by name.
    pub(crate) members: FxHashMap<Name, Vec<FunctionId>>,
    /// The names of the types and traits that have those.
    pub(crate) owners: FxHashSet<Name>,
}

/// The value of an expression, unless the code after it is not come to.
pub(super) type Flow = Result<Value, Stop>;

/// Why a path ends. Where several do, the greatest stands for all.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stop {
    Panics,
    /// It returns an `Err`, or ends the program with a failure.
    Fails,
    Leaves,
}

pub(super) struct Interpreter<'a> {
    pub(super) db: &'a dyn Db,
    pub(super) semantics: Semantics<'a>,
    /// The function that it starts from.
    pub(super) start: Function<'a>,
    /// Nothing for a survey, which follows no way to a boot.
    pub(super) leading: Option<&'a Leading>,
    pub(super) frame: Frame<'a>,
    pub(super) store: Store,
    pub(super) branches: Branches<'a>,
    /// Where `return`, `break` and `continue` can lead, innermost last.
    pub(super) targets: Vec<Target>,
    pub(super) codes: Vec<Code<'a>>,
    pub(super) constants: FxHashMap<FunctionId, Value>,
    /// The `OnceLock`s that were set to something with a container, each with that.
    pub(super) filled: Vec<(Value, Value)>,
    /// The results of calls that only got containers and literals.
    pub(super) remembered: FxHashMap<(FunctionId, Fingerprint), Value>,
    pub(super) attempts: Vec<Attempt>,
    /// The branches that depend on whether boots or lookups succeeded.
    pub(super) questions: FxHashMap<usize, Asking>,
    /// The unknown texts that name profiles.
    pub(super) profile_names: Vec<Subject>,
    pub(super) boots: Vec<Booted<'a>>,
    pub(super) has_made_builder: bool,
    pub(super) lookups: Vec<Asked<'a>>,
    pub(super) firings: Vec<Firing>,
    pub(super) uses: Vec<Use>,
    pub(super) passages: Vec<Passage>,
    pub(super) entered: Vec<FunctionId>,
    pub(super) steps: usize,
    pub(super) depth: usize,
    pub(super) exceeded: Option<Limit>,
}

/// The function or closure that is being followed.
#[derive(Clone)]
pub(super) struct Frame<'a> {
    pub(super) call: Rc<Invocation<'a>>,
    /// That of the function, or of a macro call in it.
    pub(super) body: &'a Body,
    /// The innermost block with items, or else the module.
    pub(super) module: ModuleRef,
    pub(super) locals: Vec<Local>,
    /// The call whose expansion `body` is, which stands for every site in that.
    pub(super) expanded: Option<Site>,
}

/// One call of a function.
pub(super) struct Invocation<'a> {
    pub(super) function: Function<'a>,
    /// Its generic parameters and `Self`.
    pub(super) generics: Vec<(Name, Ty)>,
    pub(super) caller: Option<(Rc<Invocation<'a>>, Site)>,
    /// How many of the calls that lead here may be of some other function.
    pub(super) guesses: usize,
    /// How many of them were followed though they were given nothing of the container's.
    pub(super) detours: usize,
    /// How many arms lead here.
    pub(super) arms: usize,
}

#[derive(Clone)]
pub(super) struct Local {
    pub(super) name: Name,
    pub(super) cell: Cell,
    pub(super) is_mutable: bool,
}

/// Follows a function with arguments that are not known.
#[salsa::tracked(returns(ref))]
pub(crate) fn survey(db: &dyn Db, id: FunctionId, _: ()) -> Survey {
    let Some(function) = id.get(db) else {
        return Survey::default();
    };
    let mut interpreter = follow(db, id.krate, function, None, true);

    let is_own = |call: &Invocation<'_>| call.function.id == id;
    let mut uses = std::mem::take(&mut interpreter.uses);
    let mut seen = FxHashSet::default();
    uses.retain(|it| seen.insert(it.clone()));

    // What it asks of a container that it boots itself says nothing about any other.
    let asked = interpreter.lookups.iter().filter(|it| it.boot.is_none());
    Survey {
        boots: interpreter.boots.iter().any(|it| is_own(&it.call)),
        is_generic_lookup: asked.clone().any(|it| it.waits_for_caller(function)),
        lookups: asked.filter_map(|it| interpreter.lookup(it)).collect(),
        exceeded: interpreter.exceeded,
        firings: interpreter.firings,
        uses,
    }
}

/// Follows the program of the crate `root` from `entry`, which may not be sure to run.
pub(crate) fn run(
    db: &dyn Db,
    root: CrateId,
    entry: Function<'_>,
    leading: &Leading,
    is_sure: bool,
) -> Run {
    let mut interpreter = follow(db, root, entry, Some(leading), is_sure);
    for Attempt { handling, .. } in &mut interpreter.attempts {
        *handling = match (entry.signature(db).caller, *handling) {
            (Caller::PanickingTest, _) => Handling::Expected,
            (_, Handling::Returned) => Handling::Insisted,
            (_, handling) => handling,
        };
    }
    interpreter.into_run()
}

/// Crates that know nothing of `cdi` are read only if a type that matters stays unknown without.
fn follow<'a>(
    db: &'a dyn Db,
    root: CrateId,
    start: Function<'a>,
    leading: Option<&'a Leading>,
    is_sure: bool,
) -> Interpreter<'a> {
    let attempt = |search| {
        let semantics = Semantics::searching(db, root, search);
        let mut interpreter = Interpreter::new(db, semantics, start, leading, is_sure);
        interpreter.begin();
        interpreter
    };

    let near = attempt(Search::NearBeans);
    match near.lacks_types() {
        true => attempt(Search::Everywhere),
        false => near,
    }
}

impl<'a> Interpreter<'a> {
    fn new(
        db: &'a dyn Db,
        semantics: Semantics<'a>,
        start: Function<'a>,
        leading: Option<&'a Leading>,
        is_sure: bool,
    ) -> Self {
        let outside = Invocation {
            function: start,
            generics: Vec::new(),
            caller: None,
            guesses: usize::from(!is_sure),
            detours: 0,
            arms: 0,
        };
        Self {
            db,
            semantics,
            start,
            leading,
            frame: Frame::of(Rc::new(outside), Body::EMPTY),
            store: Store::default(),
            branches: Branches::default(),
            targets: Vec::new(),
            codes: Vec::new(),
            constants: FxHashMap::default(),
            filled: Vec::new(),
            remembered: FxHashMap::default(),
            attempts: Vec::new(),
            questions: FxHashMap::default(),
            profile_names: Vec::new(),
            boots: Vec::new(),
            has_made_builder: false,
            lookups: Vec::new(),
            firings: Vec::new(),
            uses: Vec::new(),
            passages: Vec::new(),
            entered: Vec::new(),
            steps: 0,
            depth: 0,
            exceeded: None,
        }
    }

    fn lacks_types(&self) -> bool {
        let is_run = self.leading.is_some();
        self.lookups.iter().any(Asked::has_unread_type)
            || (is_run && self.boots.iter().any(|it| self.has_untyped_call(it)))
    }

    /// Counts one step, and tells whether that goes past a limit.
    pub(super) fn is_spent(&mut self) -> bool {
        self.steps += 1;
        if self.steps >= limits::STEPS || self.depth > 2 * limits::EXPRESSION_DEPTH {
            self.exceeded = self.exceeded.or(Some(Limit::Steps));
            self.steps = self.steps.max(limits::STEPS);
        }
        self.steps >= limits::STEPS
    }

    /// Whether a test is being followed.
    pub(super) fn is_test(&self) -> bool {
        self.start.signature(self.db).caller >= Caller::Test
    }

    pub(super) fn is_off(&self, conditions: &[Cfg]) -> bool {
        let options = cfg_options(self.db, self.frame.module.krate);
        conditions.iter().any(|it| options.check(it) == Truth::No)
    }

    /// `site`, or the macro call that stands for it.
    pub(super) fn here(&self, site: Site) -> Site {
        self.frame.expanded.unwrap_or(site)
    }

    /// Notes what the function of a survey refers to, or on which arms a run uses a function.
    pub(super) fn note(&mut self, used: Use) {
        let (call, path) = (&self.frame.call, &self.store.path);
        match (self.leading, used) {
            (None, used) if call.function.id == self.start.id => self.uses.push(used),
            (Some(_), Use::Function(callee)) => self.passages.push(Passage {
                edge: (call.function.id, callee),
                outer: call.arms.min(path.len()),
                path: path.clone(),
            }),
            _ => {}
        }
    }

    /// A type that the body spells.
    pub(super) fn ty(&mut self, written: &TypeRef) -> Ty {
        let call = self.frame.call.clone();
        let ty = self.declared(written, call.function, &call.generics, self.frame.module);
        self.note_type(&ty);
        ty
    }

    pub(super) fn note_type(&mut self, ty: &Ty) {
        types::any_part(ty, &mut |part| {
            if let Head::Item(def) = part.head() {
                self.note(Use::Type(def.clone()));
            }
            false
        });
    }

    /// A type that a call hands to the container, which has to be known whoever defines it.
    pub(super) fn exact_ty(&mut self, written: &TypeRef) -> Ty {
        let search = std::mem::replace(&mut self.semantics.search, Search::Everywhere);
        let ty = self.ty(written);
        self.semantics.search = search;
        ty
    }

    /// A type that `function` spells in `module`.
    pub(super) fn declared(
        &mut self,
        written: &TypeRef,
        function: Function<'a>,
        generics: &[(Name, Ty)],
        module: ModuleRef,
    ) -> Ty {
        let env = Env {
            parameters: generics,
            ..Env::within(function.item, module)
        };
        self.semantics.ty(written, env)
    }

    /// The name of `ty`, if `cdi` defines it.
    pub(super) fn our_name<'t>(&self, ty: &'t Ty) -> Option<&'t str> {
        let def = ty.def()?;
        (self.db.krate(def.module.krate).role == Role::Container).then_some(&def.name)
    }

    pub(super) fn attempt(&mut self) -> AttemptId {
        self.attempts.push(Attempt::default());
        AttemptId(self.attempts.len() - 1)
    }
}

impl<'a> Frame<'a> {
    pub(super) fn of(call: Rc<Invocation<'a>>, body: &'a Body) -> Self {
        Self {
            module: call.function.module,
            call,
            body,
            locals: Vec::new(),
            expanded: None,
        }
    }

    pub(super) fn local(&self, name: &str) -> Option<&Local> {
        self.locals.iter().rfind(|it| it.name == name)
    }
}

impl Invocation<'_> {
    /// Itself, and the calls that led to it.
    pub(super) fn stack(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |it| {
            it.caller.as_ref().map(|(outer, _)| &**outer)
        })
    }
}
