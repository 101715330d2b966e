//! The boots of a target.

use rustc_hash::FxHashSet;

use super::asking::askers;
use super::callers::{callers, givers};
use super::reach::{Start, starts};
use super::target::TargetId;
use crate::db::Db;
use crate::files::Place;
use crate::flow::{Boot, Conditional, Edges, Following, Leading, Question, Way, run};
use crate::functions::{Function, FunctionId};
use crate::limits::Limit;
use crate::project::DeploymentKind;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Program {
    /// In the order in which they are come to, without those that a test expects to fail.
    pub(crate) boots: Vec<Booting>,
    /// The lookups of which it is known which boots they follow.
    pub(crate) placed: FxHashSet<Question>,
    /// The entries that could not be followed to their end.
    pub(crate) exceeded: Vec<(FunctionId, Limit)>,
    /// Whether it comes to any boot at all.
    pub(crate) has_booted: bool,
}

/// One boot, with the same calls on its builder.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Booting {
    /// Nothing for one that is not in sight.
    pub(crate) place: Option<Place>,
    /// The functions from which it is come to.
    pub(crate) entries: Vec<FunctionId>,
    pub(crate) certainty: Certainty,
    /// There is at least one.
    pub(crate) ways: Vec<Way>,
    /// Whether there are too many ways to have them all.
    pub(crate) is_sampled: bool,
    pub(crate) lookups: Vec<Following>,
    /// For each way, the uses that it never makes.
    pub(crate) avoided: Vec<Edges>,
    pub(crate) conditional: Vec<Conditional>,
}

/// How sure it is that a target makes a boot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Certainty {
    /// No way to one is in sight, yet something says that there is one.
    Suspected,
    /// A call on the way may be of another function.
    Possible,
    Sure,
}

impl Booting {
    /// One that is not in sight.
    pub(crate) fn unseen(certainty: Certainty) -> Self {
        Self {
            place: None,
            entries: Vec::new(),
            certainty,
            ways: vec![Way::default()],
            is_sampled: false,
            lookups: Vec::new(),
            avoided: Vec::new(),
            conditional: Vec::new(),
        }
    }
}

pub(crate) fn program(db: &dyn Db, target: TargetId) -> &Program {
    #[salsa::tracked(returns(ref))]
    fn program(db: &dyn Db, target: TargetId, _: ()) -> Program {
        // A test that plainly boots is checked whatever the list says.
        let (kind, is_listed) = (target.root(db).kind, target.is_listed(db));
        if kind == DeploymentKind::Library
            || (is_listed == Some(false) && kind != DeploymentKind::Test)
        {
            return Program::default();
        }

        let mut found = search(db, target, is_listed == Some(true));
        match is_listed {
            Some(true) if !found.has_booted => found.boots.push(Booting::unseen(Certainty::Sure)),
            Some(true) => found
                .boots
                .iter_mut()
                .for_each(|it| it.certainty = Certainty::Sure),
            Some(false) => found.boots.retain(|it| it.certainty == Certainty::Sure),
            None => {}
        }
        found
    }
    program(db, target, ())
}

fn search(db: &dyn Db, target: TargetId, is_listed: bool) -> Program {
    let (order, leading) = leading(db, target);
    let mut search = Search {
        db,
        target,
        leading,
        entered: FxHashSet::default(),
        found: Program::default(),
    };

    let functions = || order.iter().filter_map(|it| it.get(db));
    for entry in functions().filter(|&it| target.starts_at(db, it)) {
        search.follow(entry, true);
    }
    for entry in
        functions().filter(|&it| target.may_start_at(db, it) || is_handed_over(db, target, it))
    {
        search.follow(entry, false);
    }

    if is_listed && !search.found.has_booted {
        let is_outermost =
            |it: &Function<'_>| callers(db, target.crates(db), it.id).next().is_none();
        functions()
            .filter(is_outermost)
            .for_each(|it| search.follow(it, false));
    }
    search.found
}

/// The functions of a target from which it may come to a boot, in the order of their text.
fn leading(db: &dyn Db, target: TargetId) -> (Vec<FunctionId>, Leading) {
    let crates = target.crates(db);
    let mut unvisited: Vec<_> = crates
        .iter()
        .flat_map(|&it| &askers(db, it).booting)
        .copied()
        .collect();
    let (mut order, mut leading) = (Vec::new(), Leading::default());

    while let Some(id) = unvisited.pop() {
        let Some(function) = id.get(db).filter(|_| leading.functions.insert(id)) else {
            continue;
        };
        if function.is_member() {
            leading
                .members
                .entry(function.name().clone())
                .or_default()
                .push(id);
        }
        leading.owners.extend(function.owner_name().map(Into::into));
        order.push(function);

        // Nothing calls `main`, though much spells it.
        if !target.starts_at(db, function) {
            unvisited.extend(callers(db, crates, id));
        }
    }

    order.sort_by_cached_key(|it| it.position(db));
    (order.iter().map(|it| it.id).collect(), leading)
}

/// Whether `member` is of a foreign trait, for a type that the target comes to use.
fn is_handed_over(db: &dyn Db, target: TargetId, member: Function<'_>) -> bool {
    let mut all = givers(db, target.crates(db), member).into_iter();
    all.any(|giver| {
        starts(db, target, giver)
            .iter()
            .any(|it| matches!(it, Start::Entry(_)))
    })
}

struct Search<'a> {
    db: &'a dyn Db,
    target: TargetId,
    leading: Leading,
    entered: FxHashSet<FunctionId>,
    found: Program,
}

impl Search<'_> {
    fn follow(&mut self, entry: Function<'_>, is_sure: bool) {
        if !is_sure && self.entered.contains(&entry.id) {
            return;
        }

        let run = run(
            self.db,
            self.target.root(self.db).krate,
            entry,
            &self.leading,
            is_sure,
        );
        self.entered.extend(run.entered);
        self.found
            .exceeded
            .extend(run.exceeded.map(|limit| (entry.id, limit)));
        self.found.has_booted |= !run.boots.is_empty();

        for boot in run.boots {
            let questions = boot.lookups.iter().map(|it| it.lookup.question.clone());
            self.found.placed.extend(questions);
            if !boot.is_expected_to_fail && !boot.ways.is_empty() {
                self.add(boot, entry.id);
            }
        }
    }

    /// The tests that share a fixture share its boot.
    fn add(&mut self, boot: Boot, entry: FunctionId) {
        let boots = &mut self.found.boots;
        let known = boots
            .iter()
            .position(|it| it.place == Some(boot.place) && it.ways == boot.ways);
        let position = known.unwrap_or_else(|| {
            boots.push(Booting {
                place: Some(boot.place),
                ways: boot.ways,
                is_sampled: boot.is_sampled,
                avoided: boot.avoided.clone(),
                conditional: boot.conditional.clone(),
                ..Booting::unseen(Certainty::Possible)
            });
            boots.len() - 1
        });

        for (so_far, own) in boots[position].avoided.iter_mut().zip(&boot.avoided) {
            so_far.retain(|it| own.contains(it));
        }
        (boots[position].conditional).retain(|it| boot.conditional.contains(it));
        boots[position].entries.push(entry);
        boots[position].lookups.extend(boot.lookups);
        if boot.is_sure {
            boots[position].certainty = Certainty::Sure;
        }
    }
}
