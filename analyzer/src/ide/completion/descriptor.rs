//! What may be written at a place in a descriptor, whichever its syntax.

use std::collections::BTreeSet;

use cdi_rules::Standing;
use cdi_rules::model::{BeanId, BeanKind};
use ra_ap_syntax::TextRange;

use super::item::{Completion, CompletionKind};
use crate::ide::view::View;

/// A place in a descriptor.
pub(super) enum Place {
    /// Where one of these keys or elements may start.
    Keys(Vec<Completion>),
    /// Where a path goes, which replaces `range` and stands between two of `quote`.
    Path {
        wanted: Wanted,
        range: TextRange,
        quote: &'static str,
    },
}

/// What a path has to name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wanted {
    /// An alternative bean or stereotype.
    Alternative,
    AlternativeBean,
    AlternativeStereotype,
    Interceptor,
    Decorator,
    /// Any bean, or the items of a module.
    Pattern,
    /// Any bean, or a module.
    Anything,
}

impl Wanted {
    /// What the entries of the list called `name` have to name.
    pub(super) fn in_list(name: &str) -> Option<Self> {
        match name {
            "alternatives" => Some(Self::Alternative),
            "interceptors" => Some(Self::Interceptor),
            "decorators" => Some(Self::Decorator),
            _ => None,
        }
    }

    fn accepts(self, view: &View, id: BeanId) -> bool {
        let kind = &view.model().beans[id].kind;
        match self {
            Self::Alternative | Self::AlternativeBean => {
                view.wiring().bean(id).standing == Standing::Alternative
            }
            Self::AlternativeStereotype => false,
            Self::Interceptor => *kind == BeanKind::Interceptor,
            Self::Decorator => *kind == BeanKind::Decorator,
            Self::Pattern | Self::Anything => true,
        }
    }
}

pub(super) fn complete(place: Place, views: &[View]) -> Vec<Completion> {
    let (wanted, range, quote) = match place {
        Place::Keys(keys) => return keys,
        Place::Path {
            wanted,
            range,
            quote,
        } => (wanted, range, quote),
    };

    let mut found: Vec<_> = views
        .iter()
        .flat_map(|view| paths(view, wanted, range))
        .collect();
    found.sort_by(|a, b| a.label.cmp(&b.label));
    for completion in &mut found {
        completion.text = format!("{quote}{}{quote}", completion.text);
    }
    found
}

fn paths(view: &View, wanted: Wanted, range: TextRange) -> Vec<Completion> {
    let item =
        |path: &str, detail: &str| Completion::new(CompletionKind::Item, range, path, detail);
    let beans = view.own_beans().filter(|&id| wanted.accepts(view, id));
    let mut found: Vec<_> = beans
        .map(|id| item(&view.wiring().bean(id).path, view.wiring().scope_name(id)))
        .collect();

    match wanted {
        Wanted::Alternative | Wanted::AlternativeStereotype => {
            let stereotypes = view.model().stereotypes.iter().filter(|it| it.alternative);
            found.extend(stereotypes.map(|it| item(&it.path, "stereotype")));
        }
        Wanted::Pattern | Wanted::Anything => {
            let suffix = if wanted == Wanted::Pattern {
                "::**"
            } else {
                ""
            };
            let module = |path| {
                Completion::new(
                    CompletionKind::Module,
                    range,
                    format!("{path}{suffix}"),
                    "module",
                )
            };
            found.extend(modules(view).into_iter().map(module));
        }
        Wanted::AlternativeBean | Wanted::Interceptor | Wanted::Decorator => {}
    }
    found
}

/// The modules with beans in or below them.
fn modules(view: &View) -> BTreeSet<&str> {
    let innermost = view
        .own_beans()
        .map(|id| view.model().beans[id].module.as_str());
    let with_parents =
        |module| std::iter::successors(Some(module), |it: &&str| Some(it.rsplit_once("::")?.0));
    innermost.flat_map(with_parents).collect()
}
