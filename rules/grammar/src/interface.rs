//! What the text of an `#[interface]` tells about its proxy.

use crate::fault::Fault;

/// A member of a trait that the proxy's impl would need, and cannot be given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unproxied {
    /// A macro call.
    MacroCall,
    /// An associated type with `where Self: Sized`.
    SizedType,
}

impl Unproxied {
    /// Why an interface cannot have it.
    pub fn fault(self) -> Fault {
        match self {
            Self::MacroCall => {
                Fault::new("`#[interface]` cannot see the methods that a macro writes")
                    .help("write them out, or have the macro write the whole trait")
            }
            Self::SizedType => Fault::new(
                "an `#[interface]` cannot have an associated type with `where Self: Sized`",
            )
            .help("remove the condition, or move the type to another trait"),
        }
    }
}

/// Whether `where Self: Trait`, for a trait of this name, leaves a member out of the trait object.
pub fn implies_sized(name: &str) -> bool {
    matches!(name, "Sized" | "Clone" | "Copy" | "Default")
}

/// Whether a type of this name, written with type arguments but no lifetime, still borrows.
///
/// A macro cannot look a type up, so both sides go by the names of the usual ones.
pub fn hides_a_lifetime(name: &str) -> bool {
    matches!(
        name,
        "Cow" | "MutexGuard" | "RwLockReadGuard" | "RwLockWriteGuard"
    )
}

/// `lifetime` and all that it outlives, given each bound `'a: 'b` as a pair.
pub fn outlived<L: Copy + PartialEq>(lifetime: L, bounds: &[(L, L)]) -> Vec<L> {
    let mut all = vec![lifetime];
    while let Some(&(_, shorter)) =
        (bounds.iter()).find(|(longer, shorter)| all.contains(longer) && !all.contains(shorter))
    {
        all.push(shorter);
    }
    all
}

/// Whether a method that returns an `impl` of these `bounds` is taken for an `async fn`. A trait is
/// given by its name, and a lifetime as it is written.
pub fn stands_for_async(bounds: &[impl AsRef<str>]) -> bool {
    let names = || bounds.iter().map(AsRef::as_ref);
    names().any(|it| it == "Future") && names().all(|it| matches!(it, "Future" | "Send" | "'_"))
}

/// The name of mockall's attribute, which copies the attributes below it onto all that it writes.
pub const AUTOMOCK: &str = "automock";

/// Why [`AUTOMOCK`] cannot come first.
pub fn mocked_too_early() -> Fault {
    Fault::new("`#[interface]` must stand above `#[automock]`").help("swap the two attributes")
}
