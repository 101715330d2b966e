//! Checks on the keys that an attribute is given.

use crate::attribute::{Attribute, Place};
use crate::fault::Fault;
use crate::key::{Key, Syntax};

/// Keys that contradict each other, and why.
const EXCLUSIVE: &[(Key, Key, &str)] = &[
    (Key::Name, Key::Named, "a bean has one name"),
    (
        Key::Alternative,
        Key::Reserve,
        "an alternative beats other beans and a reserve yields to them",
    ),
    (
        Key::Eager,
        Key::Lazy,
        "boot either creates a bean or does not",
    ),
    (
        Key::Supplied,
        Key::Lazy,
        "the container does not make a supplied value",
    ),
    (
        Key::Supplied,
        Key::Constructor,
        "the container does not make a supplied value",
    ),
    (
        Key::Supplied,
        Key::Serializable,
        "a supplied value is never passivated",
    ),
];

/// Identifies each of the keys `written` in `attribute` at `place`, or says what is wrong with
/// it. The answers are in the order of `written`.
pub fn check_keys(
    attribute: Attribute,
    place: Place,
    written: &[(&str, Syntax)],
) -> Vec<Result<Key, Fault>> {
    let has = |key: Key| written.iter().any(|&(name, _)| name == key.name());
    let mut earlier = Vec::new();

    let check = |&(name, syntax): &(&str, Syntax)| {
        let key = identify(attribute, place, name, syntax)?;
        check_against(key, &earlier)?;
        earlier.push(key);

        if key == Key::Passivating && !has(Key::Normal) {
            let fault = Fault::new("only a normal scope can be `passivating`");
            return Err(fault.help("write `#[scope(normal, passivating)]`"));
        }
        if key == Key::Formerly && !has(Key::Serializable) {
            let fault = Fault::new("only a `serializable` bean has state under a former path");
            return Err(fault.help("add `serializable`, or remove `formerly`"));
        }
        Ok(key)
    };
    written.iter().map(check).collect()
}

fn identify(attribute: Attribute, place: Place, name: &str, syntax: Syntax) -> Result<Key, Fault> {
    let accepted = attribute.keys(place);
    match accepted.iter().find(|key| key.name() == name) {
        Some(&key) if key.syntax() == syntax => Ok(key),
        Some(key) => Err(Fault::new(format!(
            "`{name}` is written like `{}`",
            key.example()
        ))),
        None => Err(unknown_key(attribute, place, name)),
    }
}

fn unknown_key(attribute: Attribute, place: Place, name: &str) -> Fault {
    let title = match place {
        Place::SuppliedMacro => "`supplied!`".to_owned(),
        _ => format!("`#[{}]`", attribute.name()),
    };
    let accepted: Vec<_> = attribute.keys(place).iter().map(|key| key.name()).collect();
    if accepted.is_empty() {
        return Fault::new(format!("{title} takes no arguments here"));
    }

    let is_on_impl = matches!(place, Place::InherentImpl | Place::TraitImpl);
    if is_on_impl
        && attribute
            .keys(Place::Struct)
            .iter()
            .any(|key| key.name() == name)
    {
        let fault = Fault::new(format!("`{name}` cannot be set on an impl"));
        return fault.help(format!("move it to the {title} of the struct"));
    }

    let fault = Fault::new(format!("{title} has no key `{name}`"));
    if name.ends_with("Scoped") || matches!(name, "Singleton" | "Dependent") {
        return fault.help(format!("a scope is written `scope = {name}`"));
    }
    fault.suggest(name, &accepted)
}

fn check_against(key: Key, earlier: &[Key]) -> Result<(), Fault> {
    if earlier.contains(&key) {
        return Err(Fault::new(format!("`{}` is given twice", key.name())));
    }
    for &(a, b, reason) in EXCLUSIVE {
        if (key == a && earlier.contains(&b)) || (key == b && earlier.contains(&a)) {
            let message = format!(
                "`{}` and `{}` exclude each other: {reason}",
                a.name(),
                b.name()
            );
            return Err(Fault::new(message).help("remove one of them"));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn last_fault(place: Place, written: &[(&str, Syntax)]) -> String {
        check_keys(Attribute::Bean, place, written)
            .pop()
            .unwrap()
            .unwrap_err()
            .to_string()
    }

    #[test]
    fn keys_are_identified_in_order() {
        let written = [("eager", Syntax::Flag), ("scope", Syntax::Value)];
        let keys = check_keys(Attribute::Bean, Place::Struct, &written);
        assert_eq!(keys, [Ok(Key::Eager), Ok(Key::Scope)]);
    }

    #[test]
    fn each_mistake_says_what_to_write() {
        assert_eq!(
            last_fault(Place::Struct, &[("qualifier", Syntax::List)]),
            "`#[bean]` has no key `qualifier`\nhelp: did you mean `qualifiers`?"
        );
        assert_eq!(
            last_fault(Place::Struct, &[("Singleton", Syntax::Flag)]),
            "`#[bean]` has no key `Singleton`\nhelp: a scope is written `scope = Singleton`"
        );
        assert_eq!(
            last_fault(Place::Struct, &[("scope", Syntax::List)]),
            "`scope` is written like `scope = RequestScoped`"
        );
        assert_eq!(
            last_fault(Place::Struct, &[("formerly", Syntax::List)]),
            "only a `serializable` bean has state under a former path\n\
             help: add `serializable`, or remove `formerly`"
        );
        assert_eq!(
            last_fault(Place::TraitImpl, &[("scope", Syntax::Value)]),
            "`scope` cannot be set on an impl\nhelp: move it to the `#[bean]` of the struct"
        );
    }

    #[test]
    fn the_later_of_two_clashing_keys_is_at_fault() {
        let twice = [("eager", Syntax::Flag), ("eager", Syntax::Flag)];
        assert_eq!(last_fault(Place::Struct, &twice), "`eager` is given twice");

        let both = [("named", Syntax::Flag), ("name", Syntax::Value)];
        assert!(last_fault(Place::Struct, &both).starts_with("`name` and `named` exclude"));
    }
}
