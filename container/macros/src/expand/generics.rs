//! Code from a generic item, for where its parameters are not in scope.
//!
//! A registration has an alias for each type parameter and for `Self`, and no lifetimes.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Generics, Lifetime, Path, Type, parse_quote};

use crate::syntax::signature::bounds_in_where_clause;

/// Rewrites what only the generics of an item give a meaning.
pub(super) struct Detach<'a> {
    generics: &'a Generics,
    /// The trait whose associated types `Self` has.
    implemented: Option<&'a Path>,
    /// The aliases that the rewritten code needs.
    aliases: Vec<TokenStream>,
}

impl<'a> Detach<'a> {
    pub(super) fn new(generics: &'a Generics, implemented: Option<&'a Path>) -> Self {
        Self {
            generics,
            implemented,
            aliases: Vec::new(),
        }
    }

    pub(super) fn declarations(&mut self, declarations: &mut [TokenStream]) {
        if self.generics.params.is_empty() && self.implemented.is_none() {
            return;
        }

        for declaration in declarations {
            // What does not parse is left for rustc to complain about.
            if let Ok(mut parsed) = syn::parse2::<Expr>(declaration.clone()) {
                self.visit_expr_mut(&mut parsed);
                let aliases = self.aliases.drain(..);
                *declaration = quote!({ #(#aliases)* #parsed });
            }
        }
    }

    /// The type that an impl is for.
    pub(super) fn owner(&self, ty: &Type) -> Type {
        let mut ty = ty.clone();
        self.make_static().visit_type_mut(&mut ty);
        ty
    }

    /// Whatever the container holds is `'static`.
    fn make_static(&self) -> Rename<'a> {
        Rename {
            generics: self.generics,
            to: "'static",
        }
    }

    fn bounds_of(&self, name: &Ident) -> Option<TokenStream> {
        if name == "Self" {
            let mut implemented = self.implemented?.clone();
            self.make_static().visit_path_mut(&mut implemented);
            return Some(implemented.into_token_stream());
        }

        let parameter = self.generics.type_params().find(|it| it.ident == *name)?;
        let name = name.to_string();
        let bounds = (parameter.bounds.iter()).chain(bounds_in_where_clause(self.generics, &name));
        let bounds = bounds.cloned().map(|mut bound| {
            self.make_static().visit_type_param_bound_mut(&mut bound);
            bound
        });
        Some(quote!(#(#bounds)+*))
    }

    /// Another spelling of `X::Id`, which an alias `X` does not allow.
    ///
    /// Only rustc knows which bound, or supertrait of one, has `Id`. It looks there for the
    /// parameter of an alias too.
    fn projection(&mut self, path: &Path) -> Option<Type> {
        let [owner, associated] = path.segments.iter().collect::<Vec<_>>()[..] else {
            return None;
        };
        let bounds = self.bounds_of(&owner.ident)?;

        let alias = format_ident!("__Projection{}", self.aliases.len());
        self.aliases.push(quote! {
            #[allow(type_alias_bounds)]
            type #alias<__Owner: #bounds> = __Owner::#associated;
        });
        Some(parse_quote!(#alias<#owner>))
    }
}

impl VisitMut for Detach<'_> {
    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        self.make_static().visit_lifetime_mut(lifetime);
    }

    fn visit_type_mut(&mut self, ty: &mut Type) {
        visit_mut::visit_type_mut(self, ty);

        if let Type::Path(written) = ty
            && written.qself.is_none()
            && let Some(projection) = self.projection(&written.path)
        {
            *ty = projection;
        }
    }
}

/// Gives the lifetime parameters of `generics` one other name.
pub(super) struct Rename<'a> {
    pub(super) generics: &'a Generics,
    pub(super) to: &'static str,
}

impl VisitMut for Rename<'_> {
    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        if self.generics.lifetimes().any(|it| it.lifetime == *lifetime) {
            *lifetime = Lifetime::new(self.to, Span::call_site());
        }
    }
}
