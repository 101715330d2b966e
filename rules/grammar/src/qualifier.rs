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
}

/// Classifies an entry of a qualifier list in `attribute` that is the lone identifier `word`,
/// or, with `has_value`, `word = ..`. The list has `list_len` entries.
///
/// `Ok(None)` means that the entry is an ordinary expression, such as `Fast`.
pub fn check_keyword(
    attribute: Attribute,
    word: &str,
    has_value: bool,
    list_len: usize,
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
            check_keyword(Attribute::Inject, "new", false, 1),
            Ok(Some(Keyword::New))
        );
        assert!(check_keyword(Attribute::Inject, "new", false, 2).is_err());
        assert!(check_keyword(Attribute::Bean, "new", false, 1).is_err());
    }

    #[test]
    fn other_words_are_expressions() {
        assert_eq!(check_keyword(Attribute::Bean, "Fast", false, 1), Ok(None));
        assert!(check_keyword(Attribute::Bean, "Fast", true, 1).is_err());
    }
}
