//! Whether a field may have state, going by how its type is spelled.

use cdi_grammar::Holding;
use syn::{GenericArgument, PathArguments, PathSegment, Type};

use super::tokens::bare;

pub(crate) fn may_hold_state(ty: &Type) -> bool {
    match bare(ty) {
        Type::Path(path) => path.path.segments.last().is_none_or(is_stateful),
        Type::Reference(it) => may_hold_state(&it.elem),
        Type::Array(it) => may_hold_state(&it.elem),
        Type::Slice(it) => may_hold_state(&it.elem),
        Type::Tuple(it) => it.elems.iter().any(may_hold_state),
        other => matches!(other, Type::Macro(_)),
    }
}

fn is_stateful(name: &PathSegment) -> bool {
    match (Holding::of(&name.ident.to_string()), &name.arguments) {
        (Holding::Arguments, PathArguments::AngleBracketed(list)) => (list.args.iter())
            .any(|it| matches!(it, GenericArgument::Type(ty) if may_hold_state(ty))),
        (holding, _) => holding == Holding::State,
    }
}
