//! Names that both front ends must derive alike.

use heck::ToSnakeCase;

/// The name that `named` gives to the struct, function or constant called `ident`.
pub fn derived_name(ident: &str) -> String {
    ident.to_snake_case()
}

/// The label of one instantiation of `each(..)`, from its arguments as they are written there,
/// in the order of the item's type parameters. It does not depend on spacing.
pub fn instantiation<'a>(arguments: impl IntoIterator<Item = &'a str>) -> String {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let written = arguments.into_iter().collect::<Vec<_>>().join(",");

    let mut label = String::new();
    for piece in written.split_whitespace() {
        if label.ends_with(is_word) && piece.starts_with(is_word) {
            label.push(' ');
        }
        label.push_str(piece);
    }
    label.replace(',', ", ")
}

/// Whether `specializes = PATH`, with this last segment, means a producer function rather than
/// a struct.
pub fn names_a_function(last_segment: &str) -> bool {
    !last_segment
        .trim_start_matches("r#")
        .trim_start_matches('_')
        .starts_with(char::is_uppercase)
}

/// The candidate that `written` is most likely a slip for.
pub fn closest<'a>(
    written: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let written = written.to_lowercase();
    let tolerance = (written.chars().count() / 3).clamp(1, 4);

    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(written.len()) <= tolerance * 4)
        .map(|candidate| {
            (
                strsim::osa_distance(&written, &candidate.to_lowercase()),
                candidate,
            )
        })
        .filter(|&(distance, _)| distance <= tolerance)
        .min()
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_snake_case() {
        assert_eq!(derived_name("HTTPClient"), "http_client");
        assert_eq!(derived_name("MAX_TRIES"), "max_tries");
        assert_eq!(derived_name("pool"), "pool");
    }

    #[test]
    fn an_instantiation_ignores_spacing() {
        let label = "Vec<Box<dyn a::B>>, (u8, u16)";
        assert_eq!(
            instantiation(["Vec < Box < dyn a :: B > >", "(u8 , u16)"]),
            label
        );
        assert_eq!(instantiation(["Vec<Box<dyn\n  a::B>>", "(u8,u16)"]), label);
    }

    #[test]
    fn only_a_near_word_is_suggested() {
        assert_eq!(
            closest("qualifier", ["scope", "qualifiers"]),
            Some("qualifiers")
        );
        assert_eq!(closest("lazy", ["scope", "qualifiers"]), None);
    }
}
