//! What a `macro_rules!` has pasted in for `$e:expr` or `$t:ty`.
//!
//! A fragment comes in invisible brackets, which rustc ignores in what a procedural macro gives
//! back. Left as they are, `$e * 2` with `1 + 1` would be 3.

use proc_macro2::TokenStream;
use syn::parse::Parse;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Item, Type, parse_quote};

use super::tokens;

/// Syntax that may have fragments in it.
pub(crate) trait Fragmented: Parse {
    /// Has each fragment print with the parentheses that it needs.
    fn regroup(&mut self);
}

/// Parses `tokens`, keeping their fragments together.
pub(crate) fn parse<T: Fragmented>(tokens: TokenStream) -> syn::Result<T> {
    let mut parsed: T = syn::parse2(tokens)?;
    parsed.regroup();
    Ok(parsed)
}

/// The same for `a, b, c`.
pub(crate) fn list<T: Fragmented>(tokens: TokenStream) -> syn::Result<Vec<T>> {
    let mut entries = tokens::list(tokens)?;
    entries.iter_mut().for_each(T::regroup);
    Ok(entries)
}

impl Fragmented for Expr {
    fn regroup(&mut self) {
        Regroup.visit_expr_mut(self);
    }
}

impl Fragmented for Item {
    fn regroup(&mut self) {
        Regroup.visit_item_mut(self);
    }
}

impl Fragmented for Type {
    fn regroup(&mut self) {
        Regroup.visit_type_mut(self);
    }
}

struct Regroup;

impl VisitMut for Regroup {
    /// Once the brackets are gone, `syn` prints parentheses wherever precedence calls for them.
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        while let Expr::Group(group) = expr
            && group.attrs.is_empty()
        {
            *expr = std::mem::replace(&mut *group.expr, Expr::PLACEHOLDER);
        }
        visit_mut::visit_expr_mut(self, expr);
    }

    fn visit_type_mut(&mut self, ty: &mut Type) {
        visit_mut::visit_type_mut(self, ty);

        let target = match ty {
            Type::Reference(reference) => &mut *reference.elem,
            Type::Ptr(pointer) => &mut *pointer.elem,
            _ => return,
        };
        if is_sum(target) {
            *target = parse_quote!((#target));
        }
    }
}

/// Whether a type is `dyn A + B` or `impl A + B`, with no parentheses to be seen.
fn is_sum(ty: &Type) -> bool {
    match ty {
        Type::Group(group) => is_sum(&group.elem),
        Type::TraitObject(object) => object.bounds.len() > 1,
        Type::ImplTrait(opaque) => opaque.bounds.len() > 1,
        _ => false,
    }
}
