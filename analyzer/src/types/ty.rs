//! Types with every name resolved and every alias replaced.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use smol_str::SmolStr;

use crate::fingerprint::Fingerprint;
use crate::limits::Limit;
use crate::names::{Def, Gap, Generated};
use crate::summary::Name;

/// Two are equal exactly when rustc would call them one type, unless a part is [`Unknown`].
#[derive(Clone, Debug)]
pub(crate) struct Ty {
    /// Joining fragments compares every type, which so follows no pointer.
    fingerprint: Fingerprint,
    node: Arc<Node>,
}

#[derive(Debug)]
struct Node {
    /// How many parts it has, counting a shared one each time.
    size: usize,
    is_known: bool,
    head: Head,
    args: Box<[Ty]>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    /// A struct, enum or union; a trait, within `Dyn`; or the item type of a function.
    Item(Def),
    Standard(SmolStr),
    Primitive(Name),
    /// Its arguments are the principal trait, then the auto traits by name.
    Dyn,
    /// `name = T` among the arguments of a trait.
    Binding(Name),
    Reference {
        is_mutable: bool,
        /// Whether a signature binds its lifetime, as in `Fn(&str)`. Otherwise that is `'static`.
        is_bound: bool,
    },
    Tuple,
    Slice,
    Array,
    /// With what stands before `fn`. Its last argument is the result.
    Function(SmolStr),
    /// A const argument, as Rust would print it.
    Const(SmolStr),
    /// The item type of the function `name` in the impl of its one argument.
    Method(Name),
    /// The parameter of a generic interface at this position.
    Parameter(usize),
    Unknown(Arc<Unknown>),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Unknown {
    pub(crate) written: String,
    pub(crate) cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cause {
    /// No such name was found.
    Unresolved,
    /// The name may be defined in this.
    Hidden(Arc<Gap>),
    /// Hidden code defines it. Its path is all that is known, and tells it from other types.
    Generated(Generated),
    /// It takes rustc's trait solver, or a macro in place of a type.
    Opaque,
    /// It is of a crate that there was no need to read.
    Unread,
    Exceeded(Limit),
}

impl Ty {
    pub(crate) fn new(head: Head, args: impl IntoIterator<Item = Self>) -> Self {
        let args: Box<[_]> = args.into_iter().collect();
        Self {
            fingerprint: Fingerprint::of((&head, &args)),
            node: Arc::new(Node {
                size: args
                    .iter()
                    .fold(1, |size, arg| arg.size().saturating_add(size)),
                is_known: !matches!(head, Head::Unknown(_))
                    && args.iter().all(|arg| arg.node.is_known),
                head,
                args,
            }),
        }
    }

    pub(crate) fn leaf(head: Head) -> Self {
        Self::new(head, [])
    }

    pub(crate) fn primitive(name: &str) -> Self {
        Self::leaf(Head::Primitive(name.into()))
    }

    pub(crate) fn unknown(written: impl ToString, cause: Cause) -> Self {
        let written = written.to_string();
        Self::leaf(Head::Unknown(Arc::new(Unknown { written, cause })))
    }

    pub(super) fn of_generated(name: Generated, args: Vec<Self>) -> Self {
        let unknown = Unknown {
            written: name.to_string(),
            cause: Cause::Generated(name),
        };
        Self::new(Head::Unknown(Arc::new(unknown)), args)
    }

    pub(crate) fn fingerprint(&self) -> Fingerprint {
        self.fingerprint
    }

    pub(crate) fn head(&self) -> &Head {
        &self.node.head
    }

    pub(crate) fn args(&self) -> &[Self] {
        &self.node.args
    }

    pub(crate) fn size(&self) -> usize {
        self.node.size
    }

    /// The trait of a trait object, or else the type itself.
    pub(crate) fn principal(&self) -> &Self {
        match (self.head(), self.args()) {
            (Head::Dyn, [principal, ..]) => principal,
            _ => self,
        }
    }

    /// The definition of its struct, enum or principal trait.
    pub(crate) fn def(&self) -> Option<&Def> {
        match self.principal().head() {
            Head::Item(def) => Some(def),
            _ => None,
        }
    }

    /// The last segment of its name, or of its principal trait's.
    pub(crate) fn short_name(&self) -> &str {
        match self.principal().head() {
            Head::Item(def) => &def.name,
            Head::Standard(path) | Head::Primitive(path) => last_segment(path),
            Head::Unknown(unknown) => last_segment(&unknown.written),
            _ => "",
        }
    }

    /// Its first argument, if it is the type of `std` at `path`.
    pub(crate) fn inside(&self, path: &str) -> Option<&Self> {
        matches!(self.head(), Head::Standard(own) if own == path).then(|| self.args().first())?
    }

    /// Its first part that is not known.
    pub(crate) fn first_unknown(&self) -> Option<&Unknown> {
        match self.head() {
            _ if self.node.is_known => None,
            Head::Unknown(unknown) => Some(unknown),
            _ => self.args().iter().find_map(Self::first_unknown),
        }
    }

    /// Its first part that leaves it open which type it is. A generated type does not.
    pub(crate) fn first_doubtful(&self) -> Option<&Unknown> {
        match self.head() {
            _ if self.node.is_known => None,
            Head::Unknown(unknown) if self.generated().is_none() => Some(unknown),
            _ => self.args().iter().find_map(Self::first_doubtful),
        }
    }

    /// Its name, or that of its principal trait, if hidden code defines that.
    pub(crate) fn generated(&self) -> Option<&Generated> {
        let Head::Unknown(unknown) = self.principal().head() else {
            return None;
        };
        match &unknown.cause {
            Cause::Generated(name) => Some(name),
            _ => None,
        }
    }

    /// Whether it could turn out to be `other`, once its unknown parts are known.
    pub(crate) fn may_be(&self, other: &Self) -> bool {
        let mut pairs = self.args().iter().zip(other.args());
        let is_alike = match (self.head(), self.generated()) {
            _ if self.node.is_known => return self == other,
            (Head::Unknown(_), Some(name)) => other.generated().is_some_and(|it| name.may_be(it)),
            (Head::Unknown(unknown), None) => {
                unknown.may_be_anything() || self.short_name() == other.short_name()
            }
            (head, _) => head == other.head(),
        };
        is_alike && pairs.all(|(own, others)| own.may_be(others))
    }

    /// Whether `test` holds for every definition that it mentions.
    pub(crate) fn all_defs(&self, test: &impl Fn(&Def) -> bool) -> bool {
        !matches!(self.head(), Head::Item(def) if !test(def))
            && self.args().iter().all(|it| it.all_defs(test))
    }

    /// It with `arguments` in place of its parameters.
    pub(crate) fn substitute(&self, arguments: &[Self]) -> Self {
        match self.head() {
            Head::Parameter(position) => arguments.get(*position).unwrap_or(self).clone(),
            _ if arguments.is_empty() || self.args().is_empty() => self.clone(),
            head => Self::new(
                head.clone(),
                self.args().iter().map(|it| it.substitute(arguments)),
            ),
        }
    }
}

impl Unknown {
    /// Hidden code is taken to define the types that it names, not to alias others.
    pub(crate) fn may_be_anything(&self) -> bool {
        match &self.cause {
            Cause::Hidden(gap) => gap.hides_alias,
            Cause::Generated(_) => false,
            Cause::Unresolved | Cause::Opaque | Cause::Unread | Cause::Exceeded(_) => true,
        }
    }
}

fn last_segment(path: &str) -> &str {
    path.rsplit(':').next().unwrap_or(path)
}

impl PartialEq for Ty {
    fn eq(&self, other: &Self) -> bool {
        self.fingerprint == other.fingerprint
    }
}

impl Eq for Ty {}

impl Hash for Ty {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.fingerprint.hash(state);
    }
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |separator| List(self.args(), separator);

        match (self.head(), self.args()) {
            (Head::Dyn, _) => return write!(f, "dyn {}", list(" + ")),
            (Head::Binding(name), _) => return write!(f, "{name} = {}", list("")),
            (
                Head::Reference {
                    is_mutable,
                    is_bound,
                },
                _,
            ) => {
                let lifetime = if *is_bound { "'_ " } else { "" };
                let mutability = if *is_mutable { "mut " } else { "" };
                return write!(f, "&{lifetime}{mutability}{}", list(""));
            }
            (Head::Tuple, [only]) => return write!(f, "({only},)"),
            (Head::Tuple, _) => return write!(f, "({})", list(", ")),
            (Head::Slice | Head::Array, _) => return write!(f, "[{}]", list("; ")),
            (Head::Method(name), _) => return write!(f, "{}::{name}", list("")),
            (Head::Function(qualifiers), [inputs @ .., output]) => {
                return write!(f, "{qualifiers}fn({}) -> {output}", List(inputs, ", "));
            }
            (Head::Function(_) | Head::Parameter(_), _) => f.write_str("_")?,
            (Head::Item(def), _) => write!(f, "{}::{}", def.module_path, def.name)?,
            (Head::Standard(text) | Head::Primitive(text) | Head::Const(text), _) => {
                f.write_str(text)?
            }
            (Head::Unknown(unknown), _) => f.write_str(&unknown.written)?,
        }

        match self.args() {
            [] => Ok(()),
            _ => write!(f, "<{}>", list(", ")),
        }
    }
}

struct List<'a>(&'a [Ty], &'static str);

impl fmt::Display for List<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, ty) in self.0.iter().enumerate() {
            write!(f, "{}{ty}", if position == 0 { "" } else { self.1 })?;
        }
        Ok(())
    }
}

impl fmt::Display for Unknown {
    /// Writes a clause that says why it is not known.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let written = &self.written;
        match &self.cause {
            Cause::Unresolved | Cause::Unread => {
                write!(f, "the name `{written}` could not be resolved")
            }
            Cause::Hidden(gap) => write!(f, "`{written}` is out of sight, as {}", gap.description),
            Cause::Generated(_) => write!(f, "`{written}` is defined by generated code"),
            Cause::Opaque => write!(f, "only rustc can work out the type `{written}`"),
            Cause::Exceeded(limit) => write!(f, "{limit}"),
        }
    }
}
