//! `ambiguous-name`.

use cdi_grammar::Code;

use super::subjects::{advice_on_copies, relate_beans};
use crate::diagnostic::Diagnostic;
use crate::model::BeanId;
use crate::settings::Settings;
use crate::wiring::{Status, Wiring};

pub(super) fn check(wiring: &Wiring, _: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    // A library that selects a named alternative for itself has names of its own.
    let mut views = Vec::new();
    let beans = wiring.focus.beans.iter().map(|&id| &wiring.beans[id]);
    for bean in beans.filter(|bean| bean.name.is_some()) {
        views.push(None);
        if let Status::EnabledIn(crates) = &bean.status {
            views.extend(crates.iter().map(|name| Some(name.as_str())));
        }
    }
    views.sort_unstable();
    views.dedup();

    let is_sure = |&id: &BeanId| {
        wiring.beans[id].doubt.is_none()
            && wiring.model.beans[id].attributes.priority_doubt.is_none()
    };
    for from in views {
        let mut names = wiring.names(from);
        names.retain(|(_, beans)| beans.iter().all(is_sure));

        for (name, beans) in &names {
            if beans.len() > 1 {
                found.push(shared(wiring, name, beans));
            }
            for (end, _) in name.match_indices('.') {
                if let Ok(prefix) = names.binary_search_by_key(&&name[..end], |it| it.0) {
                    found.push(prefixed(
                        wiring,
                        name,
                        beans[0],
                        names[prefix].0,
                        &names[prefix].1,
                    ));
                }
            }
        }
    }
}

fn shared(wiring: &Wiring, name: &str, beans: &[BeanId]) -> Diagnostic {
    let message = format!("{} beans are named {name:?}", beans.len());
    let diagnostic = Diagnostic::new(
        Code::AmbiguousName,
        wiring.model.beans[beans[0]].location,
        message,
    )
    .label(format!("`{}` has this name", wiring.beans[beans[0]].label))
    .help(
        advice_on_copies(wiring, beans)
            .unwrap_or("rename all but one, or make one a selected `alternative`"),
    )
    .about(beans[0]);
    relate_beans(wiring, diagnostic, &beans[1..], |_| {
        "has the same name".to_owned()
    })
}

fn prefixed(
    wiring: &Wiring,
    name: &str,
    bean: BeanId,
    prefix: &str,
    others: &[BeanId],
) -> Diagnostic {
    let message = format!("the name {name:?} reads as a field of the bean named {prefix:?}");
    let diagnostic = Diagnostic::new(
        Code::AmbiguousName,
        wiring.model.beans[bean].location,
        message,
    )
    .help("rename one of them")
    .about(bean);
    relate_beans(wiring, diagnostic, others, |_| {
        format!("is named {prefix:?}")
    })
}
