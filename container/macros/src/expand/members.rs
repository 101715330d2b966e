//! Functions with a role: producers, disposers, observers, callbacks and interceptor methods.

use cdi_grammar::{Attribute, Key, Place, check_function};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::{ItemFn, Signature, parse_quote};

use super::binders::Binders;
use super::functions::{Function, Purpose};
use super::generics::Detach;
use super::points::Point;
use super::registration::{self, optional, register, site, type_key};
use super::{keys, producers};
use crate::syntax::each::{Subject, instantiations};
use crate::syntax::keys::Keys;
use crate::syntax::marks::Marks;
use crate::syntax::tokens::{blaming, name_of};
use crate::syntax::{At, signature};

/// `#[produces]`, `#[disposes]` or `#[observes]` directly in a module.
pub(super) fn free_function(
    attribute: Attribute,
    keys: &Keys,
    item: &mut ItemFn,
) -> syn::Result<TokenStream> {
    let mut attributes = Marks::take(&mut item.attrs, Place::Function)?.attributes();
    attributes.insert(0, attribute);

    let (ident, generics) = (&item.sig.ident, &item.sig.generics);
    let described = signature::describe(&item.sig, attribute == Attribute::Produces);
    check_function(&attributes, &described).at(ident.span())?;
    let each = instantiations(attribute, Subject::Code, generics, &keys.each, ident.span())?;

    item.attrs.extend(exemption(Some(attribute)));

    let arguments = generics.type_params().map(|parameter| &parameter.ident);
    let path = quote!(#ident::<#(#arguments),*>);
    let function = Function::read(&mut item.sig, path, purpose(attribute))?;

    let home = quote!(__cdi::Home::Free);
    let mut declarations = [housed(attribute, keys, &home, &function, &Binders::none())];
    Detach::new(&item.sig.generics, None).declarations(&mut declarations);
    Ok(register(&each, None, &declarations))
}

/// The declarations that a function in a `#[bean] impl` makes. `of_trait` is the `dyn` type that
/// the impl is for, if any.
pub(super) fn method(
    method: &mut syn::ImplItemFn,
    of_trait: Option<&TokenStream>,
) -> syn::Result<Vec<TokenStream>> {
    let place = of_trait.map_or(Place::Method, |_| Place::TraitMethod);
    let marks = Marks::take(&mut method.attrs, place)?;
    let binders = Binders::read(&marks)?;

    let sig = &mut method.sig;
    let described = signature::describe(sig, false);
    let role = check_function(&marks.attributes(), &described).at(sig.ident.span())?;

    method.attrs.extend(exemption(role));

    let mut declarations = Vec::new();
    if binders.is_given && role != Some(Attribute::Observes) {
        let is_constructor = role == Some(Attribute::Inject) && sig.receiver().is_none();
        let bound = binders.bound_method(sig, of_trait, is_constructor);
        declarations.push(quote!(__cdi::Declaration::BoundMethod(#bound)));
    }

    match role.and_then(|role| marks.find(role)) {
        Some(mark) => declarations.push(with_role(
            mark.attribute,
            &mark.keys(place)?,
            sig,
            &binders,
        )?),
        None => drop(Point::parameters(sig, usize::MAX)?),
    }
    Ok(declarations)
}

/// Clippy would have `&String` be `&str`, which is another event or product.
fn exemption(role: Option<Attribute>) -> Option<syn::Attribute> {
    matches!(role, Some(Attribute::Disposes | Attribute::Observes))
        .then(|| parse_quote!(#[allow(clippy::ptr_arg)]))
}

fn purpose(role: Attribute) -> Purpose {
    match role {
        Attribute::Produces => Purpose::Produce,
        _ => Purpose::Handle,
    }
}

fn with_role(
    role: Attribute,
    keys: &Keys,
    sig: &mut Signature,
    binders: &Binders,
) -> syn::Result<TokenStream> {
    let ident = &sig.ident;
    let path = quote!(Self::#ident);
    let has_receiver = sig.receiver().is_some();

    let (kind, purpose) = match role {
        Attribute::Inject if has_receiver => (quote!(Initializer), Purpose::Effect),
        Attribute::Inject => (quote!(Constructor), Purpose::Construct),
        Attribute::PostConstruct => (quote!(PostConstruct), Purpose::Effect),
        Attribute::PreDestroy => (quote!(PreDestroy), Purpose::Effect),
        Attribute::AroundInvoke => return around(quote!(AroundInvoke), sig),
        Attribute::AroundConstruct => return around(quote!(AroundConstruct), sig),
        Attribute::AroundPostConstruct => return around(quote!(AroundPostConstruct), sig),
        Attribute::AroundPreDestroy => return around(quote!(AroundPreDestroy), sig),
        _ => {
            let variant = if has_receiver {
                quote!(Instance)
            } else {
                quote!(Associated)
            };
            let home = quote!(__cdi::Home::#variant(__cdi::TypeKey::of::<Self>()));
            let function = Function::read(sig, path, purpose(role))?;
            return Ok(housed(role, keys, &home, &function, binders));
        }
    };

    let function = Function::read(sig, path, purpose)?.declare();
    Ok(quote!(__cdi::Declaration::Callback(__cdi::Callback {
        owner: __cdi::TypeKey::of::<Self>(),
        kind: __cdi::CallbackKind::#kind,
        function: #function,
    })))
}

/// A producer, disposer or observer, which may stand in a module or in an impl.
fn housed(
    role: Attribute,
    keys: &Keys,
    home: &TokenStream,
    function: &Function<'_>,
    binders: &Binders,
) -> TokenStream {
    let Some(ty) = function.subject() else {
        return producers::function(keys, home, function);
    };
    let subject = type_key(ty);
    let (qualifiers, function) = (keys::qualifiers(&keys.qualifiers), function.declare());

    if role == Attribute::Disposes {
        return quote!(__cdi::Declaration::Disposer(__cdi::Disposer {
            home: #home,
            disposed: #subject,
            qualifiers: #qualifiers,
            function: #function,
        }));
    }

    let in_progress = Ident::new("InProgress", Span::call_site());
    let phase = keys.during.as_ref().unwrap_or(&in_progress);
    let (priority, if_exists) = (optional(keys.priority.as_ref()), keys.has(Key::IfExists));
    let binders = &binders.declared;
    quote!(__cdi::Declaration::Observer(__cdi::Observer {
        home: #home,
        event: #subject,
        handle: &__cdi::BuiltIn::event::<#ty>(),
        qualifiers: #qualifiers,
        priority: #priority,
        phase: __cdi::Phase::#phase,
        if_exists: #if_exists,
        binders: #binders,
        function: #function,
    }))
}

fn around(kind: TokenStream, sig: &mut Signature) -> syn::Result<TokenStream> {
    Point::parameters(sig, usize::MAX)?;
    let ident = sig.ident.clone();
    let span = blaming(ident.span());
    let call = quote_spanned!(span=> Self::#ident(__cdi::peek::<Self>(__this), __call));

    let body = if signature::is_async(sig) {
        // Both twins are spelled with `Invocation`, but only the async one's `proceed` awaits.
        let cdi = registration::cdi();
        for parameter in signature::parameters_mut(sig) {
            let written = &parameter.ty;
            *parameter.ty = parse_quote!(<#written as #cdi::__private::Twin>::Async);
        }
        quote_spanned!(span=> Async(|__this, __call| __cdi::Box::pin(#call)))
    } else {
        quote!(Sync(|__this, __call| #call))
    };

    let (name, site) = (name_of(&ident), site(ident.span()));
    Ok(quote!(__cdi::Declaration::Around(__cdi::Around {
        owner: __cdi::TypeKey::of::<Self>(),
        kind: __cdi::CallbackKind::#kind,
        ident: #name,
        site: #site,
        body: __cdi::AroundBody::#body,
    })))
}
