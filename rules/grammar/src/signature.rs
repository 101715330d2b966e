//! The signature that each role demands of a function.

use crate::attribute::Attribute;
use crate::fault::Fault;

/// How a function takes `self`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Receiver {
    /// It does not.
    #[default]
    None,
    /// `&self`.
    Shared,
    /// `&mut self`.
    Mutable,
    /// By value, or through a pointer such as `Arc<Self>`.
    Other,
}

/// What the grammar needs to know about a function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Signature {
    /// How it takes `self`.
    pub receiver: Receiver,
    /// How many parameters follow `self`.
    pub parameters: usize,
    /// Whether the first of those is spelled `&T`.
    pub first_is_reference: bool,
    /// Whether it has `-> T`.
    pub returns: bool,
    /// Whether that type [is wrapped](is_wrapped).
    pub returns_wrapped: bool,
    /// Whether it has `impl Trait` in its signature, or type or const parameters that no
    /// `each(..)` instantiates.
    pub is_generic: bool,
    /// Whether it is `unsafe`.
    pub is_unsafe: bool,
}

/// Whether a return type puts its value in something other than a `Result`. `layers` are the names
/// of the type, of its first argument and so on, for as long as they have type arguments.
pub fn is_wrapped(layers: impl IntoIterator<Item = impl AsRef<str>>) -> bool {
    let mut layers = layers.into_iter();
    let wrapper = layers.find(|name| !name.as_ref().ends_with("Result"));
    wrapper.is_some_and(|name| matches!(name.as_ref(), "Arc" | "Box" | "Option" | "Rc"))
}

/// Checks a function against all of our `attributes` on it, and returns the one that gives it
/// its role. Those that choose its interceptors give none.
pub fn check_function(
    attributes: &[Attribute],
    signature: &Signature,
) -> Result<Option<Attribute>, Fault> {
    let mut roles = attributes
        .iter()
        .filter(|attribute| !attribute.chooses_interceptors());
    let Some(&role) = roles.next() else {
        return Ok(None);
    };

    if let Some(other) = roles.next() {
        let message = format!(
            "a function cannot be both `#[{}]` and `#[{}]`",
            role.name(),
            other.name()
        );
        return Err(Fault::new(message).help("write one function for each"));
    }

    let subject = format!("a function marked `#[{}]`", role.name());
    if signature.is_generic {
        let fault = Fault::new(format!("{subject} cannot be generic"));
        return Err(fault.help("the container calls it, so spell out each type"));
    }
    if signature.is_unsafe {
        return Err(Fault::new(format!("{subject} cannot be `unsafe`")));
    }

    match unmet_demand(role, signature) {
        Some((demand, example)) => {
            Err(Fault::new(format!("{subject} {demand}"))
                .help(format!("write it like `{example}`")))
        }
        None => Ok(Some(role)),
    }
}

/// What `role` demands and `signature` lacks, with a signature that would do.
fn unmet_demand(role: Attribute, signature: &Signature) -> Option<(&'static str, &'static str)> {
    use Receiver::{Mutable, Shared};

    let takes = |allowed: &[Receiver]| allowed.contains(&signature.receiver);
    let is_static = takes(&[Receiver::None]);
    let is_static_or_shared = is_static || takes(&[Shared]);

    let (is_met, demand, example) = match role {
        Attribute::Inject if is_static => (
            signature.returns && !signature.returns_wrapped,
            "without `self` is the constructor, and returns `Self` or a `Result` of it",
            "fn new(clock: Arc<dyn Clock>) -> Self",
        ),
        Attribute::Inject => (
            takes(&[Mutable]),
            "takes `&mut self` as an initializer, or no `self` as the constructor",
            "fn set_clock(&mut self, clock: Arc<dyn Clock>)",
        ),
        Attribute::PostConstruct => (
            takes(&[Shared, Mutable]) && signature.parameters == 0,
            "takes `&mut self` or `&self`, and nothing else",
            "fn warm_up(&mut self)",
        ),
        Attribute::PreDestroy => (
            takes(&[Shared]) && signature.parameters == 0,
            "takes `&self`, since the instance is shared by then, and nothing else",
            "fn flush(&self)",
        ),
        Attribute::Produces => (
            is_static_or_shared && signature.returns,
            "takes `&self` or no `self`, and returns its product",
            "fn pool(config: Arc<Config>) -> Pool",
        ),
        Attribute::Disposes => (
            is_static_or_shared && signature.first_is_reference,
            "takes `&self` or no `self`, and then a reference to the product",
            "fn close(pool: &Pool)",
        ),
        Attribute::Observes => (
            is_static_or_shared && signature.first_is_reference,
            "takes `&self` or no `self`, and then a reference to the event",
            "fn on_saved(&self, event: &Saved)",
        ),
        Attribute::AroundInvoke
        | Attribute::AroundConstruct
        | Attribute::AroundPostConstruct
        | Attribute::AroundPreDestroy => (
            takes(&[Shared]) && signature.parameters == 1 && signature.returns,
            "takes `&self` and the invocation, and returns the outcome",
            "fn around(&self, call: Invocation<'_>) -> Outcome",
        ),
        _ => return None,
    };
    (!is_met).then_some((demand, example))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn taking(receiver: Receiver) -> Signature {
        Signature {
            receiver,
            ..Signature::default()
        }
    }

    #[test]
    fn an_initializer_takes_mut_self() {
        let inject = [Attribute::Inject];
        assert_eq!(
            check_function(&inject, &taking(Receiver::Mutable)),
            Ok(Some(inject[0]))
        );
        assert!(check_function(&inject, &taking(Receiver::Shared)).is_err());
    }

    #[test]
    fn a_function_has_one_role() {
        let signature = taking(Receiver::Shared);
        assert_eq!(check_function(&[Attribute::Bindings], &signature), Ok(None));

        let both = [Attribute::PostConstruct, Attribute::PreDestroy];
        assert_eq!(
            check_function(&both, &signature).unwrap_err().message,
            "a function cannot be both `#[post_construct]` and `#[pre_destroy]`"
        );
    }
}
