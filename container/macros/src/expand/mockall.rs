//! `#[interface]` beside the `#[automock]` of mockall.

use cdi_grammar::{AUTOMOCK, mocked_too_early};
use proc_macro2::Span;
use syn::{Item, ItemTrait, Type};

use super::impls::box_async_methods;
use crate::syntax::At;

pub(super) fn is_mocked(item: &ItemTrait) -> bool {
    let mut names = item.attrs.iter().filter_map(|it| it.path().segments.last());
    names.any(|it| it.ident == AUTOMOCK)
}

/// Refuses an item that mockall has written and put our attribute on. Each gets the same error, of
/// which rustc shows one.
pub(super) fn refuse_copy(item: &mut Item) -> syn::Result<()> {
    let name = match &*item {
        Item::Struct(it) => Some(&it.ident),
        Item::Mod(it) => Some(&it.ident),
        Item::Impl(it) => match &*it.self_ty {
            Type::Path(ty) => ty.path.segments.last().map(|it| &it.ident),
            _ => None,
        },
        _ => None,
    };
    let name = name.map(ToString::to_string).unwrap_or_default();
    if !name.trim_start_matches("__mock_").starts_with("Mock") {
        return Ok(());
    }

    if let Item::Impl(item) = item {
        box_async_methods(item);
    }
    Err(mocked_too_early()).at(Span::call_site())
}
