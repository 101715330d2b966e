//! Methods that return `impl Future`, which no trait object can have until they are `async fn`s.

use cdi_grammar::stands_for_async;
use syn::{Block, ReturnType, Signature, Type, TypeParamBound, parse_quote};

use super::signature::{future_output, needs_sized};
use super::tokens::{bare, trait_name};

/// Rewrites such a method as an `async fn`, whose `body` awaits what it gave before.
pub(crate) fn make_async(sig: &mut Signature, body: Option<&mut Block>) {
    let is_dispatched = sig.receiver().is_some() && !needs_sized(&sig.generics);
    let Some(output) = awaited(sig).filter(|_| is_dispatched && sig.asyncness.is_none()) else {
        return;
    };

    sig.output = parse_quote!(-> #output);
    sig.asyncness = Some(Default::default());
    if let Some(body) = body {
        // A `return` in it gives the future, and not its output.
        *body = parse_quote!({
            #[allow(clippy::async_yields_async)]
            let __future = async move #body;
            __future.await.await
        });
    }
}

fn awaited(sig: &Signature) -> Option<Type> {
    let ReturnType::Type(_, ty) = &sig.output else {
        return None;
    };
    let Type::ImplTrait(future) = bare(ty) else {
        return None;
    };

    let name = |bound: &TypeParamBound| match bound {
        TypeParamBound::Lifetime(it) => it.to_string(),
        other => trait_name(other)
            .map(ToString::to_string)
            .unwrap_or_default(),
    };
    let names: Vec<_> = future.bounds.iter().map(name).collect();
    let output = future.bounds.iter().find_map(future_output);
    output.filter(|_| stands_for_async(&names)).cloned()
}
