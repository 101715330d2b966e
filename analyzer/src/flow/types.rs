//! The types that expressions have, of which any part may be unknown.

use std::sync::LazyLock;

use crate::names::standard::{OPTION, RESULT};
use crate::summary::Literal;
use crate::types::{Cause, Head, Ty};

pub(super) const STRING: &str = "std::string::String";

/// The types of std that lead to their first argument by `Deref`, and can be cloned.
const POINTERS: [&str; 6] = ["Arc", "Box", "Cow", "ManuallyDrop", "Pin", "Rc"];
/// Those that cannot.
const GUARDS: [&str; 8] = [
    "AssertUnwindSafe",
    "LazyCell",
    "LazyLock",
    "MutexGuard",
    "Ref",
    "RefMut",
    "RwLockReadGuard",
    "RwLockWriteGuard",
];

pub(super) fn unknown() -> Ty {
    static UNKNOWN: LazyLock<Ty> = LazyLock::new(|| Ty::unknown("_", Cause::Opaque));
    UNKNOWN.clone()
}

/// Some type of std, or of a crate that was not read. It has none of the user's methods.
pub(super) fn foreign() -> Ty {
    static FOREIGN: LazyLock<Ty> = LazyLock::new(|| Ty::unknown("_", Cause::Unread));
    FOREIGN.clone()
}

/// What code that is not followed makes of its inputs, given whether they `are_foreign`.
pub(super) fn made_of(are_foreign: bool) -> Ty {
    if are_foreign { foreign() } else { unknown() }
}

pub(super) fn unit() -> Ty {
    static UNIT: LazyLock<Ty> = LazyLock::new(|| Ty::leaf(Head::Tuple));
    UNIT.clone()
}

pub(super) fn standard(path: &str, arguments: impl IntoIterator<Item = Ty>) -> Ty {
    Ty::new(Head::Standard(path.into()), arguments)
}

pub(super) fn option(of: Ty) -> Ty {
    standard(OPTION, [of])
}

pub(super) fn result(of: Ty) -> Ty {
    standard(RESULT, [of, unknown()])
}

/// An iterator has the type of the slice that it could be of.
pub(super) fn sequence(of: Ty) -> Ty {
    Ty::new(Head::Slice, [of])
}

pub(super) fn reference(to: Ty) -> Ty {
    let head = Head::Reference {
        is_mutable: false,
        is_bound: false,
    };
    Ty::new(head, [to])
}

pub(super) fn of_literal(literal: &Literal) -> Ty {
    match literal {
        Literal::Bool(_) => Ty::primitive("bool"),
        Literal::Char(_) => Ty::primitive("char"),
        Literal::String(_) => reference(Ty::primitive("str")),
        // Any later use may be what decides.
        Literal::Integer(_) | Literal::Float(_) => foreign(),
    }
}

/// Whether not even its outermost part is known.
pub(super) fn is_unknown(ty: &Ty) -> bool {
    matches!(ty.head(), Head::Unknown(_)) && ty.generated().is_none()
}

/// Whether no value of the user's types can be had from it.
pub(super) fn is_foreign(ty: &Ty) -> bool {
    match ty.head() {
        Head::Unknown(unknown) => unknown.cause == Cause::Unread,
        Head::Item(_) => false,
        _ => ty.args().iter().all(is_foreign),
    }
}

/// The last segment of its name, if it is a type of std.
pub(super) fn standard_name(ty: &Ty) -> Option<&str> {
    matches!(ty.head(), Head::Standard(_)).then(|| ty.short_name())
}

pub(super) fn is_text(ty: &Ty) -> bool {
    let ty = innermost(ty);
    matches!(ty.head(), Head::Standard(_) | Head::Primitive(_))
        && matches!(ty.short_name(), "str" | "String" | "Path" | "PathBuf")
}

pub(super) fn argument(ty: &Ty, position: usize) -> Ty {
    ty.args().get(position).cloned().unwrap_or_else(unknown)
}

pub(super) fn referent(ty: &Ty) -> &Ty {
    match (ty.head(), ty.args()) {
        (Head::Reference { .. }, [target]) => referent(target),
        _ => ty,
    }
}

/// What a reference, or a pointer of std, leads to.
pub(super) fn pointee(ty: &Ty) -> Option<Ty> {
    let is_pointer = matches!(ty.head(), Head::Reference { .. })
        || standard_name(ty).is_some_and(|name| POINTERS.contains(&name))
        || is_guard(ty);
    is_pointer.then(|| argument(ty, 0))
}

pub(super) fn is_guard(ty: &Ty) -> bool {
    standard_name(ty).is_some_and(|name| GUARDS.contains(&name))
}

/// What is behind all its references and pointers.
pub(super) fn innermost(ty: &Ty) -> Ty {
    pointee(ty).map_or_else(|| ty.clone(), |it| innermost(&it))
}

/// What iterating over it gives.
pub(super) fn element(ty: &Ty) -> Ty {
    let ty = innermost(ty);
    match (ty.head(), standard_name(&ty)) {
        (Head::Slice | Head::Array, _) => argument(&ty, 0),
        (_, Some("HashMap" | "BTreeMap")) => {
            Ty::new(Head::Tuple, [0, 1].map(|it| argument(&ty, it)))
        }
        (_, Some("Vec" | "VecDeque" | "HashSet" | "BTreeSet" | "Option")) => argument(&ty, 0),
        _ if is_foreign(&ty) => foreign(),
        _ => unknown(),
    }
}

/// `ty` with the parts of `other` in place of its unknown ones.
pub(super) fn filled(ty: &Ty, other: &Ty) -> Ty {
    match ty.head() {
        _ if ty.first_doubtful().is_none() => ty.clone(),
        _ if is_unknown(ty) && (!is_unknown(other) || is_foreign(other)) => other.clone(),
        head if head == other.head() => {
            let parts = ty.args().iter().enumerate();
            Ty::new(
                head.clone(),
                parts.map(|(at, it)| filled(it, &argument(other, at))),
            )
        }
        _ => ty.clone(),
    }
}

/// Whether both can be one type.
pub(super) fn fits(a: &Ty, b: &Ty) -> bool {
    let mut pairs = a.args().iter().zip(b.args());
    a == b
        || is_unknown(a)
        || is_unknown(b)
        || (a.head() == b.head() && pairs.all(|(a, b)| fits(a, b)))
}

/// Matches `ty` with a `pattern` that has [`Head::Parameter`]s, and fills those of `bound` in.
/// Tells whether they can be one type.
pub(super) fn unify(pattern: &Ty, ty: &Ty, bound: &mut [Ty]) -> bool {
    match pattern.head() {
        Head::Parameter(position) => {
            if let Some(slot) = bound.get_mut(*position) {
                *slot = filled(slot, ty);
            }
            true
        }
        _ if is_unknown(pattern) || is_unknown(ty) => true,
        head if head == ty.head() => {
            let mut pairs = pattern.args().iter().zip(ty.args());
            pairs.all(|(pattern, ty)| unify(pattern, ty, bound))
        }
        _ => false,
    }
}

/// Whether `test` holds for `ty` or for any part of it.
pub(super) fn any_part(ty: &Ty, test: &mut impl FnMut(&Ty) -> bool) -> bool {
    test(ty) || ty.args().iter().any(|it| any_part(it, test))
}
