//! What the fields of a bean must be, said so that rustc's error tells the cure.

use std::marker::PhantomData;

/// The type of a field that is neither injected nor initialized.
#[diagnostic::on_unimplemented(
    message = "a field without `#[inject]` starts as its default, and `{Self}` has none",
    note = "put `#[inject]` on the field, give it a value with `#[init(..)]`, or derive `Default`"
)]
pub trait Unmarked {
    fn start() -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Default> Unmarked for T {
    #[inline(always)]
    fn start() -> Self {
        Self::default()
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be injected into a bean, since it is not `Send + Sync`",
    note = "for a trait, write `trait Name: Send + Sync`, or put `#[interface]` on it"
)]
pub trait Shareable {}

#[diagnostic::do_not_recommend]
impl<T: Send + Sync> Shareable for T {}

/// Exists if `T` can be the type of an injected field.
pub struct InjectedField<T: Shareable>(PhantomData<T>);
