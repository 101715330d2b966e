//! The functions that turn an instance into data, and back.

#![expect(missing_docs, reason = "only generated code names these")]

use serde_json::{Map, Value as Json};

use crate::erased::{Erased, This, Value};
use crate::error::Error;

/// Serializes an instance.
pub type View = fn(&Value) -> Result<Json, Error>;

/// How the state of a `serializable` bean is saved and loaded.
#[derive(Clone, Copy)]
pub enum Passivation {
    /// A struct is made and injected as ever, and then its other fields are overwritten.
    Fields {
        save: fn(&Value, &mut Map<String, Json>) -> Result<(), Error>,
        load: fn(This<'_>, &mut Map<String, Json>) -> Result<(), Error>,
    },
    /// A product is saved whole, and loading it takes the place of its producer.
    Whole {
        save: View,
        load: fn(Json) -> Result<Erased, Error>,
    },
    /// A product whose type serde does not know.
    Impossible,
}
