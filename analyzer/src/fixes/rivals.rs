//! Settling an ambiguity by making alternatives of all beans but one.

use cdi_rules::model::BeanId;
use ra_ap_syntax::{AstNode, T, ast};

use super::draft::{Draft, Drafted};
use super::layout::Splice;
use super::source::attribute;
use super::stop::Stop;
use super::workshop::Workshop;

pub(super) fn draft(workshop: &Workshop<'_>, kept: BeanId, rivals: &[BeanId]) -> Drafted {
    let wiring = workshop.wiring();
    let label = |bean| &wiring.bean(bean).label;
    let action = match rivals {
        [only] => format!("Make `{}` an alternative", label(*only)),
        _ => "Make the others alternatives".to_owned(),
    };
    let mut draft = Draft::new(format!("{action}, to get `{}`", label(kept)));

    for &rival in rivals {
        let (declared, kept) = (&wiring.model().beans[rival], &wiring.model().beans[kept]);
        // A priority would select it, and one attribute may declare several beans.
        if wiring.bean(rival).priority.is_some() || declared.location == kept.location {
            return Err(Stop::Inapplicable);
        }

        let (source, name) = workshop.find_own::<ast::Name>(declared.location)?;
        let item = name.syntax().parent().ok_or(Stop::Inapplicable)?;
        let meta = attribute(&item, &["bean", "produces"]).ok_or(Stop::Inapplicable)?;
        draft.edit(&source, first_key(&meta, "alternative"));
    }
    Ok(draft)
}

fn first_key(meta: &ast::Meta, key: &str) -> Splice {
    let mut tokens = (meta.syntax().descendants_with_tokens())
        .filter_map(|it| it.into_token())
        .filter(|it| !it.kind().is_trivia())
        .skip_while(|it| it.kind() != T!['(']);

    match tokens.nth(1) {
        None => Splice::insert(meta.syntax().text_range().end(), format!("({key})")),
        Some(end) if end.kind() == T![')'] => Splice::insert(end.text_range().start(), key),
        Some(first) => Splice::insert(first.text_range().start(), format!("{key}, ")),
    }
}
