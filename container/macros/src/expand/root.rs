//! The path by which generated code reaches the `cdi` crate.
//!
//! A crate may have our macros from a facade, and no `cdi` among its dependencies. So `cdi` and its
//! prelude export the crate under a hidden name, which a glob carries along with the macros. That
//! name is looked for wherever the macro that is being expanded came from.

use proc_macro_crate::{Error, FoundCrate, crate_name};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use crate::compiler;
use crate::syntax::imports::{imported_from, invoked_path};

/// The path of the `cdi` crate: by the name that the user's manifest gives it, or through a facade.
pub(super) fn cdi() -> TokenStream {
    let name = match crate_name("cdi") {
        Ok(FoundCrate::Name(name)) => name,
        Err(Error::CrateNotFound { .. }) if let Some(path) = beside_the_macro() => return path,
        Ok(FoundCrate::Itself) | Err(_) => "cdi".to_owned(),
    };
    let name = Ident::new(&name, Span::call_site());
    quote!(::#name)
}

fn beside_the_macro() -> Option<TokenStream> {
    // Only rustc is sure to tell how a macro was called, and in which file.
    let call = Span::call_site().source_text().unwrap_or_default();
    let written = invoked_path(&call)?;

    let module = match written.rfind("::") {
        Some(end) => written[..end + "::".len()].to_owned(),
        None => compiler::local_file(Span::call_site())
            .and_then(|file| imported_from(&std::fs::read_to_string(file).ok()?, written))
            .unwrap_or_default(),
    };
    format!("{module}__cdi_crate").parse().ok()
}
