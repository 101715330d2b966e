//! What following a function comes to, as plain data without positions.

use std::sync::Arc;

use cdi_rules::model::Form;
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use crate::files::Place;
use crate::functions::FunctionId;
use crate::limits::Limit;
use crate::names::Def;
use crate::summary::Name;
use crate::types::{self, Ty};

/// What one function does, whoever calls it.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Survey {
    /// Whether it has a call that may boot a container.
    pub(crate) boots: bool,
    pub(crate) lookups: Vec<Lookup>,
    /// Whether it looks up a type that its callers choose.
    pub(crate) is_generic_lookup: bool,
    pub(crate) firings: Vec<Firing>,
    pub(crate) uses: Vec<Use>,
    pub(crate) exceeded: Option<Limit>,
}

/// Something that a function refers to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Use {
    /// It calls this, or passes it on.
    Function(FunctionId),
    /// It calls a member of this name, of a type that is not known, with so many arguments.
    Member(Name, usize),
    Type(Def),
}

/// What running a program from one function comes to.
#[derive(Debug, Default)]
pub(crate) struct Run {
    pub(crate) boots: Vec<Boot>,
    /// The functions whose bodies were followed.
    pub(crate) entered: Vec<FunctionId>,
    pub(crate) exceeded: Option<Limit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Boot {
    pub(crate) place: Place,
    /// Whether every call on the way is known to be of the function that was followed.
    pub(crate) is_sure: bool,
    /// Whether a test expects it to fail.
    pub(crate) is_expected_to_fail: bool,
    /// That with the fewest calls comes first.
    pub(crate) ways: Vec<Way>,
    /// Whether there are too many ways to have them all.
    pub(crate) is_sampled: bool,
    pub(crate) lookups: Vec<Following>,
    /// For each way, the uses that stand only on arms which it does not take.
    pub(crate) avoided: Vec<Edges>,
    pub(crate) conditional: Vec<Conditional>,
}

/// A lookup that follows a boot.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Following {
    pub(crate) lookup: Lookup,
    /// The positions of the ways on which it is made.
    pub(crate) ways: Vec<usize>,
    pub(crate) conditions: Vec<Condition>,
}

/// A function, with one that it calls or passes on.
pub(crate) type Edge = (FunctionId, FunctionId);
pub(crate) type Edges = FxHashSet<Edge>;

/// A use that is made only if all the conditions of one of these lists hold.
pub(crate) type Conditional = (Edge, Vec<Vec<Condition>>);

/// What a wiring must be, or with `false` must not be, for the program to come to some code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    /// The lookup at this place finds a bean.
    Finds(Place, bool),
    /// This profile is selected.
    Profile(SmolStr, bool),
}

/// One choice of an arm at each branch that bears on a builder.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Way {
    pub(crate) turns: Vec<Turn>,
    pub(crate) calls: Vec<Call>,
}

/// The arm that a [`Way`] takes at a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Turn {
    /// Which of the boot's branches it is. One in a helper is another at each call.
    pub(crate) branch: usize,
    pub(crate) arm: usize,
    pub(crate) place: Place,
    pub(crate) kind: TurnKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TurnKind {
    Taken,
    /// An `if` without an `else` is passed by.
    Skipped,
    /// Code that is no arm of an `if` or `match`, such as the body of a loop, runs or does not.
    Supposed,
}

/// A call on the builder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Call {
    pub(crate) place: Place,
    pub(crate) kind: CallKind,
}

/// An argument that takes running code to know is `None`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum CallKind {
    Profile {
        /// With commas between them.
        known: SmolStr,
        /// Whether it names no others.
        is_whole: bool,
    },
    DescriptorFile(Option<SmolStr>),
    Scan(Option<SmolStr>),
    AlternativePath(Option<SmolStr>),
    Alternative(Ty),
    Interceptor(Ty),
    Decorator(Ty),
    Supply(Request),
    Mock(Request),
    WrappedMock(Request),
    Only(Request),
    /// The builder went through code that could not be followed.
    Untraced,
}

/// A type, which may have unknown parts, with qualifiers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Request {
    pub(crate) ty: Ty,
    pub(crate) qualifiers: Option<Vec<Qualifier>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Qualifier {
    Default,
    Any,
    Name(SmolStr),
    Value {
        ty: Ty,
        /// Those that are binding.
        members: Arc<[types::Value]>,
        text: SmolStr,
    },
}

/// A call that asks a container for a bean.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lookup {
    pub(crate) question: Question,
    /// The path and the name of the function that has its place.
    pub(crate) function: (SmolStr, Place),
    pub(crate) handling: Handling,
    /// Whether its receiver is known to be the container's.
    pub(crate) is_sure: bool,
}

/// What a lookup asks, and where. A helper may ask several things in one place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Question {
    /// For a generic helper, the call that gives it its type.
    pub(crate) place: Place,
    pub(crate) request: Request,
    /// `Instance` for what cannot fail, or has qualifiers that are not known.
    pub(crate) form: Form,
    pub(crate) is_async: bool,
    /// The type of the injection point that its `Instance` comes from.
    pub(crate) point: Option<Place>,
    /// The path of the struct or function that it has injected, if it asks for no bean.
    pub(crate) target: Option<SmolStr>,
}

/// A call of `fire` or `fire_async`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Firing {
    pub(crate) place: Place,
    /// The type of the event, with the qualifiers that `select` adds.
    pub(crate) request: Request,
    /// The type of the field or parameter that its `Event` comes from.
    pub(crate) point: Option<Place>,
    pub(crate) is_async: bool,
}

/// What becomes of the failure of a boot or lookup. A later one overrules an earlier.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Handling {
    #[default]
    Handled,
    /// It is passed on with `?` to a caller that takes the error apart and goes on.
    Reported,
    /// The function that was followed leaves it to its caller.
    Returned,
    /// It is unwrapped, or passed on with `?`.
    Insisted,
    /// A test passes only if it fails.
    Expected,
}

impl Request {
    pub(crate) fn is_known(&self) -> bool {
        self.qualifiers.is_some() && self.ty.first_doubtful().is_none()
    }
}

impl Handling {
    /// Whether the failure may be a fault of the program.
    pub(crate) fn may_matter(self) -> bool {
        !matches!(self, Self::Handled | Self::Expected)
    }
}
