//! A wiring problem, in terms that either front end can show.

use cdi_grammar::{Code, Severity, Slip};

use crate::descriptor::Span;
use crate::model::{
    BeanId, DescriptorId, Location, Model, ObserverId, Obstacle, PointId, Qualifier, SmolStr,
    TypeId,
};

/// Where a diagnostic points.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Site {
    /// In source code.
    Source(Location),
    /// In the text of a descriptor.
    Descriptor(DescriptorId, Span),
    /// At no place: the fault is in the [`Settings`](crate::Settings).
    Deployment,
}

/// A wiring problem.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Its kind.
    pub code: Code,
    /// How serious it is. The container refuses to boot on an error.
    pub severity: Severity,
    /// What is wrong, in one line.
    pub message: String,
    /// What is wrong without the place, if other places can have the same fault.
    pub cause: Option<String>,
    /// The injection point, declaration or descriptor entry at fault.
    pub site: Site,
    /// A few words to show at the site.
    pub label: Option<String>,
    /// The other places involved: candidates, and near misses with why each lost.
    pub related: Vec<Related>,
    /// Facts that have no place.
    pub notes: Vec<String>,
    /// What to do about it.
    pub help: Option<String>,
    /// Changes to the source, any one of which may cure it.
    pub remedies: Vec<Remedy>,
    /// The bean that it is about, or in which it stands.
    pub bean: Option<BeanId>,
    /// The injection point that it is about.
    pub point: Option<PointId>,
}

/// Another place that a [`Diagnostic`] involves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    /// The place.
    pub site: Site,
    /// Its part in the problem, as a sentence that stands alone.
    pub message: String,
}

/// A change that may cure a [`Diagnostic`]. The analyzer turns it into edits.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Remedy {
    /// Give the injection point exactly these qualifiers, so that it gets this bean.
    Qualify {
        /// The injection point.
        point: PointId,
        /// The bean that it will get.
        bean: BeanId,
        /// Its new qualifiers.
        qualifiers: Vec<Qualifier>,
    },
    /// Put `#[bean]` on the impl at this location.
    MarkImpl(Location),
    /// Put `#[bean]` on the struct at this location.
    MarkStruct(Location),
    /// Put `#[bean]` on the struct of this type.
    MakeBean(TypeId),
    /// Put `#[inject]` on the field whose type is at this location.
    MarkField(Location),
    /// Put `#[interface]` on the trait of this `dyn` type.
    MakeInterface(TypeId),
    /// Give the beans that tie with one the key `alternative`.
    MakeAlternatives {
        /// The bean that is left.
        kept: BeanId,
        /// The others.
        rivals: Vec<BeanId>,
    },
    /// Correct the word at the site.
    Respell(Slip),
    /// Make the injection point a `Current<T>`.
    UseCurrent(PointId),
    /// List the bean under `alternatives` in the descriptor.
    SelectAlternative(BeanId),
    /// Give this interceptor or decorator a priority.
    Enable(BeanId),
    /// Add `serializable` to this interceptor or decorator.
    MakeSerializable(BeanId),
    /// Put `#[around_invoke]` on the methods of this interceptor that take an invocation.
    MarkAround(BeanId),
    /// Turn the `fire` at this location into `fire_async`, or the reverse.
    SwitchFiring(Location),
    /// Turn these observers from `async fn` into `fn`, or the reverse.
    SwitchObservers(Vec<ObserverId>),
    /// Add `use NAME as _;` to the root of the deployment.
    LinkCrate(SmolStr),
}

impl From<Location> for Site {
    fn from(location: Location) -> Self {
        Self::Source(location)
    }
}

/// A call on the builder, whose place the container does not always know.
impl From<Option<Location>> for Site {
    fn from(location: Option<Location>) -> Self {
        location.map_or(Self::Deployment, Self::Source)
    }
}

impl Site {
    pub(crate) fn sort_key(&self) -> (u8, u64, usize) {
        match self {
            Self::Deployment => (0, 0, 0),
            Self::Descriptor(id, span) => (1, id.0.into(), span.start),
            Self::Source(location) => (2, location.0, 0),
        }
    }
}

impl Diagnostic {
    /// How many candidates or near misses one diagnostic shows.
    pub const MOST_RELATED: usize = 10;

    /// A diagnostic with the severity of its code.
    pub fn new(code: Code, site: impl Into<Site>, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: code.severity(),
            message: message.into(),
            cause: None,
            site: site.into(),
            label: None,
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
            remedies: Vec::new(),
            bean: None,
            point: None,
        }
    }

    /// Sets what it has in common with the same fault in other places.
    #[must_use]
    pub fn cause(self, cause: impl Into<String>) -> Self {
        Self {
            cause: Some(cause.into()),
            ..self
        }
    }

    /// Sets the words shown at the site.
    #[must_use]
    pub fn label(self, label: impl Into<String>) -> Self {
        Self {
            label: Some(label.into()),
            ..self
        }
    }

    /// Sets what to do about it.
    #[must_use]
    pub fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }

    /// Asks whether `meant` should stand at the site in place of `written`.
    #[must_use]
    pub fn suggest(mut self, written: &str, meant: &str) -> Self {
        let slip = Slip::new(written, meant);
        self.help = Some(slip.to_string());
        self.remedies.push(Remedy::Respell(slip));
        self
    }

    /// Adds a fact that has no place.
    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Adds another place that it involves.
    #[must_use]
    pub fn related(mut self, site: impl Into<Site>, message: impl Into<String>) -> Self {
        self.related.push(Related {
            site: site.into(),
            message: message.into(),
        });
        self
    }

    /// Names what keeps the analyzer from a verdict.
    #[must_use]
    pub fn obstacle(mut self, obstacle: &Obstacle) -> Self {
        self.message = format!("{}: {}", self.message, obstacle.description);
        self.cause = (self.cause).map(|it| format!("{it}: {}", obstacle.description));
        let checked = self.note("the container still checks this when it boots");
        match obstacle.location {
            Some(location) => checked.related(location, obstacle.description.as_str()),
            None => checked,
        }
    }

    /// This error as a warning, since `obstacle` may keep it from ever happening.
    #[must_use]
    pub fn doubted(self, obstacle: &Obstacle) -> Self {
        let warning = Self {
            code: Code::UnverifiedDependency,
            severity: Severity::Warning,
            message: format!("cannot rule out `{}`", self.code),
            cause: Some(format!("cannot rule out `{}`", self.code)),
            remedies: Vec::new(),
            ..self
        };
        warning.note(self.message).obstacle(obstacle)
    }

    /// This error about a bean of type `ty` that is missing, or a doubt if `model` may hide one.
    pub(crate) fn unless_hidden(self, model: &Model, ty: TypeId) -> Self {
        match model.may_hide(Some(ty)) {
            Some(obstacle) => self.doubted(&model.obstacles[obstacle]),
            None => self,
        }
    }

    /// Sets the bean that it is about.
    #[must_use]
    pub fn about(self, bean: impl Into<Option<BeanId>>) -> Self {
        Self {
            bean: bean.into(),
            ..self
        }
    }
}
