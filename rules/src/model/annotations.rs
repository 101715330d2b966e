//! Qualifiers, bindings, stereotypes and scopes: what CDI spells as annotation types.

use cdi_grammar::ScopeKind;

use super::{AnnotationId, Bindings, ObstacleId, ScopeId, SmolStr, Table, TypeId};

/// A value of a `#[qualifier]` or `#[interceptor_binding]` type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Annotation {
    /// The qualifier or binding type.
    pub ty: TypeId,
    /// The value as a user would write it, for messages: `Region("eu")`.
    pub text: SmolStr,
    /// Set when the members could not be evaluated, so that it may equal any value of its type.
    pub doubt: Option<ObstacleId>,
}

/// A qualifier on a bean, an injection point, an observer or an event.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Qualifier {
    /// `default`.
    Default,
    /// `any`, which every bean and event has.
    Any,
    /// `new`: a fresh, dependent instance of a struct bean.
    New,
    /// `name = "x"`.
    Name(SmolStr),
    /// A value of a `#[qualifier]` type. An id beyond the model's table matches nothing, which
    /// suits a value that is first seen in a run-time lookup.
    Value(AnnotationId),
}

/// An `#[interceptor_binding]` type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BindingType {
    /// The struct.
    pub ty: TypeId,
    /// The bindings that it brings along.
    pub inherits: Bindings,
    /// `required`.
    pub is_required: bool,
}

/// A scope, built in or declared with `#[scope]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scope {
    /// The name of its struct: `RequestScoped`.
    pub name: SmolStr,
    /// How its beans are reached and kept.
    pub kind: ScopeKind,
}

#[expect(missing_docs, reason = "named after the scopes")]
impl ScopeId {
    pub const DEPENDENT: Self = Self(0);
    pub const SINGLETON: Self = Self(1);
    pub const APPLICATION: Self = Self(2);
    pub const SESSION: Self = Self(3);
    pub const CONVERSATION: Self = Self(4);
    pub const REQUEST: Self = Self(5);
    pub const THREAD: Self = Self(6);

    /// Whether a container has one instance of each bean in this scope.
    pub fn is_container_wide(self) -> bool {
        self == Self::SINGLETON || self == Self::APPLICATION
    }

    /// Whether one instance in this scope sees several in the scope `inner` come and go.
    pub(crate) fn outlives(self, inner: Self) -> bool {
        let nested = [Self::SESSION, Self::CONVERSATION, Self::REQUEST];
        let depth = |scope| nested.iter().position(|&it| it == scope);

        match (depth(self), depth(inner)) {
            (Some(outer), Some(inner)) => outer < inner,
            (None, Some(_)) if self == Self::THREAD => true,
            _ => self.is_container_wide() && !inner.is_container_wide() && inner != Self::DEPENDENT,
        }
    }
}

impl Scope {
    pub(super) fn built_in() -> Table<ScopeId, Self> {
        [
            ("Dependent", ScopeKind::Pseudo),
            ("Singleton", ScopeKind::Pseudo),
            ("ApplicationScoped", ScopeKind::Normal),
            ("SessionScoped", ScopeKind::Passivating),
            ("ConversationScoped", ScopeKind::Passivating),
            ("RequestScoped", ScopeKind::Normal),
            ("ThreadScoped", ScopeKind::Normal),
        ]
        .into_iter()
        .map(|(name, kind)| Self {
            name: SmolStr::new_static(name),
            kind,
        })
        .collect()
    }

    /// Whether its beans are injected as client proxies.
    pub fn is_normal(&self) -> bool {
        self.kind != ScopeKind::Pseudo
    }
}

impl Qualifier {
    /// The qualifiers that an injection point with these written on it requires.
    pub fn or_default(written: &[Self]) -> &[Self] {
        static DEFAULT: [Qualifier; 1] = [Qualifier::Default];
        if written.is_empty() {
            &DEFAULT
        } else {
            written
        }
    }

    /// Whether a bean or event with these written on it has `default` too.
    pub fn imply_default(written: &[Self]) -> bool {
        written
            .iter()
            .all(|qualifier| matches!(qualifier, Self::Any | Self::Name(_)))
    }
}
