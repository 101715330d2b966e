//! Where in a `beans.xml` the cursor is, judged by the text before it alone.

use ra_ap_syntax::TextSize;

use super::descriptor::{Place, Wanted};
use super::item::{Completion, CompletionKind, word_at};

/// Each element with its parent, and what follows its name before and after the cursor.
const ELEMENTS: [(&str, &str, &str, &str); 13] = [
    ("", "beans", ">", "</beans>"),
    ("beans", "alternatives", ">", "</alternatives>"),
    ("beans", "interceptors", ">", "</interceptors>"),
    ("beans", "decorators", ">", "</decorators>"),
    ("beans", "scan", ">", "</scan>"),
    ("alternatives", "class", ">", "</class>"),
    ("alternatives", "stereotype", ">", "</stereotype>"),
    ("interceptors", "class", ">", "</class>"),
    ("decorators", "class", ">", "</class>"),
    ("scan", "exclude", " name=\"", "\"/>"),
    ("exclude", "if-class-available", " name=\"", "\"/>"),
    ("exclude", "if-class-not-available", " name=\"", "\"/>"),
    ("exclude", "if-system-property", " name=\"", "\"/>"),
];

pub(super) fn place(text: &str, offset: TextSize) -> Option<Place> {
    let (open, unfinished) = read(&text[..offset.into()]);
    let path = |wanted| Place::Path {
        wanted,
        range: word_at(text, offset, "_:.*#"),
        quote: "",
    };

    let Some(tag) = unfinished else {
        return match open[..] {
            [.., "alternatives", "class"] => Some(path(Wanted::AlternativeBean)),
            [.., "alternatives", "stereotype"] => Some(path(Wanted::AlternativeStereotype)),
            [.., list, "class"] => Wanted::in_list(list).map(path),
            _ => None,
        };
    };

    if tag.chars().all(|it| it.is_alphanumeric() || it == '-') {
        let word = word_at(text, offset, "-");
        let children = ELEMENTS
            .iter()
            .filter(|it| it.0 == open.last().copied().unwrap_or_default());
        let element = |&(_, name, opening, closing): &(_, &str, _, _)| {
            Completion::new(CompletionKind::Key, word, name, "").followed_by(opening, closing)
        };
        return Some(Place::Keys(children.map(element).collect()));
    }

    let is_in_value = tag.matches(['"', '\'']).count() % 2 == 1;
    match name_of(tag) {
        "exclude" if is_in_value => Some(path(Wanted::Pattern)),
        "if-class-available" | "if-class-not-available" if is_in_value => {
            Some(path(Wanted::Anything))
        }
        _ => None,
    }
}

/// The elements that `text` leaves open, and the tag or comment that it ends in, after its `<`.
fn read(mut text: &str) -> (Vec<&str>, Option<&str>) {
    let mut open = Vec::new();
    while let Some((_, rest)) = text.split_once('<') {
        let end = if rest.starts_with("!--") { "-->" } else { ">" };
        let Some((tag, after)) = rest.split_once(end) else {
            return (open, Some(rest));
        };

        if tag.starts_with('/') {
            open.pop();
        } else if !tag.starts_with(['!', '?']) && !tag.ends_with('/') {
            open.push(name_of(tag));
        }
        text = after;
    }
    (open, None)
}

/// Without a namespace prefix.
fn name_of(tag: &str) -> &str {
    let qualified = tag.split_whitespace().next().unwrap_or_default();
    qualified.rsplit(':').next().unwrap_or_default()
}
