//! The closures through which the container calls the user's functions.

use cdi_grammar::Receiver;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::{Signature, Type};

use super::points::{self, Point};
use super::registration::{optional, probe, site};
use crate::syntax::signature::{self, is_self};
use crate::syntax::tokens::{blaming, name_of, referent};

/// What a function returns: a value, or a `Result` of one.
pub(super) struct Returned<'a>(pub(super) Option<&'a Type>);

impl Returned<'_> {
    /// The type, unless its spelling shows that it is no `Result`.
    fn unknown(&self) -> Option<&Type> {
        self.0.filter(|ty| !is_self(ty))
    }

    pub(super) fn can_fail(&self) -> TokenStream {
        match self.unknown() {
            Some(ty) => probe("Fallible", ty, "CAN_FAIL"),
            None => quote!(false),
        }
    }

    /// The type of the value.
    pub(super) fn value_type(&self) -> TokenStream {
        let (ty, can_fail) = (self.0, self.can_fail());
        match ty {
            Some(ty) => quote!(<#ty as __cdi::Yields<{ #can_fail }>>::Value),
            None => quote!(()),
        }
    }

    /// An expression for the value of `call`, which returns early with its error.
    fn unwrap(&self, call: TokenStream) -> TokenStream {
        let Some(ty) = self.unknown() else {
            return call;
        };
        let split = probe("Fallible", ty, "split");
        quote!(#split(#call).map_err(|error| {
            (&&&&&__cdi::Cause::of(&error)).converter()(error)
        })?)
    }
}

/// What the container does with the value that a function returns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// Keeps it as the instance of the impl's own bean.
    Construct,
    /// Keeps it as a product.
    Produce,
    /// Nothing.
    Effect,
    /// Nothing, and the first parameter is an event or a product to dispose of.
    Handle,
}

/// A function that the container calls, with its injected parameters.
pub(super) struct Function<'a> {
    pub(super) signature: &'a Signature,
    /// The path by which to call it.
    pub(super) path: TokenStream,
    purpose: Purpose,
    points: Vec<Point>,
}

impl<'a> Function<'a> {
    pub(super) fn read(
        signature: &'a mut Signature,
        path: TokenStream,
        purpose: Purpose,
    ) -> syn::Result<Self> {
        let points = Point::parameters(signature, usize::from(purpose == Purpose::Handle))?;
        Ok(Self {
            signature,
            path,
            purpose,
            points,
        })
    }

    pub(super) fn returned(&self) -> Returned<'_> {
        Returned(signature::output(self.signature))
    }

    /// The `T` of a first parameter `&T` that is not injected.
    pub(super) fn subject(&self) -> Option<&Type> {
        let first = signature::parameters(self.signature).next()?;
        referent(&first.ty).filter(|_| self.purpose == Purpose::Handle)
    }

    /// A `Function`.
    pub(super) fn declare(&self) -> TokenStream {
        Declared {
            ident: &self.signature.ident,
            awaits: signature::is_async(self.signature),
            can_fail: self.returned().can_fail(),
            points: points::declare(&self.points),
            body: Some(self.body()),
        }
        .into_token_stream()
    }

    fn body(&self) -> TokenStream {
        let this = match signature::receiver(self.signature) {
            Receiver::Shared => Some(quote!(__call.this.shared::<Self>())),
            Receiver::Mutable => Some(quote!(__call.this.unique::<Self>()?)),
            Receiver::None | Receiver::Other => None,
        };
        let subject = (self.subject()).map(|ty| quote!(__call.subject.get::<#ty>()));
        let injected = self.points.iter().map(Point::take);
        let arguments: Vec<_> = this.into_iter().chain(subject).chain(injected).collect();

        let names: Vec<_> = (0..arguments.len())
            .map(|n| format_ident!("__{n}"))
            .collect();
        let path = &self.path;
        let span = blaming(self.signature.ident.span());

        let step = if signature::is_async(self.signature) {
            let output = self.output(quote!(#path(#(#names),*).await));
            quote_spanned!(span=> __cdi::Step::pending(async move { __cdi::Ok(#output) }))
        } else {
            let output = self.output(quote!(#path(#(#names),*)));
            quote!(__cdi::Step::Ready(#output))
        };
        quote!(|__call, __args| {
            #(let #names = #arguments;)*
            __cdi::Ok(#step)
        })
    }

    fn output(&self, call: TokenStream) -> TokenStream {
        let value = self.returned().unwrap(call);
        let span = blaming(self.signature.ident.span());

        match self.purpose {
            Purpose::Construct => quote_spanned!(span=> __cdi::made::<Self>(#value)),
            Purpose::Produce => quote_spanned!(span=> __cdi::made(#value)),
            Purpose::Effect | Purpose::Handle => quote!({
                let _ = #value;
                __cdi::None
            }),
        }
    }
}

/// The parts of a `Function`, which also stands for a struct literal or the read of a field.
pub(super) struct Declared<'a> {
    pub(super) ident: &'a Ident,
    pub(super) awaits: bool,
    pub(super) can_fail: TokenStream,
    pub(super) points: TokenStream,
    pub(super) body: Option<TokenStream>,
}

impl<'a> Declared<'a> {
    /// A function that cannot fail and returns `value`, or one that is never called.
    pub(super) fn of_value(ident: &'a Ident, value: Option<TokenStream>) -> Self {
        let span = blaming(ident.span());
        let body = value.map(|value| {
            let made = quote_spanned!(span=> __cdi::made(#value));
            quote!(|__call, __args| __cdi::Ok(__cdi::Step::Ready(#made)))
        });
        Self {
            ident,
            awaits: false,
            can_fail: quote!(false),
            points: quote!(&[]),
            body,
        }
    }

    /// The same, under a name that is no identifier.
    pub(super) fn named(&self, name: &str) -> TokenStream {
        let (awaits, can_fail, points) = (self.awaits, &self.can_fail, &self.points);
        let site = site(self.ident.span());
        let body = optional(self.body.as_ref());

        quote!(__cdi::Function {
            ident: #name,
            site: #site,
            awaits: #awaits,
            can_fail: #can_fail,
            points: #points,
            body: #body,
        })
    }
}

impl ToTokens for Declared<'_> {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.named(&name_of(self.ident)));
    }
}
