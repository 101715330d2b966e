//! Checks on the generics and fields of an item.

use crate::attribute::Attribute;
use crate::fault::Fault;
use crate::key::Key;

/// The generic parameters of a struct, impl or free producer, and its `each(..)`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Generics<'a> {
    /// The names of its type parameters.
    pub types: &'a [&'a str],
    /// Whether it has const parameters or, being a struct, lifetime parameters.
    pub has_others: bool,
    /// The parameters that `each(..)` names, with the length of each list.
    pub each: &'a [(&'a str, usize)],
}

/// Checks that the container can name every instantiation of an item marked `attribute`.
pub fn check_generics(attribute: Attribute, generics: &Generics<'_>) -> Result<(), Fault> {
    let subject = format!("an item marked `#[{}]`", attribute.name());
    let takes_each = attribute
        .places()
        .iter()
        .any(|&at| attribute.keys(at).contains(&Key::Each));

    if attribute == Attribute::Interface {
        return Ok(());
    }
    if generics.has_others {
        return Err(Fault::new(format!(
            "{subject} cannot have lifetime or const parameters"
        )));
    }
    if !takes_each && !generics.types.is_empty() {
        return Err(Fault::new(format!("{subject} cannot be generic")));
    }

    for (position, &(name, count)) in generics.each.iter().enumerate() {
        if !generics.types.contains(&name) {
            return Err(Fault::new(format!(
                "`each` names `{name}`, which is no type parameter here"
            )));
        }
        if generics.each[..position]
            .iter()
            .any(|&(earlier, _)| earlier == name)
        {
            return Err(Fault::new(format!("`each` names `{name}` twice")));
        }
        if count == 0 {
            return Err(Fault::new(format!("`each` lists no type for `{name}`")));
        }
    }

    let is_listed = |name: &str| generics.each.iter().any(|&(listed, _)| listed == name);
    match generics.types.iter().find(|name| !is_listed(name)) {
        Some(name) => Err(Fault::new(format!(
            "the container cannot know which types `{name}` takes"
        ))
        .help(format!(
            "list them: `#[{}(each({name} = [User, Order]))]`",
            attribute.name()
        ))),
        None => Ok(()),
    }
}

/// Checks all of our `attributes` on one field of a struct that has `keys`.
pub fn check_field(attributes: &[Attribute], keys: &[Key]) -> Result<(), Fault> {
    for (position, attribute) in attributes.iter().enumerate() {
        if attributes[..position].contains(attribute) {
            return Err(Fault::new(format!(
                "`#[{}]` is given twice",
                attribute.name()
            )));
        }
    }

    let mut sources = attributes.iter().filter(|attribute| {
        matches!(
            attribute,
            Attribute::Inject | Attribute::Delegate | Attribute::Init | Attribute::Assisted
        )
    });
    let Some(source) = sources.next() else {
        return Ok(());
    };
    let source = source.name();

    if let Some(other) = sources.next() {
        return Err(Fault::new(format!(
            "a field gets its value from `#[{source}]` or from `#[{}]`, not both",
            other.name()
        )));
    }
    if keys.contains(&Key::Constructor) {
        let message = format!("`#[{source}]` has no effect: the constructor sets every field");
        return Err(Fault::new(message).help("set the field in the `#[inject] fn`"));
    }
    if keys.contains(&Key::Supplied) {
        let message = format!("`#[{source}]` has no effect: the program makes a `supplied` bean");
        return Err(Fault::new(message));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_names_exactly_the_type_parameters() {
        let check = |types, each| {
            check_generics(
                Attribute::Bean,
                &Generics {
                    types,
                    each,
                    has_others: false,
                },
            )
        };
        assert_eq!(check(&["T"], &[("T", 2)]), Ok(()));
        assert!(
            check(&["T", "U"], &[("T", 2)])
                .unwrap_err()
                .message
                .contains("`U`")
        );
        assert!(check(&[], &[("T", 2)]).is_err());
        assert!(check(&["T"], &[("T", 0)]).is_err());
    }

    #[test]
    fn a_field_has_one_source() {
        assert_eq!(
            check_field(&[Attribute::Inject, Attribute::Produces], &[]),
            Ok(())
        );
        assert!(check_field(&[Attribute::Inject, Attribute::Init], &[]).is_err());
        assert!(check_field(&[Attribute::Inject], &[Key::Constructor]).is_err());
    }
}
