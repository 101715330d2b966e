//! `#[bean]`, `#[interceptor]` and `#[decorator]` on a struct.

use cdi_grammar::{Attribute, Key, Place};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ItemStruct;

use super::fields::{self, Field};
use super::functions::{Declared, Makes};
use super::generics::Detach;
use super::registration::{enclose, probe, register};
use super::{keys, points, producers};
use crate::syntax::each::{Subject, instantiations};
use crate::syntax::keys::Keys;
use crate::syntax::state::may_hold_state;
use crate::syntax::tokens::{blaming, start_of};

pub(super) fn expand(
    attribute: Attribute,
    keys: &Keys,
    item: &mut ItemStruct,
) -> syn::Result<TokenStream> {
    let fields = Field::all(item, Place::BeanField, &keys.given)?;
    let (ident, generics) = (&item.ident, &item.generics);
    let each = instantiations(
        attribute,
        Subject::Struct,
        generics,
        &keys.each,
        ident.span(),
    )?;

    let mut declarations = vec![declare(attribute, keys, item, &fields)];
    for field in &fields {
        if let Some(mark) = field.marks.find(Attribute::Produces) {
            declarations.push(producers::field(&mark.keys(Place::BeanField)?, field));
        }
    }

    Detach::new(generics, None).declarations(&mut declarations);

    let (_, arguments, _) = generics.split_for_impl();
    let mut expanded = register(&each, Some(&quote!(#ident #arguments)), &declarations);
    expanded.extend(delegating(item, &fields));
    Ok(expanded)
}

fn is_made_elsewhere(keys: &Keys) -> bool {
    keys.has(Key::Constructor) || keys.has(Key::Supplied)
}

/// Makes the struct from its fields.
fn literal(item: &ItemStruct, fields: &[Field]) -> TokenStream {
    let checks = fields::require_shareable(fields);
    Makes::Own.body(item.ident.span(), &checks, &fields::literal(fields))
}

fn declare(attribute: Attribute, keys: &Keys, item: &ItemStruct, fields: &[Field]) -> TokenStream {
    let kind = match attribute {
        Attribute::Interceptor => quote!(Interceptor),
        Attribute::Decorator => quote!(Decorator),
        _ if keys.has(Key::Supplied) => quote!(SuppliedStruct),
        _ => quote!(Struct),
    };

    let body = (!is_made_elsewhere(keys)).then(|| literal(item, fields));
    let function = Declared {
        points: points::declare(fields.iter().filter_map(Field::point)),
        ..Declared::new(&item.ident, body)
    };
    let ty = quote_spanned!(blaming(item.ident.span())=> __cdi::BeanType::of::<Self>());

    let mut declared = keys::declare(keys);
    declared.extend(keys::view(keys, quote!(Self)));
    if keys.has(Key::Serializable) {
        declared.push(state(keys, fields));
    } else if attribute != Attribute::Bean {
        declared.push(unsaved(fields));
    }

    quote!(__cdi::Declaration::Bean(__cdi::Bean {
        kind: __cdi::Kind::#kind,
        ty: #ty,
        keys: &[#(#declared),*],
        function: #function,
    }))
}

/// Whether a `serializable` bean saves the field.
fn is_saved(field: &Field) -> bool {
    field.point().is_none() && field.marks.find(Attribute::Transient).is_none()
}

/// The `Unsaved` key, which names the fields of a wrapper whose state passivation would lose.
fn unsaved(fields: &[Field]) -> TokenStream {
    let unsaved = (fields.iter()).filter(|it| is_saved(it) && may_hold_state(&it.ty));
    let names = unsaved.map(|it| &it.name);
    quote!(__cdi::Key::Unsaved(&[#(#names),*]))
}

/// The `Serializable` key, which saves and loads the fields that hold state.
fn state(keys: &Keys, fields: &[Field]) -> TokenStream {
    let (mut saves, mut loads) = (Vec::new(), Vec::new());

    for Field {
        member, name, ty, ..
    } in fields.iter().filter(|it| is_saved(it))
    {
        let span = blaming(start_of(ty));
        // Nothing marks the fields in which a constructor keeps what it was injected with.
        let [save, load] = if keys.has(Key::Constructor) {
            ["save", "load"].map(|name| probe("Stateful", ty, name))
        } else {
            [
                quote_spanned!(span=> __cdi::save),
                quote_spanned!(span=> __cdi::load),
            ]
        };
        saves.push(quote_spanned!(span=> #save(__state, #name, &__bean.#member)?;));
        loads.push(quote_spanned!(span=> #load(__state, #name, &mut __bean.#member)?;));
    }

    quote!(__cdi::Key::Serializable(__cdi::Passivation::Fields {
        save: |__bean, __state| {
            let __bean = __cdi::peek::<Self>(__bean);
            #(#saves)*
            __cdi::Ok(())
        },
        load: |__bean, __state| {
            let __bean = __bean.unique::<Self>()?;
            #(#loads)*
            __cdi::Ok(())
        },
    }))
}

/// Lets the methods that a decorator leaves out find its delegate.
fn delegating(item: &ItemStruct, fields: &[Field]) -> Option<TokenStream> {
    let is_delegate = |field: &&Field| field.point().is_some_and(|point| point.is_delegate);
    let Field { member, ty, .. } = fields.iter().find(is_delegate)?;

    let ident = &item.ident;
    let (parameters, arguments, conditions) = item.generics.split_for_impl();
    Some(enclose(quote! {
        impl #parameters __cdi::Delegating<#ty> for #ident #arguments #conditions {
            fn delegate(&self) -> &#ty {
                &self.#member
            }
        }
    }))
}
