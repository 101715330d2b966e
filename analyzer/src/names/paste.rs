//! What `paste!` makes of `[<..>]`.

use ra_ap_tt::{Leaf, TtElement, TtIter};

/// The rules of a macro that hands its input on.
pub(super) const RULES: &str = "($($input:tt)*) => { $($input)* };";

/// Whether the procedural macro `name` of `package` is `paste!`.
pub(super) fn is_paste(package: &str, name: &str) -> bool {
    matches!(package, "paste" | "pastey") && matches!(name, "paste" | "item")
}

/// The pieces between `[<` and `>]` make no name.
pub(super) struct Unjoinable;

/// The text that takes the place of square brackets around `tokens`, unless they stay.
pub(super) fn replacement(tokens: TtIter<'_>) -> Result<Option<String>, Unjoinable> {
    let pieces: Vec<_> = tokens.map(piece).collect();
    match pieces.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["<", ref segments @ .., ">"] => join(segments).map(Some).ok_or(Unjoinable),
        // The pieces of a comment are joined too, and would not parse as they are.
        ["doc", "=", ..] => Ok(Some("[doc = \"\"]".to_owned())),
        _ => Ok(None),
    }
}

fn piece(element: TtElement<'_>) -> String {
    match element {
        TtElement::Leaf(Leaf::Ident(ident)) => ident.sym.as_str().to_owned(),
        TtElement::Leaf(leaf) => leaf.to_string().trim_matches('"').replace('-', "_"),
        TtElement::Subtree(_, inner) => inner.map(piece).collect(),
    }
}

fn join(mut pieces: &[&str]) -> Option<String> {
    let mut segments: Vec<String> = Vec::new();
    loop {
        pieces = match pieces {
            [] => return Some(segments.concat()),
            [":", modifier, rest @ ..] => {
                let last = segments.pop()?;
                segments.push(modified(&last, modifier)?);
                rest
            }
            ["!" | "#" | "@", ..] => return None,
            [piece, rest @ ..] => {
                segments.push((*piece).to_owned());
                rest
            }
        };
    }
}

fn modified(word: &str, modifier: &str) -> Option<String> {
    let with_previous = word.chars().zip(['_'].into_iter().chain(word.chars()));

    Some(match modifier {
        "lower" => word.to_lowercase(),
        "upper" => word.to_uppercase(),
        "snake" => with_previous
            .flat_map(|(letter, previous)| {
                let gap = (letter.is_uppercase() && previous != '_').then_some('_');
                gap.into_iter().chain(letter.to_lowercase())
            })
            .collect(),
        "camel" => with_previous
            .map(|(letter, previous)| match (letter, previous) {
                ('_', _) => String::new(),
                (_, '_') => letter.to_uppercase().to_string(),
                _ if previous.is_uppercase() => letter.to_lowercase().to_string(),
                _ => letter.to_string(),
            })
            .collect(),
        _ => return None,
    })
}
