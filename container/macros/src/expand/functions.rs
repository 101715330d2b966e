//! The closures through which the container calls the user's functions.

use cdi_grammar::Receiver;
use proc_macro2::{Ident, Span, TokenStream};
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
            (&&&&&&__cdi::Cause::of(&error)).converter()(error)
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

/// What a sync function, a struct literal or the read of a field makes.
pub(super) enum Makes<'a> {
    /// An instance of `Self`.
    Own,
    /// A product of this type.
    Product(&'a dyn ToTokens),
}

impl Makes<'_> {
    /// A `Body` that gives `value` after `statements`. They may use `__this` and `__args`.
    pub(super) fn body(
        &self,
        span: Span,
        statements: &TokenStream,
        value: &TokenStream,
    ) -> TokenStream {
        let span = blaming(span);
        let (erase, share) = match self {
            Self::Own => (
                quote_spanned!(span=> __cdi::erase::<Self>),
                quote_spanned!(span=> __cdi::Arc::<Self>::new),
            ),
            Self::Product(ty) => (probe("Product", ty, "ERASE"), probe("Product", ty, "share")),
        };
        quote!(__cdi::Body::Constructor(&__cdi::Constructor {
            erase: #erase,
            call: |__this, __args| {
                #statements
                __cdi::Ok(#share(#value))
            },
        }))
    }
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
        let (is_async, product) = (
            signature::is_async(self.signature),
            self.returned().value_type(),
        );
        let makes = match self.purpose {
            Purpose::Construct if !is_async => Some(Makes::Own),
            Purpose::Produce if !is_async => Some(Makes::Product(&product)),
            _ => None,
        };

        let this = match signature::receiver(self.signature) {
            Receiver::None | Receiver::Other => None,
            _ if makes.is_some() => Some(quote!(__cdi::receiver::<Self>(__this))),
            Receiver::Shared => Some(quote!(__call.this.shared::<Self>())),
            Receiver::Mutable => Some(quote!(__call.this.unique::<Self>()?)),
        };
        let subject = (self.subject()).map(|ty| quote!(__call.subject.get::<#ty>()));
        let injected = self.points.iter().map(Point::take);
        let arguments: Vec<_> = this.into_iter().chain(subject).chain(injected).collect();

        let names: Vec<_> = (0..arguments.len())
            .map(|n| format_ident!("__{n}"))
            .collect();
        let (path, span) = (&self.path, self.signature.ident.span());
        let (taken, call) = (
            quote!(#(let #names = #arguments;)*),
            quote!(#path(#(#names),*)),
        );
        if let Some(makes) = makes {
            return makes.body(span, &taken, &self.returned().unwrap(call));
        }

        let step = if is_async {
            let output = self.output(quote!(#call.await));
            quote_spanned!(blaming(span)=> __cdi::Step::pending(async move { __cdi::Ok(#output) }))
        } else {
            let output = self.output(call);
            quote!(__cdi::Step::Ready(#output))
        };
        quote!(__cdi::Body::Function(|__call, __args| {
            #taken
            __cdi::Ok(#step)
        }))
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
    /// A producer of `ty` that gives `value`, which may use `__this`.
    pub(super) fn producing(ident: &'a Ident, ty: &Type, value: &TokenStream) -> Self {
        let body = Makes::Product(ty).body(ident.span(), &TokenStream::new(), value);
        Self::new(ident, Some(body))
    }

    /// A function that gives `value`, which is no instance of a bean.
    pub(super) fn of_value(ident: &'a Ident, value: &TokenStream) -> Self {
        let made = quote_spanned!(blaming(ident.span())=> __cdi::made(#value));
        let step = quote!(__cdi::Ok(__cdi::Step::Ready(#made)));
        Self::new(
            ident,
            Some(quote!(__cdi::Body::Function(|__call, __args| #step))),
        )
    }

    /// A sync function that cannot fail. Without a `body` it is never called.
    pub(super) fn new(ident: &'a Ident, body: Option<TokenStream>) -> Self {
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
