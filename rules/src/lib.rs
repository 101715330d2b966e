//! The bean model and the wiring rules that the `cdi` container and `cdi-lint` share.

pub mod descriptor {
    //! Descriptors.

    /// What a descriptor file says.
    #[derive(Clone, Debug, PartialEq, Eq)]
    pub struct Descriptor {}
}
pub mod model;
