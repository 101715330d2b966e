//! Putting an interceptor or a decorator to work, and keeping its state.

use cdi_rules::model::BeanId;
use ra_ap_syntax::ast::{self, HasName};
use ra_ap_syntax::{AstNode, SyntaxKind, T};

use super::draft::{Draft, Drafted};
use super::layout::Splice;
use super::mark::attribute_on;
use super::source::{attribute, last_name, owner_name, path_of};
use super::stop::Stop;
use super::workshop::Workshop;

/// Where CDI puts the wrappers of an application: inside those of the platform and of libraries.
const APPLICATION_PRIORITY: i32 = 2000;

pub(super) fn enable(workshop: &Workshop<'_>, bean: BeanId) -> Drafted {
    add_key(
        workshop,
        bean,
        &format!("priority = {APPLICATION_PRIORITY}"),
    )
}

/// Only the user knows whether the wrapper is meant to have `key`, so this is never safe.
pub(super) fn add_key(workshop: &Workshop<'_>, bean: BeanId, key: &str) -> Drafted {
    let declared = &workshop.wiring().model().beans[bean];
    let (source, node) = workshop.find_own::<ast::Struct>(declared.location)?;
    let meta = attribute(node.syntax(), &["interceptor", "decorator"]).ok_or(Stop::Inapplicable)?;

    let tokens = meta.syntax().descendants_with_tokens();
    let tokens: Vec<_> = tokens
        .filter(|it| it.as_token().is_some() && !it.kind().is_trivia())
        .collect();
    let splice = match &tokens[..] {
        [.., last, close] if close.kind() == T![')'] => {
            let gap = match last.kind() {
                T!['('] => "",
                T![,] => " ",
                _ => ", ",
            };
            Splice::insert(last.text_range().end(), format!("{gap}{key}"))
        }
        [.., name] if name.kind() == SyntaxKind::IDENT => {
            Splice::insert(name.text_range().end(), format!("({key})"))
        }
        _ => return Err(Stop::Inapplicable),
    };

    let mut draft = Draft::new(format!("Add `{key}` to `{}`", declared.ident));
    draft.safe_only_if(false);
    draft.edit(&source, splice);
    Ok(draft)
}

/// Marks the methods that take an `Invocation`, if there is at most one `fn` and one `async fn`.
pub(super) fn mark_around(workshop: &Workshop<'_>, bean: BeanId) -> Drafted {
    let declared = &workshop.wiring().model().beans[bean];
    let (source, node) = workshop.find_own::<ast::Struct>(declared.location)?;

    let beside = node
        .syntax()
        .parent()
        .into_iter()
        .flat_map(|it| it.children());
    let impls = (beside.filter_map(ast::Impl::cast))
        .filter(|it| it.trait_().is_none() && owner_name(it).as_deref() == Some(&declared.ident));
    let methods: Vec<_> = impls
        .flat_map(|block| around_methods(&block).map(move |method| (block.clone(), method)))
        .collect();

    let awaiting = methods.iter().filter(|(_, it)| it.async_token().is_some());
    let awaiting = awaiting.count();
    if methods.is_empty() || awaiting > 1 || methods.len() - awaiting > 1 {
        return Err(Stop::Inapplicable);
    }

    let names = methods.iter().filter_map(|(_, it)| it.name());
    let names: Vec<_> = names.map(|it| it.to_string()).collect();
    let mut draft = Draft::new(format!(
        "Put `#[around_invoke]` on `{}`",
        names.join("` and `")
    ));

    for (block, method) in &methods {
        if attribute(block.syntax(), &["bean"]).is_none() {
            let bean = workshop.spell_ours(&mut draft, "bean", source.position(block.syntax()))?;
            draft.edit(&source, attribute_on(&source, block.syntax(), &bean));
        }
        // The macro on the impl takes it by its name, so it needs no import.
        draft.edit(
            &source,
            attribute_on(&source, method.syntax(), "around_invoke"),
        );
    }
    Ok(draft)
}

/// The methods of `block` that have the signature of an around method.
fn around_methods(block: &ast::Impl) -> impl Iterator<Item = ast::Fn> + use<> {
    let is_named = |ty: Option<ast::Type>, name| {
        last_name(ty.as_ref().and_then(path_of)).as_deref() == Some(name)
    };
    let is_around = move |method: &ast::Fn| {
        let list = method.param_list().filter(|it| it.self_param().is_some());
        let parameters: Vec<_> = list.into_iter().flat_map(|it| it.params()).collect();
        matches!(&parameters[..], [only] if is_named(only.ty(), "Invocation"))
            && is_named(method.ret_type().and_then(|it| it.ty()), "Outcome")
    };

    let members = block.assoc_item_list().into_iter();
    let members = members.flat_map(|it| it.syntax().children());
    members.filter_map(ast::Fn::cast).filter(is_around)
}
