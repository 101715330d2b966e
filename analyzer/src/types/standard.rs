//! The types of `std`, with its aliases and default arguments replaced.

use super::ty::{Cause, Head, Ty};
use crate::cfg::CfgOptions;
use crate::names::{Res, standard};
use crate::summary::{GenericArg, Path, TypeRef};

pub(super) fn standard_type(path: &str, mut arguments: Vec<Ty>, options: &CfgOptions) -> Ty {
    if let Some(target) = standard::alias(path, options) {
        return read(&target, &arguments).unwrap_or_else(|| Ty::unknown(path, Cause::Opaque));
    }

    let default = standard::default_argument(path, arguments.len().saturating_sub(1));
    if let Some(default) = default.and_then(|text| read(text, &arguments)) {
        arguments.pop_if(|last| *last == default);
    }
    Ty::new(Head::Standard(path.into()), arguments)
}

/// Reads a type from the tables, in which `T` is the first of `arguments`.
fn read(text: &str, arguments: &[Ty]) -> Option<Ty> {
    lower(&TypeRef::parse(text)?, arguments.first())
}

fn lower(written: &TypeRef, parameter: Option<&Ty>) -> Option<Ty> {
    let of_path = |path: &Path| {
        let arguments = path.args.iter().map(|argument| match argument {
            GenericArg::Type(ty) | GenericArg::Binding(_, ty) => lower(ty, parameter),
        });
        match standard::resolve(&path.segments) {
            Some(Res::Standard(name)) => compound(Head::Standard(name), arguments),
            Some(Res::Primitive(name)) => Some(Ty::primitive(&name)),
            _ => parameter.cloned(),
        }
    };
    let of_parts =
        |head, parts: &[TypeRef]| compound(head, parts.iter().map(|it| lower(it, parameter)));

    match written {
        TypeRef::Path(path) => of_path(path),
        TypeRef::Dyn(bounds) => compound(Head::Dyn, bounds.iter().map(of_path)),
        TypeRef::Tuple(parts) => of_parts(Head::Tuple, parts),
        TypeRef::Function { qualifiers, parts } => {
            of_parts(Head::Function(qualifiers.clone()), parts)
        }
        _ => None,
    }
}

fn compound(head: Head, parts: impl Iterator<Item = Option<Ty>>) -> Option<Ty> {
    Some(Ty::new(head, parts.collect::<Option<Vec<_>>>()?))
}
