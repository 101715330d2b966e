//! A method that passes its arguments on.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{Signature, parse_quote};

use crate::syntax::signature;

/// A signature whose parameters are called `__0`, `__1` and so on.
pub(super) fn with_numbered_parameters(sig: &Signature) -> Signature {
    let mut sig = sig.clone();
    let names = parameter_names(&sig);
    for (parameter, name) in signature::parameters_mut(&mut sig).zip(names) {
        parameter.attrs.clear();
        *parameter.pat = parse_quote!(#name);
    }
    sig
}

pub(super) fn parameter_names(sig: &Signature) -> Vec<Ident> {
    let positions = 0..signature::parameters(sig).count();
    positions.map(|n| format_ident!("__{n}")).collect()
}

/// A call of the method on `target`, with the numbered parameters.
pub(super) fn call(sig: &Signature, of_trait: impl ToTokens, target: TokenStream) -> TokenStream {
    let (ident, names) = (&sig.ident, parameter_names(sig));
    let call = quote!(<_ as #of_trait>::#ident(#target, #(#names),*));

    if signature::is_unsafe(sig) {
        quote!(unsafe { #call })
    } else {
        call
    }
}
