//! Making a firing and its observers both sync, or both async.
//!
//! Neither is safe: the two calls fail with different errors, and an observer may have other callers.

use cdi_rules::model::{Location, ObserverId};
use ra_ap_syntax::{AstNode, SyntaxNode, T, TextRange, ast};

use super::draft::{Draft, Drafted};
use super::layout::Splice;
use super::stop::Stop;
use super::workshop::Workshop;

pub(super) fn switch_firing(workshop: &Workshop<'_>, location: Location) -> Drafted {
    let (source, name) = workshop.find_own::<ast::NameRef>(location)?;
    let call = name.syntax().parent().and_then(ast::MethodCallExpr::cast);
    let call = call.ok_or(Stop::Inapplicable)?.syntax().clone();

    let awaited = call.parent().and_then(ast::AwaitExpr::cast);
    let end = call.text_range().end();
    let (other, ending) = match (&*name.text(), awaited) {
        ("fire", _) if can_await(&call) => ("fire_async", Splice::insert(end, ".await")),
        ("fire_async", Some(awaited)) => {
            let suffix = TextRange::new(end, awaited.syntax().text_range().end());
            ("fire", Splice::replace(suffix, ""))
        }
        _ => return Err(Stop::Inapplicable),
    };

    let mut draft = Draft::new(format!("Call `{other}`"));
    draft.safe_only_if(false);
    draft.edit(&source, Splice::replace(name.syntax().text_range(), other));
    draft.edit(&source, ending);
    Ok(draft)
}

/// Whether the nearest function, closure or async block around `node` is async.
fn can_await(node: &SyntaxNode) -> bool {
    let is_async = |it: SyntaxNode| {
        let has_keyword = it.children_with_tokens().any(|it| it.kind() == T![async]);
        let is_callable = ast::Fn::can_cast(it.kind()) || ast::ClosureExpr::can_cast(it.kind());
        (has_keyword || is_callable).then_some(has_keyword)
    };
    node.ancestors().find_map(is_async) == Some(true)
}

pub(super) fn switch_observers(workshop: &Workshop<'_>, observers: &[ObserverId]) -> Drafted {
    let all = &workshop.wiring().model().observers;
    let first = &all[*observers.first().ok_or(Stop::Inapplicable)?];

    let kind = if first.effects.awaits {
        "sync"
    } else {
        "async"
    };
    let mut draft = Draft::new(match observers {
        [_] => format!("Make `{}` {kind}", first.ident),
        _ => format!("Make the observers {kind}"),
    });
    draft.safe_only_if(false);

    for &id in observers {
        let (source, function) = workshop.find_own::<ast::Fn>(all[id].location)?;
        draft.edit(&source, switched(&function).ok_or(Stop::Inapplicable)?);
    }
    Ok(draft)
}

fn switched(function: &ast::Fn) -> Option<Splice> {
    let start = function.fn_token()?.text_range().start();
    let Some(keyword) = function.async_token() else {
        return Some(Splice::insert(start, "async "));
    };

    // Tokens are searched, which finds an `.await` in the input of a macro too.
    let mut tokens = function.body()?.syntax().descendants_with_tokens();
    let written = TextRange::new(keyword.text_range().start(), start);
    (tokens.all(|it| it.kind() != T![await])).then(|| Splice::replace(written, ""))
}
