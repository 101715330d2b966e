//! Signatures, as written or as `#[async_trait]` has rewritten them.

use cdi_grammar::{Receiver, implies_sized, is_wrapped};
use syn::{
    FnArg, GenericArgument, Generics, Pat, PatType, PathArguments, ReceiverKind, ReturnType,
    Signature, Type, TypeParamBound, TypeTraitObject, WherePredicate,
};

use super::tokens::{bare, name_of, trait_name, words};

/// Describes a function to the grammar. `is_instantiated` says that it has `each(..)`.
pub(crate) fn describe(signature: &Signature, is_instantiated: bool) -> cdi_grammar::Signature {
    let first = parameters(signature).next();
    let has_types = signature.generics.type_params().next().is_some();

    cdi_grammar::Signature {
        receiver: receiver(signature),
        parameters: parameters(signature).count(),
        first_is_reference: first.is_some_and(
            |first| matches!(bare(&first.ty), Type::Reference(it) if it.mutability.is_none()),
        ),
        returns: output(signature).is_some(),
        returns_wrapped: is_wrapped(layers(output(signature))),
        is_generic: (has_types && !is_instantiated)
            || signature.generics.const_params().next().is_some()
            || words(signature).any(|word| word == "impl"),
        is_unsafe: is_unsafe(signature),
    }
}

/// The names of a type, of its first argument and so on, for as long as they have one.
fn layers(mut next: Option<&Type>) -> impl Iterator<Item = String> {
    std::iter::from_fn(move || {
        let ty = bare(next?);
        next = type_argument(ty);
        match (ty, next) {
            (Type::Path(ty), Some(_)) => Some(name_of(&ty.path.segments.last()?.ident)),
            _ => None,
        }
    })
}

pub(crate) fn is_unsafe(signature: &Signature) -> bool {
    matches!(signature.safety, syn::Safety::Unsafe(_))
}

pub(crate) fn receiver(signature: &Signature) -> Receiver {
    let mutability = match signature.receiver().map(|receiver| &receiver.kind) {
        None => return Receiver::None,
        Some(ReceiverKind::Reference(_, _, mutability)) => mutability,
        Some(ReceiverKind::Typed(_, ty)) => match bare(ty) {
            Type::Reference(reference) if is_self(&reference.elem) => &reference.mutability,
            _ => return Receiver::Other,
        },
        Some(_) => return Receiver::Other,
    };
    match mutability {
        Some(_) => Receiver::Mutable,
        None => Receiver::Shared,
    }
}

/// Whether a type is spelled `Self`.
pub(crate) fn is_self(ty: &Type) -> bool {
    matches!(bare(ty), Type::Path(path) if path.qself.is_none() && path.path.is_ident("Self"))
}

/// Whether a member has `where Self: Sized`, which leaves it out of the trait object.
pub(crate) fn needs_sized(generics: &Generics) -> bool {
    let mut traits = bounds_in_where_clause(generics, "Self").filter_map(trait_name);
    traits.any(|name| implies_sized(&name.to_string()))
}

/// The bounds that the `where` clause of `generics` puts on the type `name`.
pub(crate) fn bounds_in_where_clause<'a>(
    generics: &'a Generics,
    name: &str,
) -> impl Iterator<Item = &'a TypeParamBound> {
    let is_it = move |ty| matches!(bare(ty), Type::Path(it) if it.qself.is_none() && it.path.is_ident(name));
    let predicates = generics.where_clause.iter().flat_map(|it| &it.predicates);
    let bounds = predicates.filter_map(move |predicate| match predicate {
        WherePredicate::Type(it) if is_it(&it.bounded_ty) => Some(&it.bounds),
        _ => None,
    });
    bounds.flatten()
}

/// The parameters after `self`.
pub(crate) fn parameters(signature: &Signature) -> impl Iterator<Item = &PatType> {
    signature.inputs.iter().filter_map(|input| match input {
        FnArg::Typed(typed) => Some(typed),
        FnArg::Receiver(_) => None,
    })
}

/// The parameters after `self`.
pub(crate) fn parameters_mut(signature: &mut Signature) -> impl Iterator<Item = &mut PatType> {
    signature.inputs.iter_mut().filter_map(|input| match input {
        FnArg::Typed(typed) => Some(typed),
        FnArg::Receiver(_) => None,
    })
}

/// The name of a parameter, or its position if its pattern is no plain name.
pub(crate) fn parameter_name(parameter: &PatType, position: usize) -> String {
    match &*parameter.pat {
        Pat::Ident(pattern) if pattern.subpat.is_none() => name_of(&pattern.ident),
        _ => position.to_string(),
    }
}

pub(crate) fn is_async(signature: &Signature) -> bool {
    signature.asyncness.is_some() || boxed_future(signature).is_some()
}

/// What a call gives, once it is awaited if it has to be.
pub(crate) fn output(signature: &Signature) -> Option<&Type> {
    let ty = match (boxed_future(signature), &signature.output) {
        (Some(future), _) => future.bounds.iter().find_map(future_output)?,
        (None, ReturnType::Type(_, ty)) => ty,
        (None, ReturnType::Default) => return None,
    };
    Some(ty).filter(|ty| !matches!(bare(ty), Type::Tuple(tuple) if tuple.elems.is_empty()))
}

/// The `dyn Future` that `#[async_trait]` has made a method return.
pub(crate) fn boxed_future(signature: &Signature) -> Option<&TypeTraitObject> {
    let mut lifetimes = signature.generics.lifetimes();
    lifetimes.find(|parameter| parameter.lifetime.ident == "async_trait")?;

    let ReturnType::Type(_, pinned) = &signature.output else {
        return None;
    };
    match type_argument(type_argument(pinned)?)? {
        Type::TraitObject(future) => Some(future),
        _ => None,
    }
}

fn type_argument(ty: &Type) -> Option<&Type> {
    let Type::Path(ty) = ty else { return None };
    match first_argument(&ty.path)? {
        GenericArgument::Type(argument) => Some(argument),
        _ => None,
    }
}

pub(super) fn future_output(bound: &TypeParamBound) -> Option<&Type> {
    let TypeParamBound::Trait(bound) = bound else {
        return None;
    };
    match first_argument(&bound.path)? {
        GenericArgument::AssocType(output) => Some(&output.ty),
        _ => None,
    }
}

fn first_argument(path: &syn::Path) -> Option<&GenericArgument> {
    match &path.segments.last()?.arguments {
        PathArguments::AngleBracketed(arguments) => arguments.args.first(),
        _ => None,
    }
}

/// Whether an attribute is `#[async_trait]`, by the last segment of its path.
pub(crate) fn is_async_trait(attribute: &syn::Attribute) -> bool {
    let last = attribute.path().segments.last();
    last.is_some_and(|segment| segment.ident == "async_trait")
}
