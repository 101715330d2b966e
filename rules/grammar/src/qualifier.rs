//! The built-in qualifiers, which are keywords because `Default` and `Any` are taken.

use crate::attribute::Attribute;
use crate::fault::Fault;

/// A built-in qualifier in a list of qualifiers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Keyword {
    /// `default`.
    Default,
    /// `any`.
    Any,
    /// `new`.
    New,
    /// `name = "x"`.
    Name,
    /// `named`, which stands for `name = ..` with the name of the injection point.
    Named,
}

/// Classifies an entry of a qualifier list in `attribute` that is the lone identifier `word`,
/// or, with `has_value`, `word = ..`. The list has `list_len` entries, and may be that of the
/// injection point with the name `point`.
///
/// `Ok(None)` means that the entry is an ordinary expression, such as `Fast`.
pub fn check_keyword(
    attribute: Attribute,
    word: &str,
    has_value: bool,
    list_len: usize,
    point: Option<&str>,
) -> Result<Option<Keyword>, Fault> {
    match (word, has_value) {
        ("default", false) => Ok(Some(Keyword::Default)),
        ("any", false) => Ok(Some(Keyword::Any)),
        ("name", true) => Ok(Some(Keyword::Name)),
        ("new", false) if attribute != Attribute::Inject => {
            Err(Fault::new("`new` qualifies only an injection point")
                .help("write `#[inject(new)]`"))
        }
        ("new", false) if list_len > 1 => {
            Err(Fault::new("`new` cannot be combined with other qualifiers"))
        }
        ("new", false) => Ok(Some(Keyword::New)),
        ("named", false) if point.is_some_and(|it| it.parse::<usize>().is_ok()) => Err(Fault::new(
            "`named` takes the name of the field or parameter, and this has none",
        )
        .help("write `name = \"..\"`")),
        ("named", false) if point.is_some() => Ok(Some(Keyword::Named)),
        ("name" | "named", _) => Err(Fault::new("a name is written `name = \"cart\"`")),
        (_, true) => Err(Fault::new(format!("`{word} = ..` is no qualifier"))
            .help("write a value of a `#[qualifier]` type, `default`, `any` or `name = \"..\"`")),
        (_, false) => Ok(None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn new_stands_alone_on_an_injection_point() {
        assert_eq!(
            check_keyword(Attribute::Inject, "new", false, 1, Some("cart")),
            Ok(Some(Keyword::New))
        );
        assert!(check_keyword(Attribute::Inject, "new", false, 2, Some("cart")).is_err());
        assert!(check_keyword(Attribute::Bean, "new", false, 1, None).is_err());
    }

    #[test]
    fn named_takes_a_point_that_has_a_name() {
        let named = |attribute, point| check_keyword(attribute, "named", false, 1, point);
        assert_eq!(
            named(Attribute::Inject, Some("cart")),
            Ok(Some(Keyword::Named))
        );
        assert!(named(Attribute::Inject, Some("0")).is_err());
        assert!(named(Attribute::Observes, None).is_err());
    }

    #[test]
    fn other_words_are_expressions() {
        assert_eq!(
            check_keyword(Attribute::Bean, "Fast", false, 1, None),
            Ok(None)
        );
        assert!(check_keyword(Attribute::Bean, "Fast", true, 1, None).is_err());
    }
}
