//! The fields of an interceptor or decorator that may have state, going by how their types are spelled.

use cdi_grammar::{Attribute, Holding};

use crate::cfg::CfgOptions;
use crate::summary::{Field, GenericArg, Name, TypeRef, configured};

/// Those that are neither injected nor `#[transient]`.
pub(super) fn unsaved(fields: &[Field], options: &CfgOptions) -> Vec<Name> {
    let is_own = |field: &&Field| {
        use Attribute::*;
        let names = field.attrs.active(options).filter_map(|it| it.macro_name());
        !(names.filter_map(Attribute::from_name))
            .any(|it| matches!(it, Inject | Delegate | Transient))
    };
    (configured(fields, options).iter().filter(is_own))
        .filter(|it| may_hold_state(&it.ty))
        .map(|it| it.name.clone())
        .collect()
}

fn may_hold_state(ty: &TypeRef) -> bool {
    match ty {
        TypeRef::Path(path) => match Holding::of(path.last()) {
            Holding::Arguments => (path.args.iter())
                .any(|it| matches!(it, GenericArg::Type(ty) if may_hold_state(ty))),
            holding => holding == Holding::State,
        },
        TypeRef::Reference { target: inner, .. } | TypeRef::Slice(inner) => may_hold_state(inner),
        TypeRef::Array(parts) => may_hold_state(&parts[0]),
        TypeRef::Tuple(parts) => parts.iter().any(may_hold_state),
        other => matches!(other, TypeRef::Associated(_) | TypeRef::Opaque(_)),
    }
}
